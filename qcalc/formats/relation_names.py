"""From a file's labels to relations: by the user's mappings, the calculus, and bundled names."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import cached_property, lru_cache

from qcalc.algebra.calculus import mask_of
from qcalc.algebra.definition import Definition
from qcalc.algebra.masks import union
from qcalc.errors import QcalcError, shorten

# The mappings that a table may use without naming them.
_FOR_TABLES = ("timeml", "simple-features", "euler")
_PHRASE = re.compile(r"[^\W\d_]+(?:\s+[^\W\d_]+)+")
_JOINERS = ("-", "_", "")  # between the words of a name
_MIN_FULL_WORD = 4  # letters; a shorter word counts as an abbreviation


class RelationNames:
    """Parses labels by the user's mappings first, and then by the names of a calculus."""

    def __init__(self, calculus: Definition, mapped: Mapping[str, str]) -> None:
        self.calculus = calculus
        self.mapped = mapped
        self._masks = {name: calculus.mask(label) for name, label in mapped.items()}
        self._folded = {name.casefold(): mask for name, mask in self._masks.items()}

    def word(self, word: str) -> int:
        return _parse_alternatives(self._word, word)

    def label(self, label: str | Iterable[str]) -> int:
        if isinstance(label, str):
            phrase = self.phrase(label)
            return _parse_alternatives(self._label, label) if phrase is None else phrase
        if isinstance(label, list):
            return union(map(self.label, label))
        return mask_of(self.calculus, label)

    def phrase(self, text: str) -> int | None:
        """The one relation that some words name together, as "met by" names met-by."""
        if not _PHRASE.fullmatch(text) or self._find_mapped(text) is not None:
            return None
        words = text.split()
        if "or" in words[1:-1] and not self._knows_each(["or"]):
            return union(map(self.label, re.split(r"\s+or\s+", text)))
        if self._knows_each(words) and not self._are_full_words(words):
            return None  # N E is N or E, though NE is a name too
        names = (joiner.join(words) for joiner in _JOINERS)
        return next((self._word(name) for name in names if self._knows_each([name])), None)

    def _are_full_words(self, words: Iterable[str]) -> bool:
        """Whether the words are no abbreviations, and so may make a phrase."""
        own = {name.casefold() for name in self.calculus.base_relations if not name.islower()}
        return all(len(word) >= _MIN_FULL_WORD and word.casefold() not in own for word in words)

    def ambiguity(self, text: str) -> str | None:
        """A warning, if the words of a label are both alternatives and a phrase."""
        words = text.split()
        if not _PHRASE.fullmatch(text) or "or" in words or self._find_mapped(text) is not None:
            return None
        if not (self._knows_each(words) and self._are_full_words(words)):
            return None
        as_either = f"write {shorten('{' + ' '.join(words) + '}')} for either"
        if self.phrase(text) is None:
            if not _reads_as_a_clause(words):
                return None
            message = f"{shorten(text)} was read as {' or '.join(words)}, but may be one phrase"
            return f"{message}; {as_either}, or give the phrase a meaning with --mapping"
        message = f"{shorten(text)} was read as one relation, and not as {' or '.join(words)}"
        return f"{message}; join its words as its name does, or {as_either}"

    def _knows_each(self, words: Iterable[str]) -> bool:
        try:
            for word in words:
                self._word(word)
        except QcalcError:
            return False
        return True

    def _word(self, word: str) -> int:
        mask = self._find_mapped(word)
        if mask is not None:
            return mask
        parts = [part for part in word.split(",") if part]
        is_list = parts != [word] and not (self.calculus.components and len(parts) > 1)
        if self._masks and is_list and word not in self.calculus.base_relations:
            return union(map(self._word, parts))
        return self.calculus.resolve(word)

    def _label(self, label: str) -> int:
        if not self._masks:
            return mask_of(self.calculus, label)
        whole = self._find_mapped(label)  # a mapped name may have blanks
        if whole is not None:
            return whole
        return union(map(self._word, label.strip().strip("{}()").split()))

    def _find_mapped(self, name: str) -> int | None:
        if name in self._masks or name in self.calculus.base_relations:
            return self._masks.get(name)
        return self._folded.get(name.casefold())


