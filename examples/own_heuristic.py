"""A search heuristic of one's own, raced with qcalc's: branch where most hard labels meet."""

import argparse
from collections.abc import Iterator
from itertools import islice
from statistics import median

import numpy as np

import qcalc

RCC8 = qcalc.load_calculus("rcc8")
IS_HARD = np.ones(256, dtype=bool)  # by mask: closure alone may not decide such a label
IS_HARD[[relation.mask for relation in RCC8.sets["H8"]]] = False


def search(closure: qcalc.Closure, variables: list[object]) -> Iterator[bool]:
    """Yield for each node whether it is a solution."""
    hard = IS_HARD[closure.labels]
    yield not hard.any()
    crowding = hard.sum(axis=0)
    scores = hard * np.add.outer(crowding, crowding)
    a, b = (variables[i] for i in np.unravel_index(scores.argmax(), scores.shape))
    for part in closure.split(closure[a, b], "H8", disjoint=True):
        if closure.narrow(a, part, b):
            yield from search(closure, variables)
            closure.undo()
        else:
            yield False


def solve(network: qcalc.Network, max_nodes: int) -> tuple[str, int]:
    """Return the verdict, and the nodes visited."""
    closure = qcalc.Closure(network)
    visits = [False] if closure.refuted else search(closure, list(network.variables))
    for nodes, is_solution in enumerate(islice(visits, max_nodes), start=1):
        if is_solution:
            return "consistent", nodes
    return "inconsistent" if nodes < max_nodes else "unknown", nodes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--variables", type=int, default=30)
    parser.add_argument("--degree", type=float, default=11.5)
    parser.add_argument("--networks", type=int, default=30)
    parser.add_argument("--max-nodes", type=int, default=5000)
    options = parser.parse_args()

    size = options.variables, options.degree
    networks = list(qcalc.generate(RCC8, *size, model="H", count=options.networks))
    runs = {"own": [solve(network, options.max_nodes) for network in networks]}
    for method, heuristic in [("backtrack", "H8/static/global"), ("learn", None)]:
        results = (
            qcalc.solve(network, method=method, heuristic=heuristic, max_nodes=options.max_nodes)
            for network in networks
        )
        runs[heuristic or method] = [(result.status, result.stats["nodes"]) for result in results]

    for answers in zip(*runs.values(), strict=True):
        if len({verdict for verdict, _ in answers} - {"unknown"}) > 1:
            raise SystemExit("The verdicts differ.")
    for name, answers_of_one in runs.items():
        decided = sum(verdict != "unknown" for verdict, _ in answers_of_one)
        middle = median(nodes for _, nodes in answers_of_one)
        print(f"{name:>16}: {decided} of {len(networks)} decided, median {middle:.0f} nodes")


if __name__ == "__main__":
    main()
