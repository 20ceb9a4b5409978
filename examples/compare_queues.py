"""Path consistency with three kinds of queue (Renz and Nebel 2001, figure 4).

The networks are from A(n, d, 4), at each degree from 8 to 11 in steps of a half. A revision takes
one edge from the queue, and composes its label with those of all its neighbours. The paper queues
paths, and qcalc edges. The approximate queue also puts off edges that say little.
"""

import argparse
from typing import NamedTuple

from _estimates import grouped, mean
from _plots import Curves, lines, save_plot
from _report import parse_with_outputs, positive, print_table, run_experiment, save_csv

import qcalc

QUEUES = ["unweighted", "approximate", "exact"]
DEGREES = [8, 8.5, 9, 9.5, 10, 10.5, 11]
CLAIM = "Figure 4: weights make closure about 10 times faster, and exact ones add little."


class Run(NamedTuple):
    network: str
    variables: int
    queue: str
    revisions: int
    milliseconds: float


def measure(network: qcalc.Network, queue: str) -> Run:
    result = qcalc.close(network, method="dense", queue=queue, labels=False)
    size = len(network.variables)
    return Run(network.name, size, queue, result.stats.get("revisions", 0), 1000 * result.seconds)


def panel(runs: list[Run], title: str, field: str) -> Curves:
    curves = lines(
        runs,
        series=lambda r: r.queue,
        x=lambda r: r.variables,
        y=lambda sample: mean(getattr(r, field) for r in sample),
    )
    return Curves(title, field, "variables", curves, claim=CLAIM)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=positive, nargs="+", default=[100, 250, 500, 1000])
    parser.add_argument("--networks", type=positive, default=10, help="of each size and degree")
    options = parse_with_outputs(parser, "queues")

    for queue in QUEUES:  # compiles the calculus, which is not to be timed
        measure(next(qcalc.generate("rcc8", 3, 2)), queue)
    runs = [
        measure(network, queue)
        for n in options.sizes
        for d in DEGREES
        for network in qcalc.generate("rcc8", n, d, 4, count=options.networks, seed=options.seed)
        for queue in QUEUES
    ]
    rows = [
        [*key, f"{mean(r.revisions for r in rs):,.0f}", f"{mean(r.milliseconds for r in rs):.1f}"]
        for key, rs in grouped(runs, lambda r: (r.variables, r.queue)).items()
    ]
    title = f"Closure: means of {len(DEGREES) * options.networks} networks, with 95% intervals"
    print_table(title, ["n", "queue", "revisions", "milliseconds"], rows)
    print("In the paper:", CLAIM, sep="\n  ")
    save_csv(options.csv, runs)
    panels = [panel(runs, "Work", "revisions"), panel(runs, "Time", "milliseconds")]
    save_plot(options.plot, title, panels)


if __name__ == "__main__":
    run_experiment(main)
