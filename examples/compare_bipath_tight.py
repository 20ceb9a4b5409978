"""Loose against tight reasoning in a combination, across the phase transition.

It extends section 5 of Westphal and Wölfl. Each network is closed, and then searched with each
kind of split. "Base" splits until every pair has a base relation, as in the paper. "Tractable"
splits into the calculus's split set, and stops there if closure is promised to decide that set.

Times, nodes and dead ends are means for a network. The nodes of a search are its root and every
branch that it tries. A dead end is a branch that closure refutes.
"""

import argparse
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from random import Random
from statistics import mean

import attrs
from _report import Panel, print_table, save_plot

import qcalc
from qcalc import Calculus, Network, Relation, Result, Status
from qcalc.algebra.calculus import as_calculus
from qcalc.model.network import calculus_of

CLOSURES = {"tight": "dense", "bipath": "bipath"}
SEARCHES = {"tight": "backtrack", "bipath": "bipath"}
FIRST_DEGREE = 2
POOL_VARIABLES = 200  # hard labels are picked from a complete network of this size


@dataclass
class Sample:
    """The results for the networks of one size and degree, by task and by kind of reasoning."""

    size: int
    degree: float
    results: dict[str, dict[str, list[Result]]]

    def verdicts(self) -> list[set[bool]]:
        """For each network, whether it is inconsistent, by each run that can tell."""
        closures = self.results["closure"].values()
        searches = [runs for task in self.searches() for runs in self.results[task].values()]
        verdicts: list[set[bool]] = [set() for _ in searches[0]]
        for runs in searches:
            for told, result in zip(verdicts, runs, strict=True):
                if result.status is not Status.UNKNOWN:
                    told.add(refutes(result))
        for runs in closures:
            for told, result in zip(verdicts, runs, strict=True):
                if refutes(result):
                    told.add(True)
        return verdicts

    def searches(self) -> list[str]:
        return [task for task in self.results if task != "closure"]

    def inconsistent(self) -> int:
        return self.verdicts().count({True})

    def undecided(self) -> int:
        return self.verdicts().count(set())

    def caught(self, kind: str) -> int:
        return sum(map(refutes, self.results["closure"][kind]))

    def milliseconds(self, task: str, kind: str) -> float:
        return 1000 * mean(result.seconds for result in self.results[task][kind])

    def mean_count(self, task: str, kind: str, name: str) -> float:
        return float(mean(result.stats.get(name, 0) for result in self.results[task][kind]))

    def stopped(self, task: str, kind: str) -> int:
        return sum(result.status is Status.UNKNOWN for result in self.results[task][kind])


def refutes(result: Result) -> bool:
    return result.status is Status.INCONSISTENT


@cache
def hard_labels(calculus: Calculus, min_size: int) -> list[Relation]:
    """A uniform sample of the products that lie in no split set, and are not too small."""
    splits = [calculus.sets[name] for name in calculus.splits if name in calculus.sets]
    [pool] = qcalc.generate(calculus, POOL_VARIABLES, POOL_VARIABLES - 1, model="P")
    large = (c.relation for c in pool if len(c.relation) >= min_size)
    labels = [label for label in large if not any(label in split for split in splits)]
    if not labels:
        sys.exit(f"Found no hard label in {calculus.name}; lower --min-size, or use --labels any.")
    return labels


def draw_networks(
    calculus: Calculus, size: int, degree: float, options: argparse.Namespace
) -> list[Network]:
    """Every label is a product of one label for each component, so that bipath can state it."""
    networks = qcalc.generate(
        calculus, size, degree, model="P", count=options.networks, seed=options.seed
    )
    if options.labels == "any":
        return list(networks)
    labels = hard_labels(calculus, options.min_size)
    return [relabelled(network, labels) for network in networks]


def relabelled(network: Network, labels: list[Relation]) -> Network:
    random = Random(network.name)  # which has the size, the degree, the seed and a number
    twin = Network(network.calculus, network.variables)
    for constraint in network:
        twin.add(constraint.source, random.choice(labels), constraint.target)
    return twin


def without_promises(networks: list[Network]) -> list[Network]:
    """With a promise, search would stop at the stated pairs. Without, it has to fix them all."""
    calculus = as_calculus(attrs.evolve(calculus_of(networks[0]), promises=()))
    twins = [network.copy() for network in networks]
    for twin in twins:
        twin.calculus = calculus
    return twins


def ask_each(ask: Callable[[Network], Result], networks: list[Network]) -> list[Result]:
    ask(Network(networks[0].calculus, range(3)))  # compiles the calculus, which is not to be timed
    return list(map(ask, networks))


def measure(calculus: Calculus, size: int, degree: float, options: argparse.Namespace) -> Sample:
    networks = draw_networks(calculus, size, degree, options)
    results = {
        "closure": {
            kind: ask_each(partial(qcalc.close, method=method, labels=False), networks)
            for kind, method in CLOSURES.items()
        }
    }
    searches = {"base": ("base", without_promises(networks))}
    if (split := options.split or calculus.splits[0]) != "base":
        searches["tractable"] = (split, networks)
    for task, (split, searched) in searches.items():
        solve = partial(qcalc.solve, split=split, max_nodes=options.max_nodes)
        results[task] = {
            kind: ask_each(partial(solve, method=method), searched)
            for kind, method in SEARCHES.items()
        }
    sample = Sample(size, degree, results)
    if {True, False} in sample.verdicts():
        sys.exit(f"The methods disagree on a network of {size} variables and degree {degree:g}.")
    return sample


