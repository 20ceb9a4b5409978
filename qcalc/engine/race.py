"""Runs several searches on one problem, and stops the rest when one has the answer."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from qcalc.engine.batch import cancellable_threads
from qcalc.engine.run import Run, Stopped

Value = TypeVar("Value")


def race(entrants: Sequence[Callable[[Run], Value]], run: Run) -> Value:
    """Each entrant gets a thread and an equal share of the nodes left; all counts are kept."""
    from concurrent.futures import FIRST_COMPLETED, wait

    share, runs = max(1, run.nodes_left // len(entrants)), []

    def enter(entrant: Callable[[Run], Value]) -> Value:
        runs.append(own := Run(run.seconds_left, share))
        return entrant(own)

    try:
        with cancellable_threads(len(entrants)) as pool:
            running = {pool.submit(enter, entrant) for entrant in entrants}
            while True:
                done, running = wait(running, run.check(), FIRST_COMPLETED)
                stopped = [f for f in done if isinstance(f.exception(), Stopped | MemoryError)]
                for future in done.difference(stopped) or (() if running else stopped):
                    return future.result()
    finally:
        for own in runs:
            run.stats.update(own.stats)
