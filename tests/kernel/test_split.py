"""Any set that holds the base relations is a split set, whatever it is closed under."""

from itertools import permutations

import oracle
from helpers import changed_calculus, succeeded
from hypothesis import given, settings
from strategies import networks, random_options, seeds

import qcalc
from qcalc.algebra.calculus import definition_of
from qcalc.algebra.definition import Promise
from qcalc.algebra.subsets import Subset
from qcalc.model.derived import translated


def with_random_split(network, random):
    """Over a calculus whose split set is some of a tractable one, and so is tractable too."""
    calculus = network.calculus
    tractable = definition_of(calculus).split()
    members = {1 << b for b in range(definition_of(calculus).algebra.size)}
    for c in network:  # near the labels, where it matters
        noise = random.getrandbits(definition_of(calculus).algebra.size)
        near = [c.relation.mask, c.relation.converse.mask, c.relation.mask ^ noise, noise]
        members.update(mask for mask in near if mask in tractable)
    if definition_of(calculus).algebra.size <= 16:
        members.update(random.sample(sorted(tractable), min(len(tractable), random.randint(0, 30))))
    else:
        members.update(
            (calculus[random.choice(calculus.base_relations)] @ c.relation).mask for c in network
        )
        members = {mask for mask in members if mask in tractable}
    split = Subset(("some",), (frozenset(members),), is_split=True)
    promises = (Promise("decides", "some", "a subset"), Promise("patchwork", "some", "a subset"))
    changed = changed_calculus(calculus, subsets=(split,), promises=promises, portfolio=())
    return translated(network, definition_of(changed), lambda mask: mask)


@settings(max_examples=150)
@given(networks(["rcc8", "rcc8", "rcc5", "allen"], most=6), seeds)
def test_every_scenario_lies_within_its_input(network, random):
    changed = with_random_split(network, random)
    result = qcalc.solve(changed, **random_options(changed, random) | {"scenario": True})
    assert succeeded(result) == oracle.satisfiable(network)
    if succeeded(result):
        qcalc.verify_scenario(changed, result.network)


@settings(max_examples=150)
@given(networks(["rcc8", "rcc5"], most=5), seeds)
def test_minimal_labels_do_not_depend_on_the_split_set(network, random):
    expected = qcalc.minimal(network).network
    found = qcalc.minimal(with_random_split(network, random)).network
    assert (found is None) == (expected is None)
    for pair in permutations(network.variables if found else (), 2):
        assert list(found[pair]) == list(expected[pair])


def test_wide_labels_too():
    rectangle = qcalc.load_calculus("rectangle")
    stated, lighter = rectangle["<,< <,m <,o m,< m,m m,o"], rectangle["<,< <,m o,< o,m"]
    members = {stated.mask, lighter.mask, *(1 << b for b in range(169))}
    split = Subset(("some",), (frozenset(members),), is_split=True)
    promises = (Promise("decides", "some", "a subset"),)
    calculus = changed_calculus(rectangle, subsets=(split,), promises=promises)
    assert qcalc.load_calculus("rectangle")["<,< <,m"] == stated & lighter
    network = qcalc.Network(calculus)
    network.add("a", list(stated), "b")
    network.add("a", "<,< <,m d,d", "b")
    assert list(qcalc.minimal(network).network["a", "b"]) == ["<,<", "<,m"]
