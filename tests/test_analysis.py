"""Each answer against brute force."""

from itertools import combinations, permutations
from math import inf
from pathlib import Path

import models
import oracle
import pytest
from helpers import hard_networks, network_of, networks, random_label, seeds, succeeded
from hypothesis import given, settings
from hypothesis import strategies as st
from test_methods import LAWLESS
from test_sparse import shaped_networks

import qcalc
from qcalc import QcalcError, Status
from qcalc.analysis import cores

small = networks(["pa", "rcc8", "allen", "rcc8_qs"], most=4) | networks(LAWLESS[:6], 4, False)


def holds(network, indices=None):
    chosen = range(len(network)) if indices is None else list(indices)
    return succeeded(qcalc.solve(network.select(chosen, all_variables=True), method="backtrack"))


def numbered(network):
    twin = qcalc.Network(network.calculus, network.variables)
    for line, c in enumerate(network, 1):
        twin.add(c.source, c.relation, c.target, line=line)
    return twin


def positions(part):
    return [c.line - 1 for c in part]


@pytest.fixture(params=["dense", "sparse"])
def finder(request, monkeypatch):
    monkeypatch.setattr(cores, "DENSE_VARIABLES", 999 if request.param == "dense" else 0)


@settings(max_examples=150)
@given(small | networks() | shaped_networks() | hard_networks())
def test_conflicts_are_minimal(finder, network):
    network = numbered(network)
    result = qcalc.explain(network)
    assert succeeded(result) == holds(network) == (result.network is None)
    if result.network is not None:
        conflict = positions(result.network)
        assert result.minimal and list(result.network) == [list(network)[i] for i in conflict]
        assert not holds(network, conflict)
        assert all(holds(network, set(conflict) - {i}) for i in conflict)
        if network.calculus not in LAWLESS:
            assert bool(result.steps) != succeeded(qcalc.close(result.network))


def test_the_chain_in_words(cli, write):
    text = (
        'calculus rcc8\nbed NTPP room | name "plan 1"\nroom TPP house\nshed DC house\nshed EC bed\n'
    )
    assert cli("explain", write("a.qcn", text + "tree DC shed\n")).out.splitlines() == [
        "a.qcn: inconsistent",
        '  bed NTPP room | name "plan 1"  # a.qcn:2',
        "  room TPP house  # a.qcn:3",
        "  shed DC house  # a.qcn:4",
        "  shed EC bed  # a.qcn:5",
        "  # From shed DC house and house TPPI room follows shed DC room.",
        "  # From shed EC bed and bed NTPP room follows shed {PO TPP NTPP} room.",
        "  # But shed {PO TPP NTPP} room and shed DC room cannot both hold.",
    ]
    assert "explain" in cli("solve", "a.qcn").err
    [record] = cli("explain", "a.qcn", "--json").records
    assert record["constraints"][0] == ["bed", "room", ["NTPP"]]
    assert record["origins"][0] == {"file": "a.qcn", "line": 2, "name": "plan 1"}


@pytest.mark.parametrize(
    ("statements", "steps"),
    [
        (["a < a"], ["a < a cannot hold."]),
        (["a < b", "b < = a"], ["But b {< =} a and b > a cannot both hold."]),
        (
            ["a < b", "b < c", "c < a"],
            ["From c > b and b > a follows c > a.", "But c > a and c < a cannot both hold."],
        ),
    ],
)
def test_steps(statements, steps):
    assert list(qcalc.explain(network_of("pa", *statements)).steps) == steps


@settings(max_examples=80)
@given(networks(most=5) | small, seeds)
def test_repairs_are_least(finder, plain, random):
    network = qcalc.Network(plain.calculus, plain.variables)
    for line, c in enumerate(plain, 1):
        weight = random.choice([1, 1, 0.25, 3, inf])
        network.add(c.source, c.relation, c.target, weight=weight, line=line)
    weights, every = [c.weight for c in network], set(range(len(network)))
    choices = (set(c) for size in range(len(network) + 1) for c in combinations(every, size))
    by_weight = sorted(choices, key=lambda dropped: sum(weights[i] for i in dropped))
    least = next((sum(weights[i] for i in d) for d in by_weight if holds(network, every - d)), inf)
    if least == inf:
        with pytest.raises(QcalcError, match="no repair"):
            qcalc.repair(network)
        return
    result = qcalc.repair(network)
    assert result.least and result.weight == least == sum(c.weight for c in result.network)
    assert holds(result.repaired) and succeeded(result) == (least == 0)
    assert sorted(positions(result.network) + positions(result.repaired)) == sorted(every)


