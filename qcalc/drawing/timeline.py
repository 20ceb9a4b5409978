"""A solution as bars and dots along a line."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from textwrap import fill
from typing import Any

from qcalc.drawing.canvas import FILL, INK, PLAIN_TEXT, Figure, framed, new_axes, size_of
from qcalc.drawing.captions import names_of
from qcalc.errors import printable

NAME_COLUMNS = 40
GRID = "#dfdfdf"  # opaque, since EPS has no transparency
# In points:
WIDTH = 400
MIN_STEP = 4  # between two different times
MIN_ROW = 20
ROW_GAP = 6


def timeline(values: Mapping[Hashable, Any], title: str, short: bool) -> Figure:
    names = names_of(values, short)
    spans = [ends if isinstance(ends, tuple) else (ends,) for ends in values.values()]
    rows = sorted(zip(spans, names, strict=True), key=lambda row: row[0])
    axes = new_axes(title)
    axes.use_sticky_edges = False
    for row, (span, _) in enumerate(rows):
        start, end = span[0], span[-1]
        if start == end:
            axes.plot(start, row, "o", color=INK)
        else:
            axes.barh(row, end - start, left=start, height=0.6, color=FILL, edgecolor=INK, zorder=2)
    labels = [fill(printable(name), NAME_COLUMNS) for _, name in rows]
    times = sorted({end for span in spans for end in span})
    axes.set_yticks(range(len(rows)), labels, **PLAIN_TEXT)
    axes.set_xticks(times, [])
    axes.set_xlabel("one possible order; lengths mean nothing", **PLAIN_TEXT)
    axes.set_ylim(len(rows) - 0.25, -0.75)
    axes.grid(axis="x", color=GRID)
    axes.tick_params(length=0)
    axes.spines[["top", "right", "left"]].set_visible(False)
    row_height = max([MIN_ROW, *(size_of(text)[1] + ROW_GAP for text in axes.get_yticklabels())])
    return framed(axes, (max(WIDTH, MIN_STEP * len(times)), row_height * (len(rows) + 0.5)))
