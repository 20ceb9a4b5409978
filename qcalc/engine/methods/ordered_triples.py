"""Closure and backtracking in a ternary calculus, on all ordered triples."""

from __future__ import annotations

from qcalc.engine import needs
from qcalc.engine.method import Method
from qcalc.engine.options import Options
from qcalc.engine.run import Answer, Limit, Run, Stopped
from qcalc.engine.search import status_with_scenario
from qcalc.kernel import native
from qcalc.model.result import Status
from qcalc.model.statements import Statements
from qcalc.model.triple_store import TripleStore


def close(statements: Statements, options: Options, run: Run) -> Answer:
    from qcalc.engine.cube import CubeLayout

    layout = CubeLayout(statements, run)
    try:
        is_closed = layout.cube.close(run.check)
    finally:
        run.stats["revisions"] += layout.cube.revisions
    if not is_closed:
        return Answer(Status.INCONSISTENT)
    status = status_with_scenario(statements.calculus) if layout.cube.is_atomic() else Status.CLOSED
    return Answer(status, layout.read(options.asked) if options.show else None)


def solve(statements: Statements, options: Options, run: Run) -> Answer:
    from qcalc.engine.cube import CubeLayout

    layout = CubeLayout(statements, run)
    search = layout.kernel.cube_search(layout.cube)
    try:
        outcome = search.run(run.check, run.nodes_left)
    finally:
        run.stats.update(search.stats, revisions=layout.cube.revisions)
    if outcome is native.Outcome.PAUSED:
        raise Stopped(Limit.NODES)
    if outcome is native.Outcome.REFUTED:
        return Answer(Status.INCONSISTENT)
    return Answer(
        status_with_scenario(statements.calculus),
        layout.read(options.asked) if options.show else None,
    )


METHOD = Method(
    "triples",
    "for calculi whose relations hold of three objects",
    solve=solve,
    close=close,
    needs=(needs.ternary,),
    kinds=(TripleStore,),
    splits_labels=False,
)
