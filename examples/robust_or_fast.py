"""Speed against robustness of tractable refinements (Wehner, Sioutis and Wolter 2023).

The searches run as published: they split labels into disjoint parts. The paper does not say how it
drew the scenarios that its networks hide, so RCC8 runs twice: with the model S, and with DC hidden
on every pair, which is a guess at theirs. Sizes count ordered pairs, as the paper's do.
"""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from _estimates import Estimate, grouped, mean
from _plots import Bars, save_plot
from _report import parse_with_outputs, positive, print_table, run_experiment, save_csv

import qcalc

HEURISTICS = ["static", "max", "min", "avg", "sum"]
LABEL_SIZES = {"allen": 6.5, "rcc8": 4}
TITLES = {
    "nodes": "nodes visited",
    "withstood": "perturbations withstood",
    "survived": "perturbations survived",
    "restrictiveness": "restrictiveness",
    "scenarios": "G-scenarios",
    "size": "size of the refinement",
    "chosen_size": "size of a chosen part",
}


@dataclass(frozen=True)
class Experiment:
    name: str
    calculus: str
    variables: int
    degrees: list[int]
    source: str
    paper: dict[str, list[float]]  # for each measure to show, the means by heuristic, if given
    hidden: str | None = None


RCC8 = Experiment(
    "rcc8",
    "rcc8",
    30,
    [5, 10, 15, 20, 25],
    "table 4",
    {
        "nodes": [118.5, 127.5, 48.1, 76.5, 123.5],
        "withstood": [34.54, 34.3, 6.22, 10.69, 35.67],
        "size": [4217, 4305, 2477, 3210, 4264],
        "chosen_size": [3.14, 3.15, 1.74, 2.45, 3.15],
    },
)
EXPERIMENTS = [
    Experiment(
        "allen-scenarios",
        "allen",
        10,
        [2, 4, 6, 8],
        "tables 1 and 2",
        {
            "nodes": [],
            "scenarios": [2.3e6, 2.8e6, 24e3, 169e3, 4.8e6],
            "size": [520.33, 580.75, 456, 525.12, 549],
            "chosen_size": [3.66, 3.06, 1.61, 2.45, 3.71],
        },
    ),
    Experiment(
        "allen",
        "allen",
        30,
        [5, 10, 15, 20, 25],
        "table 3 and experiment 2",
        {
            "nodes": [],
            "withstood": [10.26, 10.44, 7.06, 8.09, 11.3],
            "survived": [2.42, 2.74, 0.66, 1.21, 3.05],
            "restrictiveness": [50.64, 21.17, 49.26, 32.81, 39.06],
        },
    ),
    RCC8,
    replace(RCC8, name="rcc8-dc", hidden="DC"),
]


class Run(NamedTuple):
    experiment: str
    network: str
    heuristic: str
    nodes: int
    withstood: float | None
    survived: float | None
    unaffected: float | None
    restrictiveness: float | None
    scenarios: int | None
    size: int
    chosen_size: float | None


def networks(experiment: Experiment, options: argparse.Namespace) -> Iterator[qcalc.Network]:
    for degree in experiment.degrees:
        yield from qcalc.generate(
            experiment.calculus,
            experiment.variables,
            degree,
            LABEL_SIZES[experiment.calculus],
            model="S",
            hidden=experiment.hidden,
            count=options.networks,
            seed=options.seed,
        )


def measure(experiment: Experiment, options: argparse.Namespace) -> Iterator[Run]:
    for network in networks(experiment, options):
        for heuristic in HEURISTICS:
            result = qcalc.robustness(
                network,
                heuristic=heuristic,
                as_published=options.as_published,
                runs=options.runs,
                seed=options.seed,
                count="scenarios" in experiment.paper,
            )
            yield Run(
                experiment.name,
                network.name,
                heuristic,
                result.stats["nodes"],
                result.withstood,
                result.survived,
                result.unaffected,
                result.restrictiveness,
                result.scenarios,
                2 * (result.size or 0),
                result.chosen_size,
            )


def means(runs: list[Run], field: str) -> dict[str, Estimate]:
    """By heuristic. A search that made no choice has no value for the measures of choices."""
    return {
        heuristic: mean([x for r in sample if (x := getattr(r, field)) is not None] or [0])
        for heuristic, sample in grouped(runs, lambda r: r.heuristic).items()
    }


def published(experiment: Experiment, field: str) -> dict[str, float]:
    return dict(zip(HEURISTICS, experiment.paper[field], strict=False))


def print_runs(experiment: Experiment, runs: list[Run]) -> None:
    rows = []
    for field in experiment.paper:
        ours = means(runs, field).values()
        spec = ",.0f" if field in ("size", "scenarios") else ".1f"
        cells = (f"{value:{spec}}\n± {high - value:{spec}}" for value, _, high in ours)
        rows.append([TITLES[field], *cells])
        if paper := published(experiment, field):
            rows.append(["in the paper", *(f"{value:{spec}}\n" for value in paper.values())])
    count = len(runs) // len(HEURISTICS)
    title = f"{experiment.name}: means over {count} networks of {experiment.variables} variables"
    source = f"; the paper's are from {experiment.source}" if experiment.source else ""
    print_table(f"{title}, with 95% intervals{source}", ["", *HEURISTICS], rows)


def panel(experiment: Experiment, runs: list[Run], field: str) -> Bars:
    return Bars(
        f"{experiment.name}: {TITLES[field]}",
        "mean, with 95% interval",
        means(runs, field),
        published(experiment, field),
        source=experiment.source,
        log=field == "scenarios",
    )


def resized(experiment: Experiment, options: argparse.Namespace) -> Experiment:
    """The paper's figures are dropped if the networks are not like its own."""
    variables = options.variables or experiment.variables
    degrees = options.degrees or experiment.degrees
    if (variables, degrees) == (experiment.variables, experiment.degrees):
        return experiment
    paper: dict[str, list[float]] = {field: [] for field in experiment.paper}
    return replace(experiment, variables=variables, degrees=degrees, source="", paper=paper)


def main() -> None:
    names = [experiment.name for experiment in EXPERIMENTS]
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    summary = "default: all; but allen-scenarios, which counts, only at its own size"
    add("--experiments", choices=names, nargs="+", help=summary)
    add("--variables", type=positive, help="default: as in the paper")
    add("--degrees", type=positive, nargs="+", help="default: as in the paper")
    add("--networks", type=positive, default=10, help="for each degree")
    add("--runs", type=positive, default=20, help="of perturbations, for each refinement")
    summary = "or in qcalc's way, in which parts may overlap"
    add("--as-published", action=argparse.BooleanOptionalAction, default=True, help=summary)
    options = parse_with_outputs(parser, "robust_or_fast")
    chosen = options.experiments or (names[1:] if options.variables or options.degrees else names)

    all_runs, rows = [], []
    for experiment in (resized(e, options) for e in EXPERIMENTS if e.name in chosen):
        runs = list(measure(experiment, options))
        print_runs(experiment, runs)
        all_runs += runs
        rows.append([panel(experiment, runs, field) for field in experiment.paper])
    save_csv(options.csv, all_runs)
    save_plot(options.plot, "Speed against robustness of tractable refinements", *rows)


if __name__ == "__main__":
    run_experiment(main)
