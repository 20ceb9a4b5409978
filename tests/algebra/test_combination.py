from itertools import product

import oracle
import pytest
from helpers import CORPUS, digits, needs_corpus, network_of, random_set, succeeded
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import networks, random_label, seeds

import qcalc
from qcalc import QcalcError, Relation, Status
from qcalc.algebra import subsets
from qcalc.algebra.calculus import as_calculus, definition_of
from qcalc.algebra.combination import with_splits
from qcalc.algebra.product import Product
from qcalc.kernel import kernel_for
from qcalc.model.network import calculus_of

rcc8, pa, allen, qs = map(qcalc.load_calculus, ["rcc8", "pa", "allen", "rcc8_qs"])


SIZES = {"TPP NTPP": "<", "TPPI NTPPI": ">", "EQ": "="}


DURATIONS = qcalc.combine(allen, pa, entails={"s d f": "<", "si di fi": ">", "=": "="})


@st.composite
def product_networks(draw, calculi=(qs, qs, DURATIONS, "cardinal"), most=5):
    calculus, random = qcalc.load_calculus(draw(st.sampled_from(calculi))), draw(seeds)
    n, chance = random.randint(2, most), random.uniform(0.2, 0.6)
    parts = [qcalc.Network(component, range(n)) for component in calculus.components]
    for part, u, v in product(parts, range(n), range(n)):
        if u != v and random.random() < 0.25:
            part.add(u, random_label(part.calculus, random, chance), v)
    return qcalc.to_tight(calculus, *parts)


def bipath_oracle(network):
    """Close each component, exchange what the interdependencies entail, and repeat."""
    while True:
        closed = [oracle.close(part) for part in qcalc.to_loose(network)]
        if None in closed:
            return None
        after = qcalc.Network(network.calculus, network.variables)
        for u, v in closed[0]:
            after.add(
                u,
                [
                    f"{a},{b}"
                    for a in closed[0][u, v]
                    for b in closed[1][u, v]
                    if calculus_of(network).find(f"{a},{b}")
                ],
                v,
            )
        if all(after[pair] == network[pair] for pair in closed[0]):
            return after
        network = after


def test_the_papers_figures():
    assert len(qs.base_relations) == 14
    pairs = [definition_of(qs).algebra.join(masks) for masks in product(range(1, 256), range(1, 8))]
    assert (len(list(filter(None, pairs))), len(set(pairs) - {0})) == (1749, 549)


def test_tight_composition_prunes_what_bipath_keeps():
    assert "DC,>" not in qs["TPP,< TPPI,>"] @ qs["PO,<"]
    network = network_of(qs, "a TPP,< TPPI,> b", "b PO,< c")
    assert "DC,>" not in qcalc.close(network).network["a", "c"]
    assert "DC,>" in qcalc.close(network, method="bipath").network["a", "c"]


def test_spellings():
    assert list(qs["TPP"]) == ["TPP,<"]
    assert qs["<"] == qs["*,lt"] == qs["DC,< EC,< PO,< TPP,< NTPP,<"]
    assert qs["EQ"] == qs.identity and qs["{dc,=, ec,=}"] == qs["DC,= EC,="]
    for word, cause in [
        ("TPP,>", "rule out"),
        ("eq", r"write eq,\* or \*,eq"),
        ("NTTP,<", "did you mean 'NTPP'"),
    ]:
        with pytest.raises(QcalcError, match=cause):
            qs[word]


def test_python_makes_the_same_combination():
    mine = qcalc.combine(rcc8, pa, entails=SIZES)
    assert (mine.base_relations, definition_of(mine).algebra) == (
        qs.base_relations,
        definition_of(qs).algebra,
    )
    assert definition_of(mine).split().families == definition_of(qs).split().families
    assert qcalc.solve(network_of(mine, "a TPP b")).status is Status.CLOSED


def test_only_independent_components_pass_their_promises_on():
    assert qcalc.solve(network_of(qcalc.combine(rcc8, pa), "a TPP,> b")).status is Status.CONSISTENT


@pytest.mark.parametrize(
    ("entails", "cause"), [({"TPP": "<"}, "not its converse"), ({"EQ": "< >"}, "the identity")]
)
def test_impossible_interdependencies(entails, cause):
    with pytest.raises(QcalcError, match=cause):
        qcalc.combine(rcc8, pa, entails=entails)


