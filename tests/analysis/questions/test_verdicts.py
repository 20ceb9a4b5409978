"""Every method against the oracle and against the others."""

import sys

import oracle
import pytest
from helpers import CORPUS, digits, needs_corpus, network_of, random_set, verdict
from hypothesis import given, settings
from strategies import LAWLESS, hard_networks, networks, random_options, seeds, shaped_networks

import qcalc
from qcalc import QcalcError
from qcalc.engine.dispatch import SOLVE
from qcalc.model.network import calculus_of


def test_a_missing_extra_says_what_to_install(cli, write, monkeypatch):
    monkeypatch.setitem(sys.modules, "pymetis", None)
    outcome = cli("solve", write("a.qcn", "calculus pa\na < b"), "--method", "partition")
    assert outcome.code == 2 and outcome.err.endswith('pip install ".[partition]"\n')


@settings(max_examples=350)
@given(
    networks(["pa", "rcc8", "allen", "rcc5", "rcc8_qs", "cardinal"]) | networks(LAWLESS, 5, False),
    seeds,
)
def test_random_options_agree_with_the_oracle(network, random):
    assert verdict(network, random_options(network, random)) == oracle.satisfiable(network)


@settings(max_examples=150)
@given(hard_networks() | shaped_networks(), seeds)
def test_random_options_agree_with_backtracking(network, random):
    methods = [m for m in SOLVE.methods if m != "sat" or len(network.variables) <= 20]
    options = random_options(network, random, methods)
    assert verdict(network, options) == verdict(network, {"method": "backtrack"})


@pytest.mark.parametrize(
    ("calculus", "options", "cause"),
    [
        ("rcc8", {"method": "sat", "sat_encoding": "point"}, "rcc8 declares none"),
        ("rcc8_qs", {"method": "sat", "sat_encoding": "compact-support"}, "patchwork"),
        ("rcc8_qs", {"method": "conditioning"}, "patchwork"),
        (
            "rcc8",
            {"method": "learn", "heuristic": "static/local"},
            "belongs to the method backtrack",
        ),
        ("rcc8", {"method": "backtrack", "heuristic": "all"}, "portfolio takes several"),
        (
            "rcc8",
            {"method": "backtrack", "heuristic": "H8/static/locl"},
            "did you mean 'static/local'",
        ),
        ("rectangle", {"method": "learn", "queue": "exact"}, "at most 16"),
    ],
)
def test_a_method_that_does_not_fit_says_why(calculus, options, cause):
    with pytest.raises(QcalcError, match=cause):
        qcalc.solve(network_of(calculus, "a * b"), **options)


@needs_corpus
@pytest.mark.parametrize("method", ["learn", "backtrack", "portfolio", "conditioning", "sat"])
@pytest.mark.parametrize(
    ("name", "calculus"),
    [
        ("point", "pa"),
        ("rcc5", "rcc5"),
        ("cd", "cardinal"),
        ("rcc8", "rcc8"),
        ("allen", "allen"),
        ("tight", "rcc8_qs"),
        ("rcc23", None),
        ("opra2", None),
    ],
)
def test_small_sets(method, name, calculus):
    found, _, search = random_set(f"small-{name}", calculus or CORPUS / f"gqr/{name}.spec")
    if method == "conditioning" and not calculus_of(found[0]).promised("patchwork"):
        with pytest.raises(QcalcError, match="patchwork"):
            qcalc.solve(found[0], method=method)
        return
    step = {"sat": 30, "conditioning": 5, "portfolio": 3}.get(method, 1)  # the slow ones
    assert (
        digits(qcalc.solve(network, method=method) for network in found[::step]) == search[::step]
    )
