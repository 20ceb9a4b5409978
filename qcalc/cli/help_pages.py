"""Parsers that lay their help out only when it is asked for, since start-up must be quick."""

from __future__ import annotations

from argparse import ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Mapping

from qcalc.cli.help_texts import GROUPS, HELP, INTRODUCTION

_NAME_COLUMNS = 14
_MAX_COLUMNS = 100


class MainParser(ArgumentParser):
    def format_help(self) -> str:
        groups = (
            _table(title, {name: text.summary for name, text in group.items()})
            for title, group in GROUPS.items()
        )
        more = "qcalc COMMAND --help gives an example and the options."
        codes = "Exit code: 0 consistent or closed, 1 inconsistent, 2 bad input, 3 unknown."
        parts = [self.format_usage().strip(), _wrapped(INTRODUCTION), *groups, _wrapped(more)]
        return "\n\n".join([*parts, _wrapped(codes)]) + "\n"


class CommandParser(ArgumentParser):
    methods: Mapping[str, str] = {}  # a summary of each value of --method, if there is a choice

    def format_help(self) -> str:
        text = HELP[self.prog.removeprefix("qcalc ")]
        example = f"example:\n  {self.prog} {text.example}".rstrip()
        self.formatter_class = RawDescriptionHelpFormatter
        self.description = f"{_wrapped(text.description)}\n\n{example}"
        self.epilog = _table("methods:", self.methods) if self.methods else None
        return super().format_help()


def _table(title: str, rows: Mapping[str, str]) -> str:
    lines = (_wrapped(text, f"  {name:{_NAME_COLUMNS}}") for name, text in rows.items())
    return "\n".join([title, *lines])


def _wrapped(text: str, start: str = "") -> str:
    from shutil import get_terminal_size
    from textwrap import fill

    width = max(2 * _NAME_COLUMNS, min(get_terminal_size().columns - 2, _MAX_COLUMNS))
    indent = " " * len(start)
    return fill(text, width, initial_indent=start, subsequent_indent=indent, break_on_hyphens=False)