@pytest.mark.parametrize("method", ["auto", "bipath"])
@pytest.mark.parametrize("ask", [qcalc.solve, qcalc.close])
def test_a_conflict_between_two_variables(ask, method):
    assert ask(network_of(qs, "a NTPP b", "a > b"), method=method).status is Status.INCONSISTENT


def test_bipath_refuses_what_it_cannot_say(cli, write):
    outcome = cli(
        "solve", "--method", "bipath", write("a.qcn", "calculus rcc8_qs\na DC b\na {DC,< EC,=} b")
    )
    assert outcome.code == 2
    assert outcome.err.startswith("a.qcn:3: the label of a {DC,<, EC,=} b is no product")
    assert "tight" in outcome.err
    with pytest.raises(QcalcError, match="needs a combination"):
        qcalc.close(network_of(rcc8, "a DC b"), method="bipath")


@settings(max_examples=150)
@given(product_networks())
def test_bipath_is_the_papers_and_never_stronger_than_tight(network):
    loose, tight = qcalc.close(network, method="bipath").network, qcalc.close(network).network
    expected = bipath_oracle(network)
    assert (loose is None) == (expected is None)
    assert loose is not None or tight is None
    for pair in product(network.variables, repeat=2):
        assert loose is None or loose[pair] == expected[pair]
        assert tight is None or tight[pair] <= loose[pair]


@settings(max_examples=200)
@given(product_networks(), st.sampled_from([None, "base"]))
def test_both_searches_agree_with_the_oracle(network, split):
    for method, scenario in product(["backtrack", "bipath"], [False, True]):
        result = qcalc.solve(network, method=method, split=split, scenario=scenario)
        assert succeeded(result) == oracle.satisfiable(network)
        if result.network is not None:
            qcalc.verify_scenario(network, result.network)


@given(networks(["rcc8_qs", "cardinal", "rcc5"], most=5))
def test_mixed_labels_agree_with_the_oracle(network):
    assert succeeded(qcalc.solve(network)) == oracle.satisfiable(network)


@given(product_networks())
def test_loose_and_tight_convert_exactly(network):
    again = qcalc.to_tight(network.calculus, *qcalc.to_loose(network))
    assert all(again[pair] == network[pair] for pair in product(network.variables, repeat=2))


@settings(max_examples=40)
@given(product_networks(["rectangle", "block"], most=7), st.sampled_from(["backtrack", "bipath"]))
def test_an_orthogonal_product_is_solved_as_its_factors_are(network, method):
    result = qcalc.solve(network, method=method, scenario=True)
    assert succeeded(result) == all(
        succeeded(qcalc.solve(part)) for part in qcalc.to_loose(network)
    )
    if succeeded(result):
        assert result.status is Status.CONSISTENT
        qcalc.verify_scenario(network, result.network)


@settings(max_examples=20)
@given(st.sampled_from(["rectangle", "block", qcalc.combine(qs, rcc8, pa)]), seeds)
def test_composition_by_factors_is_the_union_of_entries(calculus, random):
    calculus = qcalc.load_calculus(calculus)
    left, right = (
        calculus[random.sample(calculus.base_relations, random.randint(1, 25))] for _ in "lr"
    )
    expected = calculus[
        {
            ",".join(parts)
            for a, b in product(left, right)
            for parts in product(*(c[x] @ y for c, x, y in by_component(calculus, a, b)))
        }
    ]
    network = network_of(calculus)
    network.add(0, left, 1)
    network.add(1, right, 2)
    assert left @ right == expected == qcalc.close(network).network[0, 2]


def by_component(calculus, a, b):
    count = len(calculus.components) - 1
    return zip(calculus.components, a.rsplit(",", count), b.rsplit(",", count), strict=True)


@settings(max_examples=30)
@given(st.integers(0, 999))
def test_product_split_sets_agree_with_base_splits(seed):
    [network] = qcalc.generate("rectangle", 6, 5, 12, seed=seed)
    assert qcalc.solve(network).status is qcalc.solve(network, split="base").status


