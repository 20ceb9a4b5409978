from datetime import date, datetime, time, timedelta
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import seeds

import qcalc
from qcalc import QcalcError, QcalcWarning


def relation(x, y, **options):
    return " ".join(qcalc.qualify({"x": x, "y": y}, **options)["x", "y"])


@pytest.mark.parametrize(
    ("written", "iso"),
    [
        ("28.04.2024", "2024-04-28"),
        ("4/28/2024 12:05 AM", "2024-04-28T00:05"),
        ("Mon 1/6/25", "2025-01-06"),
        ("Monday, January 6th, 2025 12 pm", "2025-01-06T12:00"),
        ("06-Jan-2025 A", "2025-01-06"),
        ("12/Mar/2025 9:30 PM", "2025-03-12T21:30"),
        ("Sept. 2024", "2024-09-01"),
        ("2024/3/1", "2024-03-01"),
        ("2024", "2024-01-01"),
        ("27 BC", "-0026-01-01"),
        ("15 March 44 BCE", "-0043-03-15"),
        ("AD 14", "0014-01-01"),
        ("2024-02-29T24:00", "2024-03-01"),
        (np.datetime64("2024-03-01T10:00:00.000000001"), "2024-03-01T10:00:00.000000001"),
        (np.datetime64("-0026-01-16"), "-0026-01-16"),
    ],
)
def test_notations(written, iso):
    assert relation((written, written), (iso, iso)) == "p=p"


@settings(max_examples=40)
@given(st.dates(date(1000, 1, 1)), st.sampled_from(["%d %B %Y", "%a %b %d, %Y", "%Y.%m.%d"]))
def test_text_means_what_the_date_does(day, pattern):
    assert relation((None, day.strftime(pattern)), (day, None)) == "m"


def test_two_ways_are_refused_only_if_the_relations_differ():
    x, y = ("03/04/2024", "08/04/2024"), ("05/08/2024", "09/09/2024")
    with pytest.raises(QcalcError, match=r"day first or the month first.*--date-format"):
        relation(x, y)
    assert relation(x, y, date_format="%d/%m/%Y") == "<"
    assert relation(x, y, date_format="%m/%d/%Y") == "o"
    assert relation(x, ("05/08/2025", "09/09/2025")) == "<"
    with pytest.raises(QcalcError, match="either century"):
        relation(("1 May 98", "1 May 99"), ("1 May 01", "1 May 02"))
    with pytest.warns(QcalcWarning, match="read with the day first"):
        assert relation(("05/01/2024", "02/03/2024"), ("02/03/2024", "09/09/2024")) == "m"


@pytest.mark.parametrize("end", ["4/28/2024", "31.04.2024", "Tue 29.04.2024", "0 BC"])
def test_what_does_not_fit_the_column(write, end):
    with pytest.raises(QcalcError, match=f"^a.csv:3: .*{end}.*--date-format"):
        qcalc.qualify(write("a.csv", f"name,start,end\na,13.01.2024,\nb,,{end}\n"))


@pytest.mark.parametrize(
    ("x", "y"),
    [
        (("2024-02-28", "2024-02-28"), ("2024-02-29", None)),
        (("2024-01", "Feb 2024"), ("2024-03-01", None)),
        (("2 BC", "1 BC"), ("1", "14")),
        ((1914, 1918), (1919, 1920)),
        (
            (datetime(2024, 1, 1), datetime(2024, 1, 2)),
            (datetime(2024, 1, 3), np.datetime64("NaT")),
        ),
    ],
)
def test_an_inclusive_end(x, y):
    assert relation(x, y, inclusive_end=True) == "m"


def test_backwards():
    assert relation((66, 56), (56, 0), backwards=True) == "m"
    with pytest.raises(QcalcError, match="use --backwards"):
        relation((66, 56), (56, 0))


def test_instants_need_a_calculus_that_has_them():
    assert relation((1, 2), (2, 2)) == "ifp"
    with pytest.raises(QcalcError, match="-c point_interval"):
        relation((1, 2), (2, 2), calculus="allen")


@settings(max_examples=25)
@given(seeds)
def test_an_unknown_end_allows_what_some_value_does(random):
    start, (a, b) = random.randrange(0, 8, 2), sorted(random.choices(range(0, 8, 2), k=2))
    allowed = {relation((start, end), (a, b)) for end in range(start + 1, 9)}
    assert set(relation((start, None), (a, b)).split()) == allowed


@settings(max_examples=25)
@given(seeds, st.sampled_from([0, 1]))
def test_far_pairs_follow(random, tolerance):
    spans = {i: (start := random.randrange(30), start + random.randrange(3)) for i in range(10)}
    spans |= {10: (random.randrange(30), None), 11: (None, random.randrange(30))}
    few, every = (
        qcalc.close(qcalc.qualify(spans, all_pairs=listed, tolerance=tolerance)).network
        for listed in (False, True)
    )
    assert all(few[pair] == every[pair] for pair in combinations(spans, 2))


def test_a_schedule_with_repeated_names(write):
    rows = "1,Review,Mon 1/6/25,Fri 1/10/25\n2,Review,Fri 1/10/25,Tue 1/14/25\n"
    with pytest.warns(QcalcWarning, match="--key 'ID'"):
        network = qcalc.qualify(write("a.csv", f"ID,Name,Begin date,Due date\n{rows}"))
    assert list(network["Review~1", "Review~2"]) == ["m"]
    network = qcalc.qualify(write("b.csv", rows), columns="name=1,start=3,end=4")
    assert list(network["1", "2"]) == ["m"]


def test_a_row_without_dates_is_reported(write):
    with pytest.warns(QcalcWarning, match="1 × row with neither"):
        network = qcalc.qualify(write("a.csv", "name,start,end\nPhase one\na,1,2\nb,2,\n"))
    assert list(network.variables) == ["a", "b"]


def test_facts_in_allen_do_not_make_an_instant_an_interval(write):
    spans, facts = {"a": (1, 2), "b": (3, 3)}, write("f.csv", "a,before,b\n")
    with pytest.raises(QcalcError, match=r"'b' is an instant.*-c point_interval"):
        qcalc.qualify(spans, facts=facts)
    network = qcalc.qualify(spans, "point_interval", facts=facts)
    assert qcalc.solve(network).status is qcalc.Status.CONSISTENT


@pytest.mark.parametrize("end", ["ongoing", "c. 1420", "1420?", "1420s", "before May 1420"])
def test_no_pattern_is_advised_for_what_is_no_exact_date(end):
    with pytest.raises(
        QcalcError, match=r"write it exactly, or leave the cell empty if it is unknown$"
    ):
        relation((1400, end), (1500, 1600))


@pytest.mark.parametrize("unknown", [float("nan"), np.float32("nan"), "NaN", "-", " – "])
def test_spellings_of_an_unknown_end(unknown):
    assert relation((1990, unknown), (1950, 1960)) == ">"


def test_years_of_three_digits():
    assert relation(("877", "899-10-26"), ("924-07-17", "939-10-27"), strict=True) == "<"


def test_a_coarse_date_that_another_falls_within_gets_a_warning():
    aldo, brin = ("1410", "1422"), ("1422-08-31", "1461-03-04")
    with pytest.warns(QcalcWarning, match="'1422' was taken for its first instant"):
        assert relation(aldo, brin) == "<"
    assert relation(aldo, brin, inclusive_end=True, strict=True) == "o"
    assert relation(("1410", "1421"), brin, strict=True) == "<"


def test_times_and_durations_from_python():
    assert relation((time(8), time(16)), (timedelta(hours=16), "26:00")) == "m"
