"""Combined calculi and calculi of many base relations."""

from itertools import islice

from harness import Bench, expect

import qcalc


def tight(bench: Bench) -> None:
    drawn = qcalc.generate("rcc8_qs", 300, 2, model="P", count=10_000, seed=bench.fresh or 0)
    consistent = (n for n in drawn if qcalc.solve(n).status is qcalc.Status.CONSISTENT)
    path = bench.write("tight", islice(consistent, 3))
    ours, theirs = bench.race(
        "3 of P(300, 2)", ["solve", "-c", "rcc8_qs", path], ["c", "-C", "rcc8+point", path]
    )
    bench.at_least("tight solving of consistent networks", theirs / ours, 10)


def many_relations(bench: Bench) -> None:
    opra2 = str(bench.corpus / "gqr/opra2.spec")
    for ours, theirs, (n, d, size, count) in [
        (opra2, "opra2", (30, 4, 24, 20)),
        ("rectangle", "allen+allen", (20, 5, 40, 20)),
    ]:
        networks = qcalc.generate(ours, n, d, size, count=count, seed=bench.fresh or 0)
        path = bench.write(theirs, networks)
        name = f"{count} of A({n}, {d}, {size})"
        mine, other = bench.race(name, ["solve", "-c", ours, path], ["c", "-C", theirs, path])
        bench.at_least(f"solve in {theirs}", other / mine, 2)


def block(bench: Bench) -> None:
    networks = qcalc.generate("block", 20, 6, 50, model="S", count=3, seed=bench.fresh or 0)
    timing = bench.qcalc("solve", "-c", "block", bench.write("block", networks), "--show")
    expect("block", timing.verdicts, "111")
    print(f"  3 of S(20, 6, 50), with scenarios: {timing.seconds:.2f} s")
    bench.at_most("memory for block", timing.megabytes, 1000, " MB")
