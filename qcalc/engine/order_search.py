"""The kernel's search over the order of end points, in terms of statements."""

from __future__ import annotations

from array import array

from qcalc.algebra.masks import pack
from qcalc.engine.end_points import end_points_of
from qcalc.engine.graphs.layout import all_pairs
from qcalc.engine.run import Answer, Limit, Run, Stopped
from qcalc.engine.search import PausableSearch, status_with_scenario
from qcalc.kernel import chosen_instructions, native
from qcalc.model.packed import Packed
from qcalc.model.result import Status
from qcalc.model.statements import Statements

STATEMENTS_AT_ONCE = 256  # so that their coded clauses take little memory


class OrderSearch(PausableSearch[native.OrderSolver]):
    """Starts with the statements, which hold for good. With `shows`, an answer has its scenario."""

    def __init__(
        self,
        statements: Statements,
        run: Run,
        *,
        shows: bool = False,
        style: int = 0,
        log: native.OrderLog | None = None,
    ) -> None:
        self._statements = statements
        self._shows = shows
        self._end_points = end_points_of(statements.calculus)
        variables = len(statements.variables)
        self.points = variables * self._end_points.points_each
        if self.points > native.MAX_ORDER_POINTS:
            raise Stopped(Limit.SIZE, f"an order holds at most {native.MAX_ORDER_POINTS:,} points")
        labels = self._end_points.labels
        solver = native.OrderSolver(
            variables,
            self._end_points.points_each,
            array("I", labels),
            pack(labels.values(), statements.packed.width),
            style,
            chosen_instructions(),
        )
        super().__init__(solver)
        if log is not None:
            solver.log_to(log)
        loops = statements.packed.like_pairs((u, u) for u in range(variables))
        solver.add(loops, self._end_points.object_clauses * variables, None, run.check)
        self.add(statements.packed, run)

    def add(self, constraints: Packed, run: Run, first_number: int | None = None) -> None:
        """With `first_number` they are optional, and are numbered from there on."""
        indices = range(len(constraints))
        for start in indices[::STATEMENTS_AT_ONCE]:
            some = constraints.select(indices[start : start + STATEMENTS_AT_ONCE])
            clauses = bytearray()
            for mask in some.masks():
                run.check()  # a label of a large product takes milliseconds
                clauses += self._end_points.clauses_of(mask)
            number = None if first_number is None else first_number + start
            self.solver.add(some, bytes(clauses), number, run.check)

    def answer(self, solved: bool, run: Run) -> Answer:
        if not solved:
            return Answer(Status.INCONSISTENT)
        status = status_with_scenario(self._statements.calculus)
        return Answer(status, self.scenario(run) if self._shows else None)

    def scenario(self, run: Run) -> Statements:
        """After a solution: its base relation on every pair."""
        pairs = all_pairs(self._statements, run)
        labels = self.solver.scenario_labels(pairs, run.check)
        return self._statements.with_packed(pairs.with_labels(labels))

    def possible_labels(self, pairs: Packed, run: Run) -> Packed:
        """After a solution: convex labels, of which each base relation is in some scenario."""
        return pairs.with_labels(self.solver.possible_labels(pairs, run.check))
