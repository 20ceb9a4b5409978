from itertools import product

import qcalc
from qcalc.algebra.calculus import definition_of
from qcalc.algebra.distributive import distributive_subalgebra

rcc8 = qcalc.load_calculus("rcc8")


def test_the_distributive_subalgebra_of_maps():
    members = distributive_subalgebra(definition_of(rcc8).algebra, [rcc8["TPP NTPP EQ"].mask], [])
    assert len(members - {0}) == 41
    compose = definition_of(rcc8).algebra.compose
    for r, s, t in product(members, repeat=3):
        assert not s & t or compose(r, s & t) == compose(r, s) & compose(r, t)


def test_labels_that_are_not_distributive_are_left_out():
    pa = qcalc.load_calculus("pa")
    labels = [pa["< >"].mask, pa["< ="].mask]
    assert set(labels) - distributive_subalgebra(definition_of(pa).algebra, labels, labels) == {
        labels[1]
    }
