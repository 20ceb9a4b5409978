"""Singleton closure: each base relation of each edge passes closure (Amaneddine et al. 2013)."""

from qcalc.engine import needs
from qcalc.engine.closing import close_layout
from qcalc.engine.graphs.layout import on_complete_graph
from qcalc.engine.method import Method
from qcalc.engine.options import QUEUE, Options
from qcalc.engine.problem import Problem
from qcalc.engine.run import Answer, Run
from qcalc.model.statements import Statements


def close(statements: Statements, options: Options, run: Run) -> Answer:
    problem = Problem(statements)
    layout = on_complete_graph(problem, run, options.get(QUEUE))
    return close_layout(problem, layout, options, run, problem.kernel.close_singletons)


METHOD = Method(
    "singleton",
    "a stronger closure, under each base relation of each pair; slow",
    close=close,
    options=(QUEUE,),
    needs=(needs.single_converses,),
)
