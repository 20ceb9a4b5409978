"""Loose against tight reasoning in a combination (Westphal and Wölfl, section 5).

Each network is closed, and then searched with each kind of split. "Base" splits until every pair
has a base relation, as in the paper. "Tractable" splits into the calculus's split set, and stops
there if closure is promised to decide that set.

The plot is over the degree, or over the sizes if there is one degree. The paper's figures 3 to 5
are over the sizes, with --labels any --degrees 2.

The nodes of a search are its root and every branch that it tries. A dead end is a branch that
closure refutes.
"""

import argparse
import sys
from collections.abc import Callable, Iterator
from functools import cache, partial
from random import Random
from typing import NamedTuple

from _estimates import grouped, mean, percentage
from _plots import Curves, Series, lines, save_plot
from _report import parse_with_outputs, positive, print_table, run_experiment, save_csv

import qcalc
from qcalc import Calculus, Network, Relation, Result

KINDS = ["tight", "bipath"]
BASE_SPLIT = "base"
FIRST_DEGREE = 2
POOL_VARIABLES = 200  # hard labels are picked from a complete network of this size

THRESHOLD_CLAIM = "Section 5: about half are consistent at 100 variables and degree 2.25."
TIME_CLAIMS = {
    "base splits": "Figure 3: tight is faster.",
    "closure": "Figure 4: closure is not what makes bipath slower.",
    "tractable splits": "Figure 5: bipath is the fastest of all, and tight takes nearly twice its "
    "time with base splits.",
}
NODE_CLAIMS = {"base splits": "Section 5: bipath is slower only because it searches more."}

Tasks = dict[tuple[str, str], Callable[[Network], Result]]  # by task and kind of reasoning


class Run(NamedTuple):
    network: str
    variables: int
    degree: float
    verdict: str  # of all the runs on this network together
    task: str
    kind: str
    status: str
    nodes: int
    dead_ends: int
    milliseconds: float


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


def relabelled(network: Network, labels: list[Relation]) -> Network:
    random = Random(network.name)  # which has the size, the degree, the seed and a number
    twin = Network(network.calculus, network.variables, name=network.name)
    for constraint in network:
        twin.add(constraint.source, random.choice(labels), constraint.target)
    return twin


def networks(
    calculus: Calculus, size: int, degree: float, options: argparse.Namespace
) -> Iterator[Network]:
    """Every label is a product of one label for each component, so that bipath can state it."""
    drawn = qcalc.generate(
        calculus, size, degree, model="P", count=options.networks, seed=options.seed
    )
    if options.labels == "any":
        return drawn
    return (relabelled(network, hard_labels(calculus, options.min_size)) for network in drawn)


def tasks_for(calculus: Calculus, options: argparse.Namespace) -> Tasks:
    close = partial(qcalc.close, labels=False)
    tasks: Tasks = {
        ("closure", "tight"): partial(close, method="dense"),
        ("closure", "bipath"): partial(close, method="bipath"),
    }
    solve = partial(qcalc.solve, max_nodes=options.max_nodes)
    searches = {"base splits": partial(solve, split=BASE_SPLIT, as_published=True)}
    if (split := options.split or calculus.splits[0]) != BASE_SPLIT:
        searches["tractable splits"] = partial(
            solve, split=split, as_published=options.as_published
        )
    for task, search in searches.items():
        tasks[task, "tight"] = partial(search, method="backtrack")
        tasks[task, "bipath"] = partial(search, method="bipath")
    for ask in tasks.values():
        ask(Network(calculus, range(3)))  # compiles the calculus, which is not to be timed
    return tasks


def verdict_of(network: Network, results: dict[tuple[str, str], Result]) -> str:
    """Where a calculus makes no promise, a closed scenario counts as a solution."""
    refuted = any(result.status == "inconsistent" for result in results.values())
    searches = (result for (task, _), result in results.items() if task != "closure")
    solved = any(result.status in ("consistent", "closed") for result in searches)
    if refuted and solved:
        sys.exit(f"The methods disagree on {network.name}.")
    return "inconsistent" if refuted else "consistent" if solved else "unknown"


