"""The commands that ask a question about networks."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

import qcalc
from qcalc.cli.arguments import add_input, add_json, command, positive, seconds
from qcalc.cli.batch import run_batch
from qcalc.engine.api import CLOSERS, SOLVERS
from qcalc.engine.options import ENCODINGS, PLACEMENTS, QUEUES

if TYPE_CHECKING:
    from qcalc.cli.arguments import Commands


def register(commands: Commands) -> None:
    solve = _question(commands, "solve", "is there a solution?", _solve, SOLVERS)
    solve.add_argument("--show", action="store_true", help="add a scenario")
    solve.add_argument("--split", metavar="NAME", help="the split set; default: the first")
    solve.add_argument("--max-nodes", type=positive, metavar="N", help="for each network")

    close = _question(commands, "close", "algebraic closure", _close, CLOSERS)
    close.add_argument("--show", action="store_true", help="add the closed network")

    for parser in (solve, close):
        group = parser.add_argument_group("for particular methods")
        if parser is solve:
            summary = "such as H8/static/global; portfolio takes a list with commas, or all"
            group.add_argument("--heuristic", metavar="NAME", help=summary)
            group.add_argument("--sat-encoding", choices=ENCODINGS, help="default: support")
        group.add_argument("--queue", choices=QUEUES, help="its weights; default: approximate")
        group.add_argument("--parts", type=positive, metavar="K", help="default: by the size")
        group.add_argument(
            "--placement", choices=PLACEMENTS, type=str.upper, help="of cut edges; default: BA"
        )


def _question(
    commands: Commands,
    name: str,
    summary: str,
    run: Callable[[Namespace], int],
    methods: Iterable[str],
) -> ArgumentParser:
    parser = command(commands, name, summary, run)
    add_input(parser)
    parser.add_argument("--method", default="auto", help=", ".join(["auto (default)", *methods]))
    parser.add_argument("--timeout", type=seconds, metavar="SECONDS", help="for each network")
    parser.add_argument("--threads", type=positive, metavar="N", help="default: every core")
    parser.add_argument("--cluster", metavar="ADDRESS", help="a dask scheduler to run on")
    parser.add_argument("--stats", action="store_true", help="add the method, time and counts")
    add_json(parser)
    return parser


def _passed(options: Namespace, names: str) -> dict[str, Any]:
    return {name: getattr(options, name) for name in names.split()}


def _solve(options: Namespace) -> int:
    passed = _passed(
        options, "method split timeout max_nodes heuristic sat_encoding queue parts placement"
    )
    return run_batch(options, partial(qcalc.solve, scenario=options.show, **passed))


def _close(options: Namespace) -> int:
    passed = _passed(options, "method timeout queue parts placement")
    return run_batch(options, partial(qcalc.close, labels=options.show, **passed))
