"""The one place where output files are written."""

import io
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, TypeAlias

from qcalc.errors import QcalcError, printable, warn

FileName: TypeAlias = str | os.PathLike[str]

_MAX_LINKS = 40  # symbolic links in a row, as in Linux
_temporary_files: set[Path] = set()  # being written, and to be removed if we are killed


@contextmanager
def replacing(path: FileName) -> Iterator[BinaryIO]:
    """A stream that replaces the file once it is written whole. Until then the old file stays.

    A device, a pipe, and a name for an open stream such as /dev/stdout are written to as they are.
    """
    try:
        if (descriptor := _descriptor_named(path)) is not None:
            for earlier in filter(None, (sys.stdout, sys.stderr)):
                earlier.flush()
            with os.fdopen(descriptor, "wb", closefd=False) as stream:
                yield stream
        elif Path(path).exists() and not Path(path).is_file():
            with Path(path).open("wb") as stream:
                yield stream
        else:
            with _atomic_write(Path(os.path.realpath(path))) as stream:
                yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        raise QcalcError(f"cannot write the file: {error.strerror}", os.fspath(path)) from None


def _descriptor_named(path: FileName) -> int | None:
    """The number of the open stream that a path such as /dev/stdout or /dev/fd/3 leads to."""
    descriptors = os.path.realpath("/dev/fd")
    place = Path(path)
    for _ in range(_MAX_LINKS):
        if re.fullmatch("[0-9]{1,9}", place.name) and os.path.realpath(place.parent) == descriptors:
            return int(place.name)
        try:
            place = place.parent / place.readlink()
        except OSError:  # the place is no link
            break
    return None


@contextmanager
def _atomic_write(target: Path) -> Iterator[BinaryIO]:
    temporary = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.part")
    with _cleanup_on_signals():
        _temporary_files.add(temporary)
        try:
            with temporary.open("xb") as stream:
                if target.exists():
                    temporary.chmod(target.stat().st_mode)
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
            _temporary_files.discard(temporary)


@contextmanager
def _cleanup_on_signals() -> Iterator[None]:
    """Take over the signals that would end the process at once, and no others.

    A handler has to wait for compiled code to return, so it is set only while a file is written.
    """
    import signal

    def remove_and_end(number: int, _frame: object) -> None:
        for temporary in list(_temporary_files):
            with suppress(OSError):
                temporary.unlink()
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)
        os._exit(128 + number)  # the first process of a container survives its own signal

    taken = []
    with suppress(ValueError):  # only the main thread can set handlers
        for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT, signal.SIGXCPU):
            if signal.getsignal(number) == signal.SIG_DFL:
                signal.signal(number, remove_and_end)
                taken.append(number)
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


def write_text(path: FileName, pieces: Iterable[str]) -> None:
    """Write UTF-8: compressed if the name ends in .gz, and to standard output for "-"."""
    if os.fspath(path) == "-":
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
        sys.stdout.writelines(map(_for_terminal, pieces) if sys.stdout.isatty() else pieces)
        return
    with replacing(path) as stream:
        shown = map(_for_terminal, pieces) if stream.isatty() else pieces
        encoded = (piece.encode("utf-8", "backslashreplace") for piece in shown)
        if os.fspath(path).lower().endswith(".gz"):
            from gzip import GzipFile

            with io.BufferedWriter(GzipFile("", "wb", 6, stream, mtime=0)) as compressed:
                compressed.writelines(encoded)
        else:
            stream.writelines(encoded)


def _for_terminal(text: str) -> str:
    """Escape the characters that a terminal would obey, apart from tabs and line ends."""
    return re.sub(r"[^\t\n -~]+", lambda found: printable(found[0]), text.replace("\r\n", "\n"))


def is_stream(path: FileName) -> bool:
    return os.fspath(path) == "-" or _descriptor_named(path) is not None


def folder_of(path: FileName) -> Path:
    """The folder from which the paths in an output are counted; for a stream, the current one."""
    return Path() if is_stream(path) else Path(path).parent


def suffix_of(path: FileName) -> str:
    """A file's suffix in lower case, without its dot, and without a .gz after it."""
    return Path(os.fspath(path).lower().removesuffix(".gz")).suffix.removeprefix(".")


def warn_of_suffix(path: FileName, format: str, way_out: str) -> None:
    """Warn that an output got a default format, though its suffix may promise another."""
    if (suffix := suffix_of(path)) and not suffix.isdecimal():
        cause = f"qcalc writes no format by the suffix .{suffix}, so this file is {format}"
        warn(os.fspath(path), f"{cause}; {way_out}")
