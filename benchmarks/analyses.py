"""Explanations, minimal labels and counting."""

from statistics import median

from harness import Bench, expect

import qcalc


def explain(bench: Bench) -> None:
    for flaw in ("ring", "gap"):
        timing = bench.qcalc("explain", "-c", "rcc8", bench.map(100_000, flaw))
        expect(flaw, timing.verdicts, "0")
        statements = len(timing.records[0]["constraints"])
        bench.at_most(
            f"explain a {flaw} among 104,000 regions ({statements} statements)", timing.seconds, 10
        )


def minimal(bench: Bench) -> None:
    for model in ("S", "A"):
        drawn = qcalc.generate("allen", 50, 10, 6.5, model=model, count=1000, seed=bench.fresh or 0)
        satisfiable = (n for n in drawn if qcalc.solve(n).status is qcalc.Status.CONSISTENT)
        paths = (bench.write("minimal", [next(satisfiable)]) for _ in range(5))
        runs = [
            bench.qcalc("minimal", "-c", "allen", path, "--timeout", 60, once=True)
            for path in paths
        ]
        print(f"  {model}(50, 10, 6.5):", ", ".join(f"{run.seconds:.1f} s" for run in runs))
        expect("minimal", "".join(run.verdicts for run in runs).replace("?", "1"), "11111")
        bench.at_most(
            f"minimal labels in the model {model}, median", median(run.seconds for run in runs), 10
        )


def count(bench: Bench) -> None:
    path = bench.write("five", [qcalc.Network(qcalc.load_calculus("allen"), range(5))])
    timing = bench.qcalc("count", "-c", "allen", path)
    expect("five intervals", str(timing.records[0]["count"]), "2244361")
    bench.at_most("count on five unconstrained intervals", timing.seconds, 2)
