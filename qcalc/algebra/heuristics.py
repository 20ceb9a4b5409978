"""The names of Renz and Nebel's heuristics: a split set and an order, as in H8/static/global."""

from __future__ import annotations

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

from qcalc.algebra.definition import Definition
from qcalc.algebra.subsets import Subset
from qcalc.errors import choose


class Order(StrEnum):
    """When the edges are ranked, and by what: their own label, or their triangles' too."""

    DYNAMIC_LOCAL = "dynamic/local"
    STATIC_GLOBAL = "static/global"
    STATIC_LOCAL = "static/local"
    DYNAMIC_GLOBAL = "dynamic/global"


class Heuristic(NamedTuple):
    split: Subset
    order: Order


def parse_heuristic(name: str, calculus: Definition, default: Subset) -> Heuristic:
    words = name.split("/")
    split_name = "/".join(words[:-2])
    order = Order(choose("order", "/".join(words[-2:]), [order.value for order in Order]))
    return Heuristic(calculus.split(split_name) if split_name else default, order)


def parse_heuristics(
    names: str | Iterable[str], calculus: Definition, default: Subset
) -> tuple[Heuristic, ...]:
    """Parse a list of names, or names joined by commas. "all" is every order with every split."""
    if names == "all":
        splits = map(calculus.split, calculus.splits)
        return tuple(Heuristic(split, order) for split in splits for order in Order)
    listed = names.replace(",", " ").split() if isinstance(names, str) else names
    return tuple(parse_heuristic(name, calculus, default) for name in listed)
