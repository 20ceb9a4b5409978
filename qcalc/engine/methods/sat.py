"""Solving through a SAT solver."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qcalc.engine import needs
from qcalc.engine.method import Method
from qcalc.engine.options import SAT_ENCODING, Options
from qcalc.engine.run import NO_NODE_LIMIT, Answer, Run
from qcalc.engine.search import on_all_pairs, status_with_scenario
from qcalc.errors import QcalcError, import_extra
from qcalc.model.network import as_network
from qcalc.model.result import Status
from qcalc.model.statements import Statements

if TYPE_CHECKING:
    from qcalc.engine.cnf.encoding import Encoding

# A clause has two watches and a header, and supports of about a third of the base relations at
# four bytes each. All that is doubled at times, as the solver's arrays grow.
BYTES_PER_CLAUSE = 64
BYTES_PER_BASE_RELATION = 3


def solve(statements: Statements, options: Options, run: Run) -> Answer:
    from qcalc.check.scenario import verify_scenario
    from qcalc.engine.cnf.encoding import Encoding

    if run.max_nodes != NO_NODE_LIMIT:
        raise QcalcError("the method sat takes a time limit, but no node limit")
    encoding = Encoding(statements, options.get(SAT_ENCODING), run)
    model = _find_model(encoding, run)
    if model is None:
        return Answer(Status.INCONSISTENT)
    scenario = encoding.decode(model)
    try:
        verify_scenario(as_network(statements), as_network(scenario))
    except QcalcError as error:
        raise AssertionError(f"the SAT solver's model is no scenario: {error}") from None
    status = status_with_scenario(statements.calculus)
    if not options.show:
        return Answer(status)
    return Answer(status, on_all_pairs(scenario, run) if len(encoding.groups) > 1 else scenario)


def _find_model(encoding: Encoding, run: Run) -> set[int] | None:
    """The variables that are true."""
    from qcalc.engine.interruption import SAT_BACK_END, interruptible

    solvers = import_extra("pysat.solvers", "sat", "the method sat")
    bound = encoding.clause_bound()
    clause_bytes = BYTES_PER_CLAUSE + BYTES_PER_BASE_RELATION * encoding.algebra.size
    run.reserve(bound * clause_bytes, f"an encoding of up to {bound:,} clauses")
    with solvers.Solver(name=SAT_BACK_END) as solver:
        run.stats["sat_variables"] += encoding.variables
        add_clause = solver.solver.add_clause
        clauses = 0
        for clause in run.watched(encoding.clauses()):
            add_clause(clause)
            clauses += 1
        run.stats["clauses"] += clauses
        try:
            found = interruptible(solver, lambda: solver.solve_limited(expect_interrupt=True), run)
        finally:
            counts = solver.accum_stats()
            run.stats.update(nodes=counts["decisions"], conflicts=counts["conflicts"])
        return {literal for literal in solver.get_model() if literal > 0} if found else None


METHOD = Method(
    "sat",
    "hand the network to a SAT solver; slow, but independent",
    solve=solve,
    options=(SAT_ENCODING,),
    needs=(needs.single_converses,),
    splits_labels=False,
)
