"""Dtrees of Allen networks on four kinds of graph (Huang, Li and Renz 2013, sections 6.1 to 6.3).

A compact encoding keeps the triples of variables that lie within a leaf of the dtree. The dead ends
are those of qcalc's default search, and stand in for the paper's solving times.
"""

import argparse
from collections.abc import Hashable, Iterator
from itertools import combinations
from math import comb
from typing import NamedTuple

from _closed import benchmarks
from _estimates import grouped, median
from _plots import Curves, lines, save_plot
from _report import parse_with_outputs, positive, print_table, run_experiment, save_csv

import qcalc

GRAPHS = ["random", "small-world", "power-law", "chain"]
CHAIN_WIDTH = 26  # the paper's chains have treewidths of 24 to 28
CLAIMS = {
    "cutset": "Figure 11a: smaller on small-world graphs than on random ones, and on power-law "
    "graphs smaller still.",
    "height": "Figure 11b: slightly lower on small-world and power-law graphs than on random ones.",
    "dead_ends": "Figures 10 and 12: all three are far easier than random graphs.",
    "triples": "Figure 6a: on random graphs, a compact encoding has about half the clauses.",
}
TITLES = {
    "cutset": "largest cutset",
    "height": "height",
    "dead_ends": "dead ends",
    "triples": "% of triples kept",
    "triples_once_closed": "% kept on the closed graph",
}


class Run(NamedTuple):
    network: str
    graph: str
    variables: int
    cutset: int
    height: int
    dead_ends: int
    triples: float
    triples_once_closed: float


def triples_kept(tree: qcalc.Dtree[Hashable]) -> float:
    kept = {frozenset(t) for leaf in tree.leaves() for t in combinations(leaf.variables, 3)}
    return 100 * len(kept) / comb(len(tree.variables), 3)


def measure(graph: str, size: int, options: argparse.Namespace) -> Iterator[Run]:
    width = CHAIN_WIDTH if graph == "chain" else None
    for network, closed in benchmarks(
        size, options.degree, options.networks, options.seed, graph, width
    ):
        tree = qcalc.dtree(network)
        yield Run(
            network.name,
            graph,
            size,
            cutset=max(len(node.cutset) for node in tree.nodes()),
            height=tree.height,
            dead_ends=qcalc.solve(network).stats.get("conflicts", 0),
            triples=triples_kept(tree),
            triples_once_closed=triples_kept(qcalc.dtree(closed)),
        )


def panel(runs: list[Run], field: str) -> Curves:
    curves = lines(
        runs,
        series=lambda r: r.graph,
        x=lambda r: r.variables,
        y=lambda sample: median(getattr(r, field) for r in sample),
    )
    title = TITLES[field]
    return Curves(title.capitalize(), title, "variables", curves, claim=CLAIMS.get(field, ""))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=positive, nargs="+", default=[50, 75, 100])
    parser.add_argument("--degree", type=float, default=10)
    parser.add_argument("--networks", type=positive, default=5, help="of each graph and size")
    options = parse_with_outputs(parser, "dtrees")
    if min(options.sizes) < 3:
        parser.error("a size is 3 or more")

    runs = [run for g in GRAPHS for size in options.sizes for run in measure(g, size, options)]
    rows = [
        [*key, *(f"{median(getattr(r, field) for r in sample):,.0f}" for field in TITLES)]
        for key, sample in grouped(runs, lambda r: (r.graph, r.variables)).items()
    ]
    title = f"Degree {options.degree:g}: medians and quartiles of {options.networks} networks"
    print_table(title, ["graph", "n", *TITLES.values()], rows)
    print("In the paper:", *(f"{TITLES[field]}: {c}" for field, c in CLAIMS.items()), sep="\n  ")
    save_csv(options.csv, runs)
    panels = [panel(runs, field) for field in TITLES]
    save_plot(options.plot, title, panels[:3], panels[3:])


if __name__ == "__main__":
    run_experiment(main)
