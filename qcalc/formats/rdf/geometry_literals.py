"""The polygons of an RDF file's resources, from literals in WKT and GeoJSON."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

from qcalc.errors import QcalcError, import_extra
from qcalc.formats.rdf.extents import Extent, Extents, extent_of
from qcalc.formats.rdf.triples import Value

_LONGITUDE_FIRST = "CRS84"  # GeoSPARQL's default, and GeoJSON's only system
_PREFIXED = re.compile(r"\s*(?:<(?P<iri>[^\s>]*)>|SRID=(?P<srid>\d+);)?\s*(?P<body>.*)", re.DOTALL)
_EPSG_CODE = re.compile(r"EPSG\b.*[/:](\d+)$", re.IGNORECASE)
_WGS84 = "4326"


class _Geometry(NamedTuple):
    shape: Any
    system: str  # the coordinate reference system
    value: Value


def resource_shapes(
    resources: Iterable[str], extents: Extents, graph: str, geographic: bool
) -> tuple[dict[str, Any], list[Value]]:
    """The resources' shapely geometries in the commonest reference system, and the literals used.

    A resource with several different polygons gets none, since any of them could be meant.
    """
    literals = defaultdict(list)
    for property, values in extents.serialisations.items():
        if property in extents.shape_properties:
            for value in values:
                if value.graph in ("", graph):
                    literals[value.subject].append(value)
    geometries = {}
    for resource in filter(extents.is_region, resources):
        holders = [resource, *sorted(extents.best_geometries(resource))]
        values = [value for holder in holders for value in literals.get(holder, ())]
        geometries[resource] = [geometry for geometry in map(_parse_geometry, values) if geometry]
    systems = Counter(geometry.system for several in geometries.values() for geometry in several)
    system = max(systems, key=systems.__getitem__, default=_LONGITUDE_FIRST)
    if geographic and system != _LONGITUDE_FIRST:
        raise QcalcError(f"--geographic needs geometry in CRS84 or EPSG:4326, not in {system}")

    shapes = {}
    used = []
    for resource, several in geometries.items():
        comparable = [geometry for geometry in several if geometry.system == system]
        if len({geometry.shape.normalize().wkb for geometry in comparable}) == 1:
            shapes[resource] = comparable[0].shape
            used += [geometry.value for geometry in comparable]
    return shapes, used


def _parse_geometry(value: Value) -> _Geometry | None:
    """None if the literal is no polygon, is malformed, or is in another notation."""
    found = _PREFIXED.fullmatch(value.text)
    assert found  # the pattern takes any text
    if extent_of(found["body"]) is not Extent.AREA:  # which also limits the nesting
        return None
    shapely = import_extra("shapely", "geo", "measuring polygons")
    parse = shapely.from_geojson if found["body"].startswith("{") else shapely.from_wkt
    try:
        shape = parse(found["body"])
    except (shapely.errors.ShapelyError, NotImplementedError):
        return None
    iri = found["iri"] or ""
    code = _EPSG_CODE.search(iri)
    if code and code[1] == _WGS84:
        # EPSG:4326 has the latitude first when an IRI names it, but not after SRID=.
        swapped = shapely.transform(shape, lambda coordinates: coordinates[:, ::-1])
        return _Geometry(swapped, _LONGITUDE_FIRST, value)
    if found["srid"] not in (None, _WGS84):
        return _Geometry(shape, f"SRID={found['srid']}", value)
    if not iri or iri.endswith(_LONGITUDE_FIRST):
        return _Geometry(shape, _LONGITUDE_FIRST, value)
    return _Geometry(shape, f"EPSG:{code[1]}" if code else iri, value)
