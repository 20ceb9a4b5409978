"""People's own formats, on the corpus's files."""

from harness import DIGITS, Bench, expect


def real_files(bench: Bench) -> None:
    rows = [
        line.split("\t")
        for line in (bench.corpus / "timeml/expected.tsv").read_text().splitlines()[1:]
    ]
    timing = bench.qcalc("solve", *(bench.corpus / "timeml" / row[0] for row in rows))
    expect("TimeML", timing.verdicts, "".join(DIGITS[row[3]] for row in rows))
    bench.at_most(f"{len(rows)} TimeML documents", timing.seconds, 3)
    for file, target in [("rdf/nuts.ttl.gz", 2), ("geo/us.geojson.gz", 20)]:
        timing = bench.qcalc("solve", bench.corpus / file)
        expect(file, timing.verdicts, "1")
        bench.at_most(f"reading and solving {file}", timing.seconds, target)
