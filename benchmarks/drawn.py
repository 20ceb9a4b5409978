"""The random networks that the benchmarks draw."""

from collections.abc import Iterator
from pathlib import Path
from random import Random
from typing import NamedTuple

from drawn_intervals import around_intervals
from harness import Bench

import qcalc

INTERVALS = "I"  # a model beside those of `qcalc.generate`


class Family(NamedTuple):
    calculus: str
    model: str
    variables: int
    degree: float
    label_size: float
    networks: int

    def __str__(self) -> str:
        parameters = f"{self.variables}, {self.degree:g}, {self.label_size:g}"
        return f"{self.networks} of {self.calculus} {self.model}({parameters})"

    def source(self, bench: Bench) -> str:
        """What `-c` takes. A calculus that we do not bundle is GQR's."""
        if self.calculus in ("rcc23", "opra2"):  # nor did the first release have opra2
            return str(bench.gqr_data / f"{self.calculus}.spec")
        return self.calculus

    def file(self, bench: Bench) -> Path:
        return bench.write("-".join(map(str, self)), self._draw(bench))

    def arguments(self, bench: Bench) -> list[object]:
        return ["-c", self.source(bench), self.file(bench)]

    def _draw(self, bench: Bench) -> Iterator[qcalc.Network]:
        size = self.variables, self.degree, self.label_size
        if self.model != INTERVALS:
            source = self.source(bench)
            return qcalc.generate(
                source, *size, model=self.model, count=self.networks, seed=bench.seed
            )
        random = Random(bench.seed)
        return (around_intervals(self.calculus, *size, random) for _ in range(self.networks))


DENSE = [Family("rcc8", INTERVALS, 1000, 30, 2.5, 8), Family("allen", INTERVALS, 600, 30, 4, 8)]
# Less follows from these, so that start-up is half of our time.
DENSE_AND_LOOSE = [Family("rcc8", "S", 1000, 30, 4, 8), Family("allen", "S", 600, 30, 6.5, 8)]
WIDE = [Family("rcc8", "A", 1000, 9.5, 4, 20), Family("allen", "A", 500, 8, 6.5, 8)]
HARD_RCC8 = Family("rcc8", "H", 120, 15.5, 4, 16)
HARD = [HARD_RCC8, Family("allen", "A", 100, 10.5, 6.5, 16)]
PLANTED = Family("allen", "S", 400, 16, 6.5, 4)
RCC23 = Family("rcc23", "S", 400, 30, 8, 16)
OPRA2 = Family("opra2", "S", 150, 30, 6, 16)
RECTANGLE = Family("rectangle", "S", 40, 10, 20, 3)
BLOCK = Family("block", "S", 20, 6, 50, 3)
SMALL_OPRA2 = Family("opra2", "A", 30, 4, 24, 20)
SMALL_RECTANGLE = Family("rectangle", "A", 20, 5, 40, 20)
