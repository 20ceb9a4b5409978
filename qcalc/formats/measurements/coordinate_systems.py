"""What a map's coordinate reference systems, by name or as WKT, say about its coordinates."""

from __future__ import annotations

import re
from collections.abc import Collection
from fractions import Fraction
from math import degrees
from typing import Any

from qcalc.errors import QcalcError, import_extra

_IN_DEGREES = r"(?i)(CRS84|EPSG:+4326)$"  # the usual systems, known without pyproj
# Only names and WKT go to PROJ, which would open the files that its own notation can name.
_SYSTEM = r"(?i)(urn:ogc:def:crs:)?\w+:[\d.]*:?\w+$|[A-Z_]+\s*\["
_UNITS_PER_DEGREE = 10**7  # at most


def is_projected(system: str) -> bool:
    """Whether the system is known to be a planar one."""
    parsed = None if re.search(_IN_DEGREES, system) else _parsed(system)
    return parsed is not None and not parsed.is_geographic


def degrees_per_unit(system: str) -> Fraction:
    """9/10 for a system that counts in grads; 1 unless it is known to have another angular unit."""
    parsed = None if re.search(_IN_DEGREES, system) else _parsed(system)
    if parsed is None or not parsed.is_geographic:
        return Fraction(1)
    unit = degrees(parsed.axis_info[0].unit_conversion_factor)
    return Fraction(f"{unit:.12g}").limit_denominator(_UNITS_PER_DEGREE)


def are_one_system(systems: Collection[str]) -> bool:
    names = {"OGC:CRS84" if re.search(_IN_DEGREES, system) else system for system in systems}
    if len(names) < 2:
        return True
    import_extra("pyproj", "geo", "comparing coordinate systems")
    first, *others = map(_parsed, names)
    return first is not None and all(
        other is not None and first.equals(other, ignore_axis_order=True) for other in others
    )


def _parsed(system: str) -> Any:
    if not re.match(_SYSTEM, system):
        return None
    try:
        pyproj = import_extra("pyproj", "geo", "reading a coordinate system")
    except QcalcError:
        return None  # GeoJSON can be measured with shapely alone
    try:
        return pyproj.CRS(system)
    except pyproj.exceptions.CRSError:
        return None
