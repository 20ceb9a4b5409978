import math
from itertools import combinations, product

import models
import numpy as np
import pytest
from helpers import CORPUS, ROOT, needs_corpus

import qcalc
from qcalc.algebra.calculus import definition_of
from qcalc.kernel import kernel_for

MODELS = {
    "pa": (models.POINTS, models.points),
    "allen": (models.INTERVALS, models.intervals),
    "rcc8": (models.RECTANGLES, models.regions),
    "rcc5": (models.SETS, models.sets),
    "cardinal": (models.PLANE, models.directions),
}


@pytest.mark.parametrize("name", MODELS)
def test_tables_are_those_of_the_model(name):
    calculus = qcalc.load_calculus(name)
    objects, relate = MODELS[name]
    pairs = product(calculus.base_relations, repeat=2)
    assert {(a, b): set(calculus[a] @ b) for a, b in pairs} == models.table(objects, relate)
    for x, y in product(objects[::3] or objects, objects):
        assert calculus[relate(x, y)].converse == calculus[relate(y, x)]
    assert calculus.identity == calculus[relate(objects[0], objects[0])]


@pytest.mark.parametrize(
    ("calculus", "sizes"),
    [
        ("rcc8", {"NP8": 76, "H8": 148, "C8": 158, "Q8": 160, "Bhat": 38, "B": 8}),
        ("allen", {"ORD-Horn": 868, "pointisable": 188, "continuous": 83}),
    ],
)
def test_sizes_of_the_named_sets(calculus, sizes):
    sets = qcalc.load_calculus(calculus).sets
    assert {name: len(sets[name]) for name in sizes} == sizes


def test_the_tractable_sets_cover_all_but_np8():
    sets = qcalc.load_calculus("rcc8").sets
    assert len(sets["H8"] | sets["C8"]) == 256 - 76
    assert not sets["NP8"] & (sets["H8"] | sets["C8"] | sets["Q8"])


@pytest.mark.parametrize(
    ("split", "total"), [("B", 1024), ("Bhat", 640), ("H8", 367), ("C8", 389), ("Q8", 387)]
)
def test_decompositions_are_smallest(split, total):
    rcc8 = qcalc.load_calculus("rcc8")
    found = {
        mask: kernel_for(definition_of(rcc8)).decompose(definition_of(rcc8).split(split), mask)
        for mask in range(1, 256)
    }
    assert sum(map(len, found.values())) == total
    for mask, parts in found.items():
        assert np.bitwise_or.reduce(parts) == mask
        assert all(part in definition_of(rcc8).split(split) for part in parts)
        weights = [
            sum(w for b, w in enumerate(definition_of(rcc8).weights) if part >> b & 1)
            for part in parts
        ]
        assert weights == sorted(weights, reverse=True)


@pytest.mark.parametrize(
    ("small", "large", "reading"),
    [
        ("pa", "allen", {"<": "< m o di fi", "=": "s si =", ">": "> mi oi d f"}),
        (
            "rcc5",
            "rcc8",
            {"DC": "DC EC", "PO": "PO", "PP": "TPP NTPP", "PPC": "TPPI NTPPI", "=": "EQ"},
        ),
    ],
)
def test_the_fragments_that_promises_rest_on(small, large, reading):
    small, large = qcalc.load_calculus(small), qcalc.load_calculus(large)

    def read(relation):
        return large[[reading[name] for name in relation]]

    assert all(read(r) in large.sets[large.splits[0]] for r in small.sets[small.splits[0]])
    for a, b in product(small.base_relations, repeat=2):
        assert read(small[a] @ b) == read(small[a]) @ read(small[b])


def test_inconsistent_rcc8_triangles():
    rcc8 = qcalc.load_calculus("rcc8")

    def inconsistent(masks):
        composed = np.array(
            [definition_of(rcc8).algebra.compose(a, b) for a in masks for b in masks]
        )
        return sum(int(np.sum(composed & third == 0)) for third in masks)

    assert inconsistent(range(1, 256)) == 58_989
    assert inconsistent(list(definition_of(rcc8).subset("NP8"))) == 0


