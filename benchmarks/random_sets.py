"""Closure, search and start-up on random RCC8 and Allen networks, beside GQR and z3."""

import sys
from importlib.util import find_spec

import smt_peer
from drawn import DENSE, DENSE_AND_LOOSE, FRONTIER, HARD, WIDE, Family
from harness import Bench, Missing, expect

import qcalc
from qcalc.kernel import native

LIMIT = 60  # seconds for one network
GQR_LIMIT = 750  # for all the hard Allen networks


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
    """GQR may need very long for Allen's. If it is cut short, only `z3` checks those verdicts."""
    rcc8, allen = HARD
    bench.at_least("solving hard rcc8 networks", race_families(bench, [rcc8], "solve"), 30)
    ours, theirs = bench.medians(
        bench.qcalc("solve", *allen.arguments(bench)),
        bench.gqr("c", "-c", "horn", "-C", "allen", allen.file(bench), limit=GQR_LIMIT),
    )
    is_finished = theirs.seconds < GQR_LIMIT
    expect(str(allen), ours.verdicts, theirs.verdicts if is_finished else ours.verdicts)
    told = f"{ours.seconds:.1f} s against {theirs.seconds:.0f} s"
    if not is_finished:
        told += ", when GQR was cut short and had confirmed nothing"
    bench.at_least(f"{allen}, {told}", theirs.seconds / ours.seconds, 30)


def startup(bench: Bench) -> None:
    for calculus, label in [("rcc8", "TPP"), ("allen", "<")]:
        path = bench.scratch / "two.qcn"
        path.write_text(f"calculus {calculus}\na {label} b\n")
        [run] = bench.medians(bench.qcalc("solve", path), repeat=11)
        expect("two variables", run.verdicts, "1")
        bench.at_most(f"two variables in {calculus}", run.seconds, 0.35)


def beside_z3(bench: Bench) -> None:
    """What z3 does not finish counts with its limit, and confirms nothing."""
    if not find_spec("z3"):
        raise Missing("the package z3-solver")
    [family] = (family for family in HARD if family.calculus == "allen")
    ours, theirs = bench.medians(
        bench.qcalc("solve", *family.arguments(bench)),
        bench.script("smt_peer.py", family.file(bench), LIMIT),
    )
    for mine, other in zip(ours.verdicts, theirs.verdicts, strict=True):
        expect(str(family), mine, mine if other == "?" else other)
    unfinished = theirs.verdicts.count("?")
    print(f"  {family}: qcalc {ours.seconds:.2f} s, z3 {theirs.seconds:.1f} s, ", end="")
    print(f"{theirs.seconds / ours.seconds:.1f}×; z3 left {unfinished} unfinished")


def frontier(bench: Bench) -> None:
    """No peer finishes these. A yes is checked with numbers, and a no stays unconfirmed."""
    verdicts = ""
    for index, network in enumerate(qcalc.read_networks(FRONTIER.file(bench), "allen")):
        path = bench.write(f"frontier-{index}", [network])
        job = bench.qcalc("solve", "-c", "allen", path, "--show", "--timeout", LIMIT, threads=2)
        run = job()
        if run.verdicts == "1":
            _check_with_numbers(network, run.records[0]["constraints"])
        print(f"  network {index}: {run.records[0]['status']} in {run.seconds:.1f} s", flush=True)
        verdicts += run.verdicts
    print(f"  {verdicts.count('1')} confirmed by numbers, {verdicts.count('0')} unconfirmed")
    decided = len(verdicts) - verdicts.count("?")
    bench.at_least(f"{FRONTIER} decided on two threads", decided, 5, "")


def _check_with_numbers(network: qcalc.Network, scenario: list[tuple[str, str, list[str]]]) -> None:
    fixed = qcalc.Network(network.calculus, network.variables)
    for source, target, label in scenario:
        fixed.add(source, label, target)
    values = qcalc.realize(fixed).values
    assert values is not None
    for c in network:
        ends = values[c.source], values[c.target]
        is_proper = all(start < end for start, end in ends)
        if not is_proper or not any(all(smt_peer.conditions(name, *ends)) for name in c.relation):
            sys.exit(f"WRONG VERDICT on {network.name}: its scenario breaks {c}")
