from functools import cache
from itertools import combinations
from random import Random

import oracle
import pytest
from helpers import calculus_from, network_of, succeeded, with_packed
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import networks, random_calculus

import qcalc
from qcalc import Status
from qcalc.algebra.calculus import definition_of
from qcalc.engine.options import QUEUE
from qcalc.engine.run import Run
from qcalc.kernel import kernel_for, native
from qcalc.model.network import statements_of


def assert_matches_oracle(network, result):
    expected = oracle.close(network)
    assert succeeded(result) == (expected is not None)
    for pair, label in (expected or {}).items():
        assert set(result.network[pair]) == label


@settings(max_examples=300)
@given(networks(most=7))
def test_closure_equals_the_oracles(network):
    assert_matches_oracle(network, qcalc.close(network))


@given(networks())
def test_closure_claims_consistency_only_with_a_solution(network):
    if qcalc.close(network).status is Status.CONSISTENT:
        assert oracle.satisfiable(network)


@cache
def lawless(size):
    """Mirrored, since the engine would otherwise prune more than the oracle does."""
    calculus = random_calculus(size, density=min(0.8, (3 / size) ** 0.5))
    return calculus_from(
        "lawless", calculus.base_relations, definition_of(calculus).algebra.mirrored()
    )


@pytest.mark.parametrize("size", [1, 2, 8, 9, 15, 16, 17, 32, 33, 64, 65, 97, 128, 129, 257])
def test_any_number_of_base_relations(size):
    calculus, changed = lawless(size), 0
    for network in qcalc.generate(calculus, 5, 3.5, min(size, 3), count=12 if size < 128 else 4):
        result = qcalc.close(network)
        assert_matches_oracle(network, result)
        changed += (
            result.network is None
            or statements_of(result.network).labels_by_pair()
            != statements_of(network).labels_by_pair()
        )
    assert changed or size <= 2


def closed_with(instructions, network, **options):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("QCALC_INSTRUCTIONS", instructions)
        result = qcalc.close(network, **options)
    return result.status, result.stats, succeeded(result) and statements_of(result.network).packed


@pytest.mark.parametrize("calculus", ["pa", "rcc8", "allen", 15, 16, 23, 32, 40, 72, 100])
@settings(max_examples=6)
@given(n=st.sampled_from([15, 17, 31, 32, 33, 63, 64, 65, 130]), seed=st.integers(0, 99))
def test_instruction_sets_agree(calculus, n, seed):
    if isinstance(calculus, str):
        [network] = qcalc.generate(calculus, n, 6, model="S", seed=seed)
    else:
        [network] = qcalc.generate(lawless(calculus), n, 6, calculus**0.5 + 1, seed=seed)
    *vectors, portable = (closed_with(name, network) for name in native.instruction_sets())
    assert all(outcome == portable for outcome in vectors)


@pytest.mark.parametrize("calculus", ["rcc8", "rcc5", "allen", "pa", "rcc8_qs", "opra1"])
@pytest.mark.parametrize("model, degree", [("S", 4), ("S", 25), ("A", 6), ("A", 12)])
def test_putting_loose_edges_off_changes_no_label(calculus, model, degree):
    """The unweighted queue puts none off."""
    if model == "S" and calculus in ("rcc8_qs", "opra1"):
        model, degree = "A", degree / 5  # planting them takes a search
    [network] = qcalc.generate(calculus, 330 if calculus == "rcc8" else 135, degree, model=model)
    best = native.instruction_sets()[0]
    status, _, labels = closed_with(best, network)
    assert (status, labels) == closed_with(best, network, queue="unweighted")[::2]


PRODUCTS = [
    ("allen", "allen"),
    ("pa", "allen", "rcc5"),
    ("rcc8", "rcc5", "allen"),
    ("opra1", "rcc8"),
]


@pytest.mark.parametrize("instructions", native.instruction_sets())
@pytest.mark.parametrize("factors", PRODUCTS)
def test_closure_by_cells_equals_composition_in_python(factors, instructions):
    calculus = product_calculus(factors)
    size = definition_of(calculus).algebra.size
    random = Random(0)
    narrowed = 0
    for _ in range(12):
        left, right = (
            calculus[random.sample(calculus.base_relations, random.choice([1, 3, 12]))]
            for _ in "ab"
        )
        across = calculus[random.sample(calculus.base_relations, size - size // 3)]
        network = qcalc.Network(calculus, range(3))
        for u, label, v in [(0, left, 1), (1, right, 2), (0, across, 2)]:
            network.add(u, label, v)
        *_, labels = closed_with(instructions, network)
        expected = across & (left @ right)
        assert (with_packed(network, labels)[0, 2] if labels else calculus[[]]) == expected
        narrowed += expected != across
    assert narrowed > 3


@pytest.mark.parametrize("factors", PRODUCTS[:2])
def test_long_rows_of_a_product_close_as_single_triangles_do(factors):
    """More columns than one batch of cells has, and two words of changes."""
    calculus = product_calculus(factors)
    [network] = qcalc.generate(calculus, 70, 2, 3, model="S", seed=1)
    kernel, check = kernel_for(definition_of(calculus)), Run().check
    pairs = statements_of(network).packed.like_pairs(combinations(range(70), 2))
    by_triangles = kernel.chordal(native.Graph(70, pairs), check)
    by_triangles.add(statements_of(network).packed)
    assert by_triangles.close(check)
    for instructions in native.instruction_sets():
        assert closed_with(instructions, network)[2] == by_triangles.constraints()


@cache
def product_calculus(factors):
    return qcalc.combine(*map(qcalc.load_calculus, factors))


def test_status_says_what_closure_proved():
    assert qcalc.close(network_of("rcc8", "a TPP NTPP b", "b DC c")).status is Status.CONSISTENT
    assert qcalc.close(network_of("rcc8", "a TPP TPPI b")).status is Status.CLOSED


def test_a_time_limit_stops_closure():
    [network] = qcalc.generate("allen", 300, 8, 6.5)
    result = qcalc.close(network, timeout=0)
    assert (result.status, result.reason, result.network) == (Status.UNKNOWN, "time limit", None)


def test_exact_weights_follow_their_definition():
    rcc8 = qcalc.load_calculus("rcc8")
    sums = [
        sum(definition_of(rcc8).algebra.compose(r, s).bit_count() for s in range(256))
        for r in range(1, 256)
    ]
    scaled = [1 + int(15 * (total - min(sums)) / (max(sums) - min(sums)) + 0.5) for total in sums]
    assert list(kernel_for(definition_of(rcc8)).exact_weights())[1:] == scaled


def test_weighting_the_queue_saves_revisions_and_changes_no_label():
    [network] = qcalc.generate("rcc8", 150, 10, model="S")
    results = {queue: qcalc.close(network, method="dense", queue=queue) for queue in QUEUE.choices}
    assert all(
        statements_of(result.network).packed == statements_of(results["exact"].network).packed
        for result in results.values()
    )
    revisions = {queue: result.stats["revisions"] for queue, result in results.items()}
    assert revisions["unweighted"] > revisions["exact"] != revisions["approximate"]
