"""Closure, search and start-up on random RCC8 and Allen networks, beside GQR."""

from harness import Bench, expect


def race_family(bench: Bench, family: str, command: str) -> float:
    """GQR's time over ours, summed over both calculi."""
    ours = theirs = 0.0
    for calculus in ("rcc8", "allen"):
        name = f"{family}-{calculus}"
        path = bench.networks(name)
        gqr = ["pc", "-C", calculus] if command == "close" else ["c", "-C", calculus, "-c", "horn"]
        mine, other = bench.race(name, [command, "-c", calculus, path], [*gqr, path])
        ours, theirs = ours + mine, theirs + other
    return theirs / ours


def dense(bench: Bench) -> None:
    bench.at_least("close on dense-*", race_family(bench, "dense", "close"), 10)


def wide(bench: Bench) -> None:
    bench.at_least("solve on wide-*", race_family(bench, "wide", "solve"), 10)


def startup(bench: Bench) -> None:
    path = bench.scratch / "two.qcn"
    for calculus, label in [("rcc8", "TPP"), ("allen", "<")]:
        path.write_text(f"calculus {calculus}\na {label} b\n")
        runs = sorted(
            (bench.qcalc("solve", path, once=True) for _ in range(11)), key=lambda r: r.seconds
        )
        expect("two variables", runs[5].verdicts, "1")
        bench.at_most(f"two variables in {calculus}, median of 11", runs[5].seconds, 0.35)
