"""The phase transition of RCC8 in the models A and H (Renz and Nebel 2001, figures 5 to 7).

The verdicts are those of qcalc's default search. The nodes, which stand in for the paper's times,
are those of its heuristic H8/static/global as published, up to 10,000.
"""

import argparse
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from _estimates import Estimate, grouped, median, percentage
from _plots import Curves, lines, save_plot
from _report import parse_with_outputs, positive, print_table, run_experiment, save_csv

import qcalc

DEGREES = {"A": range(6, 14), "H": range(9, 17)}
TRANSITION = {"A": "8 to 10", "H": "10 to 15"}  # figures 5 and 6
MISSED = {"A": "very few", "H": "many"}  # figure 7
MAX_NODES = 10_000
EFFORT = {
    "A": "Figure 5: the median time drops sharply at the transition.",
    "H": "Figure 6: the transition is far harder than that of the model A.",
}


class Run(NamedTuple):
    network: str
    model: str
    variables: int
    degree: int
    passes_closure: bool
    consistent: bool
    nodes: int


def measure(network: qcalc.Network, model: str, degree: int) -> Run:
    published = qcalc.solve(
        network,
        method="backtrack",
        heuristic="H8/static/global",
        as_published=True,
        max_nodes=MAX_NODES,
    )
    return Run(
        network.name,
        model,
        len(network.variables),
        degree,
        passes_closure=qcalc.close(network, labels=False).status != "inconsistent",
        consistent=qcalc.solve(network).status == "consistent",
        nodes=published.stats["nodes"],
    )


def consistent(runs: list[Run]) -> Estimate:
    return percentage(r.consistent for r in runs)


def missed(runs: list[Run]) -> Estimate:
    return percentage(r.passes_closure and not r.consistent for r in runs)


def nodes(runs: list[Run]) -> Estimate:
    return median(r.nodes for r in runs)


def crossing(by_degree: dict[int, list[Run]]) -> str:
    """The degree at which half of the networks are consistent, by interpolation."""
    shares = [(degree, consistent(runs).value) for degree, runs in by_degree.items()]
    for (degree, above), (_, below) in pairwise(shares):
        if above >= 50 > below:
            return f"{degree + (above - 50) / (above - below):.1f}"
    return "none in range"


def print_runs(title: str, runs: list[Run]) -> None:
    rows = []
    for (model, n), sample in grouped(runs, lambda r: (r.model, r.variables)).items():
        by_degree = grouped(sample, lambda r: r.degree)
        most_missed = max(map(missed, by_degree.values()))
        transition = [crossing(by_degree), TRANSITION[model]]
        closure = [f"{most_missed:.0f}", MISSED[model]]
        most_nodes = max(map(nodes, by_degree.values())).value
        rows.append([f"{model}({n}, d, 4)", *transition, *closure, f"{most_nodes:,.0f}"])
    headings = ["model", "half consistent at d", "figures 5, 6"]
    headings += ["% closed but inconsistent, at most", "figure 7", "median nodes, at most"]
    print_table(title, headings, rows)


def panels(model: str, runs: list[Run]) -> list[Curves]:
    def panel(title: str, unit: str, y: Callable[[list[Run]], Estimate], claim: str) -> Curves:
        curves = lines(runs, series=lambda r: f"n = {r.variables}", x=lambda r: r.degree, y=y)
        title, log = f"{model}(n, d, 4): {title}", y is nodes
        return Curves(title, unit, "degree d", curves, claim=claim, log=log, percent=not log)

    share = "% of networks, with 95% interval"
    transition = f"Figures 5 and 6: the transition is at {TRANSITION[model]}, and rises with n."
    return [
        panel("consistent", share, consistent, transition),
        panel("closed but inconsistent", share, missed, f"Figure 7: {MISSED[model]}."),
        panel("search", "median nodes, with quartiles", nodes, EFFORT[model]),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=positive, nargs="+", default=[20, 40, 70])
    parser.add_argument("--networks", type=positive, default=100, help="for each point")
    options = parse_with_outputs(parser, "phase_transition")

    runs = [
        measure(network, model, d)
        for model, degrees in DEGREES.items()
        for n in options.sizes
        for d in degrees
        for network in qcalc.generate(
            "rcc8", n, d, 4, model=model, count=options.networks, seed=options.seed
        )
    ]
    title = f"The phase transition of RCC8: {options.networks} networks for each size and degree"
    print_runs(title, runs)
    save_csv(options.csv, runs)
    by_model = grouped(runs, lambda r: r.model)
    save_plot(options.plot, title, *(panels(*item) for item in by_model.items()))


if __name__ == "__main__":
    run_experiment(main)
