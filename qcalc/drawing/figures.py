"""Graphs and timelines in matplotlib."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Collection, Hashable, Mapping
from textwrap import fill
from typing import Any

import numpy as np

from qcalc.drawing.captions import label_of, legend
from qcalc.drawing.dot import CONFLICT_COLOUR
from qcalc.errors import import_extra, printable
from qcalc.model.constraint import Constraint
from qcalc.model.network import Network, statements_of
from qcalc.support.output import FileName, replacing

INK = "#37474f"
FILL = "#e3f2fd"
BEND = 0.28  # between edges on the same pair
NAME_COLUMNS = 22
LABEL_COLUMNS = 16
LAYOUTS_TRIED = 12
TEXT_SHAPE = (0.45, 1)  # text is wide, so room beside it counts for less than room above it


def graph(network: Network, conflict: Collection[Constraint]) -> Any:
    side = 3.2 + 2 * len(network.variables) ** 0.5
    figure, axes = _figure(side * 1.2, side, network.name)
    places = _layout(network)
    axes.set(aspect="equal")
    axes.update_datalim([*(places - 0.2), *(places + 0.2)])
    axes.autoscale_view()
    axes.set_axis_off()
    box = {"boxstyle": "round,pad=0.4", "facecolor": FILL, "edgecolor": INK}
    nodes = [
        _text(axes, place, fill(printable(name), NAME_COLUMNS), bbox=box, zorder=4)
        for name, place in zip(network.variables, places, strict=True)
    ]
    pairs = list(statements_of(network).packed.pairs())
    total = Counter(map(frozenset, pairs))
    drawn = Counter[frozenset[int]]()
    for statement, (u, v) in zip(network, pairs, strict=True):
        pair = frozenset((u, v))
        label = fill(printable(label_of(statement)), LABEL_COLUMNS, break_long_words=False)
        colour = CONFLICT_COLOUR if statement in conflict else INK
        if u == v:
            above = places[u] + [0, 0.11 + 0.07 * drawn[pair]]
            _text(axes, above, f"↺ {label}", color=colour, size=9)
        else:
            off_centre = drawn[pair] - (total[pair] - 1) / 2
            bend = BEND * (off_centre if u < v else -off_centre)
            _arrow(axes, nodes[u], nodes[v], label, colour, bend)
        drawn[pair] += 1
    lines = "\n".join(map(printable, legend(network, bool(conflict))))
    axes.text(0, 0, lines, transform=axes.transAxes, va="top", color=INK, size=9, parse_math=False)
    return figure


def _arrow(axes: Any, source: Any, target: Any, label: str, colour: str, bend: float) -> None:
    start = np.array(source.get_position())
    end = np.array(target.get_position())
    style = {
        "arrowstyle": "-|>",
        "color": colour,
        "linewidth": 2.2 if colour == CONFLICT_COLOUR else 1,
        "connectionstyle": f"arc3,rad={bend}",
        "patchA": source.get_bbox_patch(),
        "patchB": target.get_bbox_patch(),
    }
    # Arrows are drawn after the nodes, whose boxes have no size until then.
    axes.annotate("", end, start, arrowprops=style, zorder=5)
    dx, dy = end - start
    middle = (start + end) / 2 + bend / 2 * np.array([dy, -dx])
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}
    _text(axes, middle, label, color=colour, size=9, bbox=backing, zorder=6)


def timeline(values: Mapping[Hashable, Any], title: str) -> Any:
    spans = {name: ends if isinstance(ends, tuple) else (ends,) for name, ends in values.items()}
    rows = sorted(spans, key=spans.__getitem__)
    figure, axes = _figure(8, 1.1 + 0.36 * len(rows), title)
    axes.use_sticky_edges = False
    for row, name in enumerate(rows):
        start = spans[name][0]
        end = spans[name][-1]
        if start == end:
            axes.plot(start, row, "o", color=INK)
        else:
            axes.barh(row, end - start, left=start, height=0.6, color=FILL, edgecolor=INK, zorder=2)
    axes.set_yticks(range(len(rows)), list(map(printable, rows)), parse_math=False)
    axes.set_xticks(sorted({end for ends in spans.values() for end in ends}), [])
    axes.set_xlabel("one possible order; lengths mean nothing")
    axes.invert_yaxis()
    axes.grid(axis="x", alpha=0.4)
    axes.tick_params(length=0)
    axes.spines[["top", "right", "left"]].set_visible(False)
    return figure


def save(figure: Any, path: FileName, format: str) -> None:
    from matplotlib import rc_context

    # SVG keeps text as text, so the viewer's fonts show any script.
    with rc_context({"svg.fonttype": "none"}), replacing(path) as stream, warnings.catch_warnings():
        if format == "svg":
            warnings.filterwarnings("ignore", "Glyph")
        figure.savefig(stream, format=format, dpi=120, bbox_inches="tight")


def _figure(width: float, height: float, title: str) -> tuple[Any, Any]:
    figure = import_extra("matplotlib.figure", "plot", "drawing").Figure(figsize=(width, height))
    axes = figure.subplots()
    axes.set_title(printable(title), parse_math=False)
    return figure, axes


def _text(axes: Any, place: Any, text: str, **style: Any) -> Any:
    return axes.text(*place, text, ha="center", va="center", parse_math=False, **style)


def _layout(network: Network) -> Any:
    """Choose the spring layout whose closest two nodes or labels are furthest apart."""
    networkx = import_extra("networkx", "plot", "drawing")
    plain = networkx.empty_graph(len(network.variables))
    plain.add_edges_from((u, v) for u, v in statements_of(network).packed.pairs() if u != v)
    if len(plain) < 2:
        return np.zeros((len(plain), 2))

    def clearance(places: Any) -> float:
        marks = np.array([*places, *((places[u] + places[v]) / 2 for u, v in plain.edges)])
        gaps = np.linalg.norm((marks[:, None] - marks) * TEXT_SHAPE, axis=2)
        return float(gaps[np.triu_indices(len(marks), 1)].min())

    layouts = [
        networkx.spring_layout(plain, seed=seed, k=2 / len(plain) ** 0.5, iterations=150)
        for seed in range(LAYOUTS_TRIED)
    ]
    return max((np.array(list(found.values())) for found in layouts), key=clearance)
