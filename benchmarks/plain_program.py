"""The integer program that is usual for decoding scores, as a peer for `best`.

It has a binary variable for each pair and label, and a row for each triangle and two labels.
"""

import time
from itertools import combinations, permutations, product

import highspy

import qcalc
from qcalc.model.network import position_of


def decode(network: qcalc.Network) -> tuple[float, float]:
    """The best total, and the seconds that HiGHS took. Each pair has the same base relations."""
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.silent()
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("mip_rel_gap", 0)
    chosen = {}
    for c in network:
        variable = highs.addBinary(obj=c.score or 0)
        chosen[c.source, c.relation, c.target] = variable
        chosen[c.target, c.relation.converse, c.source] = variable
    labels = list(dict.fromkeys(c.relation for c in network))
    for u, v in combinations(network.variables, 2):
        highs.addConstr(highs.qsum(chosen[u, label, v] for label in labels) == 1)
    for first, second in product(labels, labels):
        thirds = [label for label in labels if label <= first @ second]
        if len(thirds) == len(labels):
            continue
        for u, v, w in permutations(network.variables, 3):
            if position_of(network, u) < position_of(network, w):
                follows = highs.qsum(chosen[u, label, w] for label in thirds)
                highs.addConstr(chosen[u, first, v] + chosen[v, second, w] - follows <= 1)
    highs.setMaximize()  # type: ignore[no-untyped-call]
    started = time.perf_counter()
    highs.run()
    return highs.getObjectiveValue(), time.perf_counter() - started
