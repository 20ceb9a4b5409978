"""Closure, search and start-up on random RCC8 and Allen networks, beside GQR."""

from drawn import DENSE, DENSE_AND_LOOSE, HARD_RCC8, WIDE, Family
from harness import Bench, expect

from qcalc.kernel import native


def race_families(bench: Bench, families: list[Family], command: str) -> float:
    """GQR's time over ours, summed over the families."""
    ours = 0.0
    theirs = 0.0
    for family in families:
        gqr = ["pc"] if command == "close" else ["c", "-c", "horn"]
        mine, other = bench.race(
            f"{command} {family}",
            bench.qcalc(command, *family.arguments(bench)),
            bench.gqr(*gqr, "-C", family.calculus, family.file(bench)),
        )
        ours += mine
        theirs += other
    return theirs / ours


def dense(bench: Bench) -> None:
    """Also with vectors of 128 bits, which are all that an ARM processor has."""
    bench.at_least("closing dense networks", race_families(bench, DENSE, "close"), 30)
    for instructions in {"ssse3", "neon"}.intersection(native.instruction_sets()):
        chosen = {"QCALC_INSTRUCTIONS": instructions}
        ours = 0.0
        theirs = 0.0
        for family in DENSE:
            [run] = bench.medians(bench.qcalc("close", *family.arguments(bench), variables=chosen))
            expect(str(family), run.verdicts, "1" * family.networks)
            _, gqr_seconds = bench.races[f"close {family}"]
            print(f"  {family}: {run.seconds:.2f} s, {gqr_seconds / run.seconds:.1f}×")
            ours += run.seconds
            theirs += gqr_seconds
        bench.at_least(f"the same with {instructions}", theirs / ours, 10)
    race_families(bench, DENSE_AND_LOOSE, "close")


def wide(bench: Bench) -> None:
    bench.at_least("solving wide networks", race_families(bench, WIDE, "solve"), 30)


def hard(bench: Bench) -> None:
    """GQR needs very long for Allen's, so those are held against Yices."""
    bench.at_least("solving hard rcc8 networks", race_families(bench, [HARD_RCC8], "solve"), 30)


def startup(bench: Bench) -> None:
    for calculus, label in [("rcc8", "TPP"), ("allen", "<")]:
        path = bench.scratch / "two.qcn"
        path.write_text(f"calculus {calculus}\na {label} b\n")
        [run] = bench.medians(bench.qcalc("solve", path), repeat=11)
        expect("two variables", run.verdicts, "1")
        bench.at_most(f"two variables in {calculus}", run.seconds, 0.35)
