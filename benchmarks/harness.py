"""Times whole processes in turn, checks their verdicts, and holds figures against targets."""

import json
import operator
import os
import subprocess
import sys
import tempfile
from argparse import ArgumentTypeError
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import qcalc

DIGITS = {"consistent": "1", "closed": "1", "inconsistent": "0", "unknown": "?"}
HERE = Path(__file__).parent


class Missing(Exception):
    """A benchmark needs a program or a folder that was not given."""


class Timing(NamedTuple):
    seconds: float
    megabytes: float  # peak resident memory
    output: str
    verdicts: str = ""  # a digit for each network, or ? where the run was cut short

    @property
    def records(self) -> list[dict[str, Any]]:
        return [json.loads(line) for line in self.output.splitlines()]


Job = Callable[[], Timing]


@dataclass
class Bench:
    scratch: Path  # what is drawn stays there, and is not drawn again
    seed: int = 0
    repeat: int = 1
    long_run: float = 0  # seconds, from which a run is not repeated
    gqr_binary: Path | None = None
    gqr_folder: Path | None = None  # with its calculi
    yices_binary: Path | None = None
    release_python: Path | None = None  # one that has an earlier qcalc installed
    corpus_folder: Path | None = None
    missed: list[str] = field(default_factory=list)
    races: dict[str, tuple[float, float]] = field(default_factory=dict)  # our seconds and GQR's

    @property
    def gqr_data(self) -> Path:
        return _given(self.gqr_folder, "--gqr-data")

    @property
    def corpus(self) -> Path:
        return _given(self.corpus_folder, "--corpus")

    def file(self, name: str, make: Callable[[Path], object]) -> Path:
        path = self.scratch / f"seed-{self.seed}-{name}"
        if not path.exists():
            unfinished = path.with_name(f"new-{path.name}")
            make(unfinished)
            unfinished.rename(path)
        return path

    def write(self, name: str, networks: Iterable[qcalc.Network]) -> Path:
        """As a .csp file, which both programs read."""
        return self.file(f"{name}.csp", lambda path: qcalc.write_networks(path, networks))

    def qcalc(
        self,
        *arguments: object,
        threads: int = 1,
        release: bool = False,
        variables: dict[str, str] | None = None,
    ) -> Job:
        command = [self._python(release), "-P", "-m", "qcalc", *arguments]

        def run() -> Timing:
            timing = measure([*command, "--json", "--threads", threads], variables)
            verdicts = "".join(DIGITS[record["status"]] for record in timing.records)
            if not verdicts:
                sys.exit(f"qcalc gave no verdict for {arguments}")
            return timing._replace(verdicts=verdicts)

        return run

    def script(self, name: str, *arguments: object, release: bool = False) -> Job:
        """One beside this file, which prints its `seconds` and `verdicts` as JSON."""
        command = [self._python(release), "-P", HERE / name, *arguments]

        def run() -> Timing:
            timing = measure(command)
            [record] = timing.records
            return timing._replace(seconds=record["seconds"], verdicts=record["verdicts"])

        return run

    def gqr(self, *arguments: object, limit: float | None = None) -> Job:
        command = [_given(self.gqr_binary, "--gqr"), *arguments]
        variables = {"GQR_DATA_DIR": str(self.gqr_data)}

        def run() -> Timing:
            timing = measure(command, variables, limit)
            digits = (line[-1] for line in timing.output.splitlines() if line.startswith("#"))
            return timing._replace(verdicts="".join(digits) or "?")

        return run

    def yices(self, formula: Path, limit: float) -> Job:
        command = [_given(self.yices_binary, "--yices"), formula]

        def run() -> Timing:
            timing = measure(command, limit=limit)
            return timing._replace(
                verdicts={"sat": "1", "unsat": "0"}.get(timing.output.strip(), "?")
            )

        return run

    def medians(self, *jobs: Job, repeat: int | None = None) -> list[Timing]:
        """The jobs take turns, so that a slow spell of the machine hits them all."""
        runs: list[list[Timing]] = [[] for _ in jobs]
        for _ in range(repeat or self.repeat):
            for job, own in zip(jobs, runs, strict=True):
                if not own or own[0].seconds < self.long_run:
                    own.append(job())
        return list(map(_median_run, runs))

    def race(self, name: str, ours: Job, theirs: Job) -> tuple[float, float]:
        """Seconds for qcalc and for GQR, which must agree."""
        mine, other = self.medians(ours, theirs)
        expect(name, mine.verdicts, other.verdicts)
        ratio = other.seconds / mine.seconds
        print(f"  {name}: qcalc {mine.seconds:.2f} s, GQR {other.seconds:.2f} s, {ratio:.1f}×")
        self.races[name] = mine.seconds, other.seconds
        return self.races[name]

    def at_least(self, what: str, value: float, target: float, unit: str = "×") -> None:
        self._report(what, value, unit, operator.ge, target)

    def at_most(self, what: str, value: float, target: float, unit: str = " s") -> None:
        self._report(what, value, unit, operator.le, target)

    def _report(
        self,
        what: str,
        value: float,
        unit: str,
        meets: Callable[[float, float], bool],
        target: float,
    ) -> None:
        verdict = "met   " if meets(value, target) else "MISSED"
        print(f"{verdict} {what}: {value:.4g}{unit} (target {target:g}{unit})", flush=True)
        if not meets(value, target):
            self.missed.append(what)

    def _python(self, release: bool) -> Path:
        return _given(self.release_python, "--release") if release else Path(sys.executable)


def existing(text: str) -> Path:
    """For argparse. A link stays one, or a Python would lose its environment."""
    if not Path(text).exists():
        raise ArgumentTypeError(f"{text} does not exist")
    return Path(text).absolute()


def _given(path: Path | None, flag: str) -> Path:
    if path is None:
        raise Missing(flag)
    return path


def _median_run(runs: list[Timing]) -> Timing:
    """It has a verdict only if every run came to that one."""
    by_network = zip(*(run.verdicts for run in runs), strict=True)
    verdicts = "".join(_common(set(digits)) for digits in by_network)
    seconds = median(run.seconds for run in runs)
    return Timing(seconds, median(run.megabytes for run in runs), runs[0].output, verdicts)


def _common(digits: set[str]) -> str:
    if {"0", "1"} <= digits:
        sys.exit("WRONG VERDICT: two runs of one job contradict each other")
    return max(digits)  # which is ? if any is


def measure(
    command: Sequence[object], variables: dict[str, str] | None = None, limit: float | None = None
) -> Timing:
    # A child's peak memory starts at its parent's size, so a small process stands between them.
    with tempfile.TemporaryFile("w+") as output, tempfile.NamedTemporaryFile("r") as cost:
        meter = [sys.executable, "-S", HERE / "meter.py", cost.name, limit or 0]
        environment = os.environ | (variables or {})
        words = list(map(str, [*meter, *command]))
        done = subprocess.run(words, stdout=output, stderr=subprocess.PIPE, env=environment)
        output.seek(0)
        printed = output.read()
        if not printed:  # otherwise it has only warnings, which would bury the figures
            sys.stderr.buffer.write(done.stderr)
        seconds, megabytes = map(float, cost.read().split())
        return Timing(seconds, megabytes, printed)


def expect(name: str, found: str, expected: str) -> None:
    """A run that was cut short agrees with nothing."""
    if "?" in found + expected:
        sys.exit(f"CUT SHORT on {name}: {found}, against {expected}")
    if found != expected:
        sys.exit(f"WRONG VERDICT on {name}: {found}, but expected {expected}")
