"""Huang, Li and Renz's benchmarks: random Allen networks that closure does not refute."""

import sys
from itertools import islice
from typing import NamedTuple

import qcalc
from qcalc import Network

LABEL_SIZE = 6.5
DRAWS = 200  # for each network that is wanted


class Benchmark(NamedTuple):
    trimmed: Network  # the input's pairs, with the labels that closure leaves them
    closed: Network  # every pair that closure constrains

    def by_graph(self) -> dict[str, Network]:
        return {"input graph": self.trimmed, "closed graph": self.closed}


def benchmarks(
    size: int, degree: float, count: int, seed: int, graph: str = "random", width: int | None = None
) -> list[Benchmark]:
    drawn = qcalc.generate(
        "allen", size, degree, LABEL_SIZE, graph=graph, width=width, count=DRAWS * count, seed=seed
    )
    found = list(islice(filter(None, map(close, drawn)), count))
    if len(found) < count:
        sys.exit(f"Closure refutes nearly all {graph} networks of size {size}; lower --degree.")
    return found


def close(network: Network) -> Benchmark | None:
    closed = qcalc.close(network).network
    if closed is None:
        return None
    trimmed = Network(network.calculus, network.variables, name=network.name)
    for c in network:
        trimmed.add(c.source, closed[c.source, c.target], c.target)
    return Benchmark(trimmed, closed)
