from itertools import combinations
from math import inf, log
from random import Random

import numpy as np
import pytest
from choices import every_kind, highest_total, hold_together, triples
from helpers import network_of, succeeded
from hypothesis import given, settings
from strategies import random_label, seeds

import qcalc
from qcalc import QcalcError, Status
from qcalc.algebra.calculus import as_cell, definition_of
from qcalc.analysis.valued import optimum, slots
from qcalc.engine.solvers import graph

SCORES = [
    lambda random: random.randint(0, 3),
    lambda random: round(random.random(), 3),
    lambda random: log(random.random()),
    lambda random: 1e-12 * random.random(),
    lambda random: random.choice([random.random(), random.random(), -1e30]),
]


def with_candidates(plain, random):
    """Most pairs get candidates, either way round. The other statements must hold."""
    calculus = plain.calculus
    network = qcalc.Network(calculus, plain.variables)
    draw_score = random.choice(SCORES)
    fixed = []
    groups = {}
    for c in plain:
        if random.random() < 0.15:
            fixed.append((c.source, c.relation, c.target))
            network.add(*fixed[-1])
            continue
        is_pair = definition_of(calculus).algebra.has_single_converses
        group = groups.setdefault(frozenset(c.variables) if is_pair else c.variables, [])
        for _ in range(random.randint(1, 3)):
            label = random_label(calculus, random, random.choice([0, 0, 0, 0.3, 1]))
            ends = c.variables[::-1] if is_pair and random.random() < 0.3 else (c.source, c.target)
            group.append((draw_score(random), (ends[0], label, ends[1])))
            network.add(*group[-1][1], score=group[-1][0])
    return network, fixed, list(groups.values())


@pytest.fixture(params=["all means", "conflicts alone"])
def means(request, monkeypatch):
    if request.param == "conflicts alone":
        monkeypatch.setattr(optimum, "has_triangles", lambda _: False)
        monkeypatch.setattr(slots, "MAX_FILLED_VARIABLES", 0)
        monkeypatch.setattr(graph, "DENSE_VARIABLES", 0)


@settings(max_examples=120)
@given(every_kind, seeds)
def test_best_equals_brute_force(means, plain, random):
    network, fixed, groups = with_candidates(plain, random)
    if not groups:
        return
    expected = highest_total(network, fixed, groups)
    choice = qcalc.best(network)
    assert succeeded(choice) == (expected is not None) == (choice.cause is None)
    if expected is not None:
        assert choice.score == pytest.approx(expected, rel=1e-6, abs=0)
        assert choice.optimal and choice.bound == choice.score
        assert len(choice.network) == len(groups) == len(choice.decided) - len(fixed)
        assert choice.score == pytest.approx(sum(c.score for c in choice.network))
        assert hold_together(network, triples(choice.decided))


def noise(calculus, labels, events, share, seed):
    random = Random(seed)
    pairs = [pair for pair in combinations(range(events), 2) if random.random() < share]
    scores = [[random.gauss(0, 1) for _ in labels] for _ in pairs]
    return qcalc.Network.from_scores(qcalc.load_calculus(calculus), pairs, labels, scores)


def test_triangles_and_conflicts_come_to_the_same_optimum(monkeypatch):
    networks = [noise("pa", [*"<=>"], 8, 0.9, seed) for seed in range(5)]
    networks += [noise("allen", ["<", ">", "d", "di", "o oi ="], 7, 0.8, s) for s in range(3)]
    networks += [noise("rcc8", ["DC", "EC", "NTPP", "TPPI", "EQ"], 7, 0.8, s) for s in range(3)]
    first = list(map(qcalc.best, networks))
    monkeypatch.setattr(optimum, "has_triangles", lambda _: False)
    second = list(map(qcalc.best, networks))
    assert [c.score for c in first] == pytest.approx([c.score for c in second])
    assert sum(c.stats.get("integer_programs", 0) for c in second) > 0


def test_a_cycle_without_a_triangle_is_found():
    network = qcalc.Network(qcalc.load_calculus("pa"))
    for event in range(70):
        network.add(event, "<", (event + 1) % 70, score=100 + event)
        network.add(event, ">", (event + 1) % 70, score=0)
    choice = qcalc.best(network)
    assert [c.source for c in choice.network if ">" in c.relation] == [0]


