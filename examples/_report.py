"""The table and the plot that the experiments end with."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from rich import box
from rich.console import Console
from rich.table import Column, Table


@dataclass
class Panel:
    title: str
    x_label: str
    y_label: str
    lines: Mapping[str, Mapping[float, float]]
    log: bool = False


def print_table(title: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    columns = (Column(heading, justify="right") for heading in headings)
    table = Table(*columns, title=title, box=box.SIMPLE_HEAD)
    for row in rows:
        table.add_row(*(f"{cell:,.2f}" if isinstance(cell, float) else str(cell) for cell in row))
    Console().print(table)


def save_plot(path: str, *panels: Panel) -> None:
    try:
        from matplotlib.figure import Figure
    except ImportError:
        print(
            'No plot: it needs matplotlib. Install it with: pip install ".[plot]"', file=sys.stderr
        )
        return
    figure = Figure(figsize=(4.8 * len(panels), 4), layout="constrained")
    for axes, panel in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True):
        for (name, points), marker in zip(panel.lines.items(), "os^vD<>p" * 9, strict=False):
            axes.plot(list(points), list(points.values()), marker=marker, markersize=4, label=name)
        axes.set(title=panel.title, xlabel=panel.x_label, ylabel=panel.y_label)
        axes.set_yscale("log" if panel.log else "linear")
        axes.grid(alpha=0.3)
        axes.legend(fontsize="small")
    figure.savefig(path, dpi=110)
    print(f"Plot saved to {path}")
