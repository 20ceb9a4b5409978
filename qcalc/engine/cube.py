"""A ternary network in the kernel's terms: a cube of labels, one for each ordered triple."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator
from itertools import chain, combinations

from qcalc.algebra.masks import unpack
from qcalc.algebra.ternary import as_ternary
from qcalc.engine.run import Limit, Run, Stopped
from qcalc.kernel.ternary_kernel import ternary_kernel_for
from qcalc.model.statements import Statements
from qcalc.model.triple_store import Corners, TripleStore, informative_triples

MAX_CUBE_VARIABLES = 1200  # cells are numbered in 31 bits
ROW_PADDING = 64  # cells, at most
BYTES_PER_CELL = 40  # for search, beside its label and two copies of that on the trail
BYTES_PER_LISTED_TRIPLE = 600  # in a network


class CubeLayout:
    def __init__(self, statements: Statements, run: Run) -> None:
        self._statements = statements
        self._algebra = as_ternary(statements.calculus.algebra)
        self._run = run
        self.kernel = ternary_kernel_for(statements.calculus)
        n = len(statements.variables)
        cell_bytes = 3 * self.kernel.label_bytes + BYTES_PER_CELL
        run.reserve(n * n * (n + ROW_PADDING) * cell_bytes, f"a cube of {n:,} variables")
        if n > MAX_CUBE_VARIABLES:
            raise Stopped(Limit.SIZE, f"a cube holds at most {MAX_CUBE_VARIABLES:,} variables")
        self.cube = self.kernel.cube(n, run.check)
        triples = statements.only(TripleStore)
        self.cube.add(array("I", triples.positions()).tobytes(), triples.label_bytes())

    def labels(self, triples: Iterable[Corners]) -> Iterator[int]:
        return unpack(self.cube.labels(_end_to_end(triples)), self._algebra.width)

    def read(self, asked: Statements | None) -> Statements:
        """The labels of the triples asked about, or else all that say something."""
        if asked is not None:
            return asked.with_labels(self.cube.labels(array("I", asked.positions()).tobytes()))
        triples = all_triples(self._statements, self._run)
        calculus = self._statements.calculus
        return self._statements.like(informative_triples(calculus, triples, self.labels))


def all_triples(statements: Statements, run: Run) -> Iterator[Corners]:
    """Each set of three variables once, if there is room for a statement on each."""
    n = len(statements.variables)
    run.reserve(BYTES_PER_LISTED_TRIPLE * n**3 // 6, f"all triples of {n:,} variables")
    return run.watched(combinations(range(n), 3))


def _end_to_end(triples: Iterable[Corners]) -> bytes:
    return array("I", chain.from_iterable(triples)).tobytes()