def test_a_repair_cut_short_says_so(cli):
    qcalc.write_networks("a.qcn", qcalc.generate("allen", 20, 19, 2))
    outcome = cli("repair", "a.qcn", "--timeout", 2, "-o", "b.qcn")
    assert outcome.code == 3 and "unknown (time limit)" in outcome.out
    assert "not proved least" in outcome.out
    assert cli("solve", "b.qcn").code == 0


@settings(max_examples=60)
@given(small)
def test_minimal_labels_and_counts(network):
    found = list(oracle.scenarios(network))
    result, pairs = qcalc.minimal(network), list(permutations(network.variables, 2))
    assert succeeded(result) == bool(found)
    for pair in pairs if found else ():
        assert set(result.network[pair]) == set().union(*(scenario[pair] for scenario in found))
    for pair in [*pairs[-2:], (0, 0)]:
        one = qcalc.query(network, *pair)
        assert one.status is result.status
        assert not found or one.network[pair] == result.network[pair]
    stated = [p for p in combinations(network.variables, 2) if ~network[p]]
    for graph, edges in [("complete", pairs), ("constraints", stated), (pairs[:2], pairs[:2])]:
        expected = {tuple(scenario[pair] for pair in edges) for scenario in found}
        listed = [
            tuple(frozenset(s[p]) for p in edges) for s in qcalc.scenarios(network, graph=graph)
        ]
        assert qcalc.count(network, graph=graph).count == len(listed) == len(expected)
        assert set(listed) == expected


@settings(max_examples=30)
@given(hard_networks() | shaped_networks(), seeds)
def test_minimal_labels_agree_with_queries_on_larger_networks(network, random):
    result = qcalc.minimal(network)
    for pair in (random.sample(list(network.variables), 2) for _ in range(6)):
        one = qcalc.query(network, *pair)
        assert one.status is result.status
        assert one.network is None or one.network[pair] == result.network[pair]


@pytest.mark.parametrize(
    ("calculus", "counts"),
    [
        ("pa", [3, 13, 75, 541, 4683]),
        ("allen", [13, 409, 23917]),
        ("rcc8", [8, 193, 13105]),
        ("rcc5", [5, 54, 1191]),
        ("cardinal", [9, 169]),
    ],
)
def test_scenarios_of_unconstrained_variables(calculus, counts):
    empty = (qcalc.Network(qcalc.load_calculus(calculus), range(2 + n)) for n in range(len(counts)))
    assert [qcalc.count(network).count for network in empty] == counts


def test_counts_are_exact_beyond_64_bits_and_scenarios_lazy():
    chain = network_of("rcc8", *(f"{u} DC EC PO {u + 1}" for u in range(100)))
    assert qcalc.count(chain, graph="constraints").count == 3**100
    qcalc.verify_scenario(chain, next(qcalc.scenarios(chain)))
    cut_short = qcalc.count(chain, timeout=0.05)
    assert (cut_short.status, cut_short.count) == (Status.UNKNOWN, None)


def test_the_chordal_graph_adds_a_chord_to_a_square():
    square = network_of("pa", "a < b", "b < c", "a < d", "d < c")
    assert len(next(qcalc.scenarios(square, graph="chordal"))) == 5


@settings(max_examples=40)
@given(small)
def test_reduce_keeps_the_scenarios_and_nothing_else(finder, network):
    expected, result = list(oracle.scenarios(network)), qcalc.reduce(network)
    assert succeeded(result) == bool(expected)
    if expected:
        kept = result.network
        assert qcalc.count(kept).count == len(expected)
        for i in range(len(kept)):
            fewer = kept.select([j for j in range(len(kept)) if j != i], all_variables=True)
            assert qcalc.count(fewer).count > len(expected)


RELATE = {"pa": models.points, "allen": models.intervals, "cardinal": models.directions}
RELATE["rectangle"] = lambda x, y: ",".join(map(models.intervals, x, y))


