"""Search over a split set: what it must reach for each verdict, and how a scenario follows."""

from qcalc.algebra.subsets import Subset
from qcalc.engine.dense import load_matrix
from qcalc.engine.problem import Problem
from qcalc.engine.run import Answer, Run, Stopped
from qcalc.errors import QcalcError
from qcalc.kernel import native
from qcalc.result import Status

BYTES_PER_GOAL = 120  # with its share of the trail


def backtrack(problem: Problem, split: Subset, scenario: bool, run: Run) -> Answer:
    calculus, kernel, n = problem.calculus, problem.kernel, problem.variables
    closure = load_matrix(kernel, n, problem.arrays, run)

    def search(settle: bool, atomise: bool) -> bool:
        agenda = kernel.agenda(closure)
        for part in problem.splits(split) if settle else ():
            agenda.settle(part, problem.arrays, 0)
        if atomise:
            goal_bytes = BYTES_PER_GOAL + 4 * kernel.label_bytes
            run.reserve(n * n // 2 * goal_bytes, f"a scenario of {n:,} variables")
            for part in problem.splits(calculus.base):
                agenda.atomise(part, 1)
        solver = kernel.backtrack(agenda)
        try:
            outcome = solver.run(run.check, run.nodes_left)
        finally:
            run.stats.update(solver.stats)
        if outcome is native.Outcome.PAUSED:
            raise Stopped("node limit")
        return outcome is native.Outcome.SOLVED

    # Without a promise for the split set, only a base relation on every pair proves anything.
    decided = problem.decided_by(split)
    try:
        if not search(settle=decided or not split.within(calculus.base), atomise=not decided):
            return Answer(Status.INCONSISTENT)
        if scenario and decided and not search(settle=False, atomise=True):
            raise QcalcError(f"{calculus.name} says that closure decides {split.name}; it does not")
    finally:
        run.stats["revisions"] += closure.revisions
    status = Status.CONSISTENT if calculus.promised("decides") else Status.CLOSED
    return Answer(status, problem.read(closure) if scenario else None)
