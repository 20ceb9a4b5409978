"""Asks one question about every network in the files named, and prints the answers in order."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing
from functools import partial
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

import attrs

import qcalc
from qcalc import Network, QcalcError, Result, Status
from qcalc.cli import display
from qcalc.cli.inputs import read_each
from qcalc.cli.progress import Progress
from qcalc.engine.parallel import map_in_order
from qcalc.errors import counted, located
from qcalc.support.output import write_text

if TYPE_CHECKING:
    from concurrent.futures import Executor

Kind = TypeVar("Kind", bound=Result)


class Batch(NamedTuple, Generic[Kind]):
    """A question, and how its kind of result is shown."""

    ask: Callable[..., Kind]  # takes a network, and must pickle
    lines: Callable[[Kind], Iterator[str]] = display.network_lines  # under the verdict
    written: Callable[[Kind], Network | None] = display.network_of  # by -o
    fields: Callable[[Kind], dict[str, object]] | None = None  # of JSON, where they are not plain
    prints_network: bool = True
    takes_threads: bool = False  # `ask` has a keyword for them
    takes_executor: bool = False  # it spreads each network, and so gets them one at a time
    progress_text: Callable[..., str] | None = None  # of what `ask` tells its keyword `progress`
    proof_file: str | None = None  # for the proofs that results have
    hint: str = ""  # follows an inconsistent network
    items: Iterator[Network | QcalcError] | None = None  # if reading has begun already


class _Answered(NamedTuple):
    about: dict[str, object]  # as a JSON record has it; the network itself need not come back
    result: Any


def run_batch(options: Namespace, batch: Batch[Kind]) -> int:
    codes = set()
    written: list[Network | None] = []
    proofs: list[str] = []
    last_error = ""
    with ExitStack() as stack:
        threads = options.threads or _cores()
        executor = None
        if options.cluster:
            from qcalc.cli.cluster import connect

            executor, threads = stack.enter_context(connect(options.cluster))
        progress = stack.enter_context(Progress("networks"))
        if batch.progress_text and executor is None:
            report = partial(_report, progress, batch.progress_text)
            batch = batch._replace(ask=partial(batch.ask, progress=report))
        items = progress.counted(batch.items or read_each(options))
        for answer in stack.enter_context(closing(_answers(batch, items, threads, executor))):
            with progress.step():
                if isinstance(answer, _Answered):
                    _print(answer, batch, options)
                    codes.add(display.EXIT_CODES[answer.result.status])
                    proofs.append(answer.result.proof or "")
                elif str(answer) != last_error:  # a bad option would be told for every network
                    display.complain(answer)
                    codes.add(display.BAD_INPUT)
                    last_error = str(answer)
            if options.output:
                written.append(
                    batch.written(answer.result) if isinstance(answer, _Answered) else None
                )
    if batch.hint and display.EXIT_CODES[Status.INCONSISTENT] in codes and not options.json:
        display.complain(batch.hint)
    if options.output:
        _write(written, options)
    if batch.proof_file and display.BAD_INPUT in codes:
        display.complain(f"{batch.proof_file} was not written, since not every input has a verdict")
    elif batch.proof_file:
        write_text(batch.proof_file, proofs)
    return max(codes, default=0)


def _report(progress: Progress, text: Callable[..., str], *figures: object) -> None:
    progress.describe(text(*figures))


def _answers(
    batch: Batch[Kind],
    items: Iterator[Network | QcalcError],
    threads: int,
    executor: Executor | None,
) -> Generator[_Answered | QcalcError, None, None]:
    """Threads go to the networks, unless there is only one, or the question spreads each."""
    if batch.takes_executor:
        ask = partial(batch.ask, threads=threads, executor=executor)
        return map_in_order(partial(_answer, ask), items, threads=1)
    ahead = list(islice(items, 2)) if threads > 1 else []
    if len(ahead) == 1 and executor is None:
        ask = partial(batch.ask, threads=threads) if batch.takes_threads else partial(batch.ask)
        return map_in_order(partial(_answer, ask), ahead, threads=1)
    return map_in_order(partial(_answer, batch.ask), chain(ahead, items), threads, executor)


def _answer(ask: Callable[[Network], Result], item: Network | QcalcError) -> _Answered | QcalcError:
    if isinstance(item, QcalcError):
        return item
    try:
        with located(item.file):
            return _Answered(display.about(item), ask(item))
    except QcalcError as error:
        return error


def _print(answer: _Answered, batch: Batch[Kind], options: Namespace) -> None:
    about, result = answer
    if not batch.prints_network:
        result = attrs.evolve(result, network=None)
    if options.json:
        fields = batch.fields(result) if batch.fields else {}
        display.print_json(display.json_record(about, result) | fields)
    else:
        lines = chain(display.verdict_lines(about, result, options.stats), batch.lines(result))
        print("\n".join(lines), flush=True)


def _write(networks: list[Network | None], options: Namespace) -> None:
    present = [network for network in networks if network is not None]
    lacking = len(networks) - len(present)
    if lacking and not (options.partial and present):
        way_out = "; --partial writes those that have" if present else ""
        cause = "not every network has a result"
        display.complain(f"{options.output} was not written, since {cause}{way_out}")
        return
    qcalc.write_networks(options.output, present, format=options.to)
    if lacking:
        display.complain(f"{options.output} lacks {counted(lacking, 'input')} without a result")


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