class TableNames:
    """Parses a table's labels by `RelationNames` first, and then by the bundled mappings.

    VAGUE fits every calculus and would spoil a guess, so it is known only if the choice `is_final`.
    """

    def __init__(self, own: RelationNames, *, is_final: bool = False) -> None:
        self._own = own
        self._in_any_calculus = {"VAGUE": "*"} if is_final else {}
        self._masks: dict[str, int] = {}
        self._from_bundled: set[str] = set()

    def label(self, label: str) -> int:
        if label not in self._masks:
            try:
                self._masks[label] = self._own.label(label)
            except QcalcError:
                self._masks[label] = self._bundled_label(label)
                self._from_bundled.add(label)
        return self._masks[label]

    def ambiguities(self) -> Iterator[tuple[str, str]]:
        """Yield each label read so far that could mean something else, with a warning."""
        calculus = self._own.calculus
        for label, mask in self._masks.items():
            names = self._with_bundled if label in self._from_bundled else self._own
            if ambiguity := names.ambiguity(label):
                yield label, ambiguity
            if not self._from_bundled or label in self._own.mapped:
                continue
            meaning = self._bundled.get(label)
            if meaning and calculus.mask(meaning) != mask:
                taken = f"{shorten(label)} was read as {calculus.name} has it"
                other = f"the table's other names suggest {shorten(meaning)}"
                yield label, f"{taken}, though {other}; --mapping decides"

    def _bundled_label(self, label: str) -> int:
        try:
            return self._with_bundled.label(label)
        except QcalcError as error:
            if _PHRASE.fullmatch(label):  # a hint at one of its words would mislead
                error.message = f"{self._own.calculus.name} has no relation {shorten(label)}"
            if not error.message.endswith("?"):
                error.message += "; --mapping gives other names a meaning"
            raise

    @cached_property
    def _bundled(self) -> dict[str, str]:
        return self._in_any_calculus | _bundled_names(self._own.calculus)

    @cached_property
    def _with_bundled(self) -> RelationNames:
        free = {n: label for n, label in self._bundled.items() if not knows(self._own, [n])}
        return RelationNames(self._own.calculus, {**free, **self._own.mapped})


@lru_cache(maxsize=32)
def known_words(calculus: Definition) -> frozenset[str]:
    """Every name of a relation that a table may use without a mapping, in lower case."""
    factors = calculus.components or [calculus]  # a product's names join its factors' names
    words = [name for factor in factors for name in (*factor.base_relations, *dict(factor.aliases))]
    words += [*dict(calculus.aliases), *_bundled_names(calculus)]
    return frozenset(map(str.casefold, words))


def _bundled_names(calculus: Definition) -> dict[str, str]:
    from qcalc.formats.vocabulary import bundled_vocabulary  # most tables need none

    fitting = [v for v in map(bundled_vocabulary, _FOR_TABLES) if v.fits(calculus)]
    return {name: label for v in fitting for name, label in v.relations.items()}


def knows(names: RelationNames | TableNames, labels: Collection[str]) -> bool:
    try:
        for label in labels:
            names.label(label)
    except QcalcError:
        return False
    return True


def _reads_as_a_clause(words: list[str]) -> bool:
    """Whether a verb leads to a preposition, as in "starts during" and not in "before meets"."""
    return words[0].lower().endswith("s") and not words[-1].lower().endswith("s")


def _parse_alternatives(mask_of: Callable[[str], int], text: str) -> int:
    """Parse `a|b` as a union, unless the text has a meaning as it stands: `|` can be a name."""
    try:
        return mask_of(text)
    except QcalcError:
        parts = text.strip().strip("{}()").split("|")
        if len(parts) == 1 or not all(part.strip("{}(), \t") for part in parts):
            raise
    return union(mask_of(part.strip()) for part in parts)
