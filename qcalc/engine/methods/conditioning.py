"""Recursive conditioning on a dtree (Huang, Li and Renz 2013, algorithm 1), pruned by closure."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from qcalc.algebra.masks import bits
from qcalc.engine import needs
from qcalc.engine.closing import enforce
from qcalc.engine.graphs.layout import on_chordal_graph
from qcalc.engine.method import Method
from qcalc.engine.methods import learn
from qcalc.engine.options import Options
from qcalc.engine.problem import Problem, edges_among
from qcalc.engine.run import Answer, Limit, Run, Stopped
from qcalc.engine.search import on_all_pairs, status_with_scenario
from qcalc.model.packed import LabelledPair, Pair
from qcalc.model.result import Status
from qcalc.model.statements import Statements, numbered_statements

if TYPE_CHECKING:
    from qcalc.engine.graphs.dtree import Dtree

# The ways to fix a separator grow as exp(size²), so a node with a larger one is solved whole.
MAX_SEPARATOR = 8
BYTES_PER_CELL = 200  # of a leaf's matrix, in Python's dicts

Scenario = dict[Pair, int]  # a base relation's mask for each pair within a leaf


def solve(statements: Statements, options: Options, run: Run) -> Answer:
    from qcalc.engine.graphs.dtree import dtree_of_positions

    tree = dtree_of_positions(statements, run, MAX_SEPARATOR)
    largest_cutset = max(len(node.cutset) for node in tree.nodes())
    run.stats.update(height=tree.height, largest_cutset=largest_cutset)
    conditioner = _Conditioner(statements, tree, options, run)
    scenario = conditioner.solve(tree) if enforce(conditioner.layout, run) else None
    if scenario is None:
        return Answer(Status.INCONSISTENT)
    status = status_with_scenario(statements.calculus)
    if not options.show:
        return Answer(status)
    on_leaves = statements.with_pairs((*pair, mask) for pair, mask in run.watched(scenario.items()))
    return Answer(status, on_all_pairs(on_leaves, run))


class _Conditioner:
    """Solves a dtree. Conditions are assumptions in one closure over the pairs within leaves."""

    def __init__(
        self, statements: Statements, tree: Dtree[int], options: Options, run: Run
    ) -> None:
        self._statements = statements
        self._run = run
        self._leaf_options = Options(options.split, show=True)
        leaves = [leaf.variables for leaf in tree.leaves()]
        run.reserve(BYTES_PER_CELL * sum(len(leaf) ** 2 for leaf in leaves), "the dtree's leaves")
        pairs = run.watched(
            pair for leaf in leaves for pair in edges_among(leaf, statements.calculus)
        )
        unconstrained = statements.packed.like_pairs(pairs, statements.calculus.algebra.universal)
        problem = Problem(statements).with_constraints(statements.packed + unconstrained)
        self.layout = on_chordal_graph(problem, run)
        self._kernel = problem.kernel
        self._closure = self.layout.closure

    def solve(self, node: Dtree[int]) -> Scenario | None:
        """A scenario of the node's variables under the present conditions, which it restores."""
        if not node.children:
            return self._solve_leaf(node.variables)
        start = self._closure.mark()
        scenario = self._solve_halves(node)
        self._closure.undo(start)
        return scenario

    def _solve_halves(self, node: Dtree[int]) -> Scenario | None:
        larger, smaller = sorted(node.children, key=lambda child: -len(child.variables))
        shared = sorted({*larger.variables} & {*smaller.variables})
        separator = list(edges_among(shared, self._statements.calculus))
        # Each branch is a state to return to, and a condition to add there.
        branches: list[tuple[int, list[LabelledPair]]] = [(self._closure.mark(), [])]
        while branches:
            mark, condition = branches.pop()
            self._closure.undo(mark)
            first = self.solve(larger) if self._assume(condition) else None
            if first is None:
                continue
            # Try the separator as the first half's scenario has it, before any other way.
            mark = self._closure.mark()
            as_in_first = [(*pair, first[pair]) for pair in separator]
            second = self.solve(smaller) if self._assume(as_in_first) else None
            if second is not None:
                return first | second
            self._closure.undo(mark)
            undecided = [t for t in self._labels(separator) if t[2].bit_count() > 1]
            if undecided and self.solve(smaller) is not None:
                u, v, mask = min(undecided, key=lambda triple: triple[2].bit_count())
                branches += [(mark, [(u, v, 1 << b)]) for b in bits(mask)]
        return None

    def _solve_leaf(self, variables: tuple[int, ...]) -> Scenario | None:
        local = {u: position for position, u in enumerate(variables)}
        edges = edges_among(variables, self._statements.calculus)
        labels = {(u, v): mask for u, v, mask in self._labels(edges)}
        triples = ((local[u], local[v], mask) for (u, v), mask in self._run.watched(labels.items()))
        constraints = self._statements.packed.like(triples)
        leaf = numbered_statements(self._statements.calculus, len(variables), constraints)
        scenario = learn.solve(leaf, self._leaf_options, self._run).statements
        if scenario is None:
            return None
        fixed = self._run.watched(scenario.packed)
        return labels | {(variables[u], variables[v]): mask for u, v, mask in fixed}

    def _labels(self, pairs: Iterable[Pair]) -> Iterable[LabelledPair]:
        listed = self._statements.packed.like_pairs(self._run.watched(pairs))
        return self._run.watched(self._closure.labels(listed))

    def _assume(self, condition: list[LabelledPair]) -> bool:
        run = self._run
        run.check()
        if not run.nodes_left:
            raise Stopped(Limit.NODES)
        run.stats["nodes"] += 1
        for u, v, mask in condition:
            if not self._closure.assume(u, v, self._kernel.pack(mask), run.check):
                return False
        return True


METHOD = Method(
    "conditioning",
    "cut the network in halves, and solve those apart",
    solve=solve,
    needs=(needs.patchwork,),
)
