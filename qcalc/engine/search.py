"""Search over a split set: what it must reach for each verdict, and how a scenario follows."""

from qcalc.algebra.subsets import Subset
from qcalc.arrays import Arrays
from qcalc.engine.dense import load_matrix
from qcalc.engine.run import Answer, Run, Stopped
from qcalc.errors import QcalcError
from qcalc.kernel import kernel_for, native
from qcalc.network import Network
from qcalc.result import Status

BYTES_PER_GOAL = 120  # with its share of the trail


def backtrack(network: Network, split: Subset, scenario: bool, run: Run) -> Answer:
    calculus, n = network.calculus, len(network.variables)
    kernel = kernel_for(calculus)
    closure = load_matrix(kernel, n, network.arrays, run)

    def search(settle: bool, atomise: bool) -> bool:
        agenda = kernel.agenda(closure)
        if settle:
            agenda.settle(kernel.split(split), network.arrays, 0)
        if atomise:
            goal_bytes = BYTES_PER_GOAL + 4 * kernel.label_bytes
            run.reserve(n * n // 2 * goal_bytes, f"a scenario of {n:,} variables")
            agenda.atomise(kernel.split(calculus.base), 1)
        solver = kernel.backtrack(agenda)
        try:
            outcome = solver.run(run.check, run.nodes_left)
        finally:
            run.stats.update(solver.stats)
        if outcome is native.Outcome.PAUSED:
            raise Stopped("node limit")
        return outcome is native.Outcome.SOLVED

    # Without a promise for the split set, only a base relation on every pair proves anything.
    decided = calculus.promised("decides", split)
    try:
        if not search(settle=decided or not split.within(calculus.base), atomise=not decided):
            return Answer(Status.INCONSISTENT)
        if scenario and decided and not search(settle=False, atomise=True):
            raise QcalcError(f"{calculus.name} says that closure decides {split.name}; it does not")
    finally:
        run.stats["revisions"] += closure.revisions
    status = Status.CONSISTENT if calculus.promised("decides") else Status.CLOSED
    if not scenario:
        return Answer(status)
    return Answer(status, network.with_arrays(Arrays.from_bytes(closure.constraints())))
