from functools import cache

import pytest
from helpers import changed_calculus, verdict, with_packed
from hypothesis import given, settings
from hypothesis import strategies as st

import qcalc
from qcalc import Status
from qcalc.algebra.calculus import definition_of
from qcalc.engine import walking
from qcalc.engine.run import Run
from qcalc.kernel import native
from qcalc.model.network import statements_of

ALLEN = qcalc.load_calculus("allen")


@cache
def calculus_of(axes):
    if axes == "nested":
        return qcalc.combine(ALLEN, calculus_of(2))
    return qcalc.load_calculus(["allen", "rectangle", "block"][axes - 1])


@pytest.fixture
def eager(monkeypatch):
    """The walk starts at the first conflict."""
    monkeypatch.setattr(walking, "NODES_PER_TURN", 1)
    monkeypatch.setattr(walking, "MIN_STEPS_PER_CONSTRAINT", 0)
    monkeypatch.setattr(walking, "UNITS_PER_STEP", 300)


@settings(max_examples=25)
@given(st.sampled_from([1, 1, 2, 2, 3, "nested"]), st.integers(2, 6), st.integers(0, 999))
def test_a_walk_arrives_at_relations_that_hold_together(axes, n, seed):
    calculus = calculus_of(axes)
    [planted] = qcalc.generate(
        calculus, n, n - 1, definition_of(calculus).algebra.size / 8, model="S", seed=seed
    )
    network = qcalc.Network(calculus, planted.variables)
    for c in planted:
        if seed % 2:
            network.add(c.source, c.relation, c.target)
        else:
            network.add(c.target, c.relation.converse, c.source)
    walk = native.Walk(
        n,
        statements_of(network).packed,
        walking.base_of_code(definition_of(calculus)),
        seed,
        Run().check,
    )
    assert walk.run(10**5, Run().check)
    found = with_packed(network, walk.relations())
    assert all(len(found[c.source, c.target] & c.relation) == 1 for c in network)
    assert qcalc.close(found).status is Status.CONSISTENT


@pytest.mark.parametrize("threads", [1, 2])
def test_no_verdict_changes(eager, threads):
    found = [
        *qcalc.generate("allen", 25, 9.5, count=12),
        *qcalc.generate("rectangle", 9, 7, 17, count=12),
    ]
    expected = [verdict(network, {"method": "backtrack"}) for network in found]
    assert len(set(expected)) == 2
    options = {"threads": threads, "scenario": True}
    assert [verdict(network, options) for network in found] == expected
    assert sum(qcalc.solve(network).stats.get("walk_steps", 0) > 0 for network in found) > 6


def test_it_solves_what_the_search_alone_does_not(monkeypatch):
    found = list(qcalc.generate("rectangle", 30, 9, 20, model="S", count=6))

    def solved():
        results = [qcalc.solve(network, scenario=True, max_nodes=300) for network in found]
        for network, result in zip(found, results, strict=True):
            if result.reason != "node limit":
                qcalc.verify_scenario(network, result.network)
        return [result.stats for result in results if result.network is not None]

    with_walks = solved()
    assert solved() == with_walks
    monkeypatch.setattr(walking, "FULL_SHARE", 0)
    assert len(solved()) < len(with_walks)


def test_points_that_do_not_fit_the_table_mislead_no_verdict(eager):
    wrong = changed_calculus(
        ALLEN,
        name="wrong",
        patterns=definition_of(ALLEN).patterns[4:] + definition_of(ALLEN).patterns[:4],
    )
    walked = 0
    for network in qcalc.generate(wrong, 25, 9.5, count=12):
        assert verdict(network, {"scenario": True}) == verdict(network, {"method": "backtrack"})
        walked += "walk_steps" in qcalc.solve(network).stats
    assert walked


def test_a_variable_of_too_many_constraints_keeps_the_walk_away(eager):
    found = qcalc.generate("allen", 40, 10, model="S", count=50)
    network = next(n for n in found if qcalc.solve(n, method="learn").stats.get("walk_steps"))
    for leaf in range(native.MAX_WALK_DEGREE):
        network.add(network.variables[0], "< > m", f"leaf {leaf}")
    result = qcalc.solve(network, method="learn")
    assert result.status is Status.CONSISTENT and "walk_steps" not in result.stats
