"""Finds a calculus by name or path, and picks its reader."""

import copyreg
import os
from collections.abc import Iterable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

import attrs

from qcalc.algebra.calculus import Calculus, as_calculus, definition_of
from qcalc.algebra.definition import Definition
from qcalc.errors import QcalcError, format_place, shorten, suggestion, warn
from qcalc.formats.io.source import exists, is_folder, read_text
from qcalc.model.spelling import quote
from qcalc.support.cache import cached, stamp_of
from qcalc.support.output import FileName, suffix_of, warn_of_suffix, write_text

SUFFIX = ".qcalc"
MAX_NESTING = 8

# A wheel has the folder inside the package, a checkout beside it.
_PACKAGE = Path(__file__).parents[2]
_BUNDLED = _PACKAGE / "calculi" if (_PACKAGE / "calculi").is_dir() else _PACKAGE.parent / "calculi"
_READING_CODE = ("algebra", "formats/calculi", "formats/syntax")
_loaded: dict[str, Definition] = {}


def bundled_calculi() -> list[str]:
    """List the calculi that come with qcalc.

    Returns:
        The names that `load_calculus` knows, sorted.

    Example:
        >>> "allen" in qcalc.bundled_calculi()
        True
    """
    return list(_bundled_names())


@cache
def _bundled_names() -> list[str]:
    files = (path.rpartition(os.sep)[2] for path in _files_in(_BUNDLED))
    return sorted(file.removesuffix(SUFFIX) for file in files if file.endswith(SUFFIX))


def _files_in(folder: Path) -> Iterator[str]:
    """The files below a folder, as strings: making a `Path` of each would slow every start."""
    for parent, folders, files in os.walk(folder):
        folders[:] = [name for name in folders if name != "__pycache__"]
        yield from (parent + os.sep + file for file in files)


def load_calculus(name: FileName | Calculus) -> Calculus:
    """Load a calculus.

    Args:
        name: A bundled name, or the path of a file: our own, GQR's `.spec` or `.combination`,
            SparQ's `.lisp` or qualreas's `.json`. A `Calculus` is given back as it is.

    Returns:
        The calculus.

    Raises:
        QcalcError: There is no such calculus, or its file has a fault.

    Example:
        >>> qcalc.load_calculus("rcc8")
        <Calculus rcc8: 8 base relations>
    """
    return as_calculus(load_definition(name))


def load_definition(name: FileName | Calculus) -> Definition:
    return definition_of(name) if isinstance(name, Calculus) else load_relative(name, Path())


def write_calculus(path: FileName, calculus: Calculus) -> None:
    """Write a calculus to a file, whole or not at all.

    What the format cannot hold gets a `QcalcWarning`.

    Args:
        path: A name that ends in `.spec` gives GQR's format, `.lisp` SparQ's, and any other ours.
        calculus: The calculus to write.

    Raises:
        QcalcError: The file cannot be written, or the format cannot state the calculus.

    Example:
        >>> qcalc.write_calculus("mine.qcalc", qcalc.load_calculus("pa"))
        >>> qcalc.load_calculus("mine.qcalc").base_relations
        ('<', '=', '>')
    """
    definition = definition_of(calculus)
    if Path(path).suffix.lower() == ".spec":
        from qcalc.formats.calculi.gqr_writer import write_spec

        write_spec(Path(path), definition)
        return
    if _without_gz(Path(path)).suffix.lower() == ".lisp":
        from qcalc.formats.calculi.sparq_writer import write_lisp

        write_lisp(Path(path), definition)
        return
    from qcalc.formats.calculi.calculus_writer import write

    write_own_format(path, write(definition, partial(reference, folder=Path(path).parent)))


def write_own_format(path: FileName, text: Iterable[str]) -> None:
    write_text(path, text)
    if f".{suffix_of(path)}" != SUFFIX:
        warn_of_suffix(path, "a calculus in qcalc's own format", f"end its name in {SUFFIX}")


def template_text(name: str) -> str:
    """A small working calculus with a comment on every part."""
    template = Path(__file__).with_name(f"template{SUFFIX}").read_text("utf-8")
    return template.replace("NAME", quote(name))


