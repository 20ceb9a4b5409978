import resource
import subprocess
import sys
from itertools import product

import attrs
import numpy as np
import oracle
import pytest
from helpers import (
    CORPUS,
    SHARED,
    changed_calculus,
    digits,
    needs_corpus,
    network_of,
    random_set,
    succeeded,
)
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import hard_networks, networks, shaped_networks

import qcalc
from qcalc import QcalcError, Status
from qcalc.algebra.calculus import definition_of
from qcalc.engine import search
from qcalc.engine.graphs import layout
from qcalc.engine.options import PLACEMENT
from qcalc.model.network import calculus_of

rcc8 = qcalc.load_calculus("rcc8")


METHODS = ["backtrack", "sparse", "partition"]


methods = st.just({"method": "sparse"}) | st.fixed_dictionaries(
    {
        "method": st.just("partition"),
        "parts": st.integers(1, 12),
        "placement": st.sampled_from(list(PLACEMENT.choices)),
    }
)


@settings(max_examples=250)
@given(shaped_networks() | networks() | hard_networks(), methods, st.booleans(), st.booleans())
def test_sparse_methods_agree_with_the_dense_engine(network, options, scenario, lists):
    expected = qcalc.solve(network, method="backtrack").status
    with pytest.MonkeyPatch.context() as patch:
        if lists:  # as for huge networks
            patch.setattr(layout, "CELLS_PER_ARC", 0)
            patch.setattr(search, "MATRIX_VARIABLES", 0)
        result = qcalc.solve(network, scenario=scenario, **options)
    assert (result.status, result.method) == (expected, options["method"])
    if scenario and succeeded(result):
        qcalc.verify_scenario(network, result.network)
        n = len(network.variables)
        assert lists or len(result.network) == n * (n - 1) // 2


@settings(max_examples=100)
@given(shaped_networks() | hard_networks(), methods)
def test_partial_closure_is_sound_and_claims_no_more_than_it_proved(network, options):
    partial, full = qcalc.close(network, **options), qcalc.close(network)
    assert qcalc.close(network, labels=False, **options).status is partial.status
    if partial.status is not Status.CLOSED:
        assert partial.status is qcalc.solve(network, method="backtrack").status
    if succeeded(full):
        for c in network:
            assert partial.network[c.source, c.target] <= c.relation
        for c in partial.network:
            assert full.network[c.source, c.target] <= c.relation


@given(networks(most=5))
def test_with_atomic_patchwork_alone_search_goes_to_base_relations(network):
    promises = [attrs.evolve(p, subject="atomic") for p in calculus_of(network).promises]
    network.calculus = changed_calculus(network.calculus, promises=tuple(promises))
    for method in ("sparse", "partition"):
        assert succeeded(qcalc.solve(network, method=method)) == oracle.satisfiable(network)


@pytest.mark.parametrize(
    ("parts", "placement"), list(product(range(1, 10), list(PLACEMENT.choices)))
)
@pytest.mark.parametrize("length", [8, 60])
def test_the_ring_that_the_published_method_accepts(length, parts, placement):
    ring = network_of(rcc8, *(f"{u} NTPP {(u + 1) % length}" for u in range(length)))
    result = qcalc.close(ring, method="partition", parts=parts, placement=placement)
    assert result.status is Status.INCONSISTENT


@pytest.mark.parametrize("method", ["sparse", "partition"])
@pytest.mark.parametrize("status", [Status.CONSISTENT, Status.INCONSISTENT])
def test_two_hubs(method, status):
    network = qcalc.Network(rcc8)
    for leaf in range(700):
        network.add(leaf, "NTPP TPP", "left")
        network.add(leaf, "PO EC", "right")
    network.add("left", "DC" if status is Status.INCONSISTENT else "EC", "right")
    assert qcalc.close(network, method=method).status is status


@pytest.mark.parametrize("method", ["sparse", "partition"])
def test_decomposition_needs_patchwork_and_the_laws(method):
    with pytest.raises(QcalcError, match="rcc8_qs does not declare patchwork"):
        qcalc.solve(network_of("rcc8_qs", "a DC b"), method=method)
    entries = list(definition_of(rcc8).algebra.entries())
    entries[0] = 1
    broken = changed_calculus(
        rcc8,
        algebra=type(definition_of(rcc8).algebra)(
            128, definition_of(rcc8).algebra.converses, tuple(entries)
        ),
    )
    with pytest.raises(QcalcError, match="fails the check of cycle law"):
        qcalc.solve(network_of(broken, "a DC b"), method=method)


def chain(calculus, n, label):
    ends = np.arange(n)
    return qcalc.Network.from_arrays(calculus, ends[:-1], 0 * ends[1:], ends[1:], palette=[label])


def test_auto_reports_its_choice():
    assert qcalc.solve(chain(rcc8, 200_000, "TPP")).method == "sparse"
    assert qcalc.close(chain(rcc8, 20_000, "TPP")).method == "sparse"
    assert qcalc.close(chain(rcc8, 300, "TPP")).method == "dense"
    assert qcalc.solve(chain(rcc8, 100, "TPP")).method == "sparse"
    assert qcalc.solve(chain(rcc8, 100, "TPP TPPI")).method != "sparse"
    assert qcalc.solve(chain(qcalc.load_calculus("rcc8_qs"), 300, "TPP")).method != "sparse"


def test_what_cannot_fit_ends_as_unknown():
    result = qcalc.solve(chain(rcc8, 3_000_000, "TPP"), method="backtrack")
    assert result.status is Status.UNKNOWN and "out of memory: a matrix" in result.reason


def test_a_memory_cap_gives_unknown_and_no_crash(write):
    qcalc.write_networks("big.csp", qcalc.generate("rcc8", 40_000, 8, model="H"))
    write("huge.csp", "2000000000\n0 1 ( DC )\n.\n")
    done = subprocess.run(
        [
            sys.executable,
            "-m",
            "qcalc",
            "solve",
            "-c",
            "rcc8",
            "--threads",
            "1",
            "big.csp",
            "huge.csp",
        ],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (600 << 20, 600 << 20)),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr, done.stdout.count("unknown (out of memory")) == (3, "", 2)


@needs_corpus
@pytest.mark.parametrize("method", METHODS)
class TestCorpus:
    @pytest.mark.parametrize("flaw", ["none", "ring", "gap"])
    def test_maps(self, write, method, flaw):
        tool = [sys.executable, SHARED / "tools/make_map.py", "1200", "--flaw", flaw]
        [network] = qcalc.read_networks(write("map.csp", subprocess.check_output(tool)), rcc8)
        assert succeeded(qcalc.solve(network, method=method)) == (flaw == "none")

    def test_horn_traps(self, method):
        traps = qcalc.read_networks(CORPUS / "random/horn-traps.csp", rcc8)
        assert digits(qcalc.solve(network, method=method) for network in traps) == "0" * 18

    @pytest.mark.parametrize("calculus", ["rcc8", "allen"])
    def test_small_sets(self, method, calculus):
        found, _, search = random_set(f"small-{calculus}", calculus)
        assert digits(qcalc.solve(network, method=method) for network in found) == search


def test_a_bad_triangle_is_found_without_a_chordal_graph():
    [network] = qcalc.generate("rcc8", 300, 8, model="H")
    for source, target in [(0, 1), (1, 2), (2, 0)]:
        network.add(source, "TPP NTPP", target)
    result = qcalc.solve(network, method="sparse")
    assert result.status is Status.INCONSISTENT and "chordal_edges" not in result.stats
