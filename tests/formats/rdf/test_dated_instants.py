from fractions import Fraction
from random import Random

import pytest
from helpers import read_quietly

import qcalc
from qcalc.formats.calculi.loading import load_definition
from qcalc.formats.rdf.dated_instants import Window, instant_network
from qcalc.measure.listing import PairListing

START = "@prefix : <http://example.org/> . @prefix time: <http://www.w3.org/2006/time#> .\n"
OPEN = "p<p p=p p>p"
HOURS = 7 * 3600


@pytest.mark.parametrize(
    ("first", "second", "order"),
    [
        ("2020", "2020", OPEN),
        ("2020", "2020-06-01", OPEN),
        ("2020-12", "2021", "p<p"),
        ("2020-02-29", "2020-02", OPEN),
        ("-0044-03-15", "-0043", "p<p"),
        ("2020-01-01T00:00:00", "2020", "p<p p=p"),
        ("2020-01-01T24:00:00", "2020-01-01", "p>p"),
        ("2020-01-01T10:00:00+01:00", "2020-01-01T04:00:00-05:00", "p=p"),
        ("2020-01-01T10:00:00.01Z", "2020-01-01T10:00:00.02Z", "p<p"),
        ("2020-01-01T23:00:00Z", "2020-01-02", OPEN),
        ("2020-01-01T09:00:00Z", "2020-01-02", "p<p"),
    ],
)
def test_order(write, first, second, order):
    text = f":a time:inXSDDate '{first}' . :b time:inXSDDate '{second}' ."
    [network] = read_quietly(write("a.ttl", START + text), measure=True)
    assert " ".join(network[":a", ":b"]) == order
    assert not network.ignored


def test_times_without_a_zone_are_ordered_whatever_a_third_has(write):
    times = {"a": "2024-03-01T12:00:00", "b": "2024-03-01T19:00:00", "c": "2024-03-01T00:00:00Z"}
    text = "".join(f":{name} time:inXSDDate '{time}' . " for name, time in times.items())
    [network] = read_quietly(write("a.ttl", START + text), measure=True)
    assert (" ".join(network[":a", ":b"]), " ".join(network[":c", ":a"])) == ("p<p", OPEN)


def test_bad_and_conflicting_dates_are_reported(write):
    text = ":a time:inXSDDate '2020' . :b time:inXSDDate '2021-02-29' ."
    text += ":c time:inXSDDate '2020', '2021' ."
    [network] = read_quietly(write("a.ttl", START + text), measure=True)
    assert network.ignored == [{"what": "value of time:inXSDDate", "count": 3}]


@pytest.mark.parametrize("seed", range(20))
def test_the_pairs_left_out_follow(seed):
    random = Random(seed)
    windows = {}
    for name in "abcdefghij":
        start, length = Fraction(random.randrange(8) * HOURS), random.choice([0, 0, 1, 3]) * HOURS
        windows[name] = Window(start, start + length, not length, random.random() < seed / 10)
    calculus = load_definition("point_interval")
    whole = instant_network(windows, calculus, 0, PairListing(all_pairs=True))
    closed = qcalc.close(
        instant_network(windows, calculus, 0, PairListing(all_pairs=False))
    ).network
    assert all(closed[c.source, c.target] == c.relation for c in whole)
