"""Reads GQR's calculi: a .spec file, the tables it points to, and the split sets beside them."""

import re
from collections.abc import Iterator
from pathlib import Path

from qcalc.algebra.definition import Definition, Place
from qcalc.algebra.masks import union
from qcalc.algebra.operations import Table
from qcalc.algebra.subsets import Subset
from qcalc.errors import QcalcError, format_place, located, shorten, suggestion, warn
from qcalc.formats.io.source import is_file, read_text

_KEYS = ("comp_table_file", "converse_file", "identity", "calculus_size", "weights")
_REQUIRED_KEYS = _KEYS[:4]
# GQR takes any kind of bracket around an entry, and any text after a number or a member.
_ENTRY = re.compile(r"(\S+?)\s*:\s*(\S+?)\s*::\s*[(\[{]([^()]*)[)\]}]")
_CONVERSE = re.compile(r"(\S+?)\s*::\s*\(?\s*([^\s()]+)\s*\)?")
_WEIGHT = re.compile(r"(\S+)\s+\+?([0-9]{1,18})(?![0-9]).*")
_MEMBER = re.compile(r"[^()]*\(([^()]*)\)[^()]*")
_MAX_FIRST_WORD = 500  # characters; the patterns backtrack over it


def significant_lines(path: Path) -> Iterator[tuple[Place, str]]:
    """The lines that are not blank, without their comments (which are often Latin-1)."""
    for number, line in enumerate(read_text(path, quiet=True).split("\n"), 1):
        if text := line.partition("#")[0].strip():
            yield (str(path), number), text


def read_spec(path: Path) -> Definition:
    settings = _settings(path)

    def beside(key: str) -> Path:
        place, value = settings[key]
        if not is_file(path.parent / value):
            raise QcalcError(f"there is no file {shorten(value)} beside it", *place)
        return path.parent / value

    converse_lines = list(_matches(beside("converse_file"), _CONVERSE, "r :: s"))
    names = _Names(converse_lines)
    place, size = settings["calculus_size"]
    if not re.match(rf"\+?0*{len(names)}(?![0-9])", size):
        raise QcalcError(f"calculus_size is {size}, but the converse file has {len(names)}", *place)
    places: dict[tuple[object, ...], Place] = {
        ("converse", b): place for b, (place, _) in enumerate(converse_lines)
    }
    table = Table(
        1 << names.base(*settings["identity"]),
        tuple(names.base(place, words[1]) for place, words in converse_lines),
        _entries(beside("comp_table_file"), names, places),
    )
    weights = _weights(beside("weights"), names) if "weights" in settings else ()
    splits = _splits(beside("comp_table_file").parent, names, places)
    return Definition(
        path.stem,
        tuple(names),
        table,
        weights or table.restrictiveness(),
        subsets=splits,
        places=places,
    )


class _Names(dict[str, int]):
    def __init__(self, converse_lines: list[tuple[Place, tuple[str, ...]]]) -> None:
        for place, (name, _) in converse_lines:
            if name in self:
                raise QcalcError(f"the converse of {name} is given twice", *place)
            self[name] = len(self)

    def base(self, place: Place, name: str) -> int:
        if name not in self:
            hint = suggestion(name, self)
            raise QcalcError(f"the converse file has no relation {shorten(name)}{hint}", *place)
        return self[name]

    def mask(self, place: Place, text: str) -> int:
        return union(1 << self.base(place, name) for name in text.split())


def _settings(path: Path) -> dict[str, tuple[Place, str]]:
    settings = {}
    unknown = []
    for place, text in significant_lines(path):
        key, *value = text.split(maxsplit=1)
        if key.lower() not in _KEYS:
            message = f"no setting is called {shorten(key)}{suggestion(key, _KEYS)}"
            unknown.append(QcalcError(message, *place))
        elif not value or key.lower() in settings:
            raise QcalcError(f"{key} takes one value, once", *place)
        else:
            settings[key.lower()] = place, value[0]
    missing = [key for key in _REQUIRED_KEYS if key not in settings]
    if missing and unknown:
        raise unknown[0]
    if not settings:
        raise QcalcError("the file is empty; expected a calculus", str(path), 1)
    if missing:
        raise QcalcError(f"the setting {missing[0]} is missing", str(path), 1)
    for error in unknown:
        warn(None, f"{error} (passed over, as GQR does)")
    return settings


def _matches(
    path: Path, pattern: re.Pattern[str], form: str
) -> Iterator[tuple[Place, tuple[str, ...]]]:
    for place, text in significant_lines(path):
        found = len(text.split(maxsplit=1)[0]) < _MAX_FIRST_WORD and pattern.fullmatch(text)
        if found:
            yield place, found.groups()
        elif "::" in form and set(text).isdisjoint(":()"):  # such as a title
            warn(format_place(*place), f"{shorten(text)} is no entry (passed over, as GQR does)")
        else:
            raise QcalcError(f"expected a line '{form}', found {shorten(text)}", *place)


def _entries(path: Path, names: _Names, places: dict[tuple[object, ...], Place]) -> tuple[int, ...]:
    entries: dict[tuple[int, int], int] = {}
    masks: dict[str, int] = {}
    place = str(path), 1
    for place, (left, right, text) in _matches(path, _ENTRY, "r : s :: ( t u )"):
        pair = names.base(place, left), names.base(place, right)
        if text not in masks:
            masks[text] = names.mask(place, text)
        if entries.setdefault(pair, masks[text]) != masks[text]:
            raise QcalcError(f"the entry for {left} ∘ {right} is given twice", *place)
        places["entry", *pair] = place
    for left, a in names.items():
        for right, b in names.items():
            if (a, b) not in entries:
                raise QcalcError(f"the composition table has no entry for {left} ∘ {right}", *place)
    return tuple(entries[pair] for pair in sorted(entries))


def _weights(path: Path, names: _Names) -> tuple[int, ...]:
    lines = _matches(path, _WEIGHT, "r WEIGHT")
    weights = {names.base(place, name): int(weight) for place, (name, weight) in lines}
    for name, b in names.items():
        if b not in weights:
            raise QcalcError(f"{name} has no weight", str(path), 1)
    return tuple(max(1, weights[b]) for b in names.values())


def _splits(
    folder: Path, names: _Names, places: dict[tuple[object, ...], Place]
) -> tuple[Subset, ...]:
    """The split sets in the files NAMEalg, largest first. GQR's files promise nothing of them."""
    splits = []
    for path in sorted(filter(Path.is_file, folder.glob("?*alg"))):
        with located(str(path)):
            lines = _matches(path, _MEMBER, "( r s )")
            members = frozenset(names.mask(place, text) for place, (text,) in lines)
        name = path.name.removesuffix("alg")
        places["set", name] = str(path), 1
        splits.append(Subset((name, path.name), (members,), is_split=True))
    return tuple(sorted(splits, key=len, reverse=True))
