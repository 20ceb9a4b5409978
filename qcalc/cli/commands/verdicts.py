"""The commands `solve` and `close`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import qcalc
from qcalc import QcalcError, Result
from qcalc.cli.arguments import (
    Commands,
    add_method_option,
    add_question,
    add_result_output,
    positive,
)
from qcalc.cli.batch import Batch, run_batch
from qcalc.cli.help_pages import CommandParser
from qcalc.engine.dispatch import CLOSE, SOLVE, Task
from qcalc.engine.options import EXECUTOR, OPTIONS, Option

HINT = "qcalc explain shows which statements conflict"


def register(commands: Commands) -> None:
    solve = add_question(commands, "solve", _solve, list(SOLVE.methods))
    solve.add_argument("--show", action="store_true", help="add one relation for each pair")
    solve.add_argument("--split", metavar="NAME", help="the set of relations to branch into")
    summary = "give up after so many choices"
    solve.add_argument("--max-nodes", type=positive, metavar="N", help=summary)
    summary = "write a proof of each verdict there, for qcalc verify; may end in .gz"
    solve.add_argument("--proof", metavar="FILE", help=summary)
    _add_shared(solve, SOLVE)

    close = add_question(commands, "close", _close, list(CLOSE.methods))
    close.add_argument("--show", action="store_true", help="add the narrowed relations")
    _add_shared(close, CLOSE)


def _add_shared(parser: CommandParser, task: Task) -> None:
    summaries = {name: method.summary for name, method in task.methods.items()}
    parser.methods = {"auto": "the method that suits the network", **summaries}
    add_result_output(parser)
    group = parser.add_argument_group("for particular methods")
    for option in _flags_of(task):
        add_method_option(group, option)


def _flags_of(task: Task) -> list[Option[Any]]:
    taken = (option for option in OPTIONS if task is SOLVE or option.closes)
    return [option for option in taken if option.has_flag]


def _solve(options: Namespace) -> int:
    wants_network = options.show or bool(options.output)
    ask = partial(
        qcalc.solve, scenario=wants_network, split=options.split, max_nodes=options.max_nodes
    )
    if options.proof:
        _check_proof_file(options)
        ask = partial(ask, proof=True)
    batch = _batch(SOLVE, ask, options)
    return run_batch(options, batch._replace(hint=HINT, proof_file=options.proof))


def _check_proof_file(options: Namespace) -> None:
    others = [*options.files, options.output or "-"]
    if Path(options.proof).resolve() in (Path(file).resolve() for file in others if file != "-"):
        raise QcalcError("--proof would overwrite this file of networks", options.proof)


def _close(options: Namespace) -> int:
    ask = partial(qcalc.close, labels=options.show or bool(options.output))
    return run_batch(options, _batch(CLOSE, ask, options))


def _batch(task: Task, ask: Callable[..., Result], options: Namespace) -> Batch[Result]:
    flags = {option.name: getattr(options, option.name) for option in _flags_of(task)}
    method = task.methods.get(options.method.lower())
    return Batch(
        partial(ask, method=options.method, timeout=options.timeout, **flags),
        prints_network=options.show,
        takes_threads=True,
        takes_executor=method is not None and EXECUTOR in method.options,
    )
