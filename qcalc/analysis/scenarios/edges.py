"""The graphs over a network's variables on which scenarios are counted and labels refined."""

from __future__ import annotations

from collections.abc import Iterable

from qcalc.engine.graphs.layout import all_pairs
from qcalc.engine.graphs.triangulation import triangulation
from qcalc.engine.run import Run
from qcalc.errors import choose
from qcalc.model.packed import Packed, Pair
from qcalc.model.statements import Statements

COMPLETE = "complete"
CONSTRAINTS = "constraints"
CHORDAL = "chordal"
GRAPHS = (COMPLETE, CONSTRAINTS, CHORDAL)


def edges_of(statements: Statements, graph: str | Iterable[Pair], run: Run) -> Packed:
    """The edges of a named graph, or those listed: in order, with the universal label.

    With sorts, the complete graph has a loop at each variable too.
    """
    if not isinstance(graph, str):
        pairs = graph
    elif choose("graph", graph, GRAPHS) == COMPLETE:
        return all_pairs(statements, run)
    elif graph.lower() == CONSTRAINTS:
        pairs = constrained_pairs(statements, run)
    else:
        pairs = triangulation(len(statements.variables), constrained_pairs(statements, run), run)
    return statements.packed.like_pairs(run.watched(pairs), statements.calculus.algebra.universal)


def constrained_pairs(statements: Statements, run: Run) -> list[Pair]:
    universal = statements.calculus.algebra.universal
    stated = run.watched(statements.labels_by_pair(run.check).items())
    return sorted((u, v) for (u, v), mask in stated if u != v and mask != universal)
