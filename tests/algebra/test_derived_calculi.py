"""The calculi that derivations/ makes, against their geometry and against other systems."""

import random
import sys
from functools import cache
from itertools import combinations, permutations, product

import pytest
from helpers import CORPUS, ROOT, needs_corpus, network_of, succeeded

import qcalc
from qcalc.model.merging import is_a_sort_of, relation_in

sys.path.append(str(ROOT))  # the scripts are not part of the package

from derivations import cycord, double_cross, point_interval
from derivations.regenerate import RECIPES, path_of, text_of
from qcalc.algebra.calculus import as_calculus, definition_of
from qcalc.model.derived import selected


def place(rng):
    return rng.randint(-2, 2), rng.randint(-2, 2)


def oriented_point(rng):
    heading = place(rng)
    return place(rng), heading if any(heading) else (3, 7)


# These draw without regard to the configurations that the tables come from.
DRAW = {
    "point_interval": lambda rng: tuple(sorted(rng.sample(range(8), rng.randint(1, 2)))),
    "indu": lambda rng: tuple(sorted(rng.sample(range(14), 2))),
    "branching": lambda rng: tuple(rng.choices(range(3), k=rng.randrange(4))),
    "opra1": oriented_point,
    "opra2": oriented_point,
    "lr": place,
    "double_cross": place,
    "cycord": lambda rng: rng.randrange(0, 360, 20),
}


def table(calculus, naming=None):
    """With the relations named as in the calculus `naming`."""
    naming = naming or calculus
    return {
        (*naming[a], *naming[b]): set(naming[list(calculus[a] @ b)])
        for a, b in product(calculus.base_relations, repeat=2)
    }


@pytest.mark.parametrize("name", RECIPES)
def test_the_file_is_what_its_script_writes(name):
    assert path_of(name).read_text("utf-8") == text_of(name)


@pytest.mark.parametrize("name", sorted(set(RECIPES) - {"opra2"}))  # GQR's table checks opra2
def test_the_loaded_table_is_the_derived_one(name):
    """For indu this shows that the combination has no entry too many."""
    assert table(qcalc.load_calculus(name)) == table(as_calculus(RECIPES[name].definition()))


def test_a_grid_gives_the_double_cross_no_further_entry():
    calculus = qcalc.load_calculus("double_cross")
    sampled = qcalc.derive_calculus("grid", product(range(5), repeat=2), double_cross.relate)
    ours = table(calculus)
    assert all(entry <= ours[pair] for pair, entry in table(sampled).items())
    for name, order in product(calculus.base_relations, ("inverse", "shortcut", "homing")):
        assert set(getattr(sampled[name], order)) == set(getattr(calculus[name], order))


@pytest.mark.parametrize("name", RECIPES)
def test_measured_networks_are_never_inconsistent(name):
    calculus = qcalc.load_calculus(name)
    rng = random.Random(name)
    for widening in [0, 0, 1, 2] * 3:
        objects = {f"v{number}": DRAW[name](rng) for number in range(6)}
        network = qcalc.Network(calculus)
        for variables in permutations(objects, calculus.arity):
            if rng.random() < 0.5:
                continue
            truth = RECIPES[name].relate(*map(objects.get, variables))
            label = [truth, *rng.sample(calculus.base_relations, widening)]
            source = variables[:2] if calculus.arity == 3 else variables[0]
            network.add(source, label, variables[-1])
        assert succeeded(qcalc.close(network)), objects
        assert qcalc.solve(network).status is not qcalc.Status.INCONSISTENT, objects


relate_times = cache(point_interval.relate)


@cache
def with_one_more(chosen):
    """Every way to add an instant or interval, once two places are free around each end point."""
    ends = sorted({end for time in chosen for end in time})
    spread = [tuple(3 * ends.index(end) + 2 for end in time) for time in chosen]
    places = range(3 * len(ends) + 2)
    times = [*combinations(places, 1), *combinations(places, 2)]
    distinct = {tuple(relate_times(t, other) for other in [*spread, t]): t for t in times}
    return [(*spread, time) for time in distinct.values()]


def has_solution(statements, size, chosen=()):
    last = len(chosen) - 1
    for x, label, y in statements:
        if max(x, y) == last and relate_times(chosen[x], chosen[y]) not in label:
            return False
    if len(chosen) == size:
        return True
    return any(has_solution(statements, size, longer) for longer in with_one_more(chosen))


@pytest.mark.parametrize("labels", ["any", "continuous"])
def test_point_interval_agrees_with_brute_force(labels):
    calculus = qcalc.load_calculus("point_interval")
    continuous = sorted(sorted(r) for r in calculus.sets["continuous"] if len(r) > 4)
    rng = random.Random(labels)
    verdicts = []
    for _ in range(60):
        statements = [
            (x, rng.sample(calculus.base_relations, 5), y)
            if labels == "any"
            else (x, rng.choice(continuous), y)
            for x, y in rng.sample(list(combinations(range(4), 2)), rng.randint(5, 6))
        ]
        if rng.random() < 0.3:
            statements.append((0, list(calculus[rng.choice(calculus.sorts)]), 0))
        network = qcalc.Network(calculus)
        for x, label, y in statements:
            network.add(f"v{x}", label, f"v{y}")
        solvable = has_solution(statements, 4)
        expected = qcalc.Status.CONSISTENT if solvable else qcalc.Status.INCONSISTENT
        for method in ("auto", "sparse"):
            assert qcalc.solve(network, method=method).status is expected, statements
        if labels == "continuous":
            assert succeeded(qcalc.close(network)) == solvable, statements
        verdicts.append(solvable)
    assert min(verdicts.count(True), verdicts.count(False)) >= 5


