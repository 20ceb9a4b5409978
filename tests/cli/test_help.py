import shlex
import shutil
import subprocess

import pytest
from helpers import ROOT

from qcalc.cli.dispatch import build_parser
from qcalc.cli.help_texts import GROUPS, HELP
from qcalc.engine.dispatch import SOLVE


@pytest.mark.parametrize("name", HELP)
def test_each_command_has_an_example_that_runs(cli, name):
    shutil.copytree(ROOT / "examples", "examples")
    example = cli(*name.split(), "--help").out.partition("example:\n")[2].partition("\n")[0]
    program, *arguments = shlex.split(example)
    outcome = cli(*arguments)
    assert program == "qcalc" and outcome.code in (0, 1) and "warning" not in outcome.err


def test_the_overview_has_every_command_in_a_group(cli):
    [commands] = (action.choices for action in build_parser()._actions if action.choices)
    assert sorted(commands) == sorted(name for group in GROUPS.values() for name in group)
    overview = cli("--help").out
    assert all(f"\n  {name} " in overview for name in commands)
    assert cli() == (2, "", overview)


def test_every_option_and_method_is_explained(cli):
    [commands] = (action.choices for action in build_parser()._actions if action.choices)
    bare = [
        (name, a.dest) for name, parser in commands.items() for a in parser._actions if not a.help
    ]
    assert bare == [("calculus", "==SUPPRESS==")]
    methods = cli("solve", "--help").out.partition("\nmethods:")[2]
    assert all(f"\n  {name} " in methods for name in SOLVE.methods)


@pytest.mark.parametrize(
    "command, method, has_choice",
    [
        ("explain", "learn", False),
        ("minimal", "learn", False),
        ("count", "backtrack", False),
        ("realize", "auto", False),
        ("repair", "program", True),
        ("solve", "backtrack", True),
    ],
)
def test_method_is_always_accepted_but_shown_only_for_a_choice(cli, command, method, has_choice):
    assert ("--method" in cli(command, "--help").out) == has_choice
    outcome = cli(command, ROOT / "examples/morning.qcn", "--method", method, "--strict")
    assert (outcome.code, outcome.err) == (0, "")


@pytest.mark.parametrize(
    "typed, offered",
    [("qcalc exp", "explain"), ("qcalc solve -c al", "allen"), ("qcalc solve --pro", "--proof")],
)
def test_bash_completes(cli, write, typed, offered):
    script = cli("completion", "bash").out
    words = f"COMP_WORDS=({typed}); COMP_CWORD={typed.count(' ')}"
    write("try.sh", f'{script}\n{words}\n_shtab_qcalc\necho "${{COMPREPLY[@]}}"')
    assert subprocess.run(["bash", "try.sh"], capture_output=True, text=True).stdout.split() == [
        offered
    ]
