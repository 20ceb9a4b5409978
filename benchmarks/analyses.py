"""The questions beyond yes and no."""

import operator
import sys
from collections.abc import Iterator
from functools import reduce as fold
from itertools import combinations, pairwise
from pathlib import Path
from random import Random

import numpy as np
import smt_peer
from drawn_intervals import random_intervals, relation_between
from drawn_maps import map_file
from harness import Bench, Timing, expect

import qcalc

INTERVALS = 130
QUESTIONS = 2000
CHECKED_LABELS = 10  # of a minimal network, by GQR


def explain(bench: Bench) -> None:
    for flaw in ("ring", "gap"):
        [run] = bench.medians(bench.qcalc("explain", "-c", "rcc8", map_file(bench, 100_000, flaw)))
        expect(flaw, run.verdicts, "0")
        statements = len(run.records[0]["constraints"])
        bench.at_most(f"explaining a {flaw} of {statements} statements in the map", run.seconds, 10)


def count(bench: Bench) -> None:
    path = bench.write("five", [qcalc.Network(qcalc.load_calculus("allen"), range(5))])
    [run] = bench.medians(bench.qcalc("count", "-c", "allen", path))
    expect("five intervals", str(run.records[0]["count"]), "2244361")
    bench.at_most("counting the scenarios of five intervals", run.seconds, 2)


def reduce(bench: Bench) -> None:
    intervals = random_intervals(INTERVALS, Random(bench.seed))
    network = qcalc.Network(qcalc.load_calculus("allen"), range(INTERVALS))
    for (u, first), (v, second) in combinations(enumerate(intervals), 2):
        network.add(u, relation_between(first, second), v)
    [run] = bench.medians(bench.qcalc("reduce", "-c", "allen", bench.write("pairs", [network])))
    expect("the intervals", run.verdicts, "1")
    kept = run.records[0]["constraints"]
    points = np.ravel(intervals)
    if not np.array_equal(_order_of_ends(kept), points[:, None] <= points):
        sys.exit("WRONG ANSWER: the reduced network says less than the whole")
    bench.at_most(f"reducing {len(network):,} statements to {len(kept)}", run.seconds, 2)


def _order_of_ends(statements: list[tuple[str, str, list[str]]]) -> np.ndarray:
    """Which end point follows to be no later than which, by Warshall's algorithm."""
    no_later = np.eye(2 * INTERVALS, dtype=bool)
    no_later[np.arange(0, 2 * INTERVALS, 2), np.arange(1, 2 * INTERVALS, 2)] = True
    spans = list(combinations(range(4), 2))
    for source, target, [name] in statements:
        example = next(a + b for a in spans for b in spans if all(smt_peer.conditions(name, a, b)))
        ends = [2 * int(u) + side for u in (source, target) for side in (0, 1)]
        no_later[np.ix_(ends, ends)] |= np.less_equal.outer(example, example)
    for middle in range(len(no_later)):
        no_later |= no_later[:, middle, None] & no_later[middle]
    return no_later


def query(bench: Bench) -> None:
    time_questions(bench, "drawn questions", bench.write("questions", _questions(bench.seed)))


def time_questions(bench: Bench, what: str, path: Path) -> None:
    """The file is as ask_each.py takes it."""
    jobs = (bench.script("ask_each.py", path, release=release) for release in (False, True))
    now, before = bench.medians(*jobs)
    expect(what, now.verdicts, "1" * len(now.verdicts))
    each = [f"{1000 * run.seconds / len(now.verdicts):.2f} ms" for run in (now, before)]
    told = f"{len(now.verdicts):,} {what}, {each[0]} each against {each[1]}"
    bench.at_least(told, before.seconds / now.seconds, 4)


def _questions(seed: int) -> Iterator[qcalc.Network]:
    """Three paths that share only their ends. What all three allow is the answer."""
    random = Random(seed)
    rcc8 = qcalc.load_calculus("rcc8")
    paths = [[0, 1, 2, 3, 10], [0, 4, 5, 6, 10], [0, 7, 8, 9, 10]]
    drawn = 0
    while drawn < QUESTIONS:
        labels = [[rcc8[name] for name in random.choices(rcc8.base_relations, k=4)] for _ in paths]
        if answer := fold(operator.and_, (fold(operator.matmul, steps) for steps in labels)):
            network = qcalc.Network(rcc8, range(11), name=" ".join(answer))
            for path, steps in zip(paths, labels, strict=True):
                for (u, v), label in zip(pairwise(path), steps, strict=True):
                    network.add(u, label, v)
            drawn += 1
            yield network


def minimal(bench: Bench) -> None:
    [network] = qcalc.generate("allen", 100, 5, 6.5, seed=3 + bench.seed)
    arguments = ["minimal", "-c", "allen", bench.write("minimal", [network])]
    now, before = bench.medians(bench.qcalc(*arguments), bench.qcalc(*arguments, release=True))
    expect("minimal", now.verdicts, "1")
    _check_some_labels(bench, network, now)
    what = f"minimal labels, {now.seconds:.2f} s against {before.seconds:.1f} s"
    bench.at_least(what, before.seconds / now.seconds, 4)


def _check_some_labels(bench: Bench, network: qcalc.Network, run: Timing) -> None:
    """GQR must find a scenario for each base relation that is kept, and for no other."""
    trials = []
    expected = ""
    for source, target, label in Random(0).sample(run.records[0]["constraints"], CHECKED_LABELS):
        for name in network.calculus.base_relations:
            trials.append(network.copy())
            trials[-1].add(source, name, target)
            expected += str(int(name in label))
    path = bench.scratch / "trials.csp"
    qcalc.write_networks(path, trials)
    expect("minimal labels", expected, bench.gqr("c", "-C", "allen", "-c", "horn", path)().verdicts)