def measure(network: Network, degree: float, tasks: Tasks) -> Iterator[Run]:
    results = {key: ask(network) for key, ask in tasks.items()}
    verdict = verdict_of(network, results)
    for (task, kind), result in results.items():
        yield Run(
            network.name,
            len(network.variables),
            degree,
            verdict,
            task,
            kind,
            result.status,
            nodes=result.stats.get("nodes", 0),
            dead_ends=result.stats.get("conflicts", 0),
            milliseconds=1000 * result.seconds,
        )


def select(runs: list[Run], task: str, kind: str) -> list[Run]:
    return [r for r in runs if (r.task, r.kind) == (task, kind)]


def caught(runs: list[Run], kind: str) -> int:
    return sum(r.status == "inconsistent" for r in select(runs, "closure", kind))


def sweep(calculus: Calculus, size: int, options: argparse.Namespace) -> Iterator[Run]:
    """Unless degrees are given, it goes on until even bipath closure refutes every network."""
    tasks = tasks_for(calculus, options)
    for degree in options.degrees or range(FIRST_DEGREE, size, options.step):
        drawn = networks(calculus, size, degree, options)
        runs = [run for network in drawn for run in measure(network, degree, tasks)]
        yield from runs
        if not options.degrees and caught(runs, "bipath") == options.networks:
            return


def by_point(runs: list[Run]) -> dict[tuple[int, str], list[Run]]:
    return grouped(runs, lambda r: (r.variables, f"{r.degree:g}"))


def means(runs: list[Run], task: str, field: str, spec: str) -> list[str]:
    samples = (select(runs, task, kind) for kind in KINDS)
    return [format(mean(getattr(r, field) for r in sample).value, spec) for sample in samples]


def print_closures(runs: list[Run], count: int) -> None:
    headings = ["n", "degree", "% consistent", "inconsistent", "undecided"]
    headings += [f"{kind} {what}" for what in ("catches", "ms") for kind in KINDS]
    rows = []
    for point, sample in by_point(runs).items():
        verdicts = [r.verdict for r in select(sample, "closure", "tight")]
        share = percentage(verdict == "consistent" for verdict in verdicts)
        counts = [verdicts.count("inconsistent"), verdicts.count("unknown")]
        counts += [caught(sample, kind) for kind in KINDS]
        times = means(sample, "closure", "milliseconds", ".2f")
        rows.append([*point, f"{share:.0f}", *counts, *times])
    print_table(f"Closure: counts among {count} networks, and mean times", headings, rows)
    inconsistent = sum(r.verdict == "inconsistent" for r in select(runs, "closure", "tight"))
    catches = ", ".join(f"{kind} {caught(runs, kind):,}" for kind in KINDS)
    print(f"Caught by closure, of {inconsistent:,} inconsistent networks in all: {catches}.")


def print_searches(runs: list[Run], task: str, count: int) -> None:
    headings = [f"{kind} {what}" for what in ("ms", "nodes", "dead ends") for kind in KINDS]
    rows = [
        [
            *point,
            *means(sample, task, "milliseconds", ",.2f"),
            *means(sample, task, "nodes", ",.0f"),
            *means(sample, task, "dead_ends", ",.1f"),
        ]
        for point, sample in by_point(runs).items()
    ]
    title = f"{task.capitalize()}: means over {count} networks"
    print_table(title, ["n", "degree", *headings], rows)
    for kind in KINDS:
        if stopped := sum(r.status == "unknown" for r in select(runs, task, kind)):
            print(f"{stopped} {kind} searches reached --max-nodes; their work so far counts.")


