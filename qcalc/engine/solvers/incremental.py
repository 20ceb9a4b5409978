"""One learning search that keeps its closure and its clauses from one call to the next."""

from __future__ import annotations

from functools import lru_cache

from qcalc.algebra.definition import Definition
from qcalc.algebra.distributive import distributive_subalgebra, is_distributive_subalgebra
from qcalc.algebra.subsets import Subset
from qcalc.engine.graphs.layout import on_chordal_graph
from qcalc.engine.needs import can_eliminate
from qcalc.engine.options import Options
from qcalc.engine.run import NO_NODE_LIMIT, Run
from qcalc.engine.search import Search
from qcalc.engine.solvers.graph import Graph
from qcalc.engine.solvers.solver import Solver
from qcalc.kernel import native
from qcalc.model.packed import Packed
from qcalc.model.statements import Statements


class IncrementalSolver(Solver):
    """Starts with the statements of a graph, and can speak only of that graph's edges."""

    def __init__(self, graph: Graph, run: Run) -> None:
        problem = graph.problem
        options = Options(problem.calculus.split(), all_pairs=not graph.is_chordal)
        layout = graph.lay_out(run)
        self._graph = graph
        self._closure = layout.closure
        self._split = problem.kernel.split(options.split)
        self._search = Search(problem, layout, options, problem.kernel.learner, run)
        self._learner = self._search.solver
        self._lasting = problem.constraints
        self._assumed = problem.constraints.like()

    def add(self, statements: Statements) -> None:
        self.add_entailed(statements)
        self._search.agenda.settle(self._split, statements.packed, 0)
        self._lasting += statements.packed

    def solve(self, run: Run, assumptions: Statements | None = None) -> bool:
        run.check()
        self._assumed = self._lasting.like() if assumptions is None else assumptions.packed
        self._learner.assume(self._split, self._assumed)
        return bool(self._search.advance(run, run.nodes_left))

    def core(self, run: Run) -> list[int]:
        return self._learner.core

    def model(self, run: Run) -> Statements:
        return self._search.scenario(self._lasting + self._assumed, run)

    def add_entailed(self, statements: Statements) -> None:
        """Entailed statements prune, and need no settling."""
        self._learner.reset()
        self._closure.add(statements.packed)

    def closed_labels(self, asked: Statements, run: Run) -> Statements:
        self._learner.reset()
        self._closure.close(run.check)
        return asked.with_packed(self._closure.labels(asked.packed))

    def model_labels(self, wanted: Statements, run: Run) -> Statements:
        scenario = self._search.scenario_closure(self._lasting + self._assumed, run, wanted.packed)
        return wanted.with_packed(scenario.labels(wanted.packed))

    def witnessed_labels(self, wanted: Statements, run: Run) -> Statements:
        """A refinement into a distributive subalgebra witnesses all that its closure leaves."""
        subset = _distributive_split(wanted.calculus)
        if subset and (refinement := self._refined_into(subset, run)) is not None:
            closed = self._graph.closed_labels(refinement, wanted.packed, run)
            if closed is not None:
                return wanted.with_packed(closed)
        return self.model_labels(wanted, run)

    def _refined_into(self, subset: Subset, run: Run) -> Packed | None:
        """Members of the subset that pass closure, within the solution just found."""
        problem = self._graph.problem
        solution = self._closure.hulls(self._split, self._lasting + self._assumed)
        split = problem.kernel.split(subset)
        closure = on_chordal_graph(problem.with_constraints(solution), run).closure
        agenda = problem.kernel.agenda(closure)
        agenda.settle(split, solution, 0)
        outcome = problem.kernel.backtrack(agenda).run(run.check, NO_NODE_LIMIT)
        return closure.hulls(split, solution) if outcome is native.Outcome.SOLVED else None


@lru_cache(maxsize=32)
def _distributive_split(calculus: Definition) -> Subset | None:
    """The largest distributive split set: a declared one, or that which base relations generate."""
    algebra = calculus.algebra
    if not can_eliminate(calculus) or not calculus.promised("decides", calculus.split()):
        return None
    generated = distributive_subalgebra(algebra, (), ())
    if not generated:
        return None
    declared = (frozenset(calculus.split(name)) for name in calculus.splits)
    fitting = (members for members in declared if is_distributive_subalgebra(algebra, members))
    return Subset(("distributive",), (max([generated, *fitting], key=len),), is_split=True)
