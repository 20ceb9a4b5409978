"""Our own JSON form of networks. GeoJSON is told apart here, since its files are called alike."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from math import inf
from pathlib import Path
from typing import Any

from qcalc.algebra.calculus import Relation
from qcalc.algebra.definition import Definition
from qcalc.errors import QcalcError, shorten
from qcalc.formats.calculi.loading import reference
from qcalc.formats.measurements.geojson import is_collection, is_geojson, read_map
from qcalc.formats.networks.statement_kinds import sort_label, source_of, version_for, wrong_arity
from qcalc.formats.reading import Reading
from qcalc.formats.syntax.json_entries import PlainEntries
from qcalc.formats.syntax.json_values import json_values
from qcalc.formats.syntax.plain import Sense
from qcalc.formats.syntax.versions import NETWORK_VERSIONS, unknown_version
from qcalc.formats.unused_fields import report_unused_keys
from qcalc.model.constraint import Constraint
from qcalc.model.names import name_of_value
from qcalc.model.network import Network, calculus_of
from qcalc.model.origins import FIXED, checked_note
from qcalc.model.preparation import omitted

_NOTE_TYPES = {"name": (str,), "weight": (int, float), "fixed": (bool,)}
_LARGEST_EXACT = 2**53  # whole number that a float holds
_LOWEST_SCORE = "-inf"  # as text, since JSON has no such number
_SHAPES = {2: "[source, target, relations]", 3: "[a, b, c, relations]"}  # by arity


def read(reading: Reading) -> Iterator[Network]:
    count = 0
    features = []  # outside any collection; together they are one map
    for value in json_values(reading.source, has_constraints=True):
        if is_collection(value):
            count += 1
            yield read_map([value], reading)
        elif is_geojson(value):
            features.append(value)
        else:
            records, wrapper = _records(value, reading)
            for record in records:
                count += 1
                yield _numbered_network(count, record, wrapper, reading)
    if features:
        yield read_map(features, reading)
    elif not count:
        raise QcalcError("the file holds no network", reading.file, 1)


def _records(value: Any, reading: Reading) -> tuple[list[Any], dict[str, Any]]:
    """The networks in a value, and the other keys of the object that lists them."""
    wrapper = {}
    if isinstance(value, dict):
        version = str(value.pop("version", 1)).removesuffix(".0")
        if version not in NETWORK_VERSIONS:
            raise QcalcError(unknown_version(version, NETWORK_VERSIONS), reading.file)
        if "networks" in value:
            wrapper, value = value, value.pop("networks")
    return value if isinstance(value, list) else [value], wrapper


def _numbered_network(
    number: int, record: Any, wrapper: dict[str, Any], reading: Reading
) -> Network:
    try:
        network = _network(record, reading)
    except QcalcError as error:
        raise QcalcError(f"network {number}: {error}", reading.file) from None
    report_unused_keys([wrapper], "key", network, reading, in_all=True)
    wrapper.clear()
    return network


def _network(record: Any, reading: Reading) -> Network:
    """Each key is taken out of the record as it is used, and those that are left are reported."""
    if not isinstance(record, dict) or not isinstance(
        record.get("constraints"), list | PlainEntries
    ):
        raise QcalcError('expected an object with a list "constraints"')
    if not reading.calculus and not isinstance(record.get("calculus"), str):
        raise QcalcError('no "calculus" is named; add one, or give -c')
    is_result = "status" in record and "method" in record
    calculus = reading.calculus_named(record.pop("calculus", ""))
    network = reading.new_network(calculus, str(record.pop("name", None) or ""))
    network.variables.declare(_prefixes(record.pop("prefixes", {})))
    if isinstance(variables := record.pop("variables", None), list):  # or else their number
        network.variables.intern_all(list(map(_variable, variables)))
    sorts = _sorts(record.pop("sorts", {}), calculus) if calculus.sorts else {}
    if not is_result:
        _add_sorts(sorts, network)
    _add_all(record.pop("constraints"), network, reading)
    if is_result:  # whose sorts repeat what its constraints say
        _add_sorts(_not_yet_stated(sorts, network), network)
    _pass_on_omissions(record, reading)
    if is_result:  # whose other keys are about the work
        for key in record:
            reading.diagnostics.unused(key)
    else:
        report_unused_keys([record], "key", network, reading)
    return network


def _add_all(entries: list[Any] | PlainEntries, network: Network, reading: Reading) -> None:
    if isinstance(entries, PlainEntries) and network.calculus.arity == 2:
        _add_plain(entries, network, reading)
        return
    listed = entries.decoded() if isinstance(entries, PlainEntries) else entries
    for number, entry in enumerate(listed, 1):
        with _numbering(number):
            (*leading, target), relation, notes = _parts(entry, calculus_of(network), reading)
            network.add(source_of(leading), relation, target, **notes)


def _add_plain(entries: PlainEntries, network: Network, reading: Reading) -> None:
    senses = []
    for entry, (_, number) in zip(entries.samples, entries.statements.samples, strict=True):
        with _numbering(number):
            _, relation, notes = _parts(entry, calculus_of(network), reading)
            senses.append(Sense(relation.mask, checked_note(**notes)))
    entries.statements.add_to(network, senses, with_lines=False)


@contextmanager
def _numbering(constraint: int) -> Iterator[None]:
    try:
        yield
    except QcalcError as error:
        raise QcalcError(f"constraint {constraint}: {error}") from None


def _parts(
    entry: Any, calculus: Definition, reading: Reading
) -> tuple[list[str], Relation, dict[str, Any]]:
    """Its variables, its label and its notes."""
    shape = _SHAPES[calculus.arity]
    notes: dict[str, Any]
    match entry:
        case [*variables, str() | list() as label] if len(variables) in _SHAPES:
            notes = {}
        case [*variables, str() | list() as label, dict() as notes] if len(variables) in _SHAPES:
            _check_notes(notes)
        case _:
            raise QcalcError(f"expected {shape}, then perhaps name, weight, fixed or score")
    if len(variables) != calculus.arity:
        raise wrong_arity(calculus, f"expected {shape}")
    names = reading.relation_names(calculus)
    relation = Relation(calculus, names.label(label))
    if isinstance(label, str) and names.phrase(label) and (doubt := names.doubt_about(label)):
        reading.diagnostics.guess(doubt)
    if notes.get("score") == _LOWEST_SCORE:
        notes = notes | {"score": -inf}
    return list(map(_variable, variables)), relation, notes


def _sorts(value: Any, calculus: Definition) -> dict[str, Relation]:
    """By variable, the label that it has to itself."""
    if not isinstance(value, dict):
        raise QcalcError('"sorts" is an object that gives variables a sort, or a list of sorts')
    labels = {}
    for variable, names in value.items():
        listed = names if isinstance(names, list) else str(names).split()
        try:
            labels[variable] = sort_label(calculus, listed)
        except QcalcError as error:
            raise QcalcError(f"the sort of {shorten(variable)}: {error}") from None
    return labels


def _add_sorts(sorts: dict[str, Relation], network: Network) -> None:
    for variable, label in sorts.items():
        network.add(variable, label, variable)


def _not_yet_stated(sorts: dict[str, Relation], network: Network) -> dict[str, Relation]:
    return {
        variable: label
        for variable, label in sorts.items()
        if variable not in network.variables or not network[variable, variable] <= label
    }


def _variable(value: Any) -> str:
    if type(value) is float and value.is_integer() and abs(value) < _LARGEST_EXACT:
        return name_of_value(value)
    if type(value) not in (str, int):
        raise QcalcError(f"a variable is a string or a whole number, not {shorten(str(value))}")
    return str(value)


def _check_notes(notes: dict[str, Any]) -> None:
    """A score has a message of its own."""
    for key, value in notes.items():
        if key != "score" and type(value) not in _NOTE_TYPES.get(key, ()):
            expected = "a name as text, a weight or a score as a number, or fixed as true or false"
            raise QcalcError(f"cannot use the note {shorten(key)}; expected {expected}")


def _prefixes(value: Any) -> dict[str, str]:
    if not isinstance(value, dict) or not all(isinstance(start, str) for start in value.values()):
        raise QcalcError('"prefixes" is an object that gives each prefix its namespace')
    return value


def _pass_on_omissions(record: dict[str, Any], reading: Reading) -> None:
    """A network that qcalc wrote, or a result that it printed, says what was left out of it."""
    for entry in record.pop("ignored") if isinstance(record.get("ignored"), list) else ():
        match entry:
            case {"what": str(what), "count": int(count)} if count > 0:
                reading.diagnostics.ignore(what, count)
    for name in record.pop("unused") if isinstance(record.get("unused"), list) else ():
        reading.diagnostics.unused(str(name))


def write(networks: Iterable[Network], format: str, folder: Path) -> Iterator[str]:
    several = list(networks)  # the version comes first, and depends on them all
    version = max(map(version_for, several), default=1)
    yield f'{{"version": {version}, "networks": ['
    for index, network in enumerate(several):
        yield ",\n" if index else "\n"
        yield from _spell_network(network, folder)
    yield "]}\n"


def _spell_network(network: Network, folder: Path) -> Iterator[str]:
    calculus = reference(calculus_of(network), folder) or network.calculus.name
    yield f' {{"name": {_text(network.name)}, "calculus": {_text(calculus)},'
    if prefixes := network.variables.used_prefixes():
        yield f'\n  "prefixes": {_text(prefixes)},'
    if left_out := omitted(network):
        yield f'\n  "ignored": {_text([left_out])},'
    yield f'\n  "variables": {_text(network.variables.as_text())},'
    sorts, others = _sorts_apart(network)
    if sorts:
        yield f'\n  "sorts": {_text(sorts)},'
    yield '\n  "constraints": ['
    for index, constraint in enumerate(others):
        yield f"{',' if index else ''}\n   {_text(_entry(constraint))}"
    yield "]}"


def _sorts_apart(network: Network) -> tuple[dict[str, list[str]], Iterable[Constraint]]:
    """A sort with notes, or a variable's second, stays among the constraints."""
    if not network.calculus.sorts:
        return {}, network
    sorts = {}
    others = []
    for c in network:
        if c.sorts and not _notes(c) and str(c.target) not in sorts:
            sorts[str(c.target)] = c.sorts
        else:
            others.append(c)
    return sorts, others


def _entry(c: Constraint) -> list[object]:
    statement: list[object] = [*map(str, c.variables), list(c.relation)]
    notes = _notes(c)
    return [*statement, notes] if notes else statement


def _notes(c: Constraint) -> dict[str, object]:
    notes: dict[str, object] = {"name": c.name} if c.name else {}
    if c.weight == FIXED:
        notes["fixed"] = True
    elif c.weight != 1:
        notes["weight"] = c.weight
    if c.score is not None:
        notes["score"] = _LOWEST_SCORE if c.score == -inf else c.score
    return notes


def _text(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
