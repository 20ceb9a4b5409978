"""Renz and Nebel's 20 heuristics and their combination (2001, sections 6 and 7)."""

import argparse
import sys
from itertools import product
from typing import Any

from _report import Panel, print_table, save_plot

import qcalc

ORDERS = ["static/local", "static/global", "dynamic/local", "dynamic/global"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--variables", type=int, default=50)
    parser.add_argument("--degree", type=float, default=13)
    parser.add_argument("--networks", type=int, default=50)
    parser.add_argument("--max-nodes", type=int, default=2000)
    parser.add_argument("--plot", default="heuristics.png")
    options = parser.parse_args()

    rcc8 = qcalc.load_calculus("rcc8")
    networks = list(
        qcalc.generate(rcc8, options.variables, options.degree, model="H", count=options.networks)
    )
    known = [qcalc.solve(network).status for network in networks]

    def nodes_when_solved(**how: Any) -> list[int]:
        results = [qcalc.solve(network, max_nodes=options.max_nodes, **how) for network in networks]
        if any(
            r.status not in (k, qcalc.Status.UNKNOWN) for r, k in zip(results, known, strict=True)
        ):
            sys.exit(f"{how} gave another verdict.")
        return sorted(r.stats["nodes"] for r in results if r.status is not qcalc.Status.UNKNOWN)

    runs = {
        f"{split}/{order}": nodes_when_solved(method="backtrack", heuristic=f"{split}/{order}")
        for split, order in product(rcc8.splits, ORDERS)
    }
    others = {
        method: nodes_when_solved(method=method) for method in ("portfolio", "backtrack", "learn")
    }

    rows = ([split, *(len(runs[f"{split}/{order}"]) for order in ORDERS)] for split in rcc8.splits)
    title = f"Of {len(networks)} networks, solved within {options.max_nodes:,} nodes"
    print_table(title, ["split set", *ORDERS], rows)
    print_table("The same for other methods", list(others), [list(map(len, others.values()))])

    best = {
        split: max((runs[f"{split}/{order}"] for order in ORDERS), key=len) for split in rcc8.splits
    }
    lines = {
        name: {float(n): i + 1.0 for i, n in enumerate(nodes)}
        for name, nodes in (best | others).items()
    }
    save_plot(
        options.plot, Panel("Each split set at its best order", "nodes", "networks solved", lines)
    )


if __name__ == "__main__":
    main()
