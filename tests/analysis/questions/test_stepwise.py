import oracle
import pytest
from helpers import network_of
from hypothesis import given
from strategies import networks, random_label, seeds

import qcalc


@given(networks(["pa", "rcc8", "allen", "rcc8_qs", "point_interval"], most=5), seeds)
def test_steps_agree_with_the_oracle(network, random):
    calculus, variables = network.calculus, list(network.variables)
    closure = qcalc.Closure(network)
    states = [oracle.close(network)]
    assert closure.refuted == (states[0] is None)
    for _ in range(8 if states[0] else 0):
        if len(states) > 1 and random.random() < 0.3:
            closure.undo()
            states.pop()
        else:
            x, y = random.choice(list(states[0]))
            label = random_label(calculus, random, 0.5)
            narrowed = oracle.narrowed(calculus, states[-1], x, y, label)
            expected = oracle.close_matrix(calculus, variables, narrowed)
            assert closure.narrow(x, label, y) == (expected is not None)
            states += [expected] if expected else []
        masks, shown = closure.labels, closure.network
        for (x, y), label in states[-1].items():
            assert set(closure[x, y]) == label == set(shown[x, y])
            assert masks[variables.index(x), variables.index(y)] == calculus[label].mask


def test_a_refuted_network_has_empty_labels():
    closure = qcalc.Closure(network_of("pa", "a < b", "b < c", "c < a"))
    assert closure.refuted and not closure.labels.any() and not closure["a", "b"]
    assert not closure.narrow("a", "<", "b") and not closure.narrow("a", "=", "a")


def test_wide_labels_are_python_integers():
    rectangle = qcalc.load_calculus("rectangle")
    labels = qcalc.Closure(qcalc.Network(rectangle, "ab")).labels
    assert labels.tolist()[0] == [rectangle.identity.mask, rectangle.universal.mask]


def test_misuse_is_named():
    closure = qcalc.Closure(network_of("pa", "a < b"))
    with pytest.raises(qcalc.QcalcError, match="undo without"):
        closure.undo()
    with pytest.raises(qcalc.QcalcError, match="'z'"):
        closure.narrow("a", "<", "z")
    with pytest.raises(qcalc.QcalcError, match="two variables"):
        closure["a"]
    with pytest.raises(qcalc.QcalcError, match="ternary"):
        qcalc.Closure(qcalc.Network(qcalc.load_calculus("cycord")))
