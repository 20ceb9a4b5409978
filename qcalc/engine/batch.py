"""One function over many items, on threads or on any executor."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from threading import Event
from typing import TYPE_CHECKING, TypeVar

from qcalc.engine.run import cancellations

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Item = TypeVar("Item")
Value = TypeVar("Value")

BACKLOG = 8  # items read ahead for each thread, so that a slow one does not idle the others


def map_in_order(
    work: Callable[[Item], Value],
    items: Iterable[Item],
    threads: int,
    executor: Executor | None = None,
    check: Callable[[], float] = lambda: 0.2,
) -> Generator[Value, None, None]:
    """Yield work(item) for each. Closing the iterator, or an error, drops the work under way.

    With an executor, `threads` is only a guess at its size. `check` is called while waiting; it may
    raise, and returns how long to wait.
    """
    if threads == 1 and executor is None:
        yield from map(work, items)
        return
    from concurrent.futures import wait

    pending: deque[Future[Value]] = deque()

    def oldest() -> Value:
        while not pending[0].done():
            wait([pending[0]], check())
        return pending.popleft().result()

    with ExitStack() as stack:
        pool = executor or stack.enter_context(cancellable_threads(threads))
        stack.callback(lambda: [future.cancel() for future in pending])
        for item in items:
            pending.append(pool.submit(work, item))
            while pending and (pending[0].done() or len(pending) > BACKLOG * threads):
                yield oldest()
        while pending:
            yield oldest()


@contextmanager
def cancellable_threads(threads: int) -> Iterator[Executor]:
    """A pool whose runs stop when the block is left, or when the caller's own run is cancelled."""
    from concurrent.futures import ThreadPoolExecutor

    cancelled = Event()
    events = (*cancellations.get(), cancelled)
    pool = ThreadPoolExecutor(threads, initializer=cancellations.set, initargs=(events,))
    try:
        yield pool
    finally:
        cancelled.set()
        pool.shutdown(cancel_futures=True)
