from pathlib import Path

import attrs
import models
import pytest
from helpers import CORPUS, needs_corpus, network_of, random_calculus
from test_calculus_files import ORDER

import qcalc
from qcalc import QcalcError, Status


def failures(calculus):
    checks = qcalc.check_calculus(qcalc.load_calculus(calculus))
    return {check.law: check for check in checks if not check.holds}


@pytest.mark.parametrize("name", qcalc.bundled_calculi())
def test_bundled_calculi_obey_the_laws(name):
    assert failures(name) == {}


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


def test_a_new_calculus_works_and_overwrites_nothing(cli):
    assert cli("calculus", "new", "mine").code == 0
    assert cli("calculus", "check", "mine.qcalc").code == 0
    network = network_of("mine.qcalc", "a = b", "b = c", "a != c")
    assert qcalc.solve(network).status is Status.INCONSISTENT
    Path("mine.qcalc").write_text("edited")
    assert cli("calculus", "new", "mine").code == 2
    assert Path("mine.qcalc").read_text() == "edited"


def test_deriving_allens_table():
    derived, allen = (
        qcalc.derive_calculus("mine", models.INTERVALS, models.intervals),
        qcalc.load_calculus("allen"),
    )
    assert list(derived.identity) == ["="] and "can miss entries" in derived.source
    for a in allen.base_relations:
        assert set(derived[a].converse) == set(allen[a].converse)
        assert all(set(derived[a] @ b) == set(allen[a] @ b) for b in allen.base_relations)


@pytest.mark.parametrize(
    ("relate", "cause"),
    [
        (lambda x, y: "le" if x <= y else "gt", "no single converse"),
        (lambda x, y: "even" if x * y % 2 == 0 else "odd", "one identity"),
        (lambda x, y: x < y, "name is text"),
    ],
)
def test_a_function_that_defines_no_calculus(relate, cause):
    with pytest.raises(QcalcError, match=cause):
        qcalc.derive_calculus("mine", range(3), relate)


@pytest.mark.parametrize("calculus", [*qcalc.bundled_calculi(), random_calculus(30, 0, 0.05)])
def test_calculi_round_trip(write, calculus):
    calculus = qcalc.load_calculus(calculus)
    qcalc.write_calculus("copy.qcalc", calculus)
    again = qcalc.load_calculus("copy.qcalc")
    assert attrs.evolve(again, aliases=()) == attrs.evolve(calculus, aliases=())
    assert set(again.aliases) == set(calculus.aliases)


def test_a_combination_of_unsaved_components_is_written_in_full(write):
    mine = qcalc.combine(
        qcalc.load_calculus("pa"), qcalc.derive_calculus("n", range(3), models.points)
    )
    qcalc.write_calculus("mine.qcalc", mine)
    assert list(qcalc.load_calculus("mine.qcalc").algebra.entries()) == list(mine.algebra.entries())


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("component a = pa", "3:11: a combination has two components or more"),
        ("component a = pa\ncomponent b = both.qcalc", "4:15: both.qcalc is a component of itself"),
        ("component a = block\ncomponent b = block", "4:11: 4,826,809 base relations are too many"),
        ("component a = pa\ncomponent b = pa\nwhen c {<} then b {<}", "5:6: no component is 'c'"),
        (
            "component a = pa\ncomponent b = pa\nsplit S = product(full)",
            "5:19: a product names one",
        ),
        ("component a = pa\ncomponent b = pa\nidentity =", "5:10: a line 'identity' is derived"),
    ],
)
def test_errors_in_combinations(write, body, message):
    with pytest.raises(QcalcError, match=f"^both.qcalc:{message}"):
        qcalc.load_calculus(write("both.qcalc", f"version 1\ncalculus both\n{body}"))
