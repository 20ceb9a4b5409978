"""A prediction in the reference's names: events and times are matched by their words."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from difflib import SequenceMatcher
from itertools import accumulate

from qcalc.formats.annotations.annotated_text import Annotation
from qcalc.formats.annotations.mentions import Mention, mentions_of
from qcalc.model.diagnostics import Diagnostics
from qcalc.model.network import Network, provenance_of, statements_of

_ById = Mapping[str, Mention]
_NOWHERE = Mention("on words that the reference lacks", 0, 0)


def aligned(predicted: Network, gold: Network, diagnostics: Diagnostics) -> Network:
    """The prediction with the reference's names. An unmatched variable gets a new name."""
    ours, theirs = _comparable_mentions(predicted, gold, diagnostics)
    matches = dict(_matches(ours, theirs))
    taken = set(matches.values())

    def name_of(variable: Hashable) -> Hashable:
        if variable in matches:
            return matches[str(variable)]
        is_another = variable in taken or (variable in ours and variable in theirs)
        return ("predicted", variable) if is_another else variable

    names = list(map(name_of, predicted.variables))
    renamed = predicted
    if names != list(predicted.variables):
        renamed = Network(predicted.calculus, names)
        statements_of(renamed).extend(statements_of(predicted))
    if len(predicted) and len(gold) and not _share_a_variable(renamed, gold):
        diagnostics.guess("the prediction and the reference have no variable in common")
    return renamed


def _share_a_variable(predicted: Network, gold: Network) -> bool:
    return min(gold.variables.copy().merge(predicted.variables)) < len(gold.variables)


def _comparable_mentions(
    predicted: Network, gold: Network, diagnostics: Diagnostics
) -> tuple[_ById, _ById]:
    """Each side's mentions, as places in the reference's text; none if ids must do."""
    document, gold_document = provenance_of(predicted).document, provenance_of(gold).document
    if not (isinstance(document, Annotation) and isinstance(gold_document, Annotation)):
        return {}, {}
    (ours, words), (theirs, gold_words) = map(mentions_of, (document, gold_document))
    ours = {id: mention for id, mention in ours.items() if id in predicted.variables}
    theirs = {id: mention for id, mention in theirs.items() if id in gold.variables}
    if words is None and gold_words is None:
        return ours, theirs
    if not words or not gold_words:
        return {}, {}
    text, gold_text = "".join(words), "".join(gold_words)
    if text == gold_text:
        return ours, theirs
    shared = [(ours[id], theirs[id]) for id in ours if id in theirs and ours[id].end]
    if shared and all(text[a.start : a.end] == gold_text[b.start : b.end] for a, b in shared):
        return {}, {}
    diagnostics.guess("its text is not that of the reference; events are matched where they agree")
    return _moved(ours, words, gold_words), theirs


def _moved(mentions: _ById, words: list[str], gold_words: list[str]) -> _ById:
    places, gold_places = ([0, *accumulate(map(len, side))] for side in (words, gold_words))
    blocks = SequenceMatcher(None, words, gold_words).get_matching_blocks()
    starts = [places[block.a] for block in blocks]

    def moved(mention: Mention) -> Mention:
        index = bisect_right(starts, mention.start) - 1
        if index < 0 or mention.start >= places[blocks[index].a + blocks[index].size]:
            return _NOWHERE
        shift = gold_places[blocks[index].b] - starts[index]
        return Mention(mention.kind, mention.start + shift, mention.end + shift)

    return {id: moved(mention) if mention.end else mention for id, mention in mentions.items()}


def _matches(ours: _ById, theirs: _ById) -> Iterator[tuple[str, str]]:
    """Match mentions one to one: first on the same words, and then on words that overlap.

    The instances of one event stand on the same words, and are matched by id, or else in order.
    """
    unchanged = {id for id, mention in ours.items() if theirs.get(id) == mention}
    yield from ((id, id) for id in unchanged)
    free: dict[Mention, list[str]] = defaultdict(list)
    for id, mention in theirs.items():
        if id not in unchanged:
            free[mention].append(id)
    left = []
    for id, mention in ours.items():
        if id not in unchanged and free.get(mention):
            yield id, free[mention].pop(0)
        elif id not in unchanged:
            left.append(id)
    for id in left:
        overlaps = {other: _overlap(ours[id], other) for other, ids in free.items() if ids}
        if any(overlaps.values()):
            yield id, free[max(overlaps, key=overlaps.__getitem__)].pop(0)


def _overlap(a: Mention, b: Mention) -> int:
    return max(0, min(a.end, b.end) - max(a.start, b.start)) if a.kind == b.kind else 0
