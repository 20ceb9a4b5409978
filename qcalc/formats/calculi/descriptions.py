"""The statements that describe a calculus: its objects, names for sets, meanings and neighbours."""

import attrs

from qcalc.algebra.definition import Definition
from qcalc.algebra.masks import bits
from qcalc.algebra.neighbourhood import symmetric
from qcalc.formats.calculi.calculus_file import CalculusFile


def with_descriptions(calculus: Definition, file: CalculusFile) -> Definition:
    for kind in ("objects", "alias", "meaning", "neighbours"):
        if found := file.by_kind[kind]:
            file.require_version(2, found[0].children[0], f"a line '{kind}'")
    return attrs.evolve(
        calculus,
        aliases=(*calculus.aliases, *_set_aliases(calculus, file)),
        objects="; ".join(file.word(line.children[0]) for line in file.by_kind["objects"]),
        meanings=_meanings(calculus, file),
        neighbours=_neighbours(calculus, file),
    )


def _set_aliases(calculus: Definition, file: CalculusFile) -> list[tuple[str, int]]:
    aliases = []
    for statement in file.by_kind["alias"]:
        *names, label = statement.children
        mask = file.label(label)
        for name in names:
            if file.word(name) in (*calculus.base_relations, *calculus.sorts):
                raise file.error(name, f"the name {name} is already taken")
            file.define(name, mask)
            aliases.append((file.word(name), mask))
    return aliases


def _meanings(calculus: Definition, file: CalculusFile) -> tuple[str, ...]:
    meanings: dict[int, str] = {}
    for statement in file.by_kind["meaning"]:
        name, text = statement.children
        if file.base(name) in meanings:
            raise file.error(name, f"{name} has a meaning already")
        meanings[file.base(name)] = file.word(text)
    return tuple(meanings.get(b, "") for b in range(calculus.algebra.size)) if meanings else ()


def _neighbours(calculus: Definition, file: CalculusFile) -> tuple[int, ...]:
    lines = [statement.children for statement in file.by_kind["neighbours"]]
    pairs = [(file.base(name), b) for name, label in lines for b in bits(file.label(label))]
    return symmetric(calculus.algebra.size, pairs) if lines else ()
