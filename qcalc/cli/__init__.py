"""The `qcalc` command: arguments and display. It does no reasoning of its own.

Nothing of qcalc's is imported before `main` is ready to catch a failure.
"""

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress

INTERNAL_ERROR = 70  # EX_SOFTWARE. Python's own code for an exception is 1, which is a verdict.
INTERRUPTED = 130  # as if killed by SIGINT
_OBJECTS_PER_COLLECTION = 100_000  # start-up makes many objects and no garbage


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        _prepare_process()
        from qcalc.cli.dispatch import dispatch

        return dispatch(sys.argv[1:] if arguments is None else arguments)
    except KeyboardInterrupt:
        return INTERRUPTED
    except SystemExit:
        raise
    except BaseException as error:  # a panic in a library written in Rust is no Exception
        with suppress(OSError):
            _report_internal_error(error)
        return INTERNAL_ERROR
    finally:
        _drop_unwritable_output()


def _prepare_process() -> None:
    _replace_closed_streams()
    sys.set_int_max_str_digits(0)  # a count is exact, however long
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    atexit.register(gc.freeze)  # objects are not worth collecting on the way out either
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _replace_closed_streams() -> None:
    """Fill the descriptors of closed streams, which the next file opened would take otherwise.

    Input and output get the null device the wrong way round, so that using them is an error.
    Messages are dropped, as whoever closed their stream wished.
    """
    streams = [
        ("stdin", os.O_WRONLY, "r"),
        ("stdout", os.O_RDONLY, "w"),
        ("stderr", os.O_RDWR, "w"),
    ]
    for name, access, mode in streams:
        if getattr(sys, name) is None:
            setattr(sys, name, os.fdopen(os.open(os.devnull, access), mode, closefd=False))


def _drop_unwritable_output() -> None:
    """Discard output that cannot be flushed, or the failure on exit would replace our code."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _report_internal_error(error: BaseException) -> None:
    if os.environ.get("QCALC_TRACEBACK"):
        sys.excepthook(type(error), error, error.__traceback__)
    summary = f"qcalc: internal error, and no verdict: {error!r}"
    print(f"{summary}; please report it, with QCALC_TRACEBACK=1 set", file=sys.stderr)
