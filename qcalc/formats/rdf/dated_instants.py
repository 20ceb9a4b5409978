"""The order of instants that have dates in XML Schema's forms."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from fractions import Fraction
from itertools import accumulate, combinations
from typing import NamedTuple

from qcalc.algebra.calculus import Calculus
from qcalc.formats.rdf.triples import Value
from qcalc.measure.listing import PairListing, network_of_objects
from qcalc.model.network import Network

_DATE = re.compile(
    r"(?P<year>-?\d{4,12})(-(?P<month>\d\d)(-(?P<day>\d\d)"
    r"(T(?P<hour>[01]\d|2[0-4]):(?P<minute>[0-5]\d):(?P<second>[0-5]\d(\.\d{1,40})?))?)?)?"
    r"(?P<zone>Z|(?P<sign>[-+])(?P<hours>0\d|1[0-4]):(?P<minutes>[0-5]\d))?",
    re.ASCII,
)
_MINUTE = 60  # seconds
_HOUR = 60 * _MINUTE
_DAY = 24 * _HOUR
_FARTHEST_ZONE = 14 * _HOUR
# The Gregorian calendar repeats itself.
_CYCLE_YEARS = 400
_CYCLE_DAYS = 146_097


class Window(NamedTuple):
    """When an instant may be, in seconds. Of two ends at one time, an open one is the earlier."""

    start: Fraction
    end: Fraction
    is_closed: bool  # whether the end itself is possible

    def widened(self, margin: Fraction | int) -> Window:
        return Window(self.start - margin, self.end + margin, self.is_closed)

    def may_reach(self, time: Fraction) -> bool:
        return time < self.end or (time == self.end and self.is_closed)


def instant_windows(dates: Iterable[Value]) -> tuple[dict[str, Window], list[Value]]:
    """Also gives the dates used: not those that are malformed, or disagree about one instant."""
    parsed = {value: found for value in dates if (found := _parse(value.text))}
    some_have_zones = any(has_zone for _, has_zone in parsed.values())
    stated = defaultdict(list)
    for value, (window, has_zone) in parsed.items():
        is_adrift = some_have_zones and not has_zone
        stated[value.subject].append(window.widened(_FARTHEST_ZONE) if is_adrift else window)
    windows = {}
    for instant, several in stated.items():
        first_to_end = min(several, key=lambda window: (window.end, window.is_closed))
        common = first_to_end._replace(start=max(window.start for window in several))
        if common.may_reach(common.start):
            windows[instant] = common
    return windows, [value for value in parsed if value.subject in windows]


def _parse(text: str) -> tuple[Window, bool] | None:
    """The year, month, day or moment, and whether it has a time zone."""
    found = _DATE.fullmatch(text.strip())
    if not found:
        return None
    year, month, day = (int(found[field] or 1) for field in ("year", "month", "day"))
    try:
        start = _midnight(year, month, day)
    except ValueError:
        return None
    if found["hour"]:
        start += int(found["hour"]) * _HOUR + int(found["minute"]) * _MINUTE
        start += Fraction(found["second"])
        end = start
    elif found["day"]:
        end = start + _DAY
    elif found["month"] and month < 12:
        end = _midnight(year, month + 1, 1)
    else:
        end = _midnight(year + 1, 1, 1)
    offset = int(found["hours"] or 0) * _HOUR + int(found["minutes"] or 0) * _MINUTE
    if found["sign"] == "-":
        offset = -offset
    return Window(start - offset, end - offset, start == end), bool(found["zone"])


def _midnight(year: int, month: int, day: int) -> Fraction:
    cycles, year_in_cycle = divmod(year - 1, _CYCLE_YEARS)
    days = cycles * _CYCLE_DAYS + date(year_in_cycle + 1, month, day).toordinal()
    return Fraction(days * _DAY)


def instant_network(
    instants: Mapping[str, Window], calculus: Calculus, tolerance: Fraction, listing: PairListing
) -> Network:
    """In point_interval. Instants whose windows overlap may lie either way round, or coincide."""
    names = sorted(instants, key=instants.__getitem__)
    windows = [instants[name].widened(tolerance / 2) for name in names]
    network = network_of_objects(calculus, names)
    for name in names:
        network.add_sort(name, "point")
    is_small = listing.lists_all_pairs(len(names))
    for u, v in combinations(range(len(names)), 2) if is_small else _neighbours(windows):
        first, second = windows[u], windows[v]
        possible = {
            "p<p": first.start < second.end,
            "p=p": first.may_reach(second.start),
            "p>p": second.start < first.end,
        }
        if not all(possible.values()):
            network.add(names[u], [order for order in possible if possible[order]], names[v])
    return network


def _neighbours(windows: list[Window]) -> Iterator[tuple[int, int]]:
    """The pairs of sorted windows that are in order, unless a third lies strictly between them."""
    starts = [window.start for window in windows]
    earliest_end_from = list(accumulate((w.end for w in reversed(windows)), min))[::-1]
    for u, window in enumerate(windows):
        first = max(u + 1, bisect_left(starts, window.end))
        stop = bisect_right(starts, window.end)
        if stop < len(windows):
            stop = bisect_right(starts, earliest_end_from[stop])
        yield from ((u, v) for v in range(first, stop))
