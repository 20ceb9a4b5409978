"""`solve --proof` and `verify`."""

from pathlib import Path

import pytest

import qcalc

TWO = "calculus pa\nnetwork yes\na < b\nnetwork no\na < b\nb < c\nc < a\n"


@pytest.mark.parametrize("proof", ["a.proof", "a.proof.gz"])
def test_proofs_of_several_networks(cli, write, proof):
    outcome = cli("solve", write("a.qcn", TWO), "--proof", proof, "--json")
    assert outcome.code == 1 and not {"proof", "constraints"} & outcome.records[0].keys()
    outcome = cli("verify", "a.qcn", "--proof", proof, "--json")
    found = [(r["name"], r["status"], r["verified"], len(r["promises"])) for r in outcome.records]
    assert (outcome.code, found) == (
        0,
        [("yes", "consistent", True, 1), ("no", "inconsistent", True, 0)],
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_proof_as_windows_saves_it(cli, write, encoding):
    cli("solve", write("a.qcn", TWO), "--proof", "a.proof")
    write("a.proof", Path("a.proof").read_text().replace("\n", " \r\n").encode(encoding))
    assert cli("verify", "a.qcn", "--proof", "a.proof").code == 0


@pytest.mark.parametrize(
    "networks, verified, fault",
    [
        (TWO.replace("c < a", "c > a"), [True, False], "a.proof:"),
        (
            TWO.replace("yes\na < b", "yes\na > b"),
            [False, True],
            "the scenario has {<}, which breaks",
        ),
        (TWO + "c < d\n", [True, False], "the proof has 3 variables, not 4"),
        (TWO.replace("pa", "allen"), [False, False], "other base relations than allen"),
        (TWO + "network more\na < b\n", [True, True, False], "the proofs end here"),
    ],
)
def test_proofs_of_other_networks(cli, write, networks, verified, fault):
    cli("solve", write("a.qcn", TWO), "--proof", "a.proof")
    outcome = cli("verify", write("b.qcn", networks), "--proof", "a.proof", "--json")
    assert (outcome.code, [r["verified"] for r in outcome.records]) == (1, verified)
    assert fault in outcome.records[verified.index(False)]["fault"]


def test_a_search_that_was_stopped_proves_nothing(cli, write):
    qcalc.write_networks("a.qcn", qcalc.generate("rcc8", 60, 13, model="H"))
    assert cli("solve", "a.qcn", "--proof", "a.proof", "--max-nodes", 2).code == 3
    outcome = cli("verify", "a.qcn", "--proof", "a.proof")
    assert outcome.code == 1 and "the search was stopped" in outcome.out


@pytest.mark.parametrize(
    "arguments, message",
    [
        (
            ["a.qcn", "--method", "sat"],
            "the method sat writes no proof; only learn, order and sparse do",
        ),
        (["ternary.qcn"], "the method triples writes no proof"),
        (["a.qcn", "absent.qcn"], "a.proof was not written, since not every input has a verdict"),
        (["a.qcn", "--proof", "a.qcn"], "a.qcn: --proof would overwrite this file of networks"),
    ],
)
def test_no_proof_is_written(cli, write, arguments, message):
    write("a.qcn", TWO)
    write("ternary.qcn", "calculus lr\na b l c\n")
    outcome = cli("solve", "--proof", "a.proof", *arguments)
    assert outcome.code == 2 and message in outcome.err and not Path("a.proof").exists()


def test_a_proof_that_cannot_be_read(cli, write):
    outcome = cli("verify", write("a.qcn", TWO), "--proof", "absent")
    assert (outcome.code, outcome.err) == (
        2,
        "absent: cannot read the proof: No such file or directory\n",
    )