def test_a_limit_gives_a_consistent_choice_between_its_reports():
    network = noise("pa", [*"<=>"], 45, 1, seed=0)
    reports = []
    choice = qcalc.best(network, timeout=1.5, progress=lambda *both: reports.append(both))
    assert (choice.status, choice.reason, choice.optimal) == ("consistent", "time limit", False)
    assert succeeded(qcalc.solve(choice.network)) and len(choice.network) == 45 * 44 // 2
    scores, bounds = zip(*reports, strict=True)
    assert list(scores) == sorted(scores) and list(bounds) == sorted(bounds, reverse=True)
    assert (choice.score, choice.bound) == pytest.approx(reports[-1])
    assert choice.gap == pytest.approx(choice.bound - choice.score) and choice.gap > 0
    assert qcalc.best(network, timeout=0).status is Status.UNKNOWN


def test_the_cause_of_no_choice_names_pairs_and_statements():
    network = network_of("pa")
    network.add("a", "<", "b", line=1)
    network.add("b", "<", "c", name="diary")
    network.add("c", "<", "a", score=0.6)
    network.add("c", "=", "a", score=0.3)
    network.add("c", ">", "a", score=-inf)
    assert qcalc.best(network).cause == (
        "every candidate for c and a conflicts with statements that must hold: "
        "a < b (line 1), b < c (diary)"
    )
    network.add("b", "<", "a")
    assert qcalc.best(network).cause.startswith("statements that must hold conflict: a < b")
    ring = qcalc.Network.from_scores(
        network.calculus, [["a", "b"], [*"bc"], [*"ca"]], "<", [[1]] * 3
    )
    assert (
        qcalc.best(ring).cause == "every choice for 3 pairs (a and b; b and c; c and a) conflicts"
    )


def test_arrays_as_a_model_gives_them():
    pa = qcalc.load_calculus("pa")
    pairs = np.array([[0, 1], [1, 2], [0, 2]])
    scores = np.log(np.array([[0.9, 0.1], [0.8, 0.2], [0.4, 0.6]], np.float32))
    choice = qcalc.best(qcalc.Network.from_scores(pa, pairs, ["before", "after"], scores))
    assert triples(choice.network) == [(0, pa["<"], 1), (1, pa["<"], 2), (0, pa["<"], 2)]
    with pytest.raises(QcalcError, match=r"shape \(2, 3\), but 3 pairs and 2 labels"):
        qcalc.Network.from_scores(pa, pairs, "< >", scores.T)
    scores[2, 1] = np.nan
    with pytest.raises(QcalcError, match=r"scores\[2, 1\]: a score is a finite number"):
        qcalc.Network.from_scores(pa, pairs, "< >", scores)


@pytest.mark.parametrize("score", [np.nan, inf, "0.5", True, 10**400])
def test_what_is_no_score(score):
    with pytest.raises(QcalcError, match="a score is a finite number or -inf"):
        network_of("pa").add("a", "<", "b", score=score)


def test_a_fixed_candidate_holds_whether_or_not_it_is_chosen():
    network = network_of("pa")
    network.add("a", "< =", "b", score=0.1, fixed=True)
    network.add("a", ">", "b", score=0.9)
    assert qcalc.best(network).score == 0.1
    network.add("a", "<", "b", score=0.5)
    choice = qcalc.best(network)
    assert choice.score == 0.5 and [c.score for c in choice.decided] == [0.1, 0.5]
    network.add("b", "<", "a", score=0.2, fixed=True)
    assert qcalc.best(network).cause.startswith("statements that must hold conflict")


def test_votes_outweigh_neither_measurements_nor_fixed_statements(write):
    write("dates.csv", "name,start,end\na,1,2\nb,3,4\n")
    [dates] = qcalc.read_networks("dates.csv", "allen")
    fixed = network_of("allen")
    fixed.add("b", "<", "c", fixed=True)
    wrong = network_of("allen", "a > b", "b > c")
    decided = qcalc.best(qcalc.votes(wrong, dates, fixed, wrong, wrong)).decided
    assert (as_cell(decided["a", "b"]), as_cell(decided["b", "c"])) == ("<", "<")


def test_votes_add_up_exactly_and_know_a_number_by_its_digits():
    first, second = network_of("pa"), network_of("pa")
    first.add(0, "<", 1, weight=0.1)
    second.add("1", ">", "0", weight=0.2)
    assert [c.score for c in qcalc.votes(first, second)] == [0.3, 0]


def test_the_integer_phase_gets_only_the_time_that_is_left(monkeypatch):
    import highspy

    calls = []
    plain = highspy.Highs.run

    def run(highs):
        if highs.getLp().integrality_:
            calls.append(highs.getRunTime())
        return plain(highs)

    monkeypatch.setattr(highspy.Highs, "run", run)
    monkeypatch.setattr(optimum, "has_triangles", lambda _: False)
    for seed in range(5):
        qcalc.best(noise("pa", [*"<=>"], 8, 0.9, seed), timeout=600)
    assert calls and not any(calls)  # seconds that it would add to its limit, and never use up
