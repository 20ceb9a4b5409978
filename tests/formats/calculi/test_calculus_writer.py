from pathlib import Path

import models
import pytest
from helpers import changed_calculus, network_of
from strategies import random_calculus

import qcalc
from qcalc import QcalcError, Status
from qcalc.algebra.calculus import definition_of


def test_a_new_calculus_works_and_overwrites_nothing(cli):
    assert cli("calculus", "new", "mine").code == 0
    assert cli("calculus", "check", "mine.qcalc").code == 0
    network = network_of("mine.qcalc", "a = b", "b = c", "a != c")
    assert qcalc.solve(network).status is Status.INCONSISTENT
    Path("mine.qcalc").write_text("edited")
    assert cli("calculus", "new", "mine").code == 2
    assert Path("mine.qcalc").read_text() == "edited"


@pytest.mark.parametrize("calculus", [*qcalc.bundled_calculi(), random_calculus(30, 0, 0.05)])
def test_calculi_round_trip(write, calculus):
    calculus = qcalc.load_calculus(calculus)
    qcalc.write_calculus("copy.qcalc", calculus)
    again = qcalc.load_calculus("copy.qcalc")
    assert changed_calculus(again, aliases=()) == changed_calculus(calculus, aliases=())
    assert set(definition_of(again).aliases) == set(definition_of(calculus).aliases)


def test_a_combination_of_unsaved_components_is_written_in_full(write):
    mine = qcalc.combine(
        qcalc.load_calculus("pa"), qcalc.derive_calculus("n", range(3), models.points)
    )
    qcalc.write_calculus("mine.qcalc", mine)
    assert list(definition_of(qcalc.load_calculus("mine.qcalc")).algebra.entries()) == list(
        definition_of(mine).algebra.entries()
    )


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
