"""Every method and question in calculi with sorts."""

from functools import cache, partial
from itertools import product

import kinds
import oracle
import pytest
from helpers import holds, network_of, numbered, positions, succeeded
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import random_options, seeds

import qcalc
from qcalc import QcalcError, Status
from qcalc.algebra.calculus import definition_of
from qcalc.algebra.patterns import pattern
from qcalc.engine import search
from qcalc.model.network import calculus_of

point_interval = partial(qcalc.load_calculus, "point_interval")


@cache
def with_order():
    return qcalc.combine(kinds.coarse_time(), qcalc.load_calculus("pa"))


small = kinds.binary_networks([point_interval, kinds.coarse_time, with_order], most=4)
tiny = kinds.binary_networks([point_interval, kinds.coarse_time], most=3)


@st.composite
def timelines(draw):
    """Sparse, with cut variables, and labels that often leave the sorts open."""
    random = draw(seeds)
    calculus = point_interval()
    spans = random.choices(kinds.SPANS, k=random.randint(5, 14))
    network = qcalc.Network(calculus, range(len(spans)))
    for v in range(1, len(spans)):
        for u in random.sample(range(v), min(v, random.choice([1, 1, 2]))):
            true = definition_of(calculus).patterns.index(
                pattern(*(sorted(set(spans[w])) for w in (u, v)))
            )
            label = set(random.sample(calculus.base_relations, random.randint(1, 5)))
            network.add(
                u, label | ({calculus.base_relations[true]} if random.random() < 0.85 else set()), v
            )
    for u in random.sample(range(len(spans)), 2):
        network.add_sort(u, kinds.sort_of_span(spans[u]))
    return network


def solved(network, options):
    result = qcalc.solve(network, **options)
    if options.get("scenario") and succeeded(result):
        qcalc.verify_scenario(network, result.network)
        assert result.reason is None
    return succeeded(result)


def labels(network):
    return {pair: frozenset(network[pair]) for pair in product(network.variables, repeat=2)}


@settings(max_examples=150)
@given(small, seeds)
def test_every_method_agrees_with_the_oracle(network, random):
    assert solved(network, random_options(network, random)) == oracle.satisfiable(network)


@settings(max_examples=100)
@given(small)
def test_closure_gives_the_oracles_labels(network):
    closed = qcalc.close(network).network
    assert (None if closed is None else labels(closed)) == oracle.close(network)


@settings(max_examples=120)
@given(timelines(), seeds)
def test_methods_for_sparse_networks_agree_with_backtracking(network, random):
    options = random_options(network, random, ["learn", "sparse", "partition", "conditioning"])
    assert solved(network, options) == solved(network, {"method": "backtrack"})
    dense, sparse = (qcalc.close(network, method=method).network for method in ("dense", "sparse"))
    assert (dense and labels(dense)) == (sparse and labels(sparse))


@pytest.mark.parametrize("method", ["learn", "sparse", "partition", "conditioning", "sat"])
def test_two_parts_agree_on_the_sort_of_the_variable_that_joins_them(method):
    calculus = point_interval()
    [instant] = calculus["point"]
    network = network_of("point_interval", "a i<i b", "b i<i c", f"c {instant} d")
    assert qcalc.solve(network, method=method).status is Status.INCONSISTENT


def test_bipath_with_a_sorted_component():
    network = qcalc.Network(qcalc.combine(point_interval(), qcalc.load_calculus("pa")))
    network.add("a", "during,<", "b")
    network.add_sort("a", "point")
    assert solved(network, {"method": "bipath", "scenario": True})
    network.add_sort("b", "point")
    assert not solved(network, {"method": "bipath"})


@settings(max_examples=25)
@given(kinds.binary_networks([kinds.points_and_triples], most=3))
def test_the_point_encoding_forms_no_object_of_another_sort(network):
    options = {"method": "sat", "sat_encoding": "point", "scenario": True}
    assert solved(network, options) == solved(network, {})


