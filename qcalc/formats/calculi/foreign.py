"""What the readers and writers of other systems' calculi share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from qcalc.algebra.definition import Definition
from qcalc.algebra.masks import bits
from qcalc.algebra.subsets import Subset
from qcalc.errors import format_place, warn

MAX_READ = 1024  # base relations; entries may be left out, so a short file can ask for many
MAX_WRITTEN = 300  # base relations of a table that is written in full


class WarningLog:
    """Faults in a file that leave a sound reading. Each kind gets one warning."""

    def __init__(self, file: str) -> None:
        self._file = file
        self._first: dict[str, tuple[str, int | None]] = {}
        self._counts: Counter[str] = Counter()

    def add(self, case: str, reading: str, line: int | None = None) -> None:
        self._first.setdefault(reading, (case, line))
        self._counts[reading] += 1

    def report(self) -> None:
        for reading, (case, line) in self._first.items():
            others = self._counts[reading] - 1
            more = f" (and {others:,} more like it)" if others else ""
            warn(format_place(self._file, line), f"{case}{more}; {reading}")


def mutual_converses(converses: Sequence[int], names: Sequence[str], log: WarningLog) -> list[int]:
    """Widen single converses that do not undo each other to sets that allow both lines."""
    widened = list(converses)
    if any(mask.bit_count() != 1 for mask in converses):
        return widened  # both directions of a pair are kept, so no law is needed
    for a, mask in enumerate(converses):
        [b] = bits(mask)
        if converses[b] != 1 << a:
            widened[b] |= 1 << a
            case = f"the converse of {names[a]} is {names[b]}, but not the other way round"
            log.add(case, "such converses are read as sets that allow both")
    return widened


def warn_of_losses(
    path: Path, system: str, calculus: Definition, written: list[Subset], *, keeps_neighbours: bool
) -> None:
    """Warn of what an export has left out. `written` are the sets that the export has."""
    features = {
        "sorts": calculus.sorts,
        "promises": calculus.promises,
        "aliases": calculus.aliases,
        "meanings": any(calculus.meanings),
        "neighbours": calculus.neighbours and not keeps_neighbours,
    }
    lost = [name for name, present in features.items() if present]
    lost += [f"the set {subset.name}" for subset in calculus.subsets if subset not in written]
    if lost:
        warn(str(path), f"{system}'s format cannot hold {', '.join(lost)}; they are left out")
