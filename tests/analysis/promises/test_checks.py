from itertools import combinations
from math import inf
from random import Random

import attrs
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import random_calculus

import qcalc
from qcalc.algebra.calculus import as_calculus, definition_of
from qcalc.algebra.definition import Promise
from qcalc.algebra.subsets import Subset
from qcalc.analysis.promises.counterexamples import CounterexampleSearch
from qcalc.analysis.promises.decides import Decides
from qcalc.analysis.promises.patchwork import AtomicPatchwork, Patchwork
from qcalc.analysis.promises.small_networks import SmallNetwork, TableReasoner
from qcalc.engine.run import Run

AMPLE = 300  # seconds; a search ends by itself once it has a counterexample


@pytest.fixture(autouse=True)
def first_counterexample_will_do(monkeypatch):
    monkeypatch.setattr("qcalc.analysis.promises.counterexamples.STEPS_FOR_SMALLER", 30)


def promising(name, kind, start=None, *added):
    """A bundled table with one promise: about all relations, or a set and some more."""
    calculus = definition_of(qcalc.load_calculus(name))
    masks = calculus.subset(start) if start else range(calculus.algebra.universal + 1)
    subset = Subset(("S",), (frozenset([*masks, *map(calculus.mask, added)]),))
    return as_calculus(
        attrs.evolve(calculus, subsets=(subset,), promises=(Promise(kind, "S", ""),))
    )


def of_promises(calculus, **options):
    checks = qcalc.check_calculus(calculus, promises=True, **options)
    return {check.law: check for check in checks if isinstance(check, qcalc.PromiseCheck)}


def part_of(network, statements):
    part = qcalc.Network(network.calculus)
    for c in statements:
        part.add(c.source, c.relation, c.target)
    return part


@pytest.mark.parametrize(
    "conjecture",
    [
        ("rcc8",),
        ("rcc5",),
        ("allen",),
        ("rcc8", "H8", "TPP NTPP TPPI"),
        ("rcc8", "H8", "DC NTPP NTPPI"),
        ("allen", "ORD-Horn", "< >"),
    ],
)
def test_a_false_decides_is_refuted(conjecture):
    calculus = promising(conjecture[0], "decides", *conjecture[1:])
    [check] = of_promises(calculus, timeout=AMPLE).values()
    assert (check.status, check.holds) == ("refuted", False)
    assert all(c.relation in calculus.sets["S"] for c in check.network)
    assert oracle.close(check.network) is not None
    plain = qcalc.Network(qcalc.load_calculus(conjecture[0]))
    for c in check.network:
        plain.add(c.source, list(c.relation), c.target)
    assert qcalc.verify(plain, qcalc.solve(plain, proof=True).proof).status == "inconsistent"


def test_a_counterexample_is_shrunk_and_repeats():
    calculus = promising("rcc5", "decides")
    first, again = (of_promises(calculus, timeout=AMPLE, seed=3)["decides S"] for _ in "12")
    statements = list(first.network)
    assert list(map(repr, statements)) == list(map(repr, again.network))
    assert not oracle.satisfiable(first.network)
    for fewer in combinations(statements, len(statements) - 1):
        assert oracle.satisfiable(part_of(first.network, fewer))


@pytest.mark.parametrize("name", ["branching", "indu"])
def test_scenarios_that_cannot_be_joined_are_found(name):
    table = definition_of(qcalc.load_calculus(name))
    calculus = as_calculus(attrs.evolve(table, promises=(Promise("patchwork", "atomic", ""),)))
    network = of_promises(calculus, timeout=AMPLE)["patchwork atomic"].network
    assert not oracle.satisfiable(network)
    for end in (0, len(network.variables) - 1):
        part = part_of(network, (c for c in network if end not in c.variables))
        assert all(len(label) == 1 for label in oracle.matrix_of(part).values())
        assert oracle.satisfiable(part)


@pytest.mark.parametrize(("name", "members"), [("rcc5", range(32)), ("branching", range(16))])
def test_a_false_patchwork_of_a_set_is_refuted(name, members):
    calculus = definition_of(qcalc.load_calculus(name))
    subset = Subset(("S",), (frozenset(members),))
    search = CounterexampleSearch(Patchwork(subset, TableReasoner(calculus, Run(AMPLE)), Random(0)))
    while not search.is_over:
        search.step()
    assert not oracle.satisfiable(as_network(calculus, search.found))


@pytest.mark.parametrize("name", qcalc.bundled_calculi())
def test_no_bundled_promise_is_refuted(name):
    checks = of_promises(qcalc.load_calculus(name), timeout=0.3).values()
    assert all(check.holds and check.searched and check.network is None for check in checks)
    assert bool(checks) == bool(definition_of(qcalc.load_calculus(name)).promises)


@pytest.mark.parametrize("kind", [Decides, AtomicPatchwork])
def test_small_sets_are_searched_exhaustively(kind):
    points = definition_of(qcalc.load_calculus("pa"))
    search = CounterexampleSearch(kind(points.base, TableReasoner(points, Run()), Random(0)))
    for _ in range(150):
        search.step()
    assert search.found is None and search.exhausted >= 4 and search.sampled


def test_what_cannot_be_tested_is_named():
    [atomic] = of_promises(qcalc.load_calculus("branching")).values()
    assert atomic.status == "untested" and "objects exist" in atomic.searched
    cycord = definition_of(qcalc.load_calculus("cycord"))
    ternary = as_calculus(attrs.evolve(cycord, promises=(Promise("decides", "base", ""),)))
    assert "is ternary" in of_promises(ternary)["decides base"].searched
    with pytest.raises(qcalc.QcalcError, match="needs a time limit"):
        of_promises(ternary, timeout=inf)


def test_a_product_is_tested_in_its_components():
    assert "decides full in pa" in of_promises(qcalc.load_calculus("cardinal"), timeout=0)


def as_network(calculus, small):
    network = qcalc.Network(as_calculus(calculus), range(small.variables))
    for (u, v), mask in small.labels.items():
        network.add(u, calculus.names(mask), v)
    return network


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.integers(0, 50), st.lists(st.integers(1, 15), min_size=6, max_size=6))
def test_the_reasoner_agrees_with_the_oracle(seed, masks):
    calculus = definition_of(random_calculus(4, seed, 0.7))
    small = SmallNetwork(4, dict(zip(combinations(range(4), 2), masks, strict=True)))
    reasoner = TableReasoner(calculus, Run())
    scenarios = list(oracle.scenarios(as_network(calculus, small)))
    assert reasoner.has_scenario(small) == bool(scenarios)
    minimal = calculus.names(reasoner.minimal_label(small, (0, 1)))
    assert set(minimal) == {name for scenario in scenarios for name in scenario[0, 1]}
