"""The order of times that their TIMEX3 values give."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from qcalc.errors import QcalcError
from qcalc.formats.calculi.loading import load_calculus
from qcalc.measure.intervals import interval_network
from qcalc.measure.listing import PairListing
from qcalc.measure.moments import moment_of

_HOUR = 3600  # seconds
_DAY = 24 * _HOUR
_WIDEST_ZONE = 14 * _HOUR  # from UTC
_CLOCK_UNITS = (_HOUR, 60, 1)
_MONTHS_IN = {"": 1, "Q": 3, "H": 6}

_MONTHS = re.compile(r"(?P<year>\d{4})(?:-(?P<part>\d\d|Q[1-4]|H[12]))?", re.ASCII)
_WEEK = re.compile(r"(?P<year>\d{4})-?W(?P<week>\d\d?)", re.ASCII)
_DAY_OR_TIME = re.compile(
    r"(?P<day>\d{4}-\d\d-\d\d|\d{8}|\d{4}-W\d\d-\d)"
    r"(?:T(?P<clock>\d\d(?::?\d\d){0,2})(?:[.,](?P<fraction>\d+))?"
    r"(?P<zone>Z|[-+]\d\d(?::?\d\d)?)?)?",
    re.ASCII,
)
# Annotators pass over shared ends: Monday is BEFORE Tuesday, and January IS_INCLUDED in its year.
# Of two times with one value, either may be meant as a part of the other.
_ALSO_ANNOTATED_AS = {
    "m": ["<"],
    "mi": [">"],
    "s": ["d"],
    "f": ["d"],
    "si": ["di"],
    "fi": ["di"],
    "=": ["s", "si", "d", "di", "f", "fi"],
}


class CalendarSpan(NamedTuple):
    start: Fraction  # seconds
    end: Fraction
    has_zone: bool = False


def spans_of(values: Iterable[tuple[str, str]]) -> dict[str, CalendarSpan]:
    """For each time that has one value, if that can be placed."""
    values_of: dict[str, set[str]] = defaultdict(set)
    for time, value in values:
        values_of[time].add(value)
    spans = {time: span_of(*found) for time, found in values_of.items() if len(found) == 1}
    return {time: span for time, span in spans.items() if time and span}


def span_of(value: str) -> CalendarSpan | None:
    """The whole of the value's last unit, or None if it names no one stretch of the calendar."""
    try:
        if found := _MONTHS.fullmatch(value):
            return _span_of_months(int(found["year"]), found["part"])
        if found := _WEEK.fullmatch(value):
            monday = _midnight(date.fromisocalendar(int(found["year"]), int(found["week"]), 1))
            return CalendarSpan(monday, monday + 7 * _DAY)
        if found := _DAY_OR_TIME.fullmatch(value):
            start = moment_of(value).number if found["clock"] else _midnight(_day(found))
            return CalendarSpan(start, start + _last_unit(found), bool(found["zone"]))
    except (ValueError, QcalcError):  # such as the 30th of February
        return None
    return None


def order_of_times(
    spans: Mapping[str, CalendarSpan], tolerance: Fraction
) -> Iterator[tuple[str, list[str], str]]:
    """For each pair of times, the base relations of allen that an annotator could rightly give.

    Values without a zone share one, which may be any.
    """
    allen = load_calculus("allen")
    times = list(spans)
    listing = PairListing(all_pairs=True)  # widened labels do not follow from each other
    ends = [(span.start, span.end) for span in spans.values()]
    in_one_zone = across_zones = interval_network(dict(enumerate(ends)), allen, tolerance, listing)
    if len({span.has_zone for span in spans.values()}) > 1:
        loose = tolerance + _WIDEST_ZONE
        across_zones = interval_network(dict(enumerate(ends)), allen, loose, listing)
    for u, v in in_one_zone.packed.pairs():
        source, target = times[u], times[v]
        is_comparable = spans[source].has_zone == spans[target].has_zone
        exact = list((in_one_zone if is_comparable else across_zones)[u, v])
        others = [other for base in exact for other in _ALSO_ANNOTATED_AS.get(base, [])]
        yield source, exact + others, target


def _span_of_months(year: int, part: str | None) -> CalendarSpan:
    """`part` is a month such as 03, a quarter such as Q1, a half such as H2, or None."""
    if part is None:
        months, number = 12, 1
    else:
        letter = part.rstrip("0123456789")
        months, number = _MONTHS_IN[letter], int(part.removeprefix(letter))
    first = date(year, months * (number - 1) + 1, 1)
    years_on, month = divmod(months * number, 12)
    return CalendarSpan(_midnight(first), _midnight(date(year + years_on, month + 1, 1)))


def _day(found: re.Match[str]) -> date:
    return date.fromisoformat(found["day"])


def _midnight(day: date) -> Fraction:
    return moment_of(day).number


def _last_unit(found: re.Match[str]) -> Fraction:
    if not found["clock"]:
        return Fraction(_DAY)
    fields = len(found["clock"].replace(":", "")) // 2
    return Fraction(_CLOCK_UNITS[fields - 1], 10 ** len(found["fraction"] or ""))
