"""The choices that a caller of `solve` or `close` can make, as the methods receive them."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from qcalc.algebra.subsets import Subset

if TYPE_CHECKING:
    from concurrent.futures import Executor

PLACEMENTS = ("BL", "MF", "MI", "BA")


class Options(NamedTuple):
    split: Subset
    show: bool = False  # the scenario, or the closed network, is wanted
    threads: int = 1
    parts: int | None = None
    placement: str = "BA"
    executor: Executor | None = None
