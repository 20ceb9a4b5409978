"""Reads files of proofs, within limits on their size."""

from __future__ import annotations

import gzip
import io
import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from qcalc.check.proof_format import MAX_LINE
from qcalc.errors import QcalcError

MAX_BYTES = 16 * 10**9  # in a file, after decompression
# A real step takes a byte or more when compressed. A file past both limits is nearly all filler.
MAX_LINES_PER_BYTE = 30
FEW_LINES = 10**6
_BLOCK = 1 << 16


def lines_in_file(file: str) -> Iterator[str]:
    """The lines of a file, which may be compressed with gzip, or be "-" for standard input."""
    try:
        with Path(file).open("rb") if file != "-" else _standard_input() as stream:
            yield from _decoded(stream, file)
    except EOFError:
        raise QcalcError("the compressed proof is cut off", file) from None
    except (OSError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise QcalcError(f"cannot read the proof: {cause}", file) from None


def _standard_input() -> io.BufferedReader:
    return open(sys.stdin.fileno(), "rb", closefd=False)


def _decoded(stream: io.BufferedReader, file: str) -> Iterator[str]:
    if stream.seekable():
        _check_whole_size(stream, file)
    data = io.BufferedReader(_Decompressed(stream, file), _BLOCK)
    encoding = "utf-16" if data.peek(2)[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    text = io.TextIOWrapper(data, encoding, errors="replace")
    return iter(partial(text.readline, MAX_LINE + 1), "")


def _check_whole_size(stream: io.BufferedReader, file: str) -> None:
    """Judge the size of a whole file, before any of its steps is checked."""
    start = stream.tell()
    size = os.fstat(stream.fileno()).st_size
    _check_size(size, file)
    if not _is_compressed(stream):
        return
    data = _Decompressed(stream, file)
    lines = 0
    with suppress(EOFError, OSError, zlib.error):  # the proofs before a fault still count
        while block := data.read(_BLOCK):
            lines += max(block.count(b"\n"), block.count(b"\r"))
            if lines > max(FEW_LINES, MAX_LINES_PER_BYTE * size):
                cause = f"the proof has more than {MAX_LINES_PER_BYTE} lines for each of its bytes"
                raise QcalcError(f"{cause}; if that is meant, decompress it first", file)
    stream.seek(start)


def _is_compressed(stream: io.BufferedReader) -> bool:
    return stream.peek(2)[:2] == b"\x1f\x8b"


def _check_size(size: int, file: str) -> None:
    if size > MAX_BYTES:
        raise QcalcError(f"the proof has more than {MAX_BYTES // 10**9} GB", file)


class _Decompressed(io.RawIOBase):
    """The bytes of a proof, up to the limit."""

    def __init__(self, stream: io.BufferedReader, file: str) -> None:
        self._data = gzip.GzipFile(fileobj=stream) if _is_compressed(stream) else stream
        self._file = file
        self._count = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        count = self._data.readinto1(buffer)
        self._count += count
        _check_size(self._count, self._file)
        return count
