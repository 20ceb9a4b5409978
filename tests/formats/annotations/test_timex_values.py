import pytest
from helpers import read_quietly

import qcalc
from qcalc import Status


def times(first, second, relation=None, more=""):
    link = f'<TLINK timeID="t1" relatedToTime="t2" relType="{relation}"/>' if relation else ""
    declared = f'<TIMEX3 tid="t1" value="{first}" {more}/><TIMEX3 tid="t2" value="{second}"/>'
    return f"<TimeML>{declared}{link}</TimeML>"


@pytest.mark.parametrize(
    ("first", "second", "right", "wrong"),
    [
        ("2001", "2009", "BEFORE", "AFTER IBEFORE"),
        ("2001-12", "2002", "BEFORE IBEFORE", "IS_INCLUDED"),
        ("2001-01", "2001", "IS_INCLUDED BEGINS", "ENDS BEFORE"),
        ("2001-H2", "2001-Q4", "INCLUDES ENDED_BY", "BEGUN_BY"),
        ("2001-Q2", "2001-05", "INCLUDES", "BEGUN_BY ENDED_BY"),
        ("2020-W53", "2021-01-03", "INCLUDES ENDED_BY", "BEFORE"),
        ("20010304", "2001-03-04", "SIMULTANEOUS INCLUDES IS_INCLUDED", "BEFORE"),
        ("2001-03-04T00:00", "2001-03-04", "IS_INCLUDED", "BEFORE"),
        ("2001-03-04T24:00", "2001-03-04", "ENDS IS_INCLUDED", "AFTER IAFTER"),
        ("2001-W9", "2001-03-04", "ENDED_BY", "BEFORE"),
        ("2001-03-04T10", "2001-03-04T10:30:15", "INCLUDES", "BEFORE"),
        ("2001-03-04T10:00:00.1", "2001-03-04T10:00:00.3", "BEFORE", "SIMULTANEOUS"),
        ("2001-03-04T10:00+02:00", "2001-03-04T09:00Z", "BEFORE", "AFTER"),
        ("2001-03-05T02:00Z", "2001-03-04", "IS_INCLUDED AFTER", "BEFORE"),
        ("2001-03-07T02:00Z", "2001-03-04", "AFTER", "IS_INCLUDED"),
    ],
)
def test_values_refute_only_wrong_links(write, first, second, right, wrong):
    for relations, status in ((right, Status.CONSISTENT), (wrong, Status.INCONSISTENT)):
        for relation in relations.split():
            path = write("a.tml", times(first, second, relation))
            [network] = qcalc.read_networks(path, measure=True, strict=True)
            assert qcalc.solve(network).status is status, relation


@pytest.mark.parametrize(
    ("value", "more"),
    [
        *[(value, "") for value in ("PRESENT_REF", "P3D", "XXXX-03", "2009-SU", "2009-02-30")],
        *[(value, "") for value in ("2009-13", "2009-00", "0000", "2009-W60", "2009-01-01TNI")],
        ("2009", 'mod="BEFORE"'),
        ("2009", 'type="SET"'),
        ("2009", '/><TIMEX3 tid="t1" value="1990"'),
    ],
)
def test_what_cannot_be_placed_is_reported(write, value, more):
    [network] = read_quietly(write("a.tml", times(value, "2001", "BEFORE", more)), measure=True)
    assert len(network) == 1 and "TIMEX3" in network.ignored[0]["what"]


def test_values_alone_give_an_order(write):
    [network] = qcalc.read_networks(write("a.tml", times("2009", "2001")), measure=True)
    assert list(network["t1", "t2"]) == [">"]
