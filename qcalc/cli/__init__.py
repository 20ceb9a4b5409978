"""The `qcalc` command: arguments and display. It does no reasoning of its own."""

import argparse
import atexit
import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

import qcalc
from qcalc.cli.display import BAD_INPUT, complain

_MODULES = ("questions", "analyses", "data", "structure", "generate", "calculus")
INTERRUPTED = 130
PIPE_CLOSED = 141  # as if killed by SIGPIPE


def main(arguments: Sequence[str] | None = None) -> int:
    sys.set_int_max_str_digits(0)  # a count is exact, however long
    arguments = sys.argv[1:] if arguments is None else arguments
    gc.set_threshold(100_000)  # start-up makes many objects and no garbage
    atexit.register(gc.freeze)  # nor are they worth collecting on the way out
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        options = _parser(arguments).parse_args(arguments)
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


def _parser(arguments: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="qcalc",
        description="Reason in qualitative spatial and temporal calculi.",
        epilog="Exit code: 0 consistent or closed, 1 inconsistent, 2 bad input, 3 unknown.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"qcalc {qcalc.__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in _MODULES:
        import_module(f"qcalc.cli.{module}").register(commands)
        if arguments and arguments[0] in commands.choices:
            break  # the other commands would only slow the start
    return parser
