"""The phase transition of RCC8 in the models A and H (Renz and Nebel 2001, section 5)."""

import argparse
from itertools import pairwise
from statistics import median

from _report import Panel, print_table, save_plot

import qcalc

DEGREES = {"A": range(6, 14), "H": range(9, 17)}


def crossing(shares: dict[float, float]) -> str:
    """The degree at which half of the networks are consistent, by interpolation."""
    for (low, above), (_, below) in pairwise(shares.items()):
        if above >= 50 > below:
            return f"{low + (above - 50) / (above - below):.1f}"
    return "none in range"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[20, 40, 70])
    parser.add_argument("--networks", type=int, default=100, help="for each point")
    parser.add_argument("--plot", default="phase_transition.png")
    options = parser.parse_args()

    consistent: dict[str, dict[float, float]] = {}
    missed: dict[str, dict[float, float]] = {}
    nodes: dict[str, dict[float, float]] = {}
    for model, degrees in DEGREES.items():
        for n in options.sizes:
            name = f"{model}({n}, d, 4)"
            consistent[name], missed[name], nodes[name] = {}, {}, {}
            for d in degrees:
                networks = list(
                    qcalc.generate("rcc8", n, d, 4, model=model, count=options.networks)
                )
                results = [qcalc.solve(network) for network in networks]
                solved = sum(result.status is qcalc.Status.CONSISTENT for result in results)
                closed = sum(qcalc.close(network).network is not None for network in networks)
                consistent[name][d] = 100 * solved / len(networks)
                missed[name][d] = 100 * (closed - solved) / len(networks)
                nodes[name][d] = median(result.stats["nodes"] for result in results)

    rows = (
        [
            name,
            crossing(consistent[name]),
            f"{max(missed[name].values()):.0f}%",
            f"{max(nodes[name].values()):.0f}",
        ]
        for name in consistent
    )
    headings = [
        "model",
        "half consistent at d",
        "closed but inconsistent, at most",
        "median nodes, at most",
    ]
    print_table(f"{options.networks} networks for each degree", headings, rows)
    save_plot(
        options.plot,
        Panel("Consistent", "degree", "%", consistent),
        Panel("Closed but inconsistent", "degree", "%", missed),
        Panel("Median nodes", "degree", "nodes", nodes, log=True),
    )


if __name__ == "__main__":
    main()
