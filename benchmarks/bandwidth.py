"""How near closure comes to the bandwidth of the caches, with each instruction set."""

import os
import time

import numpy as np
from harness import Bench

import qcalc
from qcalc.kernel import native


def read_rate(size: int) -> float:
    """Bytes a second, for a vectorised pass over an array of this size, again and again."""
    data, best = np.ones(size, np.uint8), float("inf")
    for _ in range(300):
        started = time.perf_counter()
        data.max()
        best = min(best, time.perf_counter() - started)
    return size / best


def bandwidth(bench: Bench) -> None:
    for calculus, label_bytes in (("rcc8", 1), ("allen", 2)):
        networks = list(qcalc.read_networks(bench.networks(f"dense-{calculus}"), calculus))
        row = label_bytes * len(networks[0].variables)
        ceiling = read_rate(row * len(networks[0].variables))
        for instructions in native.instruction_sets():
            os.environ["QCALC_INSTRUCTIONS"] = instructions
            runs = [
                [qcalc.close(network, labels=False) for _ in range(3)] for network in networks[:3]
            ]
            seconds = sum(min(result.seconds for result in results) for results in runs)
            # An edge's revision reads two rows in each of two directions.
            rate = 4 * row * sum(results[0].stats["revisions"] for results in runs) / seconds
            pace = f"{1000 * seconds / 3:.0f} ms a network, {rate / 1e9:.1f} GB/s"
            share = f"{rate / ceiling:.0%} of a plain read at {ceiling / 1e9:.0f} GB/s"
            print(f"  {calculus}, {instructions}: {pace}, {share}")
        del os.environ["QCALC_INSTRUCTIONS"]