def test_point_interval_has_allens_table_and_words():
    allen = qcalc.load_calculus("allen")
    calculus = qcalc.load_calculus("point_interval")
    assert is_a_sort_of(definition_of(allen), definition_of(calculus))
    for word, _ in definition_of(allen).aliases:
        assert calculus["interval"] @ word @ "interval" == relation_in(
            definition_of(calculus), allen[word], definition_of(allen)
        )
    for x, y in product(point_interval.TIMES, repeat=2):
        relation = point_interval.relate(x, y)
        assert (relation in calculus["before"]) == (x[-1] < y[0])
        assert (relation in calculus["during"]) == (y[0] < x[0] and x[-1] < y[-1])
        assert (relation in calculus["starts"]) == (x[0] == y[0] and x[-1] < y[-1])
        assert (relation in calculus["finishes"]) == (y[0] < x[0] and x[-1] == y[-1])
        assert (relation in calculus["equals"]) == (x == y)
    converses = {"before": "after", "during": "contains", "starts": "started-by"}
    for word, other in (converses | {"finishes": "finished-by"}).items():
        assert calculus[word].converse == calculus[other]


def test_closure_decides_the_atomic_networks_of_four_directions():
    """Each triple of four variables is given a base relation that fits the letters of its pairs."""
    calculus = qcalc.load_calculus("cycord")
    triples = list(combinations(range(4), 3))
    real = {
        tuple(cycord.relate(*(directions[v] for v in triple)) for triple in triples)
        for directions in cycord.configurations()
    }
    closed = set()
    for letters in product("elor", repeat=6):
        letter = dict(zip(combinations(range(4), 2), letters, strict=True))
        labels = tuple(letter[a, b] + letter[b, c] + letter[a, c] for a, b, c in triples)
        if set(labels) <= set(calculus.base_relations):
            network = qcalc.Network(calculus)
            for (a, b, c), label in zip(triples, labels, strict=True):
                network.add((f"v{a}", f"v{b}"), label, f"v{c}")
            if succeeded(qcalc.close(network)):
                closed.add(labels)
    assert closed == real


@pytest.mark.parametrize(
    ("name", "a", "b", "c"),
    [("indu", "b<", "b<", "mi>"), ("opra1", "0_0", "1_0", "2_0"), ("opra2", "0_0", "1_0", "4_0")],
)
def test_known_failures_of_associativity(name, a, b, c):
    calculus = qcalc.load_calculus(name)
    assert (calculus[a] @ b) @ c != calculus[a] @ (calculus[b] @ c)
    assert not definition_of(calculus).promises


def test_indu_has_closed_atomic_networks_without_a_solution():
    """Two halves of a, each as long as a half of b, although a is the shorter."""
    halves = ["a1 s< a", "a2 f< a", "a1 m= a2", "b1 s< b", "b2 f< b", "b1 m= b2"]
    across = [f"a{i} b= b{j}" for i, j in product("12", repeat=2)]
    wholes = ["a b< b", "a b> b1", "a b> b2", "a1 b< b", "a2 b< b"]
    network = network_of("indu", *halves, *across, *wholes)
    assert qcalc.solve(network).status is qcalc.Status.CLOSED


def test_indu_works_with_bipath():
    network = network_of("indu", "a d b", "b m= c", "a b> c")
    assert not succeeded(qcalc.solve(network, method="bipath"))
    assert succeeded(qcalc.solve(selected(network, [0, 1]), method="bipath"))


@needs_corpus
@pytest.mark.parametrize(
    ("name", "spec"), [("opra1", "opra1"), ("opra2", "opra2"), ("branching", "point-branching")]
)
def test_tables_equal_gqrs(name, spec):
    ours = qcalc.load_calculus(name)
    assert table(qcalc.load_calculus(CORPUS / f"gqr/{spec}.spec"), ours) == table(ours)


@pytest.mark.parametrize(
    ("first", "second", "directions"),
    [
        ("lll", "lrl", (0, 45, 135, 90)),
        ("llr", "rrl", (0, 90, 225, 135)),
        ("lre", "ell", (0, 45, 0, 90)),
        ("lrl", "lll", (0, 90, 45, 135)),
        ("lrr", "rll", (0, 45, 315, 90)),
    ],
)
def test_witnesses_against_sparqs_cycord(first, second, directions):
    """SparQ composes (a, b, c) with (a, c, d), and has ell for lll in these five entries."""
    a, b, c, d = directions
    assert (cycord.relate(a, b, c), cycord.relate(a, c, d)) == (first, second)
    assert cycord.relate(a, b, d) == "lll"
    calculus = qcalc.load_calculus("cycord")
    assert (calculus[first].inverse @ second).inverse == calculus["lel lll lrl"]


def test_witness_against_reading_sparqs_cycord_like_its_other_tables():
    """Its entry for lel and eee is empty."""
    a, b, c, d = 0, 45, 45, 45
    assert (cycord.relate(a, b, c), cycord.relate(b, c, d)) == ("lel", "eee")
    assert list(qcalc.load_calculus("cycord")["lel"] @ "eee") == [cycord.relate(a, b, d)]
