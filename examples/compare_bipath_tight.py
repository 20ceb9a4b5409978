"""Loose against tight reasoning in RCC8 with size: section 5 of Westphal and Wölfl.

Networks have product-form labels and degree 2. "Base" splits until every pair has a base relation,
as in the paper; "tractable" splits into (Ĥ8 × PA) ∩ B and stops there.
"""

import argparse
import sys
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from statistics import mean

from _report import Panel, print_table, save_plot

import qcalc

METHODS = {"tight": "backtrack", "bipath": "bipath"}


def tasks(method: str) -> dict[str, Callable[[qcalc.Network], qcalc.Result]]:
    return {
        "closure": partial(qcalc.close, method="dense" if method == "backtrack" else method),
        "base": partial(qcalc.solve, method=method, split="base", scenario=True),
        "tractable": partial(qcalc.solve, method=method, split="H8xPA"),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[50, 100, 200, 300])
    parser.add_argument("--degree", type=float, default=2)
    parser.add_argument("--networks", type=int, default=60, help="of each size")
    parser.add_argument("--plot", default="bipath_tight.png")
    options = parser.parse_args()

    rows = []
    milliseconds: dict[str, dict[str, dict[float, float]]] = defaultdict(lambda: defaultdict(dict))
    for n in options.sizes:
        networks = list(
            qcalc.generate("rcc8_qs", n, options.degree, model="P", count=options.networks)
        )
        verdicts = set()
        for task in ("closure", "base", "tractable"):
            times, nodes = [], []
            for name, method in METHODS.items():
                ask = tasks(method)[task]
                ask(networks[0])  # compiles the calculus
                results = [
                    (r.status, r.seconds, r.stats.get("nodes", 0)) for r in map(ask, networks)
                ]
                statuses, seconds, visited = zip(*results, strict=True)
                milliseconds[task][name][n] = 1000 * mean(seconds)
                times.append(1000 * mean(seconds))
                nodes.append(f"{mean(visited):,.1f}" if task != "closure" else "")
                if task != "closure":
                    verdicts.add(statuses)
            passed = sum(status is not qcalc.Status.INCONSISTENT for status in statuses)
            rows.append([n, task, passed, *times, *nodes])
        if len(verdicts) > 1:
            sys.exit(f"The methods disagree on a network of {n} variables.")

    headings = ["n", "task", "passed", "tight ms", "bipath ms", "tight nodes", "bipath nodes"]
    print_table(f"Means over {options.networks} networks", headings, rows)
    print("All verdicts agree.")
    panels = (Panel(task, "variables", "ms", lines) for task, lines in milliseconds.items())
    save_plot(options.plot, *panels)


if __name__ == "__main__":
    main()
