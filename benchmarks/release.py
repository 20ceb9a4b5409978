"""The same jobs in this qcalc and in an earlier release, to show that no speed was lost."""

from collections.abc import Iterator

from drawn import BLOCK, DENSE, HARD, PLANTED, RECTANGLE, SMALL_OPRA2, SMALL_RECTANGLE, WIDE
from drawn_maps import map_file
from harness import Bench, expect

# Medians of the same program differ by about this factor on a shared machine.
NOISE = 1.1
SECONDS = 5  # for each job, so that short ones are run more often


def jobs(bench: Bench) -> Iterator[tuple[str, list[object]]]:
    two = bench.scratch / "two.qcn"
    two.write_text("calculus rcc8\na TPP b\n")
    yield "start-up", ["solve", two]
    for family in DENSE:
        yield str(family), ["close", *family.arguments(bench)]
    for family in [*WIDE, *HARD, PLANTED, SMALL_OPRA2, SMALL_RECTANGLE, RECTANGLE, BLOCK]:
        yield str(family), ["solve", *family.arguments(bench)]
    yield "a map", ["solve", "-c", "rcc8", map_file(bench, 100_000)]
    yield "TimeML", ["solve", *sorted((bench.corpus / "timeml").rglob("*.tml*"))]
    for file in ("rdf/nuts.ttl.gz", "geo/us.geojson.gz"):
        yield file, ["solve", bench.corpus / file]


def no_loss(bench: Bench) -> None:
    for name, arguments in jobs(bench):
        pair = bench.qcalc(*arguments), bench.qcalc(*arguments, release=True)
        rounds = max(bench.repeat, round(SECONDS / pair[0]().seconds))
        now, before = bench.medians(*pair, repeat=rounds)
        expect(name, now.verdicts, before.verdicts)
        what = f"{name}, {now.seconds:.2f} s against {before.seconds:.2f} s"
        bench.at_most(what, now.seconds / before.seconds, NOISE, "×")
