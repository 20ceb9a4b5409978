"""Mappings from other people's relation names to labels. They are data: see mappings/."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from functools import cache, partial
from pathlib import Path

import attrs
from attrs.validators import deep_iterable, deep_mapping, instance_of

from qcalc.algebra.definition import Definition
from qcalc.errors import QcalcError, located
from qcalc.formats.calculi.loading import load_relative
from qcalc.formats.io.source import read_text
from qcalc.support.cache import cached, stamp_of
from qcalc.support.output import FileName

_BUNDLED = Path(__file__).with_name("mappings")
_TEXT = instance_of(str)
_TEXT_LIST = deep_iterable(_TEXT, instance_of(list))
_TEXT_TABLE = deep_mapping(_TEXT, _TEXT, instance_of(dict))
_RANK_TABLE = deep_mapping(_TEXT, instance_of(int), instance_of(dict))


@attrs.frozen(kw_only=True, eq=False)
class Vocabulary:
    """The fields of a mapping file; docs/data.md and docs/linked-data.md describe them."""

    file: str
    calculus: Definition
    relations: Mapping[str, str] = attrs.field(validator=_TEXT_TABLE)
    namespace: str = attrs.field(default="", validator=_TEXT)
    other_namespaces: Sequence[str] = attrs.field(factory=list, validator=_TEXT_LIST)
    written: bool = attrs.field(default=False, validator=instance_of(bool))
    sorts: Mapping[str, str] = attrs.field(factory=dict, validator=_TEXT_TABLE)
    dates: Sequence[str] = attrs.field(factory=list, validator=_TEXT_LIST)
    prefix: str = attrs.field(default="", validator=_TEXT)
    passed_over: str = attrs.field(default="", validator=_TEXT)
    measurements: Sequence[str] = attrs.field(factory=list, validator=_TEXT_LIST)
    serialisations: Sequence[str] = attrs.field(factory=list, validator=_TEXT_LIST)
    regions: Mapping[str, str] = attrs.field(factory=dict, validator=_TEXT_TABLE)
    not_regions: Mapping[str, str] = attrs.field(factory=dict, validator=_TEXT_TABLE)
    geometries: Mapping[str, int] = attrs.field(factory=dict, validator=_RANK_TABLE)

    @property
    def namespaces(self) -> list[str]:
        return [self.namespace, *self.other_namespaces]

    def by_iri(self, names: Mapping[str, str]) -> dict[str, str]:
        """Expand a table of local names to IRIs, in each of the vocabulary's namespaces."""
        return {start + name: entry for start in self.namespaces for name, entry in names.items()}

    def fits(self, calculus: Definition | None) -> bool:
        """Whether the vocabulary's labels mean the same in a calculus that the user chose."""
        if calculus is None or self.calculus in (calculus, *calculus.components):
            return True
        return set(calculus.base_relations) == set(self.calculus.base_relations)


def bundled_vocabularies() -> list[Vocabulary]:
    return list(map(bundled_vocabulary, _bundled_names()))


def _bundled_names() -> list[str]:
    return sorted(path.stem for path in _BUNDLED.glob("*.toml"))


@cache
def bundled_vocabulary(name: str) -> Vocabulary:
    path = _BUNDLED / f"{name}.toml"
    return cached(f"mapping-{name}", stamp_of([path, __file__]), partial(read_vocabulary, path))


def read_vocabulary(file: FileName) -> Vocabulary:
    """The mapping in a file, or else the bundled one of that name."""
    import tomllib

    path = Path(file)
    if not path.is_file() and str(file) in _bundled_names():
        path = _BUNDLED / f"{file}.toml"
    with located(str(path)):
        try:
            fields = tomllib.loads(read_text(path))
            if "calculus" not in fields:
                raise QcalcError("a mapping needs a line 'calculus = \"NAME\"'")
            calculus = load_relative(str(fields.pop("calculus")), path.parent)
            vocabulary = Vocabulary(file=str(path), calculus=calculus, **fields)
            shapes = [*vocabulary.regions.values(), *vocabulary.not_regions.values()]
            for pattern in (vocabulary.passed_over, *vocabulary.measurements, *shapes):
                re.compile(pattern)
        except (tomllib.TOMLDecodeError, TypeError, re.error, RecursionError) as error:
            raise QcalcError(f"this is no mapping: {error.args[0]}") from None
        for label in vocabulary.relations.values():
            calculus.mask(label)
        for sort in vocabulary.sorts.values():
            if sort not in calculus.sorts:
                raise QcalcError(f"{calculus.name} has no sort {sort!r}")
    return vocabulary
