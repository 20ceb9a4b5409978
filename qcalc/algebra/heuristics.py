"""The names of Renz and Nebel's heuristics: a split set and an order, as in H8/static/global."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from qcalc.algebra.calculus import Calculus
from qcalc.algebra.subsets import Subset
from qcalc.errors import choose

ORDERS = ("dynamic/local", "static/global", "static/local", "dynamic/global")


class Heuristic(NamedTuple):
    split: Subset
    order: str


def parse_heuristic(name: str, calculus: Calculus, default: Subset) -> Heuristic:
    *split, when, where = ["", *name.split("/")]
    order = choose("order", f"{when}/{where}".lstrip("/"), ORDERS)
    return Heuristic(calculus.split("/".join(split[1:])) if split[1:] else default, order)


def parse_heuristics(
    names: str | Iterable[str], calculus: Calculus, default: Subset
) -> tuple[Heuristic, ...]:
    """Several, as a list or joined by commas. "all" is every order with every split set."""
    if names == "all":
        return tuple(
            Heuristic(calculus.split(s), order) for s in calculus.splits for order in ORDERS
        )
    listed = names.replace(",", " ").split() if isinstance(names, str) else names
    return tuple(parse_heuristic(name, calculus, default) for name in listed)
