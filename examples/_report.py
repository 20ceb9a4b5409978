"""The tables and files that the experiments end with."""

import argparse
import csv
import io
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from rich import box
from rich.console import Console
from rich.table import Column, Table

import qcalc

PLOT_SUFFIXES = (".png", ".pdf", ".svg")


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text} is less than 1")
    return int(text)


def parse_with_outputs(parser: argparse.ArgumentParser, name: str) -> argparse.Namespace:
    """Add the options that all experiments have, and refuse a bad path before the work starts."""
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--plot", type=Path, default=f"{name}.png", help=", ".join(PLOT_SUFFIXES))
    parser.add_argument("--csv", type=Path, help="a row for each run; default: beside the plot")
    options = parser.parse_args()
    if options.plot.suffix.lower() not in PLOT_SUFFIXES:
        parser.error(f"the name of the plot must end in one of {', '.join(PLOT_SUFFIXES)}")
    options.csv = options.csv or options.plot.with_suffix(".csv")
    for path in (options.plot, options.csv):
        if path.is_dir() or not os.access(path.parent, os.W_OK):
            parser.error(f"cannot write {path}")
    return options


def run_experiment(main: Callable[[], None]) -> None:
    try:
        main()
    except qcalc.QcalcError as error:
        sys.exit(str(error))


def print_table(title: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    columns = (Column(heading, justify="right", overflow="fold") for heading in headings)
    table = Table(*columns, box=box.SIMPLE_HEAD)
    for row in rows:
        table.add_row(*(f"{cell:,.2f}" if isinstance(cell, float) else str(cell) for cell in row))
    print(f"\n{title}")
    Console(markup=False).print(table)


def write_atomically(path: Path, content: bytes) -> None:
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def save_csv(path: Path, runs: Sequence[NamedTuple]) -> None:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([runs[0]._fields, *runs])
    write_atomically(path, text.getvalue().encode())
    print(f"Data saved to {path}")
