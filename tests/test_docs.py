"""The examples in the manual, and the example scripts, run as tests.

A block marked `file=NAME` is written to that file, `console` blocks are run and their output
compared, and `pycon` blocks are doctests. "..." matches anything.
"""

import csv
import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT

BLOCK = re.compile(r"^```(\w+)(?: file=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
PATH = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

# For each script: arguments that keep it quick, and a line that it must print.
EXAMPLES = {
    "repair_a_timeline.py": ([], "Drop: obituary"),
    "scores_to_timeline.py": (["--events", "12"], "The consistent choice is right on"),
    "check_a_map.py": ([], "0.5:\n  7: Orchard is {DC} to West"),
    "robust_or_fast.py": (["--variables", "8", "--degrees", "4", "--networks", "2"], "rcc8-dc: "),
    "phase_transition.py": (["--sizes", "20", "--networks", "3"], "H(20, d, 4)"),
    "compare_heuristics.py": (
        ["--variables", "20", "--networks", "4", "--all-orders"],
        "dynamic/global",
    ),
    "compare_encodings.py": (["--sizes", "10", "--degree", "4"], "compact-point"),
    "own_heuristic.py": (["--variables", "15", "--networks", "8"], "own: 8 of 8 decided"),
    "compare_dtrees.py": (["--sizes", "30", "--degree", "4", "--networks", "1"], "power-law"),
    "compare_queues.py": (["--sizes", "20", "--networks", "2"], "unweighted"),
    "compare_placements.py": (["--variables", "60", "--parts", "2", "4"], "of 5 networks"),
    "solve_a_network.py": ([], "newspaper to work: {<}"),
    "only_tight.py": ([], "tight closure: no\n  loose closure: cannot tell"),
    "derive_a_calculus.py": ([], "a to c: {divides, neither}\nwith order: inconsistent"),
    "compare_bipath_tight.py": (["--sizes", "20", "--networks", "4"], "All verdicts agree."),
}


def run(command, **options):
    environment = os.environ | {"PATH": PATH, "PYTHONUNBUFFERED": "1", "COLUMNS": "100"}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    return subprocess.run(command, env=environment, text=True, **pipes, **options)


def has_examples(page):
    return re.search("^```(console|pycon)", page.read_text(), re.MULTILINE)


@pytest.mark.parametrize("page", list(filter(has_examples, PAGES)), ids=lambda page: page.name)
def test_examples_in_the_manual(page, write):
    shutil.copytree(ROOT / "examples", "examples")
    names = {}
    for language, file, body in BLOCK.findall(page.read_text()):
        if file and Path(file).exists():
            assert Path(file).read_text() == body
        elif file:
            write(file, body)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(body, names, page.name, str(page), 0)
            assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed
            names = test.globs
        elif language == "console":
            for step in re.split(r"^\$ ", body, flags=re.MULTILINE)[1:]:
                command, _, expected = step.partition("\n")
                found = run(command, shell=True).stdout
                assert doctest.OutputChecker().check_output(expected, found, FLAGS), (
                    command,
                    found,
                )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text())
    broken = []
    for file, anchor in links:
        target = page.parent / file if file else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{file}#{anchor}")
    assert broken == []


def anchors(page):
    """As GitHub makes them of the headings."""
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize(
    "script", sorted((ROOT / "examples").glob("[a-z]*.py")), ids=lambda s: s.name
)
def test_example_scripts(script, write):
    arguments, expected = EXAMPLES[script.name]
    done = run([sys.executable, script, *arguments])
    assert done.returncode == 0 and expected in done.stdout, done.stdout


def test_an_experiment_saves_each_run_and_a_pdf_without_type_3_fonts(write):
    write("ring.qcn", "calculus rcc8\n" + "".join(f"r{i} NTPP r{(i + 1) % 8}\n" for i in range(8)))
    script = ROOT / "examples" / "compare_placements.py"
    done = run([sys.executable, script, "ring.qcn", "--parts", "4", "--plot", "out.pdf"])
    assert done.returncode == 0, done.stdout
    assert sorted(path.name for path in Path().iterdir()) == ["out.csv", "out.pdf", "ring.qcn"]
    rows = csv.DictReader(Path("out.csv").read_text().splitlines())
    assert {row["placement"]: row["status"] for row in rows} == dict.fromkeys(
        ["BL", "MF", "MI", "BA"], "inconsistent"
    )
    pdf = Path("out.pdf").read_bytes()
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf


@pytest.mark.parametrize(
    ("plot", "message"), [("missing/a.png", "cannot write"), ("a.txt", "must end in")]
)
def test_an_experiment_refuses_a_bad_path_before_it_starts(write, plot, message):
    done = run([sys.executable, ROOT / "examples" / "compare_queues.py", "--plot", plot])
    assert done.returncode == 2 and message in done.stdout