def test_sizes_of_the_products():
    rectangle, block = qcalc.load_calculus("rectangle"), qcalc.load_calculus("block")
    assert (len(rectangle.base_relations), len(block.base_relations)) == (169, 2197)
    horn = rectangle.sets["ORD-Horn"]
    assert len(horn) == 867**2 + 1
    assert rectangle["<,d m,d"] in horn
    assert rectangle["<,d >,d"] not in horn and rectangle["<,d m,s"] not in horn


COMBINATION = "combine {0}/rcc8 {0}/point\n{1}\n.\n{2}\n.\n{3}\n.\n"


@needs_corpus
class TestCorpus:
    def test_the_tight_table_equals_gqrs(self):
        theirs = qcalc.load_calculus(CORPUS / "gqr/rcc8+point.combination")
        assert set(theirs.base_relations) == set(qs.base_relations)
        for a, b in product(qs.base_relations, repeat=2):
            assert set(qs[a] @ b) == set(theirs[a] @ b)

    @pytest.mark.parametrize(("name", "size"), [("allen+allen", 169), ("point+point+point", 27)])
    def test_orthogonal_combinations(self, name, size):
        assert len(qcalc.load_calculus(CORPUS / f"gqr/{name}.combination").base_relations) == size

    @pytest.mark.parametrize("calculus", ["rcc8_qs", CORPUS / "gqr/rcc8+point.combination"])
    @pytest.mark.parametrize("name", ["small-tight", "small-loose"])
    def test_verdicts(self, name, calculus):
        found, closure, search = random_set(name, calculus)
        assert digits(map(qcalc.close, found)) == closure
        assert digits(map(qcalc.solve, found)) == search
        if name == "small-loose":
            assert digits(qcalc.solve(network, method="bipath") for network in found) == search

    @pytest.mark.parametrize(
        ("sections", "message"),
        [
            (["refine 0 1 1\n.", "", ""], "2: a refinement from several"),
            (["refine 0 1\nEQ :: ( not ( < > ) )\n.", "", ""], "3: a negated list"),
            (["", "variables :: ( x )", ""], "4: the section for relations and variables"),
            (["", "", "refine 0 1"], "6: the section for composition refinements"),
        ],
    )
    def test_unsupported_features_are_named(self, write, sections, message):
        path = write("a.combination", COMBINATION.format(CORPUS / "gqr", *sections))
        with pytest.raises(QcalcError, match=f"^a.combination:{message}"):
            qcalc.load_calculus(path)


@settings(max_examples=25)
@given(networks(["rcc8_qs"], most=4))
def test_a_dependent_product_of_sets_is_searched_without_being_listed(network):
    expected = oracle.satisfiable(network)
    listed = calculus_of(network)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(subsets, "MAX_COMBINATIONS", 0)
        network.calculus = as_calculus(with_splits(listed))
    assert len(calculus_of(network).split().families) == 2
    assert succeeded(qcalc.solve(network)) == expected


def test_a_dependent_product_too_large_to_reason_in_is_refused_without_its_table(monkeypatch):
    monkeypatch.setattr(Product, "entry", None)
    monkeypatch.setattr(Product, "entries", None)
    wide = qcalc.combine(allen, qcalc.load_calculus("rectangle"), entails={"=": "=,="})
    with pytest.raises(qcalc.QcalcError, match="more than 1,200 base relations"):
        kernel_for(definition_of(wide))


@given(seeds)
def test_long_labels_are_spelt_by_their_factors_and_read_back(random):
    calculus = qcalc.load_calculus(random.choice(["rectangle", "block", "rcc8_qs"]))
    label = calculus[random.sample(calculus.base_relations, 3)]
    for _ in range(random.randint(0, 4)):
        parts = (random.choice(["*", random.choice(c.base_relations)]) for c in calculus.components)
        label |= Relation(calculus, definition_of(calculus).find(",".join(parts)) or 0)
    assert calculus[repr(label).replace(", ", " ")] == label


def test_a_label_typed_by_its_factors_is_shown_so(cli, write):
    statements = "stool d,d room\ndesk f,s room\nstool {*,< *,m} desk\n"
    lines = cli("explain", write("a.qcn", "calculus rectangle\n" + statements)).out.splitlines()
    assert lines[3].startswith("  stool {*,< *,m} desk")
    assert "follows stool {< m o s d},{> mi oi d f} desk." in lines[4]