@given(networks(sorted(RELATE)))
def test_realized_numbers_satisfy_the_input(network):
    result = qcalc.realize(network)
    assert succeeded(result) == holds(network) == (result.values is not None)
    for c in network if result.values else ():
        assert (
            RELATE[network.calculus.name](result.values[c.source], result.values[c.target])
            in c.relation
        )


def test_realizing_a_long_timeline_and_refusing_regions():
    values = qcalc.realize(network_of("allen", *(f"{u} m {u + 1}" for u in range(5000)))).values
    assert values["5000"] == (5000, 5001)
    with pytest.raises(QcalcError, match="rcc8 declares none"):
        qcalc.realize(network_of("rcc8", "a DC b"))


@settings(max_examples=60)
@given(st.sampled_from(["pa", "rcc8", "allen", "rcc8_qs", *LAWLESS[:6]]), seeds)
def test_the_incremental_reasoner_answers_as_a_fresh_one(calculus, random):
    calculus = qcalc.load_calculus(calculus)
    reasoner, frames = qcalc.Reasoner(calculus), [[]]
    most = 5 if calculus in LAWLESS else random.choice([5, 8, 40])
    for _ in range(60):
        step = random.random()
        if step < 0.15:
            reasoner.push()
            frames.append([])
        elif step < 0.3 and len(frames) > 1:
            reasoner.pop()
            frames.pop()
        else:
            u, v = random.sample(range(most), 2)
            frames[-1].append((u, calculus[random_label(calculus, random, 0.4)], v))
            reasoner.add(*frames[-1][-1])
        network = reasoner.network
        assert [(c.source, c.relation, c.target) for c in network] == [s for f in frames for s in f]
        result = reasoner.solve(scenario=step > 0.9)
        assert succeeded(result) == holds(network)
        if result.network is not None:
            qcalc.verify_scenario(network, result.network)
            assert reasoner.query(u, v).network[u, v] == qcalc.query(network, u, v).network[u, v]


def test_the_reasoner_keeps_its_work():
    reasoner = qcalc.Reasoner(next(qcalc.generate("allen", 60, 9, model="S")))
    first = reasoner.solve()
    reasoner.push()
    reasoner.add(0, "", 1)
    assert reasoner.solve().status is Status.INCONSISTENT
    reasoner.pop()
    again = reasoner.solve()
    assert again.status is Status.CONSISTENT and again.stats["revisions"] < first.stats["revisions"]
    with pytest.raises(QcalcError, match="without a matching push"):
        reasoner.pop()


@pytest.mark.parametrize(
    "ask",
    [
        qcalc.explain,
        qcalc.repair,
        qcalc.minimal,
        qcalc.reduce,
        qcalc.count,
        qcalc.refine,
        qcalc.robustness,
    ],
)
def test_a_time_limit_gives_unknown(ask):
    [network] = qcalc.generate("rcc8", 220, 17.5, model="H")
    result = ask(network, timeout=0.05)
    assert (result.status, result.reason) == (Status.UNKNOWN, "time limit")


def test_the_commands(cli, write):
    write("a.qcn", "calculus pa\na < b\nb {< =} c | weight 2.5\na < c\n")
    assert cli("query", "c", "a", "a.qcn").out == "a.qcn: consistent\n  c > a\n"
    assert cli("query", "c", "z", "a.qcn").err == "a.qcn: the network has no variable 'z'\n"
    assert cli("count", "a.qcn", "--json").records[0]["count"] == 2
    assert len(cli("scenarios", "a.qcn", "--json").records) == 2
    assert cli("scenarios", "a.qcn", "--limit", 1).out.count("scenario") == 1
    assert cli("minimal", "a.qcn", "--json").records[0]["constraints"][1] == ["a", "c", ["<"]]
    assert cli("realize", "a.qcn", "--json").records[0]["values"]["b"] == 1
    assert cli("repair", "a.qcn", "--json").records[0]["constraints"] == []
    assert cli("reduce", "a.qcn", "-o", "b.qcn").code == 0
    assert Path("b.qcn").read_text().endswith("a < b\nb {< =} c | weight 2.5\n")
    assert cli("explain", "a.qcn", "--method", "sat").code == 2
