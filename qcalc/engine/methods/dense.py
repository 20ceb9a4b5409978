"""Algebraic closure on the whole matrix."""

from qcalc.engine import needs
from qcalc.engine.closing import close_on_matrix
from qcalc.engine.method import Method
from qcalc.engine.options import QUEUE, Options
from qcalc.engine.problem import Problem
from qcalc.engine.run import Answer, Run
from qcalc.model.statements import Statements


def close(statements: Statements, options: Options, run: Run) -> Answer:
    return close_on_matrix(Problem(statements), options, run)


METHOD = Method(
    "dense",
    "hold a relation for every pair; for up to some thousand objects",
    close=close,
    options=(QUEUE,),
    needs=(needs.single_converses,),
)
