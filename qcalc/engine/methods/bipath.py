"""Bipath consistency, and search over it (Gerevini and Renz 2002; Westphal and Wölfl)."""

from __future__ import annotations

from qcalc.algebra.subsets import Subset
from qcalc.engine import needs
from qcalc.engine.closing import close_on_matrix
from qcalc.engine.method import Method
from qcalc.engine.methods import backtrack
from qcalc.engine.options import AS_PUBLISHED, HEURISTIC, QUEUE, Options
from qcalc.engine.problem import Problem
from qcalc.engine.run import Answer, Run
from qcalc.errors import QcalcError
from qcalc.kernel import Kernel, loose_kernel_for, native
from qcalc.model.loose import factoriser
from qcalc.model.packed import Packed
from qcalc.model.statements import Statements


def solve(statements: Statements, options: Options, run: Run) -> Answer:
    return backtrack.solve_problem(LooseProblem(statements), options, run)


def close(statements: Statements, options: Options, run: Run) -> Answer:
    return close_on_matrix(LooseProblem(statements), options, run)


class LooseProblem(Problem):
    """A label is the components' labels side by side, so closure is bipath consistency."""

    def splits(self, subset: Subset) -> list[native.Split]:
        if not subset.factors:
            raise QcalcError(f"bipath needs a product of split sets, and {subset.name} is none")
        return [self._loose.component_split(f, part) for f, part in enumerate(subset.factors)]

    def decided_by(self, subset: Subset, complete: bool) -> bool:
        return complete and self.calculus.promised("bipath", subset)

    def usable_splits(self) -> list[Subset]:
        return [split for split in super().usable_splits() if split.factors]

    def read(self, closure: native.Closure) -> Statements:
        return self.statements.with_packed(self._loose.tightened(closure.constraints()))

    def _compiled(self) -> tuple[Kernel, Packed]:
        self._loose = loose_kernel_for(self.calculus)
        return self._loose, self._loose.loosened(
            self.statements.packed, factoriser(self.statements)
        )


METHOD = Method(
    "bipath",
    "in a combined calculus, reason in each component apart",
    solve=solve,
    close=close,
    options=(HEURISTIC, AS_PUBLISHED, QUEUE),
    needs=(needs.combination,),
)
