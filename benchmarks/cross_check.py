"""Proves the verdicts of random networks near the phase transition, in each binary calculus.

Every proof is checked, and another method with random options must come to the same verdict.
"""

import argparse
import os
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from random import Random
from time import monotonic
from typing import Any, NamedTuple

import qcalc
from qcalc import Status
from qcalc.algebra.calculus import definition_of
from qcalc.engine.dispatch import SOLVE
from qcalc.engine.needs import meets

SIZES = (10, 25, 60, 150)  # variables
# They get the model H too, which has only labels that closure does not decide.
WITH_HARD_LABELS = ("allen", "rcc8")
# The degree moves towards the transition by a factor that starts wide and narrows to the second.
FIRST_FACTOR = 1.5
LAST_FACTOR = 1.04
FIRST_DEGREE = 5
# Labels have about this share of the base relations. It shrinks while no verdict comes in time.
FIRST_SHARE = 0.5
SHRINKING = 0.6
SMALLEST_LABELS = {"A": 1, "H": 2.5}  # their mean size, by model
MAX_SAT_CELLS = 200_000  # variables cubed times base relations squared; beyond it SAT is too slow
COLUMNS = ("networks", "refuted", "by search", "undecided", "compared", "failures")


class Task(NamedTuple):
    calculus: str
    model: str
    variables: int


def other_way(network: qcalc.Network, random: Random) -> dict[str, Any]:
    """A method that fits, with a random choice for each option that it declares."""
    calculus = network.calculus
    fitting = [
        name
        for name, method in SOLVE.methods.items()
        if meets(definition_of(calculus), method.needs)
    ]
    cells = len(network.variables) ** 3 * len(calculus.base_relations) ** 2
    unfit = ["bipath", *(["sat"] if cells > MAX_SAT_CELLS else [])]  # labels are no products
    method = SOLVE.methods[random.choice([name for name in fitting if name not in unfit])]
    options: dict[str, Any] = {"method": method.name}
    if method.splits_labels:
        options["split"] = random.choice(calculus.splits)
    for option in method.options:
        if choices := [
            c for c, needs in option.choices.items() if meets(definition_of(calculus), needs)
        ]:
            options[option.name] = random.choice(choices)
        elif option.counts:
            options[option.name] = random.randint(2, 4)
    return options


def check(
    network: qcalc.Network, method: str, limit: float, random: Random, counts: Counter[str]
) -> Status:
    threads = random.choice([1, 1, 2])
    result = qcalc.solve(network, method=method, proof=True, timeout=limit, threads=threads)
    if result.status is Status.UNKNOWN:
        counts["undecided"] += 1
        return result.status
    counts["networks"] += 1
    proof = result.proof or ""
    verification = qcalc.verify(network, proof)
    if verification.status is not result.status:
        print(f"FAILURE on {network}: {result.status}, but {verification.fault}")
        counts["failures"] += 1
    counts["refuted"] += result.status is Status.INCONSISTENT
    counts["by search"] += (
        result.stats.get("conflicts", 0) > 0 and result.status is Status.INCONSISTENT
    )
    options = other_way(network, random)
    other = qcalc.solve(network, timeout=limit / 4, **options).status
    counts["compared"] += other is not Status.UNKNOWN
    if other not in (result.status, Status.UNKNOWN):
        print(f"FAILURE on {network}: {result.status}, but {other} with {options}")
        counts["failures"] += 1
    return result.status


def run_task(options: argparse.Namespace, task: Task) -> Counter[str]:
    """A refuted network makes the next one sparser, and a solved one makes it denser."""
    random = Random(f"{task} {options.seed}")
    calculus = qcalc.load_calculus(task.calculus)
    counts = Counter[str]()
    degree: float = FIRST_DEGREE
    factor = FIRST_FACTOR
    share = FIRST_SHARE
    previous = None
    deadline = monotonic() + options.seconds
    while monotonic() < deadline:
        label_size = max(SMALLEST_LABELS[task.model], share * len(calculus.base_relations))
        seed = random.randrange(1 << 30)
        [network] = qcalc.generate(
            calculus, task.variables, degree, label_size, model=task.model, seed=seed
        )
        status = check(network, options.method, options.limit, random, counts)
        if status is Status.UNKNOWN or (degree == task.variables - 1 and status is previous):
            share *= SHRINKING
            continue
        if previous not in (None, status):
            factor = max(LAST_FACTOR, factor**0.5)
        previous = status
        degree *= 1 / factor if status is Status.INCONSISTENT else factor
        degree = min(degree, task.variables - 1)
    return counts


def main() -> int:
    names = [name for name in qcalc.bundled_calculi() if qcalc.load_calculus(name).arity == 2]
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--calculi", nargs="+", choices=names, default=names)
    add("--sizes", nargs="+", type=int, default=SIZES, metavar="VARIABLES")
    add("--seconds", type=float, default=10, help="for each calculus and size")
    add("--limit", type=float, default=2, metavar="SECONDS", help="for solving one network")
    add("--seed", type=int, default=0)
    provers = [name for name, method in SOLVE.methods.items() if method.proves]
    add("--method", choices=["auto", *provers], default="auto", help="whose proofs are checked")
    options = parser.parse_args()
    needs = SOLVE.methods[options.method].needs if options.method in provers else ()
    tasks = [
        Task(name, model, size)
        for name in options.calculi
        if meets(definition_of(qcalc.load_calculus(name)), needs)
        for model in ("AH" if name in WITH_HARD_LABELS else "A")
        for size in options.sizes
    ]
    totals = Counter[str]()
    print("calculus", "model", "size", *COLUMNS, sep="\t")
    with ProcessPoolExecutor(os.cpu_count()) as pool:
        for task, counts in zip(tasks, pool.map(partial(run_task, options), tasks), strict=True):
            totals.update(counts)
            print(*task, *(counts[column] for column in COLUMNS), sep="\t", flush=True)
    print("all", "", "", *(totals[column] for column in COLUMNS), sep="\t")
    return 1 if totals["failures"] else 0


if __name__ == "__main__":
    sys.exit(main())
