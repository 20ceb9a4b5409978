"""The `qcalc` command: arguments and display. It does no reasoning of its own."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence

import qcalc
from qcalc.cli import analyses, calculus, data, generate, questions, structure
from qcalc.cli.display import BAD_INPUT, complain

INTERRUPTED = 130
PIPE_CLOSED = 141  # as if killed by SIGPIPE


def main(arguments: Sequence[str] | None = None) -> int:
    sys.set_int_max_str_digits(0)  # a count is exact, however long
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        options = _parser().parse_args(arguments)
        with warnings.catch_warnings():
            warnings.simplefilter("always", qcalc.QcalcWarning)
            warnings.showwarning = lambda message, *_, **__: complain(f"warning: {message}")
            code: int = options.run(options)
        sys.stdout.flush()
    except qcalc.QcalcError as error:
        complain(error)
        return BAD_INPUT
    except MemoryError:
        complain("qcalc: the input does not fit in memory")
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except OSError as error:
        # Python flushes standard output once more on exit, which must not fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return PIPE_CLOSED
        complain(f"qcalc: {error}")
        return BAD_INPUT
    return code


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="qcalc",
        description="Reason in qualitative spatial and temporal calculi.",
        epilog="Exit code: 0 consistent or closed, 1 inconsistent, 2 bad input, 3 unknown.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"qcalc {qcalc.__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (questions, analyses, data, structure, generate, calculus):
        module.register(commands)
    return parser
