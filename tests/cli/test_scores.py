"""The commands `best`, `relax` and `evaluate`."""

import pytest

LONG = """\
source,relation,target,score
a,<,b,0.9
a,>,b,0.1
b,<,c,0.8
c,<,b,0.2
a,<,c,0.4
a,>,c,0.6
c,<,d,
"""
CHAIN = [["a", "b", ["<"]], ["b", "c", ["<"]], ["a", "c", ["<"]]]


def test_best(cli, write):
    outcome = cli("best", "-c", "pa", write("a.csv", LONG), "--json", "-o", "b.qcn", "--strict")
    [record] = outcome.records
    assert (outcome.code, record["status"], record["optimal"]) == (0, "consistent", True)
    assert (record["score"], record["bound"], record["gap"]) == pytest.approx((2.1, 2.1, 0))
    assert record["constraints"] == CHAIN
    assert [origin["line"] for origin in record["origins"]] == [2, 4, 6]
    assert cli("query", "a", "d", "b.qcn")[1:] == ("b.qcn: consistent\n  a < d\n", "")


def test_other_commands_take_candidates_for_statements_and_say_so(cli, write):
    outcome = cli("solve", "-c", "pa", write("a.csv", LONG), "--strict")
    assert outcome.code == 1 and "qcalc best chooses among them" in outcome.err


@pytest.mark.parametrize(
    "table, code, message",
    [
        (LONG.replace("0.8", "high"), 2, "a.csv:4: a score is a finite number or -inf, not 'high'"),
        (LONG.replace("0.8", "NaN"), 2, "a.csv:4: a score is a finite number or -inf, not 'NaN'"),
        (LONG.replace("score", "note"), 2, "a.csv: this network has no scores; give it a column"),
        (LONG + "a,=,b,\n", 1, "every candidate for a and b conflicts with statements that must"),
    ],
)
def test_what_has_no_best(cli, write, table, code, message):
    outcome = cli("best", "-c", "pa", write("a.csv", table))
    assert outcome.code == code and message in outcome.out + outcome.err


def test_votes(cli, write):
    runs = ["a,<,b\nb,<,c\nc,<,a\nc,<,a\n", "b,>,a\nb,<,c\na,>,c\n", "a,<,b\nb,<,c\n"]
    files = [write(f"run{number}.csv", text) for number, text in enumerate(runs)]
    [record] = cli("best", "--votes", "-c", "pa", *files, "--json").records
    assert record["score"] == 6
    assert record["constraints"] == [*CHAIN[:2], ["c", "a", ["<", "=", ">"]]]


def test_votes_are_counted_for_each_document(cli, write):
    files = [write(name, "a,<,b\n") for name in ("x/one.csv", "x/two.csv", "y/one.csv")]
    outcome = cli("best", "--votes", "-c", "pa", *files, "--json")
    assert [(r["name"], r["score"]) for r in outcome.records] == [("one", 2), ("two", 1)]
    assert "only 1 of 2 predictions is about 'two'" in outcome.err
    assert "has scores" in cli("best", "--votes", "-c", "pa", write("a.csv", LONG)).err


def test_relax(cli, write):
    write("a.qcn", "calculus rcc8\na DC b | fixed\nb PO a | name survey\n")
    [record] = cli("relax", "a.qcn", "--json", "-o", "b.qcn").records
    assert (record["status"], record["distance"], record["least"]) == ("inconsistent", 2, True)
    assert record["constraints"] == [["a", "b", ["DC"]], ["b", "a", ["DC"]]]
    place = {"file": "a.qcn", "line": 3, "name": "survey"}
    assert record["moves"] == [
        {"constraint": ["b", "a", ["PO"]], "path": ["PO", "EC", "DC"], **place}
    ]
    assert cli("relax", "b.qcn")[:2] == (0, "b.qcn: consistent\n")


def test_relax_shows_the_weight_that_multiplies_a_distance(cli, write):
    write("a.qcn", "calculus rcc8\na DC b | fixed\nb PO a | weight 3\n")
    assert cli("relax", "a.qcn").out.splitlines()[1:] == [
        "  # move these, by a distance of 6, the least possible:",
        "  b DC a  # from PO to EC to DC, each step at a weight of 3, a.qcn:3",
    ]


def test_evaluate_one_network(cli, write):
    files = write("mine.csv", "a,<,c\n"), "--gold", write("theirs.csv", "a,<,b\nb,<,c\n")
    [record] = cli("evaluate", "-c", "pa", *files, "--json").records
    assert (record["precision"], record["recall"], record["f1"]) == (1, 0, 0)


def test_evaluate_documents(cli, write):
    mine = write("x/one.csv", "a,<,b\nb,<,a\n"), write("x/spare.csv", "a,<,b\n")
    gold = write("y/one.qcn", "a < b\n"), write("y/two.qcn", "a < b\n")
    outcome = cli("evaluate", "-c", "pa", *mine, "--gold", *gold, "--json")
    one, two, total = outcome.records
    assert (outcome.code, one["gold"], two["name"], two["recall"]) == (1, "y/one.qcn", "two", 0)
    assert (total["precision"], total["recall"], total["counts"]["inconsistent_predicted"]) == (
        0.5,
        0.5,
        1,
    )
    assert total["unmatched"] == {"predicted": ["spare"], "gold": ["two"]}
    assert "count as missed: two" in outcome.err and "are left out: spare" in outcome.err
    assert cli("evaluate", "-c", "pa", *mine, "--gold", *gold, "--strict")[:2] == (2, "")
    assert cli("evaluate", "-c", "pa", *mine, "absent.csv", "--gold", *gold)[:2] == (2, "")
