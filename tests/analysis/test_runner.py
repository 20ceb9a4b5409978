"""What the runner does for every question."""

import pytest
from helpers import network_of

import qcalc
from qcalc import QcalcError, Result, Status
from qcalc.analysis.runner import Question
from qcalc.engine.run import Limit, Stopped

QUESTION = Question("a question", Result, "guessing")
NETWORK = network_of("pa", "a < b")


@pytest.mark.parametrize("stop", [Stopped(Limit.TIME), MemoryError()])
def test_a_limit_gives_the_last_offer_with_its_reason_and_counts(stop):
    def work(network, run):
        run.offer(lambda: Result(status=Status.CLOSED))
        run.offer(lambda: Result(status=Status.CONSISTENT, network=network))
        run.stats["nodes"] += 3
        raise stop

    result = QUESTION.ask(NETWORK, work, None)
    assert (result.status, result.network, result.method) == ("consistent", NETWORK, "guessing")
    assert result.reason in ("time limit", "out of memory") and result.stats == {"nodes": 3}


def test_a_limit_before_any_offer_gives_unknown():
    result = QUESTION.ask(NETWORK, lambda network, run: run.check(), 0)
    assert (result.status, result.reason) == ("unknown", "time limit")


@pytest.mark.parametrize("ask", [qcalc.explain, qcalc.repair, qcalc.best, qcalc.minimal])
def test_what_is_no_network_is_refused(ask):
    with pytest.raises(QcalcError, match="expected a Network, found str"):
        ask("rooms.qcn")


@pytest.mark.parametrize(
    ("ask", "options", "least"),
    [
        (qcalc.repair, {"method": "learn"}, 2),
        (qcalc.repair, {"method": "program"}, 2),
        (qcalc.relax, {}, 4),
    ],
)
def test_progress_closes_in_on_the_optimum(ask, options, least):
    network = network_of("pa", "a < b", "a > b", "c < d", "c > d")
    reports = []
    result = ask(network, progress=lambda *figures: reports.append(figures), **options)
    assert result.optimal and result.least and reports[-1] == (least, least)
    assert all(value >= least >= bound for value, bound in reports)
