"""Reads GQR's .combination files: components, and refinements from one to another."""

import re
from collections.abc import Iterator
from pathlib import Path

from qcalc.algebra.combination import Entailment, tuple_calculus, with_splits
from qcalc.algebra.definition import Definition, Place
from qcalc.errors import QcalcError, located, shorten
from qcalc.formats.calculi.gqr_calculus import read_spec, significant_lines
from qcalc.formats.io.source import is_file

_RULE = re.compile(r"(\S+?)\s*::\s*\((.*)\)")
_MAX_RULE = 100_000  # characters; the pattern backtracks over them
_SIZE = "calculus_size"

Line = tuple[Place, str]


def read_combination(path: Path) -> Definition:
    lines = list(significant_lines(path))
    if not lines:
        raise QcalcError("the file is empty; expected a calculus", str(path), 1)
    sizes = [(place, text.split()[-1]) for place, text in lines if text.startswith(_SIZE)]
    others = [(place, text) for place, text in lines if not text.startswith(_SIZE)]
    (start, heading), *body = others or lines
    with located(*start):
        components = _components(heading, path.parent)
    rules = _rules(iter(body), components, end=lines[-1][0])
    with located(*start):
        calculus = with_splits(tuple_calculus(path.stem, components, rules))
    for place, size in sizes:
        found = calculus.algebra.size
        if size != str(found):
            raise QcalcError(f"{_SIZE} is {size}, but the combination has {found}", *place)
    return calculus


def _components(heading: str, folder: Path) -> list[Definition]:
    keyword, *names = heading.split()
    if keyword != "combine":
        raise QcalcError(f"expected 'combine NAME NAME', found {shorten(heading)}")
    files = [f"{name}.spec" for name in names]
    for file in files:
        if not is_file(folder / file):
            raise QcalcError(f"there is no file {shorten(file)} beside it")
    return [read_spec(folder / file) for file in files]


def _rules(lines: Iterator[Line], components: list[Definition], end: Place) -> list[Entailment]:
    """Read the three sections. The first holds a section for each direction of refinement."""

    def section() -> Iterator[Line]:
        for place, text in lines:
            if text == ".":
                return
            yield place, text
        raise QcalcError("the file is cut off: a section does not end with '.'", *end)

    rules = []
    for place, text in section():
        with located(*place):
            source, target = _direction(text, len(components))
        for place, text in section():
            with located(*place):
                rules.append(_rule(text, source, target, components))
    for feature in ("relations and variables", "composition refinements"):
        if line := next(section(), None):
            raise _unsupported(f"the section for {feature}", line[0])
    if line := next(lines, None):
        raise QcalcError(f"expected the end of the file, found {shorten(line[1])}", *line[0])
    return rules


def _direction(text: str, count: int) -> tuple[int, int]:
    keyword, *numbers = text.split()
    if keyword != "refine" or len(numbers) < 2 or set(numbers) - set(map(str, range(count))):
        raise QcalcError(f"expected 'refine FROM TO' with numbers below {count}, or '.'")
    if len(numbers) > 2:
        raise _unsupported("a refinement from several calculi at once")
    return int(numbers[0]), int(numbers[1])


def _rule(text: str, source: int, target: int, components: list[Definition]) -> Entailment:
    found = len(text) < _MAX_RULE and _RULE.fullmatch(text)
    if not found:
        raise QcalcError(f"expected a line 'r :: ( s t )', found {shorten(text)}")
    if re.match(r"\s*not\s*\(", found[2]):
        raise _unsupported("a negated list, 'not ( ... )',")
    given = components[source].mask(found[1])
    entailed = components[target].mask(found[2])
    return Entailment(source, given, target, entailed)


def _unsupported(feature: str, place: Place | tuple[()] = ()) -> QcalcError:
    return QcalcError(f"{feature} is a feature of GQR's that qcalc does not support", *place)
