"""`best`, `relax` and `repair` are exact, whatever the sizes of weights and scores."""

import json
from fractions import Fraction
from functools import cache
from itertools import combinations
from random import Random

import oracle
import pytest
from helpers import network_of
from hypothesis import given, settings
from strategies import networks, random_label, seeds

import qcalc
from qcalc.algebra.calculus import as_cell
from qcalc.analysis.valued import optimum

tiny = networks(["pa"], 5, False) | networks(["rcc5", "rcc8", "allen"], 3, False)


def amounts(random):
    """Draws from a few scales between 1e-9 and 1e12, so that large amounts often tie."""
    exponents = random.choice([[-9, 12], [-9, 0, 12], random.sample(range(-9, 13), 4)])
    digits = random.choice([[1], [1, 2, 3], [1, 1.000000001], [1, 1 / 3, random.random()]])
    return lambda: float(f"{random.choice(digits)}e{random.choice(exponents)}")


def exact(amount):
    return Fraction(str(amount))


@cache
def all_scenarios(calculus, variables):
    matrices = oracle.scenarios(qcalc.Network(calculus, range(variables)))
    return [{pair: next(iter(label)) for pair, label in matrix.items()} for matrix in matrices]


def weighted(plain, random):
    network = qcalc.Network(plain.calculus, plain.variables)
    draw = amounts(random)
    for c in [*plain, *plain]:
        network.add(c.source, random_label(plain.calculus, random, 0.1), c.target, weight=draw())
    return network


def least_total(network, steps):
    costs = [
        (c.variables, {b: exact(c.weight) * steps(c, b) for b in network.calculus.base_relations})
        for c in network
    ]
    scenarios = all_scenarios(network.calculus, len(network.variables))
    return min(sum(cost[scenario[pair]] for pair, cost in costs) for scenario in scenarios)


@pytest.mark.parametrize("method", ["learn", "program"])
@settings(max_examples=30)
@given(tiny, seeds)
def test_repair_equals_brute_force(method, plain, random):
    network = weighted(plain, random)
    least = least_total(network, lambda c, base: base not in c.relation)
    result = qcalc.repair(network, method=method)
    assert result.least and result.weight == float(least)
    assert sum(exact(c.weight) for c in result.network) == least
    assert oracle.satisfiable(result.repaired)


@settings(max_examples=30)
@given(tiny, seeds)
def test_relax_equals_brute_force(plain, random):
    def steps(c, base):
        reached, count = c.relation, 0
        while base not in reached:
            reached, count = reached | reached.neighbours, count + 1
        return count

    network = weighted(plain, random)
    least = least_total(network, steps)
    result = qcalc.relax(network)
    assert result.least and result.distance == float(least)
    assert sum(exact(m.statement.weight) * (len(m.path) - 1) for m in result.moves) == least
    assert oracle.satisfiable(result.network)


@settings(max_examples=30)
@given(tiny, seeds)
def test_best_equals_brute_force(plain, random):
    calculus, n = plain.calculus, len(plain.variables)
    if n < 2:
        return
    draw = amounts(random)
    pairs, names = list(combinations(range(n), 2)), calculus.base_relations
    rows = [[random.choice([1, -1]) * draw() for _ in names] for _ in pairs]
    scores = [dict(zip(names, map(exact, row), strict=True)) for row in rows]
    highest = max(
        sum(row[scenario[pair]] for pair, row in zip(pairs, scores, strict=True))
        for scenario in all_scenarios(calculus, n)
    )
    choice = qcalc.best(qcalc.Network.from_scores(calculus, pairs, names, rows))
    assert choice.optimal and (choice.score, choice.bound, choice.gap) == (*[float(highest)] * 2, 0)
    assert sum(exact(c.score) for c in choice.network) == highest
    assert oracle.satisfiable(choice.network)


def tournament(n, seed):
    """Scores for both orders of each pair, and the highest total, by the best order of each subset.

    The large scores make a Möbius ladder, whose linear program has no whole solution.
    """
    random = Random(seed)
    draw = amounts(random)
    score = {(u, v): draw() * 1e-3 for u in range(n) for v in range(n) if u != v}
    for u in range(3):
        score[u, u + 3] = score[u + 3, (u + 1) % 3] = score[u + 3, (u + 2) % 3] = 1e12
    pairs = list(combinations(range(n), 2))
    rows = [[score[u, v], score[v, u]] for u, v in pairs]
    gain = {pair: exact(value) for pair, value in score.items()}

    @cache
    def highest(rest):
        return max(
            (highest(rest - {u}) + sum(gain[u, v] for v in rest - {u}) for u in rest), default=0
        )

    network = qcalc.Network.from_scores(qcalc.load_calculus("pa"), pairs, "< >", rows)
    return network, highest(frozenset(range(n)))


@pytest.mark.parametrize("local_search", [True, False])
def test_ties_that_floats_cannot_part_are_split(monkeypatch, local_search):
    monkeypatch.setattr(optimum, "can_search_locally", lambda *_: local_search)
    branches = 0
    for seed in range(3):
        network, highest = tournament(7, seed)
        choice = qcalc.best(network)
        assert choice.optimal and sum(exact(c.score) for c in choice.network) == highest
        branches += choice.stats.get("branches", 0)
    assert branches


@pytest.mark.parametrize("score", [5e-324, 1e-307, 1e300])
def test_the_choice_does_not_depend_on_the_scale(score):
    pairs = [[*"ab"], [*"bc"], [*"ca"]]
    rows = [[2 * score, 0], [score, 0], [2 * score, 0]]
    choice = qcalc.best(qcalc.Network.from_scores(qcalc.load_calculus("pa"), pairs, "< >", rows))
    assert choice.optimal and [as_cell(c.relation) for c in choice.network] == [*"<><"]


def test_a_total_beyond_the_floats_is_still_told(cli, write):
    pair = "{0} < {1}\n{0} < {1} | score -1.7976931348623157e308\n{0} > {1} | score 0\n"
    write("a.qcn", "version 3\ncalculus pa\n" + pair.format(*"ab") + pair.format(*"cd"))
    assert "score -3.5953862697246314e+308, the highest possible" in cli("best", "a.qcn").out
    record = json.loads(cli("best", "a.qcn", "--json").out)
    assert (record["score"], record["gap"], record["optimal"]) == ("-inf", 0, True)


def test_printed_totals_keep_their_digits(cli):
    network = network_of("pa")
    for pair, weight in [("ab", 1e12), ("cd", 1234567.5), ("ef", 1e-9)]:
        network.add(pair[0], "<", pair[1], fixed=True)
        network.add(pair[0], "=", pair[1], weight=weight)
    qcalc.write_networks("a.qcn", network)
    total = "1000001234567.500000001, the least possible"
    assert f"of weight {total}" in cli("repair", "a.qcn").out
    relaxed = cli("relax", "a.qcn").out
    assert f"distance of {total}" in relaxed and "a weight of 1234567.5," in relaxed
    for command in ("repair", "relax"):
        assert json.loads(cli(command, "a.qcn", "--json").out)["optimal"] is True
