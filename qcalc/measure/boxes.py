"""Relations of the rectangle algebra between bounding boxes: Allen's along x, and then along y."""

from __future__ import annotations

from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qcalc.algebra.definition import Definition
from qcalc.algebra.masks import union
from qcalc.model.columns import Columns, Indices, LabelRows, label_rows
from qcalc.model.packed import Packed

_ORDERS = "<=>*"  # how two ends compare; * is for ends within the tolerance
_UNSURE = _ORDERS.index("*")
# One interval's start against another's start and end, and then its end against the same.
_ENDS = {
    "<": "<<<<",
    "m": "<<=<",
    "o": "<<><",
    "fi": "<<>=",
    "di": "<<>>",
    "s": "=<><",
    "=": "=<>=",
    "si": "=<>>",
    "d": "><><",
    "f": "><>=",
    "oi": "><>>",
    "mi": ">=>>",
    ">": ">>>>",
}


class Boxes:
    """Compares rows of west, south, east and north. It holds no shape, and so pickles small."""

    def __init__(self, calculus: Definition, bounds: NDArray[Any], tolerance: float) -> None:
        self._bounds = bounds
        self._tolerance = tolerance
        self._labels = [_labels_by_orders(calculus, form) for form in ("{0},{1}", "{1},{0}")]

    def between(self, sources: Indices, targets: Indices) -> Packed:
        labels = self._along(0, sources, targets) & self._along(1, sources, targets)
        return Columns(sources, targets, labels).packed()

    def apart(self, source: int, targets: Indices) -> Packed:
        return self.between(np.full(len(targets), source), targets)

    def _along(self, axis: int, sources: Indices, targets: Indices) -> LabelRows:
        code = np.zeros(len(sources), np.int64)
        for first, second in product((axis, axis + 2), repeat=2):
            gaps = self._bounds[sources, first] - self._bounds[targets, second]
            orders = 1 + np.sign(gaps).astype(np.int64)
            if self._tolerance:
                orders[abs(gaps) <= self._tolerance] = _UNSURE
            code = code * len(_ORDERS) + orders
        return self._labels[axis][code]


def _labels_by_orders(calculus: Definition, form: str) -> LabelRows:
    """For each way in which four pairs of ends compare on one axis, the relations that fit."""
    masks = {
        ends: union(calculus.mask(form.format(name, other)) for other in _ENDS)
        for name, ends in _ENDS.items()
    }

    def fitting(orders: tuple[str, ...]) -> int:
        choices = ("<=>" if order == "*" else order for order in orders)
        return union(masks.get("".join(ends), 0) for ends in product(*choices))

    return label_rows(calculus, map(fitting, product(_ORDERS, repeat=4)))
