"""The geometries of a GeoPackage: a header, and then well-known binary (WKB), perhaps of curves."""

from __future__ import annotations

import struct
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from qcalc.formats.measurements.gdal_scratch import gdal_scratch, import_pyogrio, shape_of
from qcalc.measure.polygons import check_nesting, import_shapely
from qcalc.model.diagnostics import Diagnostics

_START = b"GP\0"
_HEADER_BYTES = 8
_ENVELOPE_BYTES = (0, 32, 48, 48, 64, 0, 0, 0)  # by bits 1 to 3 of the header's flags
# The types of WKB.
_POINT, _LINE, _POLYGON, _COLLECTION, _ARCS, _TRIANGLE = 1, 2, 3, 7, 8, 17
_CURVED = set(range(_ARCS, 13))  # arcs, and the lines and surfaces that may have them
_FLAG_BITS = 30  # the bits above flag z and m, as ISO does by thousands
_INNER_LEVELS = 3  # the most within a member: surfaces, a polygon, a compound curve


class _Member(NamedTuple):
    """A geometry that is no collection."""

    wkb: bytes
    types: set[int]  # the member's own type, and the types within it


def is_geometry(value: object) -> bool:
    return isinstance(value, bytes) and value.startswith(_START) and len(value) > _HEADER_BYTES


def shapes_of(values: Sequence[Any], diagnostics: Diagnostics) -> tuple[list[Any], int]:
    """The shapes, with None where there is none, and how many had arcs that are now chords."""
    geometries = list(map(_members, values))
    curved = [m.wkb for members in geometries for m in members if m.types & _CURVED]
    linear = dict(zip(curved, _linear(curved, diagnostics), strict=True)) if curved else {}
    shapes: list[Any] = []
    with_arcs = 0
    for members in geometries:
        parts = [shape_of(linear.get(member.wkb, member.wkb)) for member in members]
        if not parts or None in parts:
            shapes.append(None)
            continue
        shape = parts[0] if len(parts) == 1 else import_shapely().GeometryCollection(parts)
        with_arcs += any(_ARCS in member.types for member in members) and shape.area > 0
        shapes.append(shape)
    return shapes, with_arcs


def _linear(wkbs: list[bytes], diagnostics: Diagnostics) -> list[bytes]:
    """The geometries with chords for curves. pyogrio does that only as it reads a file."""
    raw = import_pyogrio().raw
    with gdal_scratch(diagnostics) as stem:
        path = str(stem.with_suffix(".gpkg"))
        geometries = np.array(wkbs, object)
        raw.write(path, geometries, [], [], geometry_type="Unknown", crs="EPSG:3857")
        return list(raw.read(path)[2])


def _members(value: Any) -> list[_Member]:
    """The geometry itself, or what its collections hold; nothing if it is damaged."""
    if not is_geometry(value):
        return []
    scanner = _Scanner(value, _HEADER_BYTES + _ENVELOPE_BYTES[value[3] >> 1 & 7])
    try:
        scanner.scan_geometry(1)
    except (struct.error, LookupError):
        return []
    return scanner.members if scanner.at <= len(value) else []


class _Scanner:
    """Finds the members in WKB, since no library here replaces curves within a collection."""

    def __init__(self, data: bytes, at: int) -> None:
        self._data = data
        self.at = at
        self.members: list[_Member] = []

    def scan_geometry(self, depth: int, is_inner: bool = False) -> set[int]:
        """Move past one geometry, and return its type and the types within it."""
        start = self.at
        order = "<I" if self._data[start] else ">I"
        self.at += 1
        flags, code = divmod(self._number(order), 1 << _FLAG_BITS)
        thousands, type_ = divmod(code, 1000)
        if not _POINT <= type_ <= _TRIANGLE:
            raise LookupError(type_)
        check_nesting(depth if type_ == _COLLECTION else depth - 1 - _INNER_LEVELS)
        point_bytes = 8 * (2 + (thousands or flags).bit_count())
        count = 1 if type_ == _POINT else self._number(order)
        types = {type_}
        if type_ in (_POINT, _LINE, _ARCS):
            self.at += count * point_bytes
        elif type_ in (_POLYGON, _TRIANGLE):
            for _ in range(count):
                points = self._number(order)
                self.at += points * point_bytes
        else:
            for _ in range(count):
                types |= self.scan_geometry(depth + 1, is_inner or type_ != _COLLECTION)
        if not is_inner and type_ != _COLLECTION:
            self.members.append(_Member(self._data[start : self.at], types))
        return types

    def _number(self, order: str) -> int:
        self.at += 4
        return int(struct.unpack_from(order, self._data, self.at - 4)[0])
