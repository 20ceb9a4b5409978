"""Full against compact SAT encodings of Allen networks (Huang, Li and Renz 2013, section 6.1).

As in the paper, networks are closed first, and those that closure refutes are left out.
"""

import argparse
import sys
from collections import defaultdict
from itertools import islice
from statistics import mean

from _report import Panel, print_table, save_plot

import qcalc

ENCODINGS = ["support", "compact-support", "point", "compact-point"]


def trimmed(network: qcalc.Network) -> qcalc.Network | None:
    """The same graph, with the labels that closure leaves."""
    closed = qcalc.close(network).network
    if closed is None:
        return None
    result = qcalc.Network(network.calculus, network.variables)
    for c in network:
        result.add(c.source, closed[c.source, c.target], c.target)
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[20, 30, 40])
    parser.add_argument("--degree", type=float, default=9)
    parser.add_argument("--networks", type=int, default=2, help="of each size")
    parser.add_argument("--plot", default="encodings.png")
    options = parser.parse_args()

    clauses: dict[str, dict[float, float]] = defaultdict(dict)
    seconds: dict[str, dict[float, float]] = defaultdict(dict)
    rows = []
    for n in options.sizes:
        drawn = map(trimmed, qcalc.generate("allen", n, options.degree, 6.5, count=10_000))
        networks = list(
            islice((network for network in drawn if network is not None), options.networks)
        )
        for encoding in ENCODINGS:
            results = [
                qcalc.solve(network, method="sat", sat_encoding=encoding) for network in networks
            ]
            if [r.status for r in results] != [qcalc.solve(network).status for network in networks]:
                sys.exit(f"The encoding {encoding} gave another verdict.")
            clauses[encoding][n] = mean(result.stats["clauses"] for result in results)
            seconds[encoding][n] = mean(result.seconds for result in results)
            share = clauses[encoding][n] / clauses[encoding.removeprefix("compact-")][n]
            rows.append(
                [n, encoding, f"{clauses[encoding][n]:,.0f}", f"{share:.0%}", seconds[encoding][n]]
            )

    print_table(
        "Means; time includes encoding", ["n", "encoding", "clauses", "of full", "seconds"], rows
    )
    save_plot(
        options.plot,
        Panel("Size", "variables", "clauses", clauses, log=True),
        Panel("Time", "variables", "seconds", seconds, log=True),
    )


if __name__ == "__main__":
    main()
