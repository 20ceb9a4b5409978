"""Directional closure: one pass along an elimination order (Sioutis, Long and Li 2016)."""

from functools import partial

from qcalc.engine import needs
from qcalc.engine.closing import enforce
from qcalc.engine.elimination import elimination_decides
from qcalc.engine.graphs.layout import chordal_completion, on_graph
from qcalc.engine.method import Method
from qcalc.engine.options import Options
from qcalc.engine.problem import Problem
from qcalc.engine.run import Answer, Run
from qcalc.model.result import Status
from qcalc.model.statements import Statements


def close(statements: Statements, options: Options, run: Run) -> Answer:
    problem = Problem(statements)
    graph = chordal_completion(problem, run)
    layout = on_graph(problem, graph, run)
    if not enforce(layout, run, partial(problem.kernel.close_directionally, graph)):
        return Answer(Status.INCONSISTENT)
    is_decided = needs.has_patchwork(statements.calculus) and elimination_decides(problem)
    status = Status.CONSISTENT if is_decided else Status.CLOSED
    return Answer(status, problem.read(layout.closure) if options.show else None)


METHOD = Method(
    "directional",
    "a weaker closure: one pass along an elimination order",
    close=close,
    needs=(needs.single_converses,),
)
