"""Full against compact SAT encodings of Allen networks (Huang, Li and Renz 2013, figure 6).

As in the paper, networks are closed first, and those that closure refutes are left out. Each is
then encoded twice: with the input's pairs alone, and with every pair that closure constrains.
"""

import argparse
import sys
from collections.abc import Iterator
from typing import NamedTuple

from _closed import Benchmark, benchmarks
from _estimates import grouped, median
from _plots import Curves, lines, save_plot
from _report import parse_with_outputs, positive, print_table, run_experiment, save_csv

import qcalc

ENCODINGS = ["support", "compact-support", "point", "compact-point"]
SIZE_CLAIM = "Figure 6a, 50 to 100 variables: a compact encoding has about half the clauses."
TIME_CLAIM = "Figure 6c: compact-point is the fastest encoding, and GQR's search is faster still."


class Run(NamedTuple):
    network: str
    variables: int
    graph: str
    method: str
    status: str
    clauses: int
    percent_of_full: float
    seconds: float  # with the encoding


def measure(benchmark: Benchmark) -> Iterator[Run]:
    name, size = benchmark.trimmed.name, len(benchmark.trimmed.variables)
    for graph, network in benchmark.by_graph().items():
        search = qcalc.solve(network, method="backtrack")
        clauses = {}
        for encoding in ENCODINGS:
            result = qcalc.solve(network, method="sat", sat_encoding=encoding)
            if result.status is qcalc.Status.UNKNOWN:
                sys.exit(f"{name}: {result.reason}")
            if result.status is not search.status:
                sys.exit(f"{name}: the encoding {encoding} gave another verdict.")
            count = clauses[encoding] = result.stats["clauses"]
            share = 100 * count / clauses[encoding.removeprefix("compact-")]
            yield Run(name, size, graph, encoding, result.status, count, share, result.seconds)
        yield Run(name, size, graph, "backtrack", search.status, 0, 0, search.seconds)


def print_runs(graph: str, runs: list[Run]) -> None:
    rows = [
        [
            *key,
            f"{median(r.clauses for r in sample).value:,.0f}" if sample[0].clauses else "",
            f"{median(r.percent_of_full for r in sample):.0f}" if sample[0].clauses else "",
            f"{median(r.seconds for r in sample):.3f}",
        ]
        for key, sample in grouped(runs, lambda r: (r.variables, r.method)).items()
    ]
    headings = ["n", "method", "clauses", "% of full", "seconds"]
    print_table(f"On the {graph}: medians (quartiles)", headings, rows)


def panels(graph: str, runs: list[Run]) -> list[Curves]:
    def panel(title: str, unit: str, field: str, methods: list[str], claim: str = "") -> Curves:
        curves = lines(
            (r for r in runs if r.method in methods),
            series=lambda r: r.method,
            x=lambda r: r.variables,
            y=lambda sample: median(getattr(r, field) for r in sample),
        )
        return Curves(f"{title}, {graph}", unit, "variables", curves, claim=claim, log=unit != "%")

    return [
        panel("Size", "clauses", "clauses", ENCODINGS),
        panel("Share of the full size", "%", "percent_of_full", ENCODINGS[1::2], SIZE_CLAIM),
        panel("Time", "seconds", "seconds", [*ENCODINGS, "backtrack"], TIME_CLAIM),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=positive, nargs="+", default=[20, 30, 40])
    parser.add_argument("--degree", type=float, default=9)
    parser.add_argument("--networks", type=positive, default=3, help="of each size")
    options = parse_with_outputs(parser, "encodings")

    runs = [
        run
        for size in options.sizes
        for benchmark in benchmarks(size, options.degree, options.networks, options.seed)
        for run in measure(benchmark)
    ]
    by_graph = grouped(runs, lambda r: r.graph)
    for graph, sample in by_graph.items():
        print_runs(graph, sample)
    print("In the paper:", SIZE_CLAIM, TIME_CLAIM, sep="\n  ")
    save_csv(options.csv, runs)
    title = f"A(n, {options.degree:g}, 6.5): medians and quartiles of {options.networks} networks"
    save_plot(options.plot, title, *(panels(*item) for item in by_graph.items()))


if __name__ == "__main__":
    run_experiment(main)
