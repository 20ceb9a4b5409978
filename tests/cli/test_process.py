"""Streams that are full, closed or shared, terminals, and signals."""

import os
import pty
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import qcalc
from qcalc.support.output import write_text

QCALC = f"{sys.executable} -m qcalc"
FINE = "calculus pa\na < b\n"
needs_full_device = pytest.mark.skipif(not Path("/dev/full").exists(), reason="no /dev/full")


def shell(line, **options):
    return subprocess.run(line, shell=True, text=True, stderr=subprocess.PIPE, **options)


@pytest.mark.parametrize(
    ("line", "code", "told"),
    [
        pytest.param("solve a.qcn >/dev/full 2>&1", 2, "", marks=needs_full_device),
        pytest.param("--help >/dev/full", 2, "No space left on device", marks=needs_full_device),
        ("solve a.qcn >&-", 2, "qcalc: cannot write the output: Bad file descriptor"),
        ("solve - <&-", 2, "-: cannot read the file: Bad file descriptor"),
        ("convert a.qcn -o b.xml <&- >&- 2>&-", 0, ""),
    ],
)
def test_a_stream_that_fails_gives_no_verdict(write, monkeypatch, line, code, told):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    write("a.qcn", FINE)
    done = shell(f"{QCALC} {line}")
    assert done.returncode == code and told in done.stderr and done.stderr.count("\n") <= 1


def test_tables_end_quietly_at_a_closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    done = shell(f"{QCALC} calculus show pa", stdout=writing)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, "")


def test_standard_output_by_name_keeps_the_log_and_the_order(write):
    write("a.qcn", FINE)
    write("log", "earlier\n")
    shell(f"{QCALC} close a.qcn --to csv -o /dev/stdout >> log", check=True)
    first, verdict, *_, last = Path("log").read_text().splitlines()
    assert (first, verdict) == ("earlier", "a.qcn: consistent") and "a,<,b" in last


def test_a_link_to_a_descriptor_is_written_through(write):
    with Path(write("log", "earlier\n")).open("a") as log:
        Path("link").symlink_to(f"/dev/fd/{log.fileno()}")
        write_text("link", ["later\n"])
    assert Path("log").read_text() == "earlier\nlater\n"


@pytest.mark.parametrize("fate", [signal.SIGTERM, signal.SIGHUP])
def test_a_killed_process_leaves_the_old_file_and_no_draft(write, fate):
    write("out.qcn", "old")
    program = (
        "import signal\nfrom qcalc.support.output import write_text\n"
        f"signal.signal({fate}, signal.SIG_DFL)\n"
        f"write_text('out.qcn', map(signal.raise_signal, [{fate}]))"
    )
    assert subprocess.run([sys.executable, "-c", program]).returncode == -fate
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("out.qcn", "old")]


def test_signals_are_left_as_they_were(write):
    before = signal.signal(signal.SIGHUP, signal.SIG_IGN)  # as under nohup
    try:
        write_text("out", (str(signal.raise_signal(signal.SIGHUP)) for _ in range(1)))
        assert signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
    finally:
        signal.signal(signal.SIGHUP, before)
    assert Path("out").exists() and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL


@pytest.mark.parametrize("format", ["csv", "tsv", "json", "qcn"])
@pytest.mark.parametrize("by_name", [False, True])
def test_no_format_steers_a_terminal(monkeypatch, format, by_name):
    network = qcalc.Network(qcalc.load_calculus("pa"))
    network.add("\x1b[41m\x9bé", "<", "b")
    ours, theirs = pty.openpty()
    with os.fdopen(theirs, "w") as terminal, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", terminal)
        qcalc.write_networks(os.ttyname(theirs) if by_name else "-", network, format=format)
        print("END", flush=True)
        shown = b""
        while b"END" not in shown:
            shown += os.read(ours, 999)
    os.close(ours)
    assert "[41m" in shown.decode() and not {"\x1b", "\x9b"} & set(shown.decode())


@pytest.mark.parametrize(
    ("command", "output", "is_warned"),
    [
        ("convert a.qcn", "out.xml", True),
        ("convert a.qcn", "out.csv.bz2", True),
        ("convert a.qcn", "out.xlsx", True),
        ("convert a.qcn", "out.geojson", True),
        ("convert a.qcn --to csv", "out.txt", False),
        ("convert a.qcn", "out.QCN.gz", False),
        ("convert a.qcn", "out", False),
        ("calculus export pa", "out.json", True),
        ("calculus export pa", "out.lisp", False),
        ("calculus new mine", "out.spec", True),
        ("calculus new mine", "out.qcalc", False),
    ],
)
def test_a_suffix_that_is_not_written_gets_a_warning(cli, write, command, output, is_warned):
    write("a.qcn", FINE)
    outcome = cli(*command.split(), "-o", output)
    assert outcome.code == 0 and ("writes no format by the suffix" in outcome.err) == is_warned
