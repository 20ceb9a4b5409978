"""The polygons of GeoJSON (RFC 7946): a collection of features, or a sequence of them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from itertools import count
from typing import Any

from qcalc.algebra.calculus import Calculus
from qcalc.errors import QcalcError, import_extra, located, shorten
from qcalc.formats.calculi.loading import load_calculus
from qcalc.formats.reading import Reading
from qcalc.measure.listing import PairListing
from qcalc.model.diagnostics import Diagnostics, some_of
from qcalc.model.network import Network
from qcalc.model.read_options import ReadOptions

_THIN_TYPES = ("Point", "MultiPoint", "LineString", "MultiLineString")
_GEOMETRY_TYPES = ("Polygon", "MultiPolygon", "GeometryCollection", *_THIN_TYPES)
_RING_POSITIONS = 4  # at least; the last repeats the first
_IN_DEGREES = r"(?i)(CRS84|EPSG:+4326)$"  # the usual systems, known without pyproj
# Only names and WKT go to PROJ, which would open the files that its own notation can name.
_SYSTEM = r"(?i)(urn:ogc:def:crs:)?\w+:[\d.]*:?\w+$|[A-Z_]+\["


def is_geojson(value: Any) -> bool:
    if isinstance(value, list):
        return bool(value) and all(isinstance(item, Mapping) and is_geojson(item) for item in value)
    return isinstance(value, Mapping) and "type" in value and "constraints" not in value


def is_collection(value: Any) -> bool:
    return isinstance(value, Mapping) and value.get("type") == "FeatureCollection"


def read_map(values: Iterable[Any], reading: Reading) -> Network:
    """All the features in the values, as one network."""
    with located(reading.file):
        network = map_network(
            values, reading.calculus, reading.options, reading.listing, reading.diagnostics
        )
    network.file = reading.file
    reading.measured = reading.measured or len(network.variables) > 0
    return network


def map_network(
    values: Iterable[Any],
    calculus: Calculus | None,
    options: ReadOptions,
    listing: PairListing,
    diagnostics: Diagnostics,
) -> Network:
    key = options.take["key"]
    geometries = _Geometries(diagnostics)
    features: list[Mapping[str, Any]] = []
    systems = set()
    try:
        for value in values:
            features += _features(value)
            match value:
                case {"crs": {"properties": {"name": str(system)}}}:  # of GeoJSON before the RFC
                    systems.add(system)
        for name, feature in zip(feature_names(features, key, diagnostics), features, strict=True):
            geometries.add(name, feature.get("geometry"))
    except RecursionError:
        raise QcalcError("the collections are nested too deeply") from None
    shapes, damaged = geometries.by_name, geometries.damaged
    projected = any(map(is_projected, systems))
    return shape_network(
        shapes, calculus, options, listing, diagnostics, damaged, projected=projected
    )


def shape_network(
    shapes: Mapping[Any, Any],
    calculus: Calculus | None,
    options: ReadOptions,
    listing: PairListing,
    diagnostics: Diagnostics,
    damaged: Collection[Hashable] = (),
    *,
    projected: bool = False,
) -> Network:
    """The network of shapely geometries. `projected` is for a file that says so of itself."""
    from qcalc.measure.regions import CALCULI, region_network
    from qcalc.measure.shapes import regions_among

    calculus = calculus or load_calculus("rcc8")
    kind = next((name for name in CALCULI if load_calculus(name) == calculus), None)
    if kind is None:
        known = f"{', '.join(CALCULI[:-1])} or {CALCULI[-1]}"
        raise QcalcError(f"polygons are qualified in {known}, not in {calculus.name}")
    if projected and options.take["geographic"]:
        raise QcalcError("the file says that its coordinates are projected; leave out --geographic")
    regions = regions_among(shapes, options, diagnostics, damaged)
    if projected:
        regions = regions._replace(could_be_degrees=False)
    return region_network(regions, calculus, kind, options, listing, diagnostics)


def is_projected(system: str) -> bool:
    """Whether a coordinate reference system, by name or as WKT, is known to be a planar one."""
    if re.search(_IN_DEGREES, system) or not re.match(_SYSTEM, system):
        return False
    try:
        pyproj = import_extra("pyproj", "geo", "reading a coordinate system")
    except QcalcError:
        return False  # GeoJSON can be measured with shapely alone
    try:
        return not pyproj.CRS(system).is_geographic
    except pyproj.exceptions.CRSError:
        return False


def _features(value: Any) -> Iterator[Mapping[str, Any]]:
    match value:
        case list(members) | {"type": "FeatureCollection", "features": list(members)}:
            for member in members:
                yield from _features(member)
        case {"type": str(kind)} if kind in _GEOMETRY_TYPES:
            yield {"geometry": value}
        case {"type": "Feature"} | {"geometry": _}:
            yield value
        case _:
            found = value.get("type") if isinstance(value, Mapping) else value
            expected = "a GeoJSON Feature, or a FeatureCollection with features"
            raise QcalcError(f"expected {expected}; found {shorten(str(found))}")


def feature_names(
    features: list[Mapping[str, Any]], key: str | None, diagnostics: Diagnostics
) -> list[str]:
    """From the source of names that tells most features apart."""
    ids = [feature.get("id") for feature in features]
    if key:
        sources = [_property(features, key), *([ids] if key == "id" else [])]
    else:
        sources = [ids, _property(features, "id"), _property(features, "name")]
    texts = [[None if name is None else str(name) for name in source] for source in sources]
    names = max(texts, key=lambda source: len(set(source) - {None}))
    if key and features and not any(names):
        raise QcalcError(f"no feature has a property {shorten(key)}")
    return _made_distinct(names, diagnostics)


def _property(features: list[Mapping[str, Any]], name: str) -> list[Any]:
    """The value in each feature, in any letter case unless it is there as spelt."""
    values = []
    for feature in features:
        properties = feature.get("properties")
        table = properties if isinstance(properties, Mapping) else {}
        folded = {str(key).lower(): value for key, value in table.items()}
        values.append(table.get(name, folded.get(name.lower())))
    return values


def _made_distinct(names: list[str | None], diagnostics: Diagnostics) -> list[str]:
    """A feature without a name goes by its position, and those that share one are numbered."""
    counts = Counter(names)
    taken = {name for name in names if name is not None}
    numbers = {name: count(1) for name in counts}
    distinct = []
    for position, name in enumerate(names):
        if name is None and str(position) not in taken:
            chosen = str(position)
        elif name is None or counts[name] > 1:
            stem = position if name is None else name
            candidates = (f"{stem}~{number}" for number in numbers[name])
            chosen = next(candidate for candidate in candidates if candidate not in taken)
        else:
            chosen = name
        taken.add(chosen)
        distinct.append(chosen)
    way_out = "--key chooses the property that names them"
    if None in counts:
        told = f"{counts[None]:,} features have no id or name, and go by their positions from 0"
        diagnostics.guess(f"{told}; {way_out}")
    if shared := [name for name in counts if name is not None and counts[name] > 1]:
        told = f"features that share a name are numbered, as in {shared[0]}~1: {some_of(shared)}"
        diagnostics.guess(f"{told}; {way_out}")
    return distinct


class _Geometries:
    """The features' polygons in shapely's terms; None where a feature has none."""

    def __init__(self, diagnostics: Diagnostics) -> None:
        from qcalc.measure.polygons import import_shapely

        self.by_name: dict[Hashable, Any] = {}
        self.damaged: set[Hashable] = set()
        self._diagnostics = diagnostics
        self._shapely = import_shapely()

    def add(self, name: str, geometry: Any) -> None:
        self._name = name
        self._has_heights = False
        self.by_name[name] = self._shape(geometry)
        self._diagnostics.ignore("geometry's heights", self._has_heights)

    def _shape(self, geometry: Any) -> Any:
        match geometry:
            case {"type": "Polygon", "coordinates": list(rings) | tuple(rings)}:
                return self._polygons([rings])
            case {"type": "MultiPolygon", "coordinates": list(polygons) | tuple(polygons)}:
                return self._polygons(polygons)
            case {"type": "GeometryCollection", "geometries": list(members)}:
                shapes = [shape for shape in map(self._shape, members) if shape is not None]
                if shapes:
                    lost = len(members) - len(shapes)
                    self._diagnostics.ignore("point or line in a collection", lost)
                    return self._shapely.GeometryCollection(shapes)
        return None

    def _polygons(self, polygons: Iterable[Any]) -> Any:
        try:
            kept = [rings for rings in map(self._rings, polygons) if rings]
            return self._shapely.MultiPolygon([(shell, holes) for shell, *holes in kept])
        except (
            TypeError,
            ValueError,
            LookupError,
            OverflowError,
            self._shapely.errors.ShapelyError,
        ):
            return None

    def _rings(self, rings: Any) -> list[Any]:
        """Those that enclose anything, in the plane; none if the outer one does not."""
        if any(len(ring) < _RING_POSITIONS or ring[0] != ring[-1] for ring in rings):
            self.damaged.add(self._name)
        if not rings or len(rings[0]) < _RING_POSITIONS:
            return []
        kept = [ring for ring in rings if len(ring) >= _RING_POSITIONS]
        self._has_heights |= any(len(position) > 2 for ring in kept for position in ring)
        return [[position[:2] for position in ring] for ring in kept]