@needs_corpus
@pytest.mark.parametrize(
    ("ours", "theirs", "sets"),
    [
        ("pa", "point", {}),
        ("cardinal", "cd", {}),
        ("rcc5", "rcc5", {"H5": "horn"}),
        ("rcc8", "rcc8", {"H8": "horn", "Bhat": "closebase"}),
        ("allen", "allen", {"ORD-Horn": "horn", "pointisable": "point", "continuous": "cont"}),
    ],
)
def test_tables_and_sets_equal_gqrs(ours, theirs, sets):
    ours, theirs = qcalc.load_calculus(ours), qcalc.load_calculus(CORPUS / f"gqr/{theirs}.spec")
    assert set(ours.base_relations) == set(theirs.base_relations)
    for a, b in product(ours.base_relations, repeat=2):
        assert set(ours[a] @ b) == set(theirs[a] @ b)
    for mine, other in sets.items():
        members = {frozenset(r) for r in theirs.sets[other] if r}
        assert {frozenset(r) for r in ours.sets[mine] if r} == members


@pytest.mark.parametrize("name", sorted(path.stem for path in ROOT.glob("calculi/*/*.qcalc")))
def test_every_relation_has_a_meaning_of_its_own(name):
    calculus = qcalc.load_calculus(name)
    meanings = {calculus[base].meaning for base in calculus.base_relations}
    assert len(meanings - {""}) == len(calculus.base_relations)


def neighbour_pairs(name):
    calculus = qcalc.load_calculus(name)
    return {(a, b) for a in calculus.base_relations for b in calculus[a].neighbours}


@pytest.mark.parametrize(
    ("name", "objects", "relate"),
    [
        ("pa", list(product(range(3))), lambda x, y: models.points(*x, *y)),
        ("allen", list(combinations(range(9), 2)), models.intervals),
        ("cardinal", list(product(range(5), repeat=2)), models.directions),
    ],
)
def test_neighbours_are_one_small_move_apart(name, objects, relate):
    """The object that stays has even coordinates, so that no step passes over a relation."""
    staying = [y for y in objects if all(coordinate % 2 == 0 for coordinate in y)]
    steps = [(x, moved) for x, moved in product(objects, repeat=2) if math.dist(x, moved) == 1]
    seen = {(relate(x, y), relate(moved, y)) for x, moved in steps for y in staying}
    assert neighbour_pairs(name) == {(a, b) for a, b in seen if a != b}


def test_neighbours_of_regions_are_those_of_deforming_intervals():
    """One end moves, or both leave the ends of an equal interval at once."""
    regions = {"<": "DC", "m": "EC", "o": "PO", "s": "TPP", "f": "TPP", "d": "NTPP", "=": "EQ"}
    regions |= {">": "DC", "mi": "EC", "oi": "PO", "si": "TPPI", "fi": "TPPI", "di": "NTPPI"}
    at_once = {pair for other in ("o", "d", "di") for pair in (("=", other), (other, "="))}
    expected = {(regions[a], regions[b]) for a, b in neighbour_pairs("allen") | at_once}
    assert neighbour_pairs("rcc8") == expected

    merged = {"DC": "DC", "EC": "DC", "PO": "PO", "EQ": "="}
    merged |= {"TPP": "PP", "NTPP": "PP", "TPPI": "PPC", "NTPPI": "PPC"}
    coarse = {(merged[a], merged[b]) for a, b in expected if merged[a] != merged[b]}
    assert neighbour_pairs("rcc5") == coarse


@pytest.mark.parametrize(
    ("name", "relation", "neighbours"),
    [
        ("rectangle", "<,m", "m,m <,< <,o"),
        ("rcc8_qs", "EQ,=", "PO,= TPP,< NTPP,< TPPI,> NTPPI,>"),
        ("indu", "eq=", "s< f< si> fi>"),
    ],
)
def test_products_derive_their_neighbours(name, relation, neighbours):
    calculus = qcalc.load_calculus(name)
    assert calculus[relation].neighbours == calculus[neighbours]
