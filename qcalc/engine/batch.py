"""One question about many networks, several at a time."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextvars import copy_context
from threading import Event
from typing import TypeVar

from qcalc.engine.run import cancellations

Item = TypeVar("Item")
Value = TypeVar("Value")

BACKLOG = 8  # items read ahead for each thread, so that a slow one does not idle the others


def map_on_threads(
    work: Callable[[Item], Value], items: Iterable[Item], threads: int
) -> Generator[Value, None, None]:
    """Yield work(item) in order. Closing the iterator, or an error, stops the runs under way."""
    if threads == 1:
        yield from map(work, items)
        return
    from concurrent.futures import Future, ThreadPoolExecutor

    cancelled = Event()
    context = copy_context()
    context.run(cancellations.set, (*cancellations.get(), cancelled))
    pending: deque[Future[Value]] = deque()
    pool = ThreadPoolExecutor(threads)
    try:
        for item in items:
            pending.append(pool.submit(context.copy().run, work, item))
            while pending and (pending[0].done() or len(pending) > BACKLOG * threads):
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        cancelled.set()
        pool.shutdown(cancel_futures=True)
