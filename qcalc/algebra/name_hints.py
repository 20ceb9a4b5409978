"""The hint for a mistyped relation. A wrong one would be followed, so it is given only if sure."""

from collections.abc import Mapping, Sequence

_SHORTEST = 3  # letters; any shorter name is one typo away from several others
_MAX_LISTED = 20


def relation_hint(wrong: str, meanings: Mapping[str, object], choices: Sequence[str]) -> str:
    """The end of a message about an unknown relation. `meanings` tells which names are synonyms."""
    typed = wrong.casefold()
    near = [name for name in meanings if _is_one_typo(typed, name.casefold())]
    # "included" is one letter from "includes", and the start of its converse.
    prefixed = [name for name in meanings if name.casefold().startswith(typed)]
    is_sure = len({meanings[name] for name in (*near, *prefixed)}) == 1
    if near and is_sure and len(typed) >= _SHORTEST and not typed.endswith("ed"):
        return f"; did you mean {near[0]!r}?"
    return f"; choose from {' '.join(choices)}" if len(choices) <= _MAX_LISTED else ""


def _is_one_typo(typed: str, name: str) -> bool:
    """Whether one letter is wrong, missing or spare, or two are swapped."""
    at = next((i for i, (a, b) in enumerate(zip(typed, name, strict=False)) if a != b), None)
    if at is None:
        return abs(len(typed) - len(name)) <= 1
    typed, name = typed[at:], name[at:]
    swapped = typed[1::-1] + typed[2:]
    return typed[1:] in (name, name[1:]) or name in (swapped, name[0] + typed)
