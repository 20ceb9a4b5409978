import pytest
from choices import every_kind, hold_together, triples
from helpers import network_of
from hypothesis import given, settings
from strategies import random_label, seeds

import qcalc
from qcalc import QcalcError
from qcalc.model.network import calculus_of


def entails(network, statements, statement):
    source, label, target = statement
    return not hold_together(network, [*statements, (source, ~label, target)])


def side(network, reduced):
    """The statements that count and hold together, and the number of those that do not."""
    seen = []
    kept = []
    for source, label, target in triples(network):
        is_pair = calculus_of(network).algebra.has_single_converses
        is_repeat = (source, label, target) in seen or (
            is_pair and (target, label.converse, source) in seen
        )
        if ~label and not is_repeat:
            seen.append((source, label, target))
            if hold_together(network, [*kept, seen[-1]]):
                kept.append(seen[-1])
    set_aside = len(seen) - len(kept)
    for statement in kept[::-1] if reduced else ():
        others = [other for other in kept if other != statement]
        if entails(network, others, statement):
            kept = others
    return kept, set_aside


@settings(max_examples=80)
@given(every_kind, seeds)
def test_the_counts_follow_their_definition(gold, random):
    if not hold_together(gold, []):  # as in some tables without laws
        return
    predicted = qcalc.Network(gold.calculus, gold.variables)
    for source, label, target in random.choices(triples(gold), k=len(gold)):
        other = gold.calculus[random_label(gold.calculus, random, 0.3)]
        predicted.add(source, random.choice([label, label | other, other]), target)
    reduced = random.random() < 0.6
    ours, our_conflicts = side(predicted, reduced)
    theirs, their_conflicts = side(gold, reduced)
    result = qcalc.evaluate(predicted, gold, reduced=reduced)
    assert result.counts == {
        "predicted": len(ours) + our_conflicts,
        "confirmed": sum(entails(gold, theirs, statement) for statement in ours),
        "gold": len(theirs) + their_conflicts,
        "recalled": sum(entails(gold, ours, statement) for statement in theirs),
        "inconsistent_predicted": our_conflicts > 0,
        "set_aside_predicted": our_conflicts,
        "inconsistent_gold": their_conflicts > 0,
        "set_aside_gold": their_conflicts,
    }
    assert (result.status == "inconsistent") == (our_conflicts + their_conflicts > 0)


def figures(predicted, gold, **options):
    result = qcalc.evaluate(network_of("allen", *predicted), network_of("allen", *gold), **options)
    return result.precision, result.recall


@pytest.mark.filterwarnings("ignore:.*no variable in common")
def test_a_contradiction_gains_nothing():
    gold = ["a < b", "b < c"]
    assert figures(["a > b"], gold) == (0, 0)
    assert figures(["a > b", "a < b"], gold) == (0, 0)
    assert figures(["a < b", "a > b"], gold) == (0.5, 0.5)
    assert figures(gold, ["x < y", "y < x"]) == (0, 0)


def test_what_counts():
    chain = ["a < b", "b < c", "a < c", "c > a", "c * d"]
    assert figures(chain, ["a < c", "a < b"]) == (0.5, 1)
    assert figures(chain, ["a < c", "a < b"], reduced=False) == (2 / 3, 1)
    assert figures([], chain) == (0, 0)


def named(name, *statements):
    network = network_of("pa", *statements)
    network.name = name
    return network


def test_documents_are_matched_by_name():
    gold = [named("one", "a < b"), named("two", "a < b", "b < c"), named("three", "a < b")]
    predicted = [named("two", "a < b", "b > c"), named("spare", "a < b"), named("one", "b > a")]
    total = qcalc.evaluate(predicted, gold)
    assert {name: result.f1 for name, result in total.documents.items()} == {
        "one": 1,
        "two": 0.5,
        "three": 0,
    }
    assert (total.precision, total.recall) == (2 / 3, 2 / 4)
    assert total.unmatched == {"predicted": ("spare",), "gold": ("three",)}
    late = qcalc.evaluate(predicted, gold, timeout=0)
    assert (late.status, late.f1) == ("unknown", None)


@pytest.mark.parametrize(
    "predicted, message",
    [
        ([named("other", "a < b")], "no document is on both sides: the prediction has 'other'"),
        ([named("one"), named("one")], "two networks of the prediction are named 'one'"),
        ([network_of("allen", "a < b")], "the prediction is in allen, and the reference in pa"),
    ],
)
def test_sides_that_do_not_match(predicted, message):
    with pytest.raises(QcalcError, match=message):
        qcalc.evaluate(predicted, [named("one", "a < b")])
