import models
import pytest

import qcalc
from qcalc import QcalcError
from qcalc.algebra.calculus import definition_of


def test_deriving_allens_table():
    derived, allen = (
        qcalc.derive_calculus("mine", models.INTERVALS, models.intervals),
        qcalc.load_calculus("allen"),
    )
    assert list(derived.identity) == ["="] and "can miss entries" in definition_of(derived).source
    for a in allen.base_relations:
        assert set(derived[a].converse) == set(allen[a].converse)
        assert all(set(derived[a] @ b) == set(allen[a] @ b) for b in allen.base_relations)


@pytest.mark.parametrize(
    ("relate", "cause"),
    [
        (lambda x, y: "even" if x * y % 2 == 0 else "odd", "no identity"),
        (lambda x, y: x < y, "name is text"),
    ],
)
def test_a_function_that_defines_no_calculus(relate, cause):
    with pytest.raises(QcalcError, match=cause):
        qcalc.derive_calculus("mine", range(3), relate)
