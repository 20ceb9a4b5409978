"""The commands that ask a question about networks."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import TYPE_CHECKING

import attrs

import qcalc
from qcalc.cli.arguments import add_input, add_json, command, positive, seconds
from qcalc.cli.batch import run_batch
from qcalc.engine.api import CLOSE_METHODS, SOLVE_METHODS

if TYPE_CHECKING:
    from qcalc.cli.arguments import Commands


def register(commands: Commands) -> None:
    solve = _question(commands, "solve", "is there a solution?", _solve, SOLVE_METHODS)
    solve.add_argument("--show", action="store_true", help="add a scenario")
    solve.add_argument("--split", metavar="NAME", help="the split set; default: the first")
    solve.add_argument("--max-nodes", type=positive, metavar="N", help="for each network")

    close = _question(commands, "close", "algebraic closure", _close, CLOSE_METHODS)
    close.add_argument("--show", action="store_true", help="add the closed network")


def _question(
    commands: Commands,
    name: str,
    summary: str,
    run: Callable[[Namespace], int],
    methods: tuple[str, ...],
) -> ArgumentParser:
    parser = command(commands, name, summary, run)
    add_input(parser)
    parser.add_argument("--method", default="auto", help=", ".join(methods))
    parser.add_argument("--timeout", type=seconds, metavar="SECONDS", help="for each network")
    parser.add_argument("--threads", type=positive, metavar="N", help="default: every core")
    parser.add_argument("--stats", action="store_true", help="add the method, time and counts")
    add_json(parser)
    return parser


def _solve(options: Namespace) -> int:
    return run_batch(
        options,
        lambda network: qcalc.solve(
            network,
            method=options.method,
            split=options.split,
            scenario=options.show,
            timeout=options.timeout,
            max_nodes=options.max_nodes,
        ),
    )


def _close(options: Namespace) -> int:
    def close(network: qcalc.Network) -> qcalc.Result:
        result = qcalc.close(network, method=options.method, timeout=options.timeout)
        return result if options.show else attrs.evolve(result, network=None)

    return run_batch(options, close)
