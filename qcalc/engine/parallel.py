"""Work on several threads, or on any executor: a batch in order, or a race."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from threading import Event
from typing import TYPE_CHECKING, Protocol, TypeVar

from qcalc.engine.run import CHECK_INTERVAL, Answer, Run, Stopped, cancellations
from qcalc.errors import held_warnings

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Item = TypeVar("Item")
Value = TypeVar("Value")

BACKLOG = 8  # items read ahead for each thread, so that a slow one does not idle the others
MAX_RACERS = 8  # among searches that each take in the clauses of all the others


def map_in_order(
    work: Callable[[Item], Value],
    items: Iterable[Item],
    threads: int,
    executor: Executor | None = None,
    check: Callable[[], float] = lambda: CHECK_INTERVAL,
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

    def cancel_pending() -> None:
        for future in pending:
            future.cancel()

    with ExitStack() as stack:
        pool = executor or stack.enter_context(cancellable_threads(threads))
        stack.callback(cancel_pending)
        for item in items:
            pending.append(pool.submit(work, item))
            while pending and (pending[0].done() or len(pending) > BACKLOG * threads):
                yield oldest()
        while pending:
            yield oldest()


def race(entrants: Sequence[Callable[[Run], Value]], run: Run) -> Value:
    """The first answer stops the others. One that reaches a limit leaves them to go on.

    Each entrant gets a thread and an equal share of the nodes left. All their counts are kept.
    """
    from concurrent.futures import FIRST_COMPLETED, wait

    nodes_each = max(1, run.nodes_left // len(entrants))
    runs: list[Run] = []

    def enter(entrant: Callable[[Run], Value]) -> Value:
        own_run = Run(run.seconds_left, nodes_each)
        runs.append(own_run)
        return entrant(own_run)

    try:
        with cancellable_threads(len(entrants)) as pool:
            running = {pool.submit(enter, entrant) for entrant in entrants}
            while True:
                done, running = wait(running, run.check(), FIRST_COMPLETED)
                finishers = [future for future in done if not _reached_a_limit(future)]
                if finishers:
                    return finishers[0].result()
                if not running:
                    return done.pop().result()  # raises its limit
    finally:
        for own_run in runs:
            run.stats.update(own_run.stats)


class Racer(Protocol):
    def advance(self, run: Run, nodes: int) -> Answer | None: ...
    def finish(self, run: Run) -> Answer: ...


def race_when_long(
    first: Racer, start: Callable[[int, Run], Racer], solo_nodes: int, threads: int, run: Run
) -> Answer:
    """Finish a search. After so many nodes, rivals of other styles get the other threads."""
    if threads == 1:
        return first.finish(run)
    if answer := first.advance(run, solo_nodes):
        return answer

    def run_rival(style: int, run: Run) -> Answer:
        return start(style, run).finish(run)

    entrants: list[Callable[[Run], Answer]] = [first.finish]
    entrants += (partial(run_rival, style) for style in range(1, min(threads, MAX_RACERS)))
    return race(entrants, run)


def _reached_a_limit(future: Future[Value]) -> bool:
    return isinstance(future.exception(), Stopped | MemoryError)


@contextmanager
def cancellable_threads(threads: int) -> Iterator[Executor]:
    """A pool whose runs stop when the block is left, or when the caller's own run is cancelled."""
    from concurrent.futures import ThreadPoolExecutor

    left = Event()
    signs = (*cancellations.get(), left.is_set)
    held = held_warnings.get()

    def inherit() -> None:
        cancellations.set(signs)
        held_warnings.set(held)

    pool = ThreadPoolExecutor(threads, initializer=inherit)
    try:
        yield pool
    finally:
        left.set()
        pool.shutdown(cancel_futures=True)