def load_relative(name: FileName, folder: Path, within: tuple[Path, ...] = ()) -> Definition:
    """Load a calculus that a file in `folder` names. `within` are the open combinations."""
    if isinstance(name, str) and name.lower() in bundled_calculi():
        return _load_bundled(name.lower())
    path = folder / name
    if is_folder(path):
        path /= path.resolve().name + SUFFIX
    if not exists(path):
        hint = suggestion(os.fspath(name), bundled_calculi())
        raise QcalcError(f"{shorten(os.fspath(name))} is no file and no bundled calculus{hint}")
    resolved = path.resolve()
    if resolved in within:
        raise QcalcError(f"{path} is a component of itself")
    if len(within) > MAX_NESTING:
        raise QcalcError(f"combinations are nested more than {MAX_NESTING} deep")
    calculus = attrs.evolve(_read(path, (*within, resolved)), path=str(resolved))
    if not within:
        _warn_of_broken_laws(calculus, path)
    return calculus


def _warn_of_broken_laws(calculus: Definition, path: Path) -> None:
    """Warn of a broken law in a table, or in a component's. The bundled calculi have none."""
    for component in dict.fromkeys(calculus.components):
        _warn_of_broken_laws(component, path)
    if calculus.components or _loaded.get(calculus.name) is calculus:
        return
    from qcalc.algebra.laws import first_broken_law

    if broken := first_broken_law(calculus):
        warn(
            format_place(broken.file or str(path), broken.line),
            f"the table fails the check of {broken.law}: {broken.counterexample}; it is used as "
            "written, and may refute real configurations; qcalc calculus check tests every law",
        )


def reference(calculus: Definition, folder: Path) -> str | None:
    """The name under which a file in `folder` finds this calculus again, if there is one."""
    if calculus.name in bundled_calculi() and calculus == _load_bundled(calculus.name):
        return calculus.name
    if calculus.path is None:
        return None
    relative = Path(os.path.relpath(calculus.path, folder.resolve())).as_posix()
    return f"./{relative}" if relative.lower() in bundled_calculi() else relative


def _load_bundled(name: str) -> Definition:
    if name not in _loaded:
        build = partial(_read, _BUNDLED / name / f"{name}{SUFFIX}", ())
        calculus = cached(name, _bundled_stamp(), build)
        object.__setattr__(calculus, "stamp", _bundled_stamp())
        _loaded.setdefault(name, calculus)
    return _loaded[name]


@cache
def _bundled_stamp() -> bytes | None:
    """A fingerprint of the bundled calculi's files, and of the code that reads them."""
    folders = [_BUNDLED, *(_PACKAGE / part for part in _READING_CODE)]
    files = (file for folder in folders for file in _files_in(folder))
    return stamp_of(sorted(file for file in files if file.endswith((SUFFIX, ".py", ".lark"))))


def _reduce_definition(calculus: Definition) -> str | tuple[Any, ...]:
    """Pickle a bundled calculus as its name."""
    if _loaded.get(calculus.name) is calculus:
        return load_definition, (calculus.name,)
    return calculus.__reduce_ex__(2)


copyreg.pickle(Definition, _reduce_definition)


def _without_gz(path: Path) -> Path:
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path


def _looks_like_json(text: str) -> bool:
    """Whether a .json file has JSON: our own language may stand in a file of any name."""
    return text.lstrip().startswith(("{", "[")) or '"TransTable"' in text


def _read(path: Path, within: tuple[Path, ...]) -> Definition:
    if path.suffix.lower() == ".spec":
        from qcalc.formats.calculi.gqr_calculus import read_spec

        return read_spec(path)
    if path.suffix.lower() == ".combination":
        from qcalc.formats.calculi.gqr_combination import read_combination

        return read_combination(path)
    plain = _without_gz(path)
    if plain.suffix.lower() == ".lisp":
        from qcalc.formats.calculi.sparq_calculus import read_lisp

        return read_lisp(path, plain.stem)
    text = read_text(path)
    if plain.suffix.lower() == ".json" and _looks_like_json(text):
        from qcalc.formats.calculi.qualreas_calculus import read_algebra

        return read_algebra(path, plain.stem)
    from qcalc.formats.calculi.calculus_reader import read_calculus

    load = cache(partial(load_relative, folder=path.parent, within=within))
    return read_calculus(text, str(path), load)
