"""Speed against robustness of tractable refinements (Wehner, Sioutis and Wolter 2023)."""

import argparse
from statistics import fmean

from _report import Panel, print_table, save_plot

import qcalc

HEURISTICS = ["static", "max", "min", "avg", "sum"]
LABEL_SIZES = {"allen": 6.5, "rcc8": 4}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--variables", type=int, default=30)
    parser.add_argument("--degrees", type=int, nargs="+", default=[5, 10, 15, 20, 25])
    parser.add_argument("--networks", type=int, default=5, help="for each degree")
    parser.add_argument(
        "--runs", type=int, default=20, help="of perturbations, for each refinement"
    )
    parser.add_argument("--plot", default="robust_or_fast.png")
    options = parser.parse_args()

    panels = []
    for calculus, size in LABEL_SIZES.items():
        networks = [
            network
            for degree in options.degrees
            for network in qcalc.generate(
                calculus, options.variables, degree, size, model="S", count=options.networks
            )
        ]
        rows, points = [], {}
        for heuristic in HEURISTICS:
            results = [
                qcalc.robustness(n, heuristic=heuristic, runs=options.runs) for n in networks
            ]
            nodes = fmean(result.stats["nodes"] for result in results)
            measures = (
                "withstood",
                "survived",
                "unaffected",
                "size",
                "chosen_size",
                "restrictiveness",
            )
            means = [
                fmean([x for r in results if (x := getattr(r, name)) is not None] or [0])
                for name in measures
            ]
            rows.append([heuristic, nodes, *means])
            points[heuristic] = {nodes: means[0]}
        headings = [
            "",
            "nodes",
            "withstood",
            "survived",
            "unaffected",
            "size",
            "chosen",
            "restrictive",
        ]
        print_table(f"{calculus}: means over {len(networks)} networks", headings, rows)
        panels.append(Panel(calculus, "visited nodes", "perturbations withstood", points))
    save_plot(options.plot, *panels)


if __name__ == "__main__":
    main()
