"""Packed constraints as numpy sees them. Kept apart, since numpy is slow to import."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qcalc.algebra.calculus import Label, mask_of
from qcalc.algebra.definition import Definition
from qcalc.algebra.masks import pack
from qcalc.errors import QcalcError
from qcalc.model.packed import Packed

Indices = NDArray[np.int64]
LabelRows = NDArray[np.uint8]  # a row of bytes for each label


class Columns(NamedTuple):
    sources: Indices
    targets: Indices
    labels: LabelRows

    @classmethod
    def of(cls, packed: Packed) -> Columns:
        return cls(
            np.frombuffer(packed.source_bytes, np.uint32).astype(np.int64),
            np.frombuffer(packed.target_bytes, np.uint32).astype(np.int64),
            np.frombuffer(packed.label_bytes, np.uint8).reshape(-1, packed.width),
        )

    @classmethod
    def joined(cls, several: Sequence[Columns]) -> Columns:
        return cls(*(np.concatenate(column) for column in zip(*several, strict=True)))

    def select(self, rows: NDArray[Any]) -> Columns:
        return Columns(self.sources[rows], self.targets[rows], self.labels[rows])

    def equals(self, other: Columns) -> bool:
        return all(np.array_equal(self[i], other[i]) for i in range(len(self)))

    def packed(self) -> Packed:
        sources = self.sources.astype(np.uint32).tobytes()
        targets = self.targets.astype(np.uint32).tobytes()
        return Packed(self.labels.shape[1], sources, targets, self.labels.tobytes())


def label_rows(calculus: Definition, masks: Iterable[int]) -> LabelRows:
    width = calculus.algebra.width
    return np.frombuffer(pack(masks, width), np.uint8).reshape(-1, width)


def checked_columns(
    calculus: Definition,
    sources: ArrayLike,
    labels: ArrayLike,
    targets: ArrayLike,
    palette: Sequence[Label] | None,
    variables: int,
) -> Columns:
    """Users' arrays. Labels are positions in the palette, or else masks."""
    choices = calculus.algebra.universal + 1 if palette is None else len(palette)
    source_column = _checked_column("sources", sources, variables)
    codes = _checked_column("labels", labels, choices)
    target_column = _checked_column("targets", targets, variables)
    if not len(source_column) == len(codes) == len(target_column):
        raise QcalcError("sources, labels and targets differ in length")
    if palette is None:
        masks, codes = np.unique(codes, return_inverse=True)
        rows = label_rows(calculus, masks.tolist())
    else:
        rows = label_rows(calculus, (mask_of(calculus, label) for label in palette))
    return Columns(
        source_column.astype(np.int64), target_column.astype(np.int64), rows[codes.astype(np.intp)]
    )


def _checked_column(name: str, given: ArrayLike, end: int) -> NDArray[Any]:
    column = np.asarray(given)
    if column.ndim != 1 or (column.size and column.dtype.kind not in "iu"):
        raise QcalcError(f"{name} must be a one-dimensional array of integers")
    if column.size and not 0 <= int(column.min()) <= int(column.max()) < end:
        row = int(column.argmin() if column.min() < 0 else column.argmax())
        raise QcalcError(f"{name}[{row}] is {column[row]}, which is not from 0 to {end - 1}")
    return column
