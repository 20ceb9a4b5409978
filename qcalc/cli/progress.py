"""A progress bar on standard error, shown only on a terminal and only for long work."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from threading import Lock, Timer
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    import rich.progress

Item = TypeVar("Item")

DELAY = 0.7  # seconds; shorter jobs never import rich


class Progress:
    def __init__(self, description: str, total: int | None = None) -> None:
        self.total = total  # may become known later
        self._description = description
        self._done = 0
        self._bar: rich.progress.Progress | None = None
        self._lock = Lock()
        self._timer = Timer(DELAY, self._show)

    def __enter__(self) -> Progress:
        if sys.stderr.isatty():
            self._timer.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._timer.cancel()
        if self._timer.is_alive():
            self._timer.join()
        if self._bar:
            self._bar.stop()

    def track(self, items: Iterable[Item]) -> Iterator[Item]:
        """Yield the items. Once they have all been read, their number is the total."""
        count = 0
        for item in items:
            count += 1
            yield item
        self.total = count

    def describe(self, description: str) -> None:
        with self._lock:
            self._description = description
            if self._bar:
                self._bar.update(self._bar.task_ids[0], description=description)

    @contextmanager
    def step(self, *, prints: bool = True) -> Iterator[None]:
        """Count one network as done, and keep the bar out of the way of its output."""
        with self._lock:
            self._done += 1
            hidden = self._bar if prints and sys.stdout.isatty() else None
            if hidden:
                hidden.stop()
            yield
            if self._bar:
                self._bar.update(self._bar.task_ids[0], completed=self._done, total=self.total)
            if hidden:
                _start(hidden)

    def _show(self) -> None:
        from rich import progress
        from rich.console import Console

        bar = progress.Progress(
            "{task.description}",
            progress.BarColumn(),
            progress.MofNCompleteColumn(),
            progress.TimeElapsedColumn(),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
        )
        with self._lock:
            bar.add_task(self._description, total=self.total, completed=self._done)
            _start(bar)
            self._bar = bar


def _start(bar: rich.progress.Progress) -> None:
    bar.start()
    bar.console.show_cursor()  # the cursor would stay hidden if the process were killed
