"""Areas without rounding, in the plane and on the Earth, so that a part is always the smaller."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from itertools import pairwise
from math import lcm
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from qcalc.errors import import_extra
from qcalc.measure.polygons import parts_of

_DEGREE = 10  # the polynomial that stands for the ellipsoid is then right to 12 digits
_PRECISION = 2**52  # the scale of the polynomial's coefficients


def planar_area(region: Any) -> Fraction:
    """Twice the area."""
    return _area(region, _enclosed_in_plane)


def true_area(region: Any, scale: int) -> Fraction:
    """The area on WGS 84, times a constant. Coordinates are degrees times `scale`.

    Edges are straight in longitude and latitude (RFC 7946, 3.1.1), as they are for the topology.
    The area is the exact integral of a positive density, and so a measure: equal regions have equal
    areas wherever their corners are, which a sum of floats would not give.
    """
    return _area(region, partial(_enclosed_on_earth, pole=90 * scale))


def max_density_near(region: Any, distance: float, scale: int) -> float:
    """The most `true_area` that a unit square of coordinates has, that near to the region."""
    _, south, _, north = region.bounds
    pole = 90.0 * scale
    nearest = max(0, south - distance, -north - distance) / pole  # to the equator
    powers = [factor for term in _potential() for factor in (float(term), 0)]
    return float(np.polyval(np.polyder([*powers, 0], 2), nearest)) / pole**2


def _area(region: Any, enclosed: Callable[[Any], Fraction]) -> Fraction:
    area = Fraction()
    for polygon in parts_of(region):
        area += enclosed(polygon.exterior) - sum(map(enclosed, polygon.interiors))
    return area


def _whole_corners(ring: Any) -> tuple[list[int], list[int], int]:
    """The numerators of x and of y, and their common denominator."""
    ratios = [number.as_integer_ratio() for number in np.asarray(ring.coords).ravel().tolist()]
    unit = max(denominator for _, denominator in ratios)  # all are powers of two
    whole = [numerator * (unit // denominator) for numerator, denominator in ratios]
    return whole[0::2], whole[1::2], unit


def _enclosed_in_plane(ring: Any) -> Fraction:
    xs, ys, unit = _whole_corners(ring)
    edges = pairwise(zip(xs, ys, strict=True))
    return Fraction(abs(sum(x0 * y1 - x1 * y0 for (x0, y0), (x1, y1) in edges)), unit**2)


def _enclosed_on_earth(ring: Any, pole: int) -> Fraction:
    """The area in a ring. By Green, each edge adds its width times `_potential`'s mean slope."""
    xs, ys, unit = _whole_corners(ring)
    pole *= unit
    potential = _potential()
    terms = [factor * pole ** (2 * at) for at, factor in enumerate(potential)]
    slopes = [2 * (len(terms) - at) * term for at, term in enumerate(terms)]
    values = [y * y * _horner(terms, y * y) for y in ys]
    total = 0
    for (x0, y0, value0), (x1, y1, value1) in pairwise(zip(xs, ys, values, strict=True)):
        slope = y0 * _horner(slopes, y0 * y0) if y0 == y1 else (value1 - value0) // (y1 - y0)
        total += (x1 - x0) * slope
    return Fraction(abs(total), pole ** (2 * len(terms)))


def _horner(terms: list[int], at: int) -> int:
    value = 0
    for term in terms:
        value = value * at + term
    return value


@cache
def _potential() -> list[int]:
    """The density of area, integrated twice by t, the latitude in right angles.

    Returns the coefficients of the even powers of t, from the highest down to the square.
    """
    pyproj = import_extra("pyproj", "geo", "measuring true areas")
    eccentricity_squared = pyproj.Geod(ellps="WGS84").es

    def density_without_zeros(t_squared: Any) -> Any:
        latitude = np.sqrt(t_squared) * np.pi / 2
        density = np.cos(latitude) / (1 - eccentricity_squared * np.sin(latitude) ** 2) ** 2
        return density / (1 - t_squared)

    fitted = Chebyshev.interpolate(density_without_zeros, _DEGREE, [0, 1]).convert(kind=Polynomial)
    whole = [round(factor * _PRECISION) for factor in map(float, fitted.coef)]
    # Times 1 - t², exactly: the density is 0 at the poles and positive between them.
    density = [factor - lower for lower, factor in pairwise([0, *whole, 0])]
    divisors = [(2 * at + 1) * (2 * at + 2) for at in range(len(density))]
    common = lcm(*divisors)
    return [f * common // divisor for f, divisor in zip(density, divisors, strict=True)][::-1]
