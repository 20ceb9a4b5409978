"""The lines `relation` of a calculus file, taken apart."""

from typing import NamedTuple, TypeAlias

from lark import Token

from qcalc.formats.calculi.calculus_file import CalculusFile
from qcalc.formats.syntax.grammar import Node

OneOrGroup: TypeAlias = Token | Node  # a word, or several in braces


class RelationLine(NamedTuple):
    name: Token
    permuted: list[OneOrGroup]  # the converse; or the inverse, the shortcut and the homing
    sorts: list[OneOrGroup]  # the domain and the range, if they are given
    weight: Token | None
    aliases: list[Token]

    @property
    def is_ternary(self) -> bool:
        return len(self.permuted) > 1


def relation_lines(file: CalculusFile) -> list[RelationLine]:
    lines: list[RelationLine] = []
    for statement in file.by_kind["relation"]:
        name, permuted, sorts, weight, *aliases = statement.children
        ends = sorts.children if sorts else []
        line = RelationLine(name, permuted.children, ends, weight, aliases)
        if lines and line.is_ternary != lines[0].is_ternary:
            rule = "either a converse, or an inverse, a shortcut and a homing"
            raise file.error(name, f"all relations of a calculus have {rule}")
        lines.append(line)
    return lines
