"""Taking shapely's geometries apart, and putting valid regions together from the parts."""

from __future__ import annotations

from types import ModuleType
from typing import Any

from qcalc.errors import QcalcError, import_extra

MAX_NESTING = 100  # of collections within each other


def import_shapely() -> ModuleType:
    return import_extra("shapely", "geo", "qualifying polygons")


def check_nesting(depth: int) -> None:
    if depth > MAX_NESTING:
        cause = f"collections are nested more than {MAX_NESTING} deep"
        raise QcalcError(f"{cause}; put their members into one collection")


def check_collections(shape: Any) -> None:
    """Limit the nesting first, since GEOS and `parts_of` recurse for each level of a collection."""
    level, depth = [shape], 0
    while level := [member for member in level if member.geom_type == "GeometryCollection"]:
        check_nesting(depth := depth + 1)
        try:
            level = list(import_shapely().get_parts(level))
        except NotImplementedError:
            raise QcalcError("a collection has curves; replace them by straight edges") from None


def parts_of(shape: Any) -> list[Any]:
    if hasattr(shape, "geoms"):
        return [part for member in shape.geoms for part in parts_of(member)]
    return [] if shape.is_empty else [shape]


def polygons_of(shape: Any) -> list[Any]:
    return [part for part in parts_of(shape) if part.geom_type == "Polygon"]


def region_of(shape: Any) -> Any:
    """What the shape covers of the plane, as a valid polygon or multipolygon. It may be empty."""
    if shape.geom_type.endswith("Polygon") and shape.is_valid:
        return shape
    return union_of(polygons_of(shape))


def union_of(polygons: list[Any]) -> Any:
    shapely = import_shapely()
    valid = (shapely.make_valid(p, method="structure", keep_collapsed=False) for p in polygons)
    return shapely.union_all([part for shape in valid for part in parts_of(shape) if part.area > 0])
