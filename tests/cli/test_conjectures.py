"""`calculus check --promises` and `calculus subalgebras`."""

import pytest

import qcalc


@pytest.fixture
def guess(cli, write):
    table = cli("calculus", "export", "rcc5").out
    lines = [line for line in table.splitlines() if not line.startswith(("decides", "patchwork"))]
    return write("guess.qcalc", "\n".join([*lines, "set every = all", 'decides every "a guess"\n']))


def test_a_counterexample_is_printed_as_a_network(cli, write, guess, monkeypatch):
    monkeypatch.setattr("qcalc.analysis.promises.counterexamples.STEPS_FOR_SMALLER", 1)
    assert cli("calculus", "check", guess).code == 0
    arguments = ("calculus", "check", "--promises", guess, "--timeout", 300)
    code, text, _ = cli(*arguments, "-o", "written.qcn")
    assert code == 1 and "FAILED  decides every\n        guess.qcalc:" in text
    for file in (write("printed.qcn", text[text.index("version") :]), "written.qcn"):
        assert cli("close", file).code == 0
        assert "inconsistent" in cli("solve", "-c", "rcc5", file).out
    *laws, last = cli(*arguments, "--json").records
    assert all("status" not in law for law in laws)
    assert (last["holds"], last["status"]) == (False, "refuted")
    assert len(last["network"]["constraints"]) == len(next(qcalc.read_networks("written.qcn")))


def test_finding_none_is_no_proof(cli):
    code, text, _ = cli("calculus", "check", "--promises", "pa", "--timeout", 0.1)
    assert code == 0 and "open    decides full\n        not proved: no counterexample in" in text
    assert "makes no promise" in cli("calculus", "check", "--promises", "lr").err
    assert "there is no --promises" in cli("calculus", "check", "pa", "--seed", 1).err


@pytest.mark.parametrize("name", ["rcc8", "cardinal"])
def test_subalgebras_can_be_pasted(cli, write, name):
    text = cli("calculus", "export", name).out + cli("calculus", "subalgebras", name).out
    text += cli("calculus", "subalgebras", write("once.qcalc", text)).out
    pasted = qcalc.load_calculus(write("twice.qcalc", text))
    found = cli("calculus", "subalgebras", name, "--json").records
    assert len(pasted.splits) == len(qcalc.load_calculus(name).splits) + 2 * len(found)
    for record in found:
        assert list(map(list, pasted.sets[record["name"]])) == record["members"]


def test_subalgebras_at_the_time_limit(cli):
    code, text, errors = cli("calculus", "subalgebras", "allen", "--timeout", 0)
    assert (code, text) == (3, "") and "time limit" in errors
