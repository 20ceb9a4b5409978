"""Asks one question about every network in the files named, and prints the answers in order."""

import os
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import closing

import qcalc
from qcalc import Network, QcalcError, Result
from qcalc.cli import display
from qcalc.cli.progress import Progress
from qcalc.engine.batch import map_on_threads
from qcalc.errors import located


def read_inputs(options: Namespace) -> Iterator[Network | QcalcError]:
    """A bad file yields its error, so that it does not lose the other files' results."""
    calculus = qcalc.load_calculus(options.calculus) if options.calculus else None
    for file in options.files:
        try:
            yield from qcalc.read_networks(
                file, calculus, format=options.format, encoding=options.encoding
            )
        except QcalcError as error:
            yield error


def run_batch(options: Namespace, question: Callable[[Network], Result]) -> int:
    def answer(item: Network | QcalcError) -> tuple[Network, Result] | QcalcError:
        if isinstance(item, QcalcError):
            return item
        try:
            with located(item.file):
                return item, question(item)
        except QcalcError as error:
            return error

    def counted() -> Iterator[Network | QcalcError]:
        total = 0
        for item in read_inputs(options):
            total += 1
            yield item
        progress.total = total

    code, last_error = 0, ""
    answers = map_on_threads(answer, counted(), options.threads or cores())
    with Progress("networks") as progress, closing(answers):
        for item in answers:
            with progress.step():
                if not isinstance(item, QcalcError):
                    _print(*item, options)
                    code = max(code, display.EXIT_CODES[item[1].status])
                elif str(item) != last_error:  # a bad option would be told for every network
                    display.complain(item)
                    code, last_error = max(code, display.BAD_INPUT), str(item)
    return code


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _print(network: Network, result: Result, options: Namespace) -> None:
    if options.json:
        display.print_json(display.json_record(network, result))
    else:
        print("\n".join(display.text_lines(network, result, options.stats)), flush=True)
