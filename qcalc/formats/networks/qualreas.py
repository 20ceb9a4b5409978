"""qualreas's networks: JSON with an "algebra", "nodes" and their classes, and "edges"."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from qcalc.algebra.calculus import Relation
from qcalc.algebra.definition import Definition
from qcalc.algebra.masks import union, within
from qcalc.errors import QcalcError, located, shorten, suggestion
from qcalc.formats.calculi.qualreas_calculus import names_in
from qcalc.formats.io.source import is_file
from qcalc.formats.reading import Reading
from qcalc.formats.syntax.json_values import json_values
from qcalc.formats.unused_fields import report_unused_keys
from qcalc.model.network import Network

_KEYS = {"name", "algebra", "abbreviations", "nodes", "edges"}
_ALGEBRA_FOLDERS = (".", "../Algebras")  # relative to the network's folder


def read(reading: Reading) -> Iterator[Network]:
    for value in json_values(reading.source):
        if not isinstance(value, dict):
            raise QcalcError('expected an object with "nodes" and "edges"', reading.file)
        record = _from_node_link(value) if "graph" in value else value
        with located(reading.file):
            network = _Reader(record, reading).network()
        yield network


def _from_node_link(value: dict[str, Any]) -> dict[str, Any]:
    """Flatten networkx's node-link form, which has the name and the algebra one level down."""
    record = {key: value[key] for key in value if key not in ("directed", "multigraph")}
    if isinstance(record["graph"], dict):
        record = record.pop("graph") | record
    if "edges" not in record:
        record["edges"] = record.pop("links", None)
    return record


def _calculus(record: dict[str, Any], reading: Reading) -> Definition:
    if reading.calculus:
        return reading.calculus
    name = record.get("algebra")
    if not isinstance(name, str):
        raise QcalcError('no "algebra" is named; add one, or give -c')
    for folder in _ALGEBRA_FOLDERS:
        relative = str(Path(folder, f"{name}.json"))
        if is_file(Path(reading.file).parent / relative):
            return reading.calculus_named(relative)
    cause = f"found no {shorten(f'{name}.json')} beside it or in ../Algebras"
    raise QcalcError(f"{cause}; give the algebra with -c")


class _Reader:
    def __init__(self, record: dict[str, Any], reading: Reading) -> None:
        self._record = record
        self._reading = reading
        self._unused: list[dict[Any, Any]] = []
        self._calculus = _calculus(record, reading)
        self._names = reading.relation_names(self._calculus)
        self._network = reading.new_network(self._calculus, str(record.get("name") or ""))
        self._variables: dict[str, str] = {}  # by the keys that edges use

    def network(self) -> Network:
        record = self._record
        nodes = record.get("nodes")
        if not isinstance(nodes, list | dict) or not isinstance(record.get("edges"), list):
            raise QcalcError('expected the lists "nodes" and "edges"')
        if not isinstance(record.get("abbreviations", {}), dict):
            raise QcalcError('"abbreviations" is an object that gives each its relations')
        # An older form gives each node a short key, for the edges to use.
        if isinstance(nodes, dict):
            for key, node in nodes.items():
                self._add_node(node, key)
        else:
            for node in nodes:
                self._add_node(node, None)
        self._add_edges(record["edges"])
        self._unused.append({key: value for key, value in record.items() if key not in _KEYS})
        report_unused_keys(self._unused, "key", self._network, self._reading)
        return self._network

    def _add_node(self, node: Any, key: str | None) -> None:
        match node:
            case [str(name), classes]:
                pass
            case {"id": str(name), "classes": classes, **others}:
                self._unused.append(others)
            case _:
                raise QcalcError(f"expected a node [name, classes], found {shorten(str(node))}")
        if name in self._network.variables:
            raise QcalcError(f"the node {shorten(name)} is listed twice")
        self._network.variables.intern(name)
        self._variables[name if key is None else key] = name
        sorts = {word: self._sort(word) for word in names_in(classes)}
        if unknown := [word for word, mask in sorts.items() if not mask]:
            what = f"node's class {shorten(unknown[0])}, which is no sort of {self._calculus.name}"
            self._reading.diagnostics.ignore(what)
        elif sorts and self._calculus.sorts:
            self._network.add(name, Relation(self._calculus, union(sorts.values())), name)

    def _sort(self, word: str) -> int:
        """The identity that a class stands for, or the empty mask."""
        mask = self._calculus.find(word) or 0
        return mask if within(mask, self._calculus.algebra.identity) else 0

    def _add_edges(self, edges: list[Any]) -> None:
        """Add the edges. As in qualreas, an edge replaces any earlier one between its nodes."""
        latest: dict[frozenset[str], tuple[str, Relation, str]] = {}
        for number, edge in enumerate(edges, 1):
            try:
                source, relation, target = statement = self._statement(edge)
            except QcalcError as error:
                raise QcalcError(f"edge {number}: {error}") from None
            pair = frozenset((source, target))
            if latest.get(pair, statement) not in (statement, (target, relation.converse, source)):
                what = "edge that a later one between the same nodes replaces"
                self._reading.diagnostics.ignore(what)
            latest[pair] = statement
        for statement in latest.values():
            self._network.add(*statement)

    def _statement(self, edge: Any) -> tuple[str, Relation, str]:
        label: Any = ""
        match edge:
            case [str(source), str(target)] | [str(source), str(target), None]:
                pass
            case [str(source), str(target), label]:
                pass
            case {"source": str(source), "target": str(target), **others}:
                label = others.pop("constraints", "")
                self._unused.append(others)
            case _:
                raise QcalcError('expected [source, target, "B|M"]')
        if isinstance(label, str):
            label = self._record.get("abbreviations", {}).get(label, label)
        words = names_in(label)
        # qualreas takes an edge without relations to be unconstrained.
        mask = union(map(self._names.word, words)) if words else self._calculus.algebra.universal
        return self._variable(source), Relation(self._calculus, mask), self._variable(target)

    def _variable(self, name: str) -> str:
        if name not in self._variables:
            hint = suggestion(name, self._variables)
            raise QcalcError(f'{shorten(name)} is not among the "nodes"{hint}')
        return self._variables[name]
