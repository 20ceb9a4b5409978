"""Very large sparse networks."""

import re
from random import Random

from harness import Bench, expect

import qcalc


def millions(bench: Bench) -> None:
    small, large = (bench.qcalc("solve", "-c", "rcc8", bench.map(n)) for n in (170_000, 1_700_000))
    for timing in (small, large):
        expect("map", timing.verdicts, "1")
        regions = timing.records[0]["variables"]
        print(f"  {regions:,} regions: {timing.seconds:.2f} s, {timing.megabytes:.0f} MB")
    bench.at_most("time for 1.77 million regions", large.seconds, 30, aim=10)
    bench.at_most("memory for them", large.megabytes, 2000, " MB", aim=1000)
    bench.at_most("time for ten times the regions", large.seconds / small.seconds, 15, "×")
    bench.at_most("memory for ten times the regions", large.megabytes / small.megabytes, 12, "×")


def nuts(bench: Bench) -> None:
    path = bench.corpus / "rdf/nuts.csp"
    ours = bench.qcalc("solve", "-c", "rcc8", path)
    theirs = bench.gqr("c", "-C", "rcc8", "-c", "horn", path, once=True)
    expect("nuts", ours.verdicts, theirs.verdicts)
    mine = ours.records[0]["seconds"]
    other = float(re.findall(r"processing time: ([\d.]+)", theirs.output)[0])
    print(f"  nuts, as each program reports it: qcalc {mine:.3f} s, GQR {other:.1f} s")
    bench.at_least("solving nuts", other / mine, 100)

    [graph] = qcalc.read_networks(path, "rcc8")
    hard, slowest = list(graph.calculus.sets["NP8"]), 0.0
    for seed in range(5):
        random, network = (
            Random(f"{bench.fresh}/{seed}"),
            qcalc.Network(graph.calculus, graph.variables),
        )
        for u, v in graph.pairs():
            network.add(u, random.choice(hard), v)
        relabelled = bench.write("nuts-np8", [network])
        timing = bench.qcalc("solve", "-c", "rcc8", relabelled)
        dense = bench.qcalc("solve", "-c", "rcc8", relabelled, "--method", "backtrack", once=True)
        expect("nuts from NP8", timing.verdicts, dense.verdicts)
        slowest = max(slowest, timing.seconds)
    bench.at_most("nuts relabelled from NP8, slowest of 5", slowest, 1)


def partition(bench: Bench) -> None:
    path = bench.map(100_000)
    methods = [["sparse"], *(["partition", "--placement", p] for p in ("BL", "MF", "MI", "BA"))]
    for method in methods:
        timing = bench.qcalc("solve", "-c", "rcc8", path, "--method", *method, threads=2)
        expect("map", timing.verdicts, "1")
        cost = f"{timing.seconds:.1f} s, {timing.megabytes:.0f} MB"
        print(f"  {' '.join(method)}: {cost}, {timing.records[0]['stats']}")
