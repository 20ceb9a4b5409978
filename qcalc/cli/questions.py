"""The commands `solve` and `close`."""

from __future__ import annotations

from argparse import Namespace
from functools import partial
from typing import TYPE_CHECKING

import qcalc
from qcalc.cli.arguments import add_output, add_question, passed, positive
from qcalc.cli.batch import run_batch
from qcalc.engine.api import CLOSERS, SOLVERS
from qcalc.engine.options import ENCODINGS, PLACEMENTS, QUEUES

if TYPE_CHECKING:
    from qcalc.cli.arguments import Commands


HINT = "qcalc explain shows which statements conflict"


def register(commands: Commands) -> None:
    solve = add_question(commands, "solve", "is there a solution?", _solve, SOLVERS)
    solve.add_argument("--show", action="store_true", help="add a scenario")
    solve.add_argument("--split", metavar="NAME", help="the split set; default: the first")
    solve.add_argument("--max-nodes", type=positive, metavar="N", help="for each network")

    close = add_question(commands, "close", "algebraic closure", _close, CLOSERS)
    close.add_argument("--show", action="store_true", help="add the closed network")

    for parser in (solve, close):
        add_output(parser, default=None)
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


def _solve(options: Namespace) -> int:
    chosen = passed(
        options, "method split timeout max_nodes heuristic sat_encoding queue parts placement"
    )
    return run_batch(
        options,
        partial(qcalc.solve, scenario=options.show or bool(options.output), **chosen),
        hint=HINT,
    )


def _close(options: Namespace) -> int:
    chosen = passed(options, "method timeout queue parts placement")
    return run_batch(
        options, partial(qcalc.close, labels=options.show or bool(options.output), **chosen)
    )
