"""Clause learning over the order of end points, for calculi whose objects are made of points."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from qcalc.engine import needs
from qcalc.engine.method import Method
from qcalc.engine.options import Options
from qcalc.engine.order_search import OrderSearch
from qcalc.engine.parallel import MAX_RACERS, race
from qcalc.engine.run import Answer, Run
from qcalc.engine.search import status_with_scenario
from qcalc.kernel import native
from qcalc.model.result import Status
from qcalc.model.statements import Statements

SOLO_NODES = 2000  # beyond two for each constraint; most networks need no race


def solve(statements: Statements, options: Options, run: Run) -> Answer:
    """With threads, a long search is joined by others, which share clauses."""
    log = native.OrderLog() if options.proves else None
    exchange = native.OrderExchange() if options.threads > 1 else None

    def start(style: int, run: Run) -> OrderSearch:
        search = OrderSearch(statements, run, style, log)
        if exchange is not None:
            search.solver.join(exchange)
        return search

    def finish(search: OrderSearch, run: Run) -> tuple[OrderSearch, bool]:
        return search, bool(search.advance(run, run.nodes_left))

    def run_rival(style: int, run: Run) -> tuple[OrderSearch, bool]:
        return finish(start(style, run), run)

    search = start(0, run)
    solo_nodes = run.nodes_left if exchange is None else 2 * len(statements) + SOLO_NODES
    solved = search.advance(run, solo_nodes)
    if solved is None:
        entrants: list[Callable[[Run], tuple[OrderSearch, bool]]] = [partial(finish, search)]
        for style in range(1, min(options.threads, MAX_RACERS)):
            entrants.append(partial(run_rival, style))
        search, solved = race(entrants, run)
    if solved:
        scenario = search.scenario(run) if options.show else None
        return Answer(status_with_scenario(statements.calculus), scenario)
    refutation = None if log is None else search.solver.refutation(run.check)
    return Answer(Status.INCONSISTENT, refutation=refutation)


METHOD = Method(
    "order",
    "search that learns about the order of end points; the best for hard timelines",
    solve=solve,
    needs=(needs.points_on_axes,),
    splits_labels=False,
    proves=True,
)
