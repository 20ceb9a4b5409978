"""Closure and backtracking where converses are sets, so that a pair has two labels."""

from __future__ import annotations

from qcalc.algebra.subsets import Subset
from qcalc.engine import needs
from qcalc.engine.closing import close_on_matrix
from qcalc.engine.method import Method
from qcalc.engine.methods import backtrack
from qcalc.engine.options import Options
from qcalc.engine.problem import Problem
from qcalc.engine.run import Answer, Run
from qcalc.kernel import Kernel, native
from qcalc.model.packed import Packed
from qcalc.model.statements import Statements


def solve(statements: Statements, options: Options, run: Run) -> Answer:
    return backtrack.solve_problem(DirectedProblem(statements), options, run)


def close(statements: Statements, options: Options, run: Run) -> Answer:
    return close_on_matrix(DirectedProblem(statements), options, run)


class DirectedProblem(Problem):
    """A label is those of a pair's two directions, side by side."""

    def splits(self, subset: Subset) -> list[native.Split]:
        return self._two_way.splits_of_halves(subset)

    def decided_by(self, subset: Subset, complete: bool) -> bool:
        """Only a scenario counts, since a member in one direction need be none in the other."""
        return False

    def label(self, closure: native.Closure, u: int, v: int) -> int:
        return super().label(closure, u, v) & self.calculus.algebra.universal

    def pack(self, mask: int) -> bytes:
        return super().pack(self._two_way.with_open_way_back(mask))

    def read(self, closure: native.Closure) -> Statements:
        return self.statements.with_pairs(self._two_way.directed(closure.constraints()))

    def _compiled(self) -> tuple[Kernel, Packed]:
        from qcalc.kernel.two_way import two_way_kernel_for

        self._two_way = two_way_kernel_for(self.calculus)
        return self._two_way, self._two_way.doubled(self.statements.packed)


METHOD = Method(
    "directed",
    "for calculi in which a relation does not settle its converse",
    solve=solve,
    close=close,
    needs=(needs.set_converses,),
)
