"""Renz and Nebel's 20 heuristics and their combination (2001, tables 1 and 2, section 8).

The searches run as published: they split labels into disjoint parts, and branch on all pairs. The
defaults are those of the last column of table 1, whose counts are shown here as shares decided.
"""

import argparse
import sys
from typing import NamedTuple

from _estimates import Estimate, grouped, percentage
from _plots import Bars, Curves, Lines, save_plot
from _report import parse_with_outputs, positive, print_table, run_experiment, save_csv

import qcalc

SPLITS = ["H8", "C8", "Q8", "Bhat", "B"]
ORDERS = ["static/local", "static/global", "dynamic/local", "dynamic/global"]
SLOW_ORDER = "dynamic/global"
BEST_TWO = ["H8/static/global", "H8/dynamic/local"]

# Table 1: of 500 networks, those left undecided under each order. It omits the worst heuristics.
PAPER_SETTING = {"model": "H", "variables": 80, "degree": 14, "max_nodes": 10_000}
PAPER_UNDECIDED = {
    "H8": [331, 227, 217, 345],
    "C8": [373, 277, 412, 428],
    "Q8": [346, 239, 255, 368],
    "Bhat": [344, 249, 379],
}
PAPER_DECIDED = {
    f"{split}/{order}": 100 * (500 - undecided) / 500
    for split, counts in PAPER_UNDECIDED.items()
    for order, undecided in zip(ORDERS, counts, strict=False)
}
COMBINATION_CLAIM = (
    "Section 7, hard H networks of all sizes: 87% by the best one, 92% by two, 96% by any."
)


class Run(NamedTuple):
    network: str
    search: str
    status: str
    nodes: int

    def decides_within(self, nodes: float) -> bool:
        return self.status != "unknown" and self.nodes <= nodes


def heuristics(options: argparse.Namespace) -> list[str]:
    orders = [order for order in ORDERS if options.all_orders or order != SLOW_ORDER]
    return [f"{split}/{order}" for split in SPLITS for order in orders]


def measure(network: qcalc.Network, options: argparse.Namespace) -> list[Run]:
    def search(method: str, heuristic: str | None = None, as_published: bool = False) -> Run:
        result = qcalc.solve(
            network,
            method=method,
            heuristic=heuristic,
            as_published=as_published,
            max_nodes=options.max_nodes,
        )
        return Run(network.name, heuristic or method, result.status, result.stats["nodes"])

    runs = [
        *(search("backtrack", name, options.as_published) for name in heuristics(options)),
        search("portfolio", as_published=options.as_published),
        search("backtrack"),
        search("learn"),
    ]
    if len({run.status for run in runs} - {"unknown"}) > 1:
        sys.exit(f"The searches disagree on {network.name}.")
    return runs


def decided(runs: list[Run], searches: list[str], nodes: float) -> Estimate:
    """The share of the networks that one of the searches decides, with so many nodes for each."""
    by_network = grouped((r for r in runs if r.search in searches), lambda r: r.network)
    return percentage(any(r.decides_within(nodes) for r in rs) for rs in by_network.values())


def combinations(runs: list[Run], alone: dict[str, Estimate], nodes: int) -> dict[str, Estimate]:
    """Each has the same nodes in all, except that under "any" each heuristic has so many."""
    return {
        "best one": max(alone.values()),
        "best two": decided(runs, BEST_TWO, nodes / 2),
        "portfolio": decided(runs, ["portfolio"], nodes),
        "any": decided(runs, list(alone), nodes),
        "backtrack": decided(runs, ["backtrack"], nodes),
        "learn": decided(runs, ["learn"], nodes),
    }


def orders_of(alone: dict[str, Estimate]) -> list[str]:
    return [order for order in ORDERS if f"B/{order}" in alone]


def print_heuristics(title: str, alone: dict[str, Estimate], paper: dict[str, float]) -> None:
    def cell(name: str) -> str:
        return f"{alone[name]:.0f}" + (f" | {paper[name]:.0f}" if name in paper else "")

    orders = orders_of(alone)
    rows = ([split, *(cell(f"{split}/{order}") for order in orders)] for split in SPLITS)
    print_table(title + (" | the paper's table 1" if paper else ""), ["split set", *orders], rows)


def order_panel(order: str, alone: dict[str, Estimate], paper: dict[str, float]) -> Bars:
    names = {split: f"{split}/{order}" for split in SPLITS}
    return Bars(
        order,
        "% decided",
        {split: alone[name] for split, name in names.items()},
        {split: paper[name] for split, name in names.items() if name in paper},
        source="table 1",
        percent=True,
    )


def budget_panel(runs: list[Run], max_nodes: int) -> Curves:
    budgets = {max(1, round(max_nodes / 2**halvings)) for halvings in range(9)}
    searches = {split: f"{split}/static/global" for split in SPLITS}
    curves: Lines = {
        split: {float(nodes): decided(runs, [search], nodes) for nodes in budgets}
        for split, search in searches.items()
    }
    title = "static/global, by the limit"
    return Curves(title, "% decided", "nodes", curves, log_x=True, percent=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--model", choices=("H", "A"))
    add("--variables", type=positive)
    add("--degree", type=float)
    add("--max-nodes", type=positive, help="for each search")
    add("--networks", type=positive, default=20)
    add("--all-orders", action="store_true", help=f"also {SLOW_ORDER}, which is far slower")
    summary = "or in qcalc's way: parts may overlap, and only stated pairs are split"
    add("--as-published", action=argparse.BooleanOptionalAction, default=True, help=summary)
    parser.set_defaults(**PAPER_SETTING)
    options = parse_with_outputs(parser, "heuristics")

    model, n, d, nodes = options.model, options.variables, options.degree, options.max_nodes
    networks = qcalc.generate("rcc8", n, d, model=model, count=options.networks, seed=options.seed)
    runs = [run for network in networks for run in measure(network, options)]
    alone = {name: decided(runs, [name], nodes) for name in heuristics(options)}
    together = combinations(runs, alone, nodes)
    paper = PAPER_DECIDED if PAPER_SETTING.items() <= vars(options).items() else {}

    title = f"% of {options.networks} networks of {model}({n}, {d:g}, 4) decided in {nodes:,} nodes"
    title += ", with 95% intervals"
    print_heuristics(title, alone, paper)
    shares = [f"{share:.0f}" for share in together.values()]
    print_table("Combinations, and qcalc's own two searches", list(together), [shares])
    print("In the paper:", COMBINATION_CLAIM, sep="\n  ")
    save_csv(options.csv, runs)
    panels = [order_panel(order, alone, paper) for order in orders_of(alone)]
    combined = Bars(
        "Combinations; qcalc's own",
        "% decided",
        together,
        grey=True,
        percent=True,
        claim=COMBINATION_CLAIM,
    )
    save_plot(options.plot, title, panels[:3], [*panels[3:], budget_panel(runs, nodes), combined])


if __name__ == "__main__":
    run_experiment(main)
