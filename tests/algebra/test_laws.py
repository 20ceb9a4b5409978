import pytest
from helpers import CORPUS, ORDER, ROOT, calculus_from, needs_corpus
from hypothesis import given
from strategies import seeds

import qcalc
from qcalc import load_calculus
from qcalc.algebra.calculus import definition_of
from qcalc.algebra.laws import obeys_cycle_law
from qcalc.algebra.operations import Table


def failures(calculus):
    checks = qcalc.check_calculus(qcalc.load_calculus(calculus))
    return {check.law: check for check in checks if not check.holds}


@pytest.mark.parametrize("name", qcalc.bundled_calculi())
def test_bundled_calculi_obey_the_laws(name):
    not_associative = name in ("indu", "opra1", "opra2")
    assert list(failures(name)) == (["associativity"] if not_associative else [])


@pytest.mark.parametrize(
    ("old", "new", "law", "line", "counterexample"),
    [
        (
            "gt converse lt",
            "gt converse gt",
            "converse",
            3,
            "the converse of lt is gt, whose converse is gt",
        ),
        (
            "| eq | lt | eq |",
            "| eq | *  | eq |",
            "identity",
            10,
            "eq ∘ lt is {lt, eq, gt}, not {lt}",
        ),
        (
            "| lt | lt | lt |",
            "| lt | lt eq | lt |",
            "converse of compositions",
            9,
            "the converse of lt ∘ lt is {eq, gt}, but gt ∘ gt is {gt}",
        ),
        ("| lt | *  |", "| lt | lt gt |", "cycle law", 9, "eq ∘ lt has lt, but lt ∘ gt lacks eq"),
        (
            "| lt | *  |",
            "| lt | eq |",
            "associativity",
            9,
            "(lt ∘ lt) ∘ gt is {eq}, but lt ∘ (lt ∘ gt) is {lt}",
        ),
        (
            "identity eq",
            "identity eq\nsplit S = {lt} {gt}",
            "S holds the base relations",
            7,
            "it lacks {eq}",
        ),
        (
            "identity eq",
            "identity eq\nsplit S = base or {lt eq} {*}",
            "S is closed",
            7,
            "it lacks {eq, gt}, the converse of {lt, eq}",
        ),
        (
            "identity eq",
            "identity eq\nsplit S = base or {lt gt}",
            "S is closed",
            7,
            "it lacks {lt, eq, gt}, which is {lt} ∘ {gt}",
        ),
    ],
)
def test_each_failure_has_a_counterexample_and_a_line(write, old, new, law, line, counterexample):
    check = failures(write("order.qcalc", ORDER.replace(old, new)))[law]
    assert (check.file, check.line, check.counterexample) == ("order.qcalc", line, counterexample)


def test_a_product_fails_where_a_factor_does(write):
    broken = qcalc.load_calculus(write("order.qcalc", ORDER.replace("| lt | *  |", "| lt | eq |")))
    assert failures(qcalc.combine(qcalc.load_calculus("pa"), broken)) == failures(broken) != {}


@needs_corpus
def test_check_finds_the_odd_calculi(cli):
    outcome = cli("calculus", "check", CORPUS / "odd-calculi/qtc-b11.spec", "--json")
    assert outcome.code == 1
    assert not next(record for record in outcome.records if record["law"] == "identity")["holds"]


def test_a_table_with_a_slip_gets_a_warning_wherever_it_is_loaded(write):
    write("slip.qcalc", (ROOT / "tests/cases/slip.qcalc").read_text())
    write("a.qcn", "calculus slip.qcalc\na close b\n")
    write("both.qcalc", "version 1\ncalculus both\ncomponent x = pa\ncomponent y = slip.qcalc\n")
    for load in (lambda: list(qcalc.read_networks("a.qcn")), lambda: load_calculus("both.qcalc")):
        with pytest.warns(qcalc.QcalcWarning, match=r"slip\.qcalc:12: the table fails") as caught:
            load()
        assert len(caught) == 1


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["indu", "point_interval", "cycord", "rcc8_qs"])
def test_true_tables_get_no_warning(write, name):
    qcalc.write_calculus("copy.qcalc", load_calculus(name))
    load_calculus("copy.qcalc")


@given(seeds)
def test_the_quick_search_for_a_broken_cycle_law_misses_none(random):
    rcc5 = load_calculus("rcc5")
    entries = list(definition_of(rcc5).algebra.entries())
    entries[random.randrange(25)] ^= random.choice([0, 1, 2, 4, 8, 16])
    table = Table(
        definition_of(rcc5).algebra.identity, definition_of(rcc5).algebra.converses, tuple(entries)
    )
    calculus = calculus_from("changed", rcc5.base_relations, table)
    base = [calculus[name] for name in calculus.base_relations]
    holds = all(
        s <= r.converse @ t and r <= calculus[t] @ s.converse
        for r in base
        for s in base
        for t in r @ s
    )
    assert obeys_cycle_law(definition_of(calculus)) == holds
