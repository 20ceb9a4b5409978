from itertools import combinations, product

import pytest

import qcalc


@pytest.mark.parametrize(
    ("name", "sizes"),
    [("pa", [5, 6]), ("rcc5", [14, 20]), ("rcc8", [41, 64]), ("allen", [81, 82])],
)
def test_the_sizes_are_those_of_long_and_li(name, sizes):
    assert list(map(len, qcalc.subalgebras(qcalc.load_calculus(name)).values())) == sizes


def is_distributive_subalgebra(members):
    meeting = [(s, t) for s, t in product(members, repeat=2) if s & t]
    results = [r.converse for r in members] + [s & t for s, t in meeting]
    results += [r @ s for r, s in product(members, repeat=2)]
    return set(results) <= members and all(
        r @ (s & t) == (r @ s) & (r @ t) for r in members for s, t in meeting
    )


def divides(a, b):
    return "=" if a == b else "<" if b % a == 0 else ">" if a % b == 0 else "x"


@pytest.mark.parametrize("name", ["pa", "branching", "divisibility"])
def test_they_are_the_maximal_ones_among_all_sets(name):
    is_derived = name == "divisibility"
    calculus = (
        qcalc.derive_calculus(name, range(1, 61), divides)
        if is_derived
        else qcalc.load_calculus(name)
    )
    names = calculus.base_relations
    least = {calculus.universal, *(calculus[name] for name in names)}
    others = [calculus[own] for k in range(2, len(names)) for own in combinations(names, k)]
    sets = (least.union(own) for k in range(len(others) + 1) for own in combinations(others, k))
    fitting = list(filter(is_distributive_subalgebra, sets))
    maximal = {frozenset(one) for one in fitting if not any(one < other for other in fitting)}
    assert set(map(frozenset, qcalc.subalgebras(calculus).values())) == maximal


@pytest.mark.parametrize(("name", "cause"), [("indu", "at most 20"), ("lr", "is ternary")])
def test_unfit_calculi(name, cause):
    with pytest.raises(qcalc.QcalcError, match=cause):
        qcalc.subalgebras(qcalc.load_calculus(name))


def test_the_time_limit():
    with pytest.raises(TimeoutError):
        qcalc.subalgebras(qcalc.load_calculus("allen"), timeout=0)