def sweep(calculus: Calculus, size: int, options: argparse.Namespace) -> Iterator[Sample]:
    """Unless degrees are given, it goes on until even bipath refutes every network."""
    for degree in options.degrees or range(FIRST_DEGREE, size, options.step):
        sample = measure(calculus, size, degree, options)
        yield sample
        if not options.degrees and sample.caught("bipath") == options.networks:
            return


def print_closures(samples: list[Sample], networks: int) -> None:
    headings = ["n", "degree", "inconsistent", "undecided"]
    headings += [f"{kind} {what}" for what in ("catches", "ms") for kind in CLOSURES]
    rows = [
        [
            *(s.size, f"{s.degree:g}", s.inconsistent(), s.undecided()),
            *(s.caught(kind) for kind in CLOSURES),
            *(s.milliseconds("closure", kind) for kind in CLOSURES),
        ]
        for s in samples
    ]
    print_table(f"Closure: counts among {networks} networks, and mean times", headings, rows)
    if inconsistent := sum(sample.inconsistent() for sample in samples):
        for kind in CLOSURES:
            caught = sum(sample.caught(kind) for sample in samples)
            share = f"{caught:,} of {inconsistent:,} ({caught / inconsistent:.1%})"
            print(f"In all, {kind} closure catches {share} inconsistent networks.")


def print_searches(samples: list[Sample], task: str, networks: int) -> None:
    headings = ["n", "degree"]
    headings += [f"{kind} {what}" for what in ("ms", "nodes", "dead ends") for kind in SEARCHES]
    rows = [
        [
            *(s.size, f"{s.degree:g}"),
            *(s.milliseconds(task, kind) for kind in SEARCHES),
            *(f"{s.mean_count(task, kind, 'nodes'):,.0f}" for kind in SEARCHES),
            *(f"{s.mean_count(task, kind, 'conflicts'):,.1f}" for kind in SEARCHES),
        ]
        for s in samples
    ]
    print_table(f"{task.capitalize()} splits: means over {networks} networks", headings, rows)
    for kind in SEARCHES:
        if stopped := sum(sample.stopped(task, kind) for sample in samples):
            print(f"{stopped} {kind} searches reached --max-nodes; their work so far counts.")


def panels(samples: list[Sample], networks: int) -> list[Panel]:
    times: dict[str, dict[float, float]] = defaultdict(dict)
    nodes: dict[str, dict[float, float]] = defaultdict(dict)
    shares: dict[str, dict[float, float]] = defaultdict(dict)
    several_sizes = len({sample.size for sample in samples}) > 1
    for s in samples:
        size = f", n = {s.size}" if several_sizes else ""
        shares[f"inconsistent, of all{size}"][s.degree] = 100 * s.inconsistent() / networks
        for kind in CLOSURES:
            if s.inconsistent():
                share = 100 * s.caught(kind) / s.inconsistent()
                shares[f"caught by {kind}, of those{size}"][s.degree] = share
            for task in s.results:
                times[f"{kind}, {task}{size}"][s.degree] = s.milliseconds(task, kind)
            for task in s.searches():
                nodes[f"{kind}, {task}{size}"][s.degree] = s.mean_count(task, kind, "nodes")
    return [
        Panel("Time", "degree", "mean ms", times, log=True),
        Panel("Nodes", "degree", "mean nodes", nodes, log=True),
        Panel("What closure catches", "degree", "% of networks", shares),
    ]


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("-c", "--calculus", default="rcc8_qs", help="a bundled combination, or the path of one")
    add("--sizes", type=int, nargs="+", default=[80], help="numbers of variables")
    add("--degrees", type=float, nargs="+", help="default: from 2 until closure refutes all")
    add("--step", type=int, default=1, help="between the default degrees")
    summary = "products outside every split set, or any products, as in the paper"
    add("--labels", choices=("hard", "any"), default="hard", help=summary)
    add("--min-size", type=int, default=1, help="the fewest base relations in a hard label")
    add("--split", help="the tractable split set; default: the calculus's first")
    add("--networks", type=int, default=50, help="of each size and degree")
    add("--max-nodes", type=int, default=100_000, help="for each search")
    add("--seed", type=int, default=0)
    add("--plot", default="bipath_tight.png")
    options = parser.parse_args()
    if min(options.sizes) <= FIRST_DEGREE or options.step < 1:
        parser.error(f"a size is more than {FIRST_DEGREE}, and the step 1 or more")
    if options.min_size > 1 and options.labels != "hard":
        parser.error("--min-size needs --labels hard")
    return options


def main() -> None:
    options = parse_options()
    try:
        calculus = qcalc.load_calculus(options.calculus)
        samples = [sample for size in options.sizes for sample in sweep(calculus, size, options)]
    except qcalc.QcalcError as error:
        sys.exit(str(error))
    print_closures(samples, options.networks)
    for task in samples[0].searches():
        print_searches(samples, task, options.networks)
    print("All verdicts agree.")
    save_plot(options.plot, *panels(samples, options.networks))


if __name__ == "__main__":
    main()
