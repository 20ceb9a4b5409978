"""Keeps parsers, and what is read from bundled files, in the user's cache folder.

Building them takes longer than the rest of a small job. A cache that is missing, damaged, read-only
or someone else's costs time and nothing else.
"""

import io
import os
import pickle
import stat
import sys
import zlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, TypeVar

from qcalc.support.output import replacing

Value = TypeVar("Value")

_CHECKSUM_BYTES = 4


def stamp_of(sources: Iterable[Path | str]) -> bytes | None:
    """A fingerprint that changes whenever one of the files does, or None if one is unreadable."""
    try:
        states = [(str(path), os.stat(path)) for path in sources]  # noqa: PTH116
    except OSError:
        return None
    marks = [(name, state.st_mtime_ns, state.st_size) for name, state in states]
    return repr((sys.version, marks)).encode("utf-8", "replace")


def cached(
    name: str,
    stamp: bytes | None,
    build: Callable[[], Value],
    load: Callable[[BinaryIO], Value] = pickle.load,
    save: Callable[[Value, BinaryIO], None] = pickle.dump,
) -> Value:
    """Return the value saved under this name and stamp, or else build and save it."""
    if stamp is None or (folder := _private_folder()) is None:
        return build()
    # One file for each installation, replaced when that changes.
    installation = zlib.crc32(os.fsencode(sys.prefix + __file__))
    path = folder / f"{name}-{installation:08x}.pickle"
    header = name.encode() + stamp
    with suppress(Exception):
        if content := _verified_content(path, header):
            return load(io.BytesIO(content))
    value = build()
    with suppress(Exception):
        saved = io.BytesIO()
        save(value, saved)
        _store(path, header + saved.getvalue())
    return value


def _private_folder() -> Path | None:
    try:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "qcalc"
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        return folder if _is_private(folder.stat()) else None
    except (OSError, RuntimeError):
        return None


def _is_private(state: os.stat_result) -> bool:
    """Unpickling runs code, so nobody else may have been able to write what we load."""
    return state.st_uid == os.geteuid() and not state.st_mode & (stat.S_IWGRP | stat.S_IWOTH)


def _verified_content(path: Path, header: bytes) -> bytes | None:
    # The open file is judged, not its name, which could be given to another in between.
    descriptor = os.open(path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK)
    with os.fdopen(descriptor, "rb") as stream:
        state = os.fstat(descriptor)
        if not stat.S_ISREG(state.st_mode) or not _is_private(state):
            return None
        checksum = stream.read(_CHECKSUM_BYTES)
        data = stream.read()
    if checksum != _checksum(data) or not data.startswith(header):
        return None
    return data.removeprefix(header)


def _store(path: Path, data: bytes) -> None:
    path.unlink(missing_ok=True)  # the path may be a link, which must not be written through
    with replacing(path) as stream:
        os.fchmod(stream.fileno(), 0o600)
        stream.write(_checksum(data) + data)


def _checksum(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(_CHECKSUM_BYTES, "little")
