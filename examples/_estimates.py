"""Summaries of a sample, each with its spread."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from math import sqrt
from statistics import fmean, quantiles, stdev
from typing import NamedTuple, TypeVar

Z = 1.96  # standard deviations in half of a 95% interval

Run = TypeVar("Run")
Key = TypeVar("Key", bound=Hashable)


class Estimate(NamedTuple):
    value: float
    low: float
    high: float

    def __format__(self, spec: str) -> str:
        value, low, high = (format(number, spec) for number in self)
        return value if low == high else f"{value} ({low}–{high})"


def median(values: Iterable[float]) -> Estimate:
    """The median, between the quartiles."""
    sample = list(values)
    low, middle, high = quantiles(sample, method="inclusive") if len(sample) > 1 else sample * 3
    return Estimate(middle, low, high)


def mean(values: Iterable[float]) -> Estimate:
    """The mean of values that are not negative, within its 95% interval by the normal law."""
    sample = list(values)
    middle = fmean(sample)
    margin = Z * stdev(sample) / sqrt(len(sample)) if len(sample) > 1 else 0
    return Estimate(middle, max(0, middle - margin), middle + margin)


def percentage(outcomes: Iterable[bool]) -> Estimate:
    """The share that is true, within Wilson's 95% interval."""
    sample = list(outcomes)
    n, hits = len(sample), sum(sample)
    centre = (hits + Z**2 / 2) / (n + Z**2)
    margin = Z * sqrt(hits * (n - hits) / n + Z**2 / 4) / (n + Z**2)
    return Estimate(100 * hits / n, 100 * max(0, centre - margin), 100 * min(1, centre + margin))


def grouped(runs: Iterable[Run], key: Callable[[Run], Key]) -> dict[Key, list[Run]]:
    groups = defaultdict(list)
    for run in runs:
        groups[key(run)].append(run)
    return dict(groups)
