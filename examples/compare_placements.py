"""The four placements of cut edges (Nikolaou and Koubarakis 2014, figures 2a and 2b).

The paper's maps are replaced by satisfiable RCC8 networks of base relations on a power-law graph,
unless files are given. Its method is completed to a tree decomposition, which makes it sound: a
bag is a part, or the variables that two groups of parts share with the others.
"""

import argparse
import sys
from collections.abc import Iterator
from typing import NamedTuple

from _estimates import grouped, median
from _plots import Curves, lines, save_plot
from _report import parse_with_outputs, positive, print_table, run_experiment, save_csv

import qcalc

PLACEMENTS = ["BL", "MF", "MI", "BA"]
CLAIMS = {
    "shared_constraints": "On partitioning: MI is meant to share the fewest constraints.",
    "largest_bag": "On partitioning: MF and BA are meant to balance the parts.",
    "revisions": "Figures 2a and 2b: BA and MF are the fastest.",
    "seconds": "Figure 2a, 42,750 regions: time falls as the parts grow in number, up to 512.",
}


class Run(NamedTuple):
    network: str
    parts: int
    placement: str
    status: str
    shared_constraints: int
    largest_bag: int
    revisions: int
    seconds: float


def networks(options: argparse.Namespace) -> Iterator[qcalc.Network]:
    for file in options.files:
        yield from qcalc.read_networks(file, options.calculus)
    if not options.files:
        yield from qcalc.generate(
            options.calculus or "rcc8",
            options.variables,
            options.degree,
            label_size=1,
            model="S",
            graph=options.graph,
            width=options.width,
            count=options.networks,
            seed=options.seed,
        )


def measure(network: qcalc.Network, options: argparse.Namespace) -> Iterator[Run]:
    name = network.name or str(network.file)
    known = qcalc.solve(network).status
    for parts in options.parts:
        for placement in PLACEMENTS:
            result = qcalc.solve(
                network,
                method="partition",
                parts=parts,
                placement=placement,
                threads=options.threads,
            )
            if result.status is qcalc.Status.UNKNOWN:
                sys.exit(f"{name}, {placement} with {parts} parts: {result.reason}")
            if result.status is not known:
                sys.exit(f"{name}: {placement} with {parts} parts gave another verdict.")
            yield Run(
                name,
                parts,
                placement,
                result.status,
                shared_constraints=result.stats.get("shared_constraints", 0),
                largest_bag=result.stats.get("largest_bag", 0),
                revisions=result.stats.get("revisions", 0),
                seconds=result.seconds,
            )


def words(field: str) -> str:
    return field.replace("_", " ")


def print_runs(title: str, runs: list[Run]) -> None:
    def cell(sample: list[Run], field: str) -> str:
        return format(
            median(getattr(r, field) for r in sample), ".2f" if field == "seconds" else ",.0f"
        )

    rows = [
        [*key, *(cell(sample, field) for field in CLAIMS)]
        for key, sample in grouped(runs, lambda r: (r.parts, r.placement)).items()
    ]
    print_table(title, ["parts", "placement", *map(words, CLAIMS)], rows)
    print("In the paper:", *CLAIMS.values(), sep="\n  ")


def panel(runs: list[Run], field: str) -> Curves:
    curves = lines(
        runs,
        series=lambda r: r.placement,
        x=lambda r: r.parts,
        y=lambda sample: median(getattr(r, field) for r in sample),
    )
    name = words(field)
    return Curves(name.capitalize(), name, "parts", curves, log_x=True, claim=CLAIMS[field])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("files", nargs="*", help="networks of your own, in place of generated ones")
    add("-c", "--calculus", help="default: that of the files, or rcc8")
    add("--parts", type=positive, nargs="+", default=[2, 8, 32, 128])
    add("--threads", type=positive, default=1)
    add("--variables", type=positive, default=2236, help="default: as the paper's map nuts")
    add("--degree", type=float, default=2.84, help="default: as the paper's map nuts")
    add("--graph", choices=("power-law", "small-world", "chain", "random"), default="power-law")
    add("--width", type=positive, help="the treewidth of a chain, at most")
    add("--networks", type=positive, default=5)
    options = parse_with_outputs(parser, "placements")

    measured = [list(measure(network, options)) for network in networks(options)]
    runs = [run for of_one in measured for run in of_one]
    if not runs:
        sys.exit("The files hold no network.")
    sample = f"medians and quartiles of {len(measured)} networks"
    title = f"Placements: {sample if len(measured) > 1 else runs[0].network}"
    print_runs(title, runs)
    save_csv(options.csv, runs)
    panels = [panel(runs, field) for field in CLAIMS]
    save_plot(options.plot, title, panels[:2], panels[2:])


if __name__ == "__main__":
    run_experiment(main)
