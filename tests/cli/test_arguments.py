"""No option is accepted and then passed over, and no failure looks like a verdict."""

import subprocess
import sys

import pytest

import qcalc


@pytest.fixture
def network(write):
    return write("a.qcn", "calculus rcc8\na TPP b")


@pytest.mark.parametrize(
    ("arguments", "flag"),
    [
        ("count --method learn", "--method"),
        ("query a b --method learn", "--method"),
        ("scenarios --threads 2", "--threads"),
        ("scenarios --cluster nowhere", "--cluster"),
        ("solve --to json", "--to"),
        ("solve -c allen -c rcc8", "-c allen"),
    ],
)
def test_an_option_without_effect(cli, network, arguments, flag):
    outcome = cli(*arguments.split(), network)
    assert outcome.code == 0 and f"warning: {flag} has no effect" in outcome.err
    assert cli(*arguments.split(), network, "--strict").code == 2


@pytest.mark.parametrize(
    "arguments",
    [
        "solve a.qcn a.qcn --method sat --split C8",
        "solve a.qcn --method backtrack --split C8 --heuristic H8/static/local",
        "generate -c rcc8_qs -n 3 -d 1 --model P -l 2",
    ],
)
def test_an_option_that_another_overrules(cli, network, arguments):
    outcome = cli(*arguments.split())
    assert outcome.code == 0 and outcome.err.count("has no effect") == 1


def test_options_that_are_honoured(cli, network):
    assert "# backtrack, " in cli("scenarios", network, "--stats", "--threads", 1, "--strict").out
    assert cli("count", network, "--method", "backtrack", "--strict").code == 0
    assert cli("explain", network, "--method", "sat").code == 2


def test_a_split_set_is_honoured_by_the_portfolio():
    networks = list(qcalc.generate("rcc8", 30, 9, model="H", count=5))

    def stats(split):
        return [qcalc.solve(n, method="portfolio", split=split).stats for n in networks]

    assert stats("H8") != stats("B")


def test_every_file_of_facts_counts(cli, write):
    write("a.csv", "name,start,end\na,1,2\nb,3,4")
    facts = ["--facts", write("1.qcn", "x < a"), "--facts", write("2.qcn", "b < x")]
    assert cli("qualify", "a.csv", *facts, "-o", "all.qcn").code == 0
    assert cli("solve", "all.qcn").code == 1


@pytest.mark.parametrize("command", ["solve", "explain", "count", "scenarios", "dtree"])
def test_every_record_names_its_calculus_and_what_was_ignored(cli, network, command):
    [record] = cli(command, network, "--json").records
    assert (record["calculus"], record["ignored"]) == ("rcc8", [])


@pytest.mark.parametrize("threads", [1, 2])
def test_an_internal_error_is_no_verdict(cli, network, monkeypatch, threads):
    monkeypatch.setattr(qcalc, "solve", lambda *_, **__: 1 / 0)
    outcome = cli("solve", network, network, "--threads", threads)
    assert (outcome.code, outcome.out) == (70, "")
    assert "internal error" in outcome.err and "Traceback" not in outcome.err


def test_nor_is_a_broken_installation(network):
    program = "import sys; sys.modules['attrs'] = None; import qcalc.__main__"
    done = subprocess.run([sys.executable, "-c", program, "solve", network], capture_output=True)
    assert done.returncode == 70
