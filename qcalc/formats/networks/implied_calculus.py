"""The calculus of a table that names none, by its labels."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection

from qcalc.algebra.definition import Definition
from qcalc.errors import QcalcError
from qcalc.formats.calculi.loading import load_definition
from qcalc.formats.reading import Reading
from qcalc.formats.relation_names import RelationNames, TableNames, knows

# The calculi that a table's labels are tried in. One more could make a table that names no
# calculus ambiguous, and so break a file that works today.
GUESSED = ("allen", "cardinal", "pa", "rcc5", "rcc8", "rcc8_qs")
_VOTING_LABELS = 50
_WORD = re.compile(r"[^\s,|{}()]+")


def is_label(label: str, reading: Reading) -> bool:
    """Whether the text is a label in any calculus that the table could turn out to have."""
    known = [RelationNames(m.calculus, m.relations) for m in reading.mappings.offered]
    if reading.calculus:
        known.append(RelationNames(reading.calculus, {}))
    return any(knows(TableNames(names), [label]) for names in known) or bool(_fitting([label]))


def implied_calculus(labels: Collection[str], has_middle: bool, reading: Reading) -> Definition:
    mapped = dict.fromkeys(m.calculus for m in reading.mappings.offered if not m.namespace)
    for calculus in reversed(mapped):
        if knows(reading.relation_names(calculus), labels):
            return calculus
    fitting = _fitting_by_own_names(labels)
    if not fitting:
        for calculus in reversed(mapped):
            if knows(TableNames(reading.relation_names(calculus)), labels):
                return calculus
        fitting = _fitting_by_bundled_names(labels)
    way_out = "choose one with -c or a column 'calculus'"
    if len(fitting) == 1:
        guess = f"no calculus is named, and the relations were taken for {fitting[0].name}'s"
        reading.diagnostics.guess(f"{guess}; {way_out}")
        return fitting[0]
    if fitting:
        names = " and ".join(calculus.name for calculus in fitting)
        raise QcalcError(f"the relations fit {names}; {way_out}", reading.file)
    if has_middle:
        raise QcalcError(f"a ternary calculus is never guessed; {way_out}", reading.file)
    # A few labels are mistyped. The calculus of the others will name them when it reads them.
    if likeliest := next(reversed(mapped), None) or _calculus_of_most(labels):
        return likeliest
    cause = f"the relations fit none of {', '.join(GUESSED)}"
    raise QcalcError(f"{cause}; {way_out}, or give their names a --mapping", reading.file)


def _fitting(labels: Collection[str]) -> list[Definition]:
    return _fitting_by_own_names(labels) or _fitting_by_bundled_names(labels)


def _fitting_by_own_names(labels: Collection[str]) -> list[Definition]:
    guessed = map(load_definition, GUESSED)
    return _simplest([c for c in guessed if knows(RelationNames(c, {}), labels)], labels)


def _fitting_by_bundled_names(labels: Collection[str]) -> list[Definition]:
    guessed = map(load_definition, GUESSED)
    found = [c for c in guessed if knows(TableNames(RelationNames(c, {})), labels)]
    return _simplest(found, labels)


def _simplest(found: list[Definition], labels: Collection[str]) -> list[Definition]:
    """Drop the calculi that only build on another, or know a word only as the name of a union.

    So PP, a base relation of rcc5, does not suggest rcc8.
    """
    basic = [calculus for calculus in found if not set(calculus.components) & set(found)]
    words = {word.casefold() for label in labels for word in _WORD.findall(label)}
    return [calculus for calculus in basic if not words & _names_of_unions(calculus)] or basic


def _names_of_unions(calculus: Definition) -> set[str]:
    aliases = (alias for part in (calculus, *calculus.components) for alias in part.aliases)
    return {name.casefold() for name, mask in aliases if mask.bit_count() > 1}


def _calculus_of_most(labels: Collection[str]) -> Definition | None:
    voters = sorted(labels)[:_VOTING_LABELS]
    votes = Counter(calculus for label in voters for calculus in _fitting([label]))
    leaders = [calculus for calculus, count in votes.items() if count == max(votes.values())]
    return leaders[0] if len(leaders) == 1 else None
