"""Figures of several panels, in which a name has one colour throughout."""

from __future__ import annotations

import io
import sys
import textwrap
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from importlib.util import find_spec
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from _estimates import Estimate, grouped
from _report import write_atomically

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colours, which the colour-blind can tell apart. Markers serve in grey print.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#666666"]
MARKERS = "os^vPX*"
DASHES = ["-", "--", ":", "-."]
TRUETYPE = 42  # the kind of font for a PDF, since publishers refuse Type 3

Run = TypeVar("Run")
Series = str | tuple[str, str]  # a name, which sets the colour, and perhaps a variant, the dashes
Lines = Mapping[Series, Mapping[float, Estimate]]


class Styles:
    """The look of each name and variant, given out at its first use in a figure."""

    def __init__(self) -> None:
        self.colours: dict[str, str] = defaultdict(cycle(COLOURS).__next__)
        self.markers: dict[str, str] = defaultdict(cycle(MARKERS).__next__)
        self.dashes: dict[str, str] = defaultdict(cycle(DASHES).__next__)


@dataclass
class Panel:
    title: str
    y_label: str
    _: KW_ONLY
    claim: str = ""  # what the paper says, as in "Figure 3: tight is faster."
    log: bool = False
    percent: bool = False

    def draw_data(self, axes: Axes, styles: Styles) -> None:
        raise NotImplementedError

    def draw(self, axes: Axes, styles: Styles) -> None:
        self.draw_data(axes, styles)
        axes.set_ylabel(self.y_label)
        if self.log:
            axes.set_yscale("log")
        else:
            axes.set_ylim(0, 103 if self.percent else None)
            axes.yaxis.set_major_formatter("{x:,.10g}")
        axes.set_title(self.title, loc="left", fontweight="bold", pad=26)
        claim = textwrap.fill(self.claim and f"Paper, {self.claim[0].lower()}{self.claim[1:]}", 66)
        axes.text(0, 1.02, claim, transform=axes.transAxes, size="small", color="0.3", va="bottom")
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(axis="y", alpha=0.3)
        axes.set_axisbelow(True)
        if labels := axes.get_legend_handles_labels()[1]:
            columns = max(2, 50 // (8 + max(map(len, labels))))  # as many as fit
            below = (0.5, -0.17)
            axes.legend(loc="upper center", bbox_to_anchor=below, ncols=columns, frameon=False)


@dataclass
class Curves(Panel):
    """A line for each series, in the band of its spread."""

    x_label: str
    lines: Lines
    log_x: bool = False

    def draw_data(self, axes: Axes, styles: Styles) -> None:
        for series, points in self.lines.items():
            name, variant = (series, "") if isinstance(series, str) else series
            xs = sorted(points)
            values, lows, highs = zip(*(points[x] for x in xs), strict=True)
            colour = styles.colours[name]
            axes.plot(
                xs,
                values,
                color=colour,
                marker=styles.markers[name],
                markersize=5,
                markerfacecolor="none",  # so that lines which coincide all show
                linestyle=styles.dashes[variant] if variant else "-",
                label=f"{name}, {variant}" if variant else name,
            )
            if len(xs) == 1:
                axes.vlines(xs, lows, highs, color=colour, alpha=0.5)
            axes.fill_between(xs, lows, highs, color=colour, alpha=0.13, linewidth=0)
        axes.set(xlabel=self.x_label, xscale="log" if self.log_x else "linear")
        ticks = sorted({x for points in self.lines.values() for x in points})
        if len(ticks) <= 8:
            axes.set_xticks(ticks, [f"{x:,g}" for x in ticks])
            axes.set_xticks([], minor=True)
        elif not self.log_x:
            axes.locator_params(axis="x", integer=True)


@dataclass
class Bars(Panel):
    """A bar for each name, with its spread, and a diamond at the paper's value."""

    bars: Mapping[str, Estimate]
    paper: Mapping[str, float] = field(default_factory=dict)
    source: str = ""  # where the paper gives them
    grey: bool = False  # for names that no other panel has

    def draw_data(self, axes: Axes, styles: Styles) -> None:
        names = list(self.bars)
        values, lows, highs = zip(*self.bars.values(), strict=True)
        colours = ["0.6" if self.grey else styles.colours[name] for name in names]
        axes.bar(names, values, color=colours, alpha=0.75)
        axes.vlines(names, lows, highs, color="0.2", linewidth=1)
        if given := {x: self.paper[name] for x, name in enumerate(names) if name in self.paper}:
            beside = [x + 0.22 for x in given]
            label = f"the paper's {self.source}"
            axes.plot(beside, list(given.values()), "kD", markerfacecolor="w", label=label)
        if sum(map(len, names)) > 30:
            axes.tick_params(axis="x", labelrotation=30)


def lines(
    runs: Iterable[Run],
    series: Callable[[Run], Series],
    x: Callable[[Run], float],
    y: Callable[[list[Run]], Estimate],
) -> Lines:
    """For each series and each x, a summary of its runs."""
    return {
        name: {place: y(sample) for place, sample in grouped(group, x).items()}
        for name, group in grouped(runs, series).items()
    }


def save_plot(path: Path, title: str, *rows: Sequence[Panel]) -> None:
    if find_spec("matplotlib") is None:
        print('No plot: it needs matplotlib. Install it: pip install ".[plot]"', file=sys.stderr)
        return
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    columns = max(map(len, rows))
    styles = Styles()
    content = io.BytesIO()
    with rc_context({"pdf.fonttype": TRUETYPE, "font.size": 9}):
        figure = Figure(figsize=(4.3 * columns, 3.9 * len(rows)), layout="constrained")
        figure.suptitle(f"{title}\n")
        grid = figure.add_gridspec(len(rows), columns)
        for r, row in enumerate(rows):
            for c, panel in enumerate(row):
                panel.draw(figure.add_subplot(grid[r, c]), styles)
        figure.savefig(content, format=path.suffix[1:].lower(), dpi=110)
    write_atomically(path, content.getvalue())
    print(f"Plot saved to {path}")
