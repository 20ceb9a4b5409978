"""Finds a calculus by name or path, and picks its reader."""

import os
from functools import cache
from pathlib import Path

import attrs

from qcalc.algebra.calculus import Calculus
from qcalc.errors import QcalcError, shorten, suggestion
from qcalc.formats.source import FileName, read_text

SUFFIX = ".qcalc"

# A wheel has the folder inside the package, a checkout beside it.
_PACKAGE = Path(__file__).parents[1]
_BUNDLED = _PACKAGE / "calculi" if (_PACKAGE / "calculi").is_dir() else _PACKAGE.parent / "calculi"


def bundled_calculi() -> list[str]:
    """The names that `load_calculus` knows."""
    return sorted(path.stem for path in _BUNDLED.glob(f"*/*{SUFFIX}"))


def load_calculus(name: FileName | Calculus) -> Calculus:
    """Load a bundled calculus by name, or a file: one of our own, or GQR's .spec."""
    return name if isinstance(name, Calculus) else load_relative(name, Path())


def load_relative(name: FileName, folder: Path) -> Calculus:
    """As `load_calculus`, for a name that stands in a file in `folder`."""
    if isinstance(name, str) and name.lower() in bundled_calculi():
        return _load_bundled(name.lower())
    path = folder / name
    if os.path.isdir(path):  # noqa: PTH112 (Path raises for a name that is too long)
        path /= path.resolve().name + SUFFIX
    if not os.path.exists(path):  # noqa: PTH110
        hint = suggestion(os.fspath(name), bundled_calculi())
        raise QcalcError(f"{shorten(os.fspath(name))} is no file and no bundled calculus{hint}")
    return attrs.evolve(_read(path), path=str(path.resolve()))


def reference(calculus: Calculus, folder: Path) -> str:
    """The name under which a file in `folder` finds this calculus again."""
    if calculus.name in bundled_calculi() and calculus == _load_bundled(calculus.name):
        return calculus.name
    if calculus.path is None:
        return calculus.name
    return Path(os.path.relpath(calculus.path, folder.resolve())).as_posix()


@cache
def _load_bundled(name: str) -> Calculus:
    return _read(_BUNDLED / name / f"{name}{SUFFIX}")


def _read(path: Path) -> Calculus:
    if path.suffix.lower() == ".spec":
        from qcalc.formats.gqr_calculus import read_spec

        return read_spec(path)
    from qcalc.formats.calculus_reader import read_calculus

    return read_calculus(read_text(path), str(path))