def panels(runs: list[Run], with_claims: bool) -> list[list[Curves]]:
    """A column for each task. Below its time are its nodes, or what closure catches."""
    sizes, degrees = {r.variables for r in runs}, {r.degree for r in runs}
    axis = "variables" if len(degrees) == 1 else "degree"

    def series(name: str, run: Run) -> Series:
        return (name, f"n = {run.variables}") if axis == "degree" and len(sizes) > 1 else name

    def x(run: Run) -> float:
        return run.variables if axis == "variables" else run.degree

    def cost(task: str, field: str, title: str, claims: dict[str, str]) -> Curves:
        curves = lines(
            by_task[task],
            series=lambda r: series(r.kind, r),
            x=x,
            y=lambda sample: mean(getattr(r, field) for r in sample),
        )
        claim = claims.get(task, "") if with_claims else ""
        return Curves(f"{task.capitalize()}: {title}", field, axis, curves, claim=claim)

    def refuted() -> Curves:
        by_closure = lines(
            by_task["closure"],
            series=lambda r: series(r.kind, r),
            x=x,
            y=lambda sample: percentage(r.status == "inconsistent" for r in sample),
        )
        by_search = lines(
            select(runs, "closure", "tight"),
            series=lambda r: series("all inconsistent", r),
            x=x,
            y=lambda sample: percentage(r.verdict == "inconsistent" for r in sample),
        )
        curves, claim = {**by_closure, **by_search}, THRESHOLD_CLAIM if with_claims else ""
        return Curves(
            "Closure: networks refuted", "% of all", axis, curves, claim=claim, percent=True
        )

    by_task = grouped(runs, lambda r: r.task)
    searches = [task for task in by_task if task != "closure"]
    return [
        [cost(task, "milliseconds", "time", TIME_CLAIMS) for task in by_task],
        [refuted(), *(cost(task, "nodes", "search", NODE_CLAIMS) for task in searches)],
    ]


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("-c", "--calculus", default="rcc8_qs", help="a bundled combination, or the path of one")
    add("--sizes", type=int, nargs="+", default=[80], help="numbers of variables")
    add("--degrees", type=float, nargs="+", help="default: from 2 until closure refutes all")
    add("--step", type=positive, default=1, help="between the default degrees")
    summary = "products outside every split set, or any products, as in the paper"
    add("--labels", choices=("hard", "any"), default="hard", help=summary)
    add("--min-size", type=int, default=1, help="the fewest base relations in a hard label")
    add("--split", help="the tractable split set; default: the calculus's first")
    summary = "make the tractable splits disjoint, and on all pairs"
    add("--as-published", action="store_true", help=summary)
    add("--networks", type=positive, default=50, help="of each size and degree")
    add("--max-nodes", type=positive, default=100_000, help="for each search")
    options = parse_with_outputs(parser, "bipath_tight")
    if min(options.sizes) <= FIRST_DEGREE:
        parser.error(f"a size is more than {FIRST_DEGREE}")
    if options.min_size > 1 and options.labels != "hard":
        parser.error("--min-size needs --labels hard")
    return options


def main() -> None:
    options = parse_options()
    calculus = qcalc.load_calculus(options.calculus)
    runs = [run for size in options.sizes for run in sweep(calculus, size, options)]
    print_closures(runs, options.networks)
    for task in dict.fromkeys(r.task for r in runs if r.task != "closure"):
        print_searches(runs, task, options.networks)
    like_the_paper = (calculus.name, options.labels) == ("rcc8_qs", "any")
    if like_the_paper:
        claims = (f"{task}: {claim}" for task, claim in TIME_CLAIMS.items())
        print("In the paper:", THRESHOLD_CLAIM, *claims, sep="\n  ")
    print("All verdicts agree.")
    save_csv(options.csv, runs)
    title = f"{calculus.name}, {options.labels} labels: means of {options.networks} networks"
    save_plot(options.plot, f"{title}, with 95% intervals", *panels(runs, like_the_paper))


if __name__ == "__main__":
    run_experiment(main)
