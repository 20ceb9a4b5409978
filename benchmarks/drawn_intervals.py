"""Networks that hold of random intervals on a line, in Allen's relations or in RCC8's."""

from collections.abc import Sequence
from random import Random

import smt_peer

import qcalc

POINTS_PER_INTERVAL = 4  # on the line, so that a few ends coincide
AS_REGIONS = {
    "<": "DC",
    ">": "DC",
    "m": "EC",
    "mi": "EC",
    "o": "PO",
    "oi": "PO",
    "s": "TPP",
    "f": "TPP",
    "d": "NTPP",
    "si": "TPPI",
    "fi": "TPPI",
    "di": "NTPPI",
    "=": "EQ",
}


def random_intervals(count: int, random: Random) -> list[list[int]]:
    return [sorted(random.sample(range(POINTS_PER_INTERVAL * count), 2)) for _ in range(count)]


def relation_between(first: Sequence[int], second: Sequence[int]) -> str:
    return next(name for name in AS_REGIONS if all(smt_peer.conditions(name, first, second)))


def around_intervals(
    calculus: str, variables: int, degree: float, label_size: float, random: Random
) -> qcalc.Network:
    """A label has the true relation, and each other with the chance that gives that mean size."""
    network = qcalc.Network(qcalc.load_calculus(calculus), range(variables))
    names = network.calculus.base_relations
    chance = (label_size - 1) / (len(names) - 1)
    intervals = random_intervals(variables, random)
    pairs: set[tuple[int, ...]] = set()
    while len(pairs) < variables * degree / 2:
        pairs.add(tuple(sorted(random.sample(range(variables), 2))))
    for u, v in sorted(pairs):
        true = relation_between(intervals[u], intervals[v])
        others = [name for name in names if random.random() < chance]
        network.add(u, [AS_REGIONS[true] if calculus == "rcc8" else true, *others], v)
    return network
