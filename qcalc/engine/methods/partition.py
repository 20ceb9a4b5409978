"""Parts closed in parallel and reconciled (Nikolaou and Koubarakis 2014), made sound.

The paper reconciles only the constraints that parts share, and so accepts a cycle that runs through
several parts. Here the parts are the leaves of a tree decomposition, and neighbours in the tree
agree on every pair of the variables that they share, which is what patchwork asks for.

A large network first loses the interiors of its parts, which on a map leaves nothing for the bags.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from qcalc.engine import needs
from qcalc.engine.interiors import Workers, is_large, without_interiors
from qcalc.engine.method import Method
from qcalc.engine.methods import sparse
from qcalc.engine.options import EXECUTOR, PARTS, PLACEMENT, Options
from qcalc.engine.run import Answer, Run
from qcalc.engine.search import status_with_scenario
from qcalc.model.result import Status
from qcalc.model.statements import Statements

if TYPE_CHECKING:
    from qcalc.engine.graphs.bag_tree import BagTree


def close(statements: Statements, options: Options, run: Run) -> Answer:
    tree = _reconciled_tree(statements, options, run)
    if tree is None:
        return Answer(Status.INCONSISTENT)
    status = status_with_scenario(statements.calculus) if tree.is_settled() else Status.CLOSED
    return Answer(status, statements.with_packed(tree.narrowed()) if options.show else None)


def solve(statements: Statements, options: Options, run: Run) -> Answer:
    if not _starts_with_interiors(statements, options):
        return _solve_by_bags(statements, options, run)
    run.stats["largest_bag"] += 0  # told even if no bag is needed
    workers = Workers(options.threads, options.get(EXECUTOR))
    smaller = without_interiors(statements, workers, run, options.get(PARTS))
    if smaller is None:
        return Answer(Status.INCONSISTENT)
    if is_large(smaller):
        return _solve_by_bags(smaller, options, run)
    return sparse.solve(smaller, options, run)


def _starts_with_interiors(statements: Statements, options: Options) -> bool:
    """A placement is for the paper's method alone, and a scenario needs every variable."""
    if options.show or PLACEMENT in options.given:
        return False
    return is_large(statements) and needs.can_eliminate(statements.calculus)


def _solve_by_bags(statements: Statements, options: Options, run: Run) -> Answer:
    tree = _reconciled_tree(statements, options, run)
    if tree is None:
        return Answer(Status.INCONSISTENT)
    if tree.is_settled() and not options.show:
        return Answer(status_with_scenario(statements.calculus))
    narrowed = statements.with_packed(tree.narrowed())
    return sparse.search_chordal(narrowed, options, run, tiers=tree.shared_and_local())


def _reconciled_tree(statements: Statements, options: Options, run: Run) -> BagTree | None:
    from qcalc.engine.graphs.bag_tree import BagTree  # needs numpy, which is slow to load

    tree = BagTree(statements, options, run)
    return tree if tree.reconcile() else None


METHOD = Method(
    "partition",
    "cut a large network into parts, for threads or a cluster",
    solve=solve,
    close=close,
    options=(PARTS, PLACEMENT, EXECUTOR),
    needs=(needs.patchwork,),
)