@settings(max_examples=60)
@given(tiny)
def test_counts_and_minimal_labels_equal_brute_force(network):
    expected = list(oracle.scenarios(network))
    assert qcalc.count(network).count == len(expected)
    stated = [(c.source, c.target) for c in network if c.source != c.target and ~c.relation]
    on_constraints = {tuple(scenario[pair] for pair in stated) for scenario in expected}
    assert qcalc.count(network, graph="constraints").count == len(on_constraints)
    if expected:
        minimal = {pair: frozenset().union(*(s[pair] for s in expected)) for pair in expected[0]}
        assert labels(qcalc.minimal(network).network) == minimal
        assert labels(next(qcalc.scenarios(network))) in expected
        reasoner = qcalc.Reasoner(network)
        for pair in [(0, 0), (0, len(network.variables) - 1)]:
            assert frozenset(qcalc.query(network, *pair).network[pair]) == minimal[pair]
            assert frozenset(reasoner.query(*pair).network[pair]) == minimal[pair]
        assert labels(qcalc.minimal(qcalc.reduce(network).network).network) == minimal


@settings(max_examples=60)
@given(small | timelines())
def test_conflicts_are_minimal_and_repairs_hold(finder, plain):
    network = numbered(plain)
    result = qcalc.explain(network)
    assert succeeded(result) == holds(network)
    if not succeeded(result):
        core = positions(result.network)
        assert not holds(network, core)
        assert all(holds(network, set(core) - {index}) for index in core)
        assert result.steps[-1].endswith(("hold.", "holds."))
        assert holds(qcalc.repair(network).repaired)


def test_a_conflict_of_sorts_is_put_into_words():
    network = network_of("point_interval", "a m b")
    network.add_sort("a", "point")
    *_, step = qcalc.explain(network).steps
    assert "a is of sort point" in step and step.endswith("cannot both hold.")


@settings(max_examples=60)
@given(timelines(), st.sampled_from([0, 100]))
def test_values_have_their_sorts(monkeypatch, network, dense_variables):
    monkeypatch.setattr("qcalc.analysis.scenarios.values.DENSE_VARIABLES", dense_variables)
    result = qcalc.realize(network)
    assert succeeded(result) == holds(network)
    for c in network if result.values else ():
        x, y = (result.values[v] for v in c.variables)
        found = pattern(*(value if isinstance(value, tuple) else [value] for value in (x, y)))
        assert (
            network.calculus.base_relations[calculus_of(network).patterns.index(found)]
            in c.relation
        )


@settings(max_examples=25)
@given(timelines(), st.sampled_from(["complete", "chordal"]))
def test_a_refinement_has_a_solution_within_the_input(network, graph):
    result = qcalc.robustness(network, graph=graph, runs=2)
    assert succeeded(result) == holds(network)
    if succeeded(result):
        assert holds(result.network)
        assert all(result.network[c.variables] <= c.relation for c in network)


def test_a_long_timeline_needs_no_matrix(monkeypatch):
    monkeypatch.setattr(search, "MATRIX_VARIABLES", 10)
    network = qcalc.Network(point_interval())
    for u in range(2000):
        network.add(u, "before", u + 1)
    network.add_sort(0, "point")
    result = qcalc.solve(network, scenario=True)
    assert (result.status, result.method) == (Status.CONSISTENT, "sparse")
    qcalc.verify_scenario(network, result.network)
    network.add(2000, "before", 1990)
    assert len(qcalc.explain(network).network) == 11


def test_a_timeline_shows_instants_and_intervals(write):
    network = network_of("point_interval", "noon during day")
    network.add_sort("noon", "point")
    assert qcalc.realize(network).values == {"noon": 1, "day": (0, 2)}
    [axes] = qcalc.draw(network, kind="timeline").axes
    assert (len(axes.lines), len(axes.patches)) == (1, 1)


def test_planted_networks_have_a_solution():
    assert all(map(holds, qcalc.generate("point_interval", 12, 6, 3, model="S", count=5)))


def test_sorts_are_checked():
    with pytest.raises(QcalcError, match="did you mean 'point'"):
        qcalc.Network(point_interval()).add_sort("a", "piont")
    with pytest.raises(QcalcError, match="allen has no sorts"):
        network_of("allen").add_sort("a", "point")


def test_a_scenario_must_give_each_variable_a_sort_that_fits():
    network = qcalc.Network(kinds.coarse_time())
    network.add("a", "before", "b")
    with pytest.raises(QcalcError, match="from 'a' to 'a'"):
        qcalc.verify_scenario(network, network)
    network = network_of("point_interval", "a m b", "a point a", "b interval b")
    with pytest.raises(QcalcError):
        qcalc.verify_scenario(qcalc.Network(network.calculus, "ab"), network)
