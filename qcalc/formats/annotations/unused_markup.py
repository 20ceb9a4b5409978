"""The elements, attributes and properties of an annotated document that its reader did not use."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable

from qcalc.formats.reading import Reading
from qcalc.model.network import Network


class UnusedMarkup:
    """All unused markup is named in `unused`. What could bear on the answer counts as ignored."""

    def __init__(self) -> None:
        self.names: dict[str, None] = {}  # an ordered set
        self._values: dict[str, dict[str, list[object]]] = defaultdict(dict)  # by noun and name
        self._relevant: Counter[tuple[str, str]] = Counter()

    def add(self, noun: str, name: str, value: object) -> None:
        """Note markup whose relevance depends on its values. `noun` is such as "attribute"."""
        self.names[name] = None
        if value:
            self._values[noun].setdefault(name, []).append(value)

    def add_relevant(self, name: str, what: str, count: int = 1) -> None:
        """Note markup that is relevant by the format's definition. `what` reads after a count."""
        self.names[name] = None
        self._relevant[name, what] += count

    def report(
        self,
        reading: Reading,
        network: Network,
        ids: Iterable[str],
        link_types: Collection[str],
        *,
        in_all: bool = False,
    ) -> None:
        """A value that is one of the `ids` counts as naming a variable."""
        options, diagnostics = reading.options, reading.diagnostics
        for name in self.names:
            options.leaves_out(name)  # so that `ignore` is known to have had an effect
            diagnostics.unused(name, in_all=in_all)
        for (name, what), count in self._relevant.items():
            if not options.leaves_out(name):
                diagnostics.unused(name, what, count, in_all=in_all)
        if not self._values:
            return
        from qcalc.formats.unused_fields import (  # most files have none
            KnownNames,
            report_unused_fields,
        )

        variables = {*map(str, network.variables), *ids}
        types = {link_type.casefold() for link_type in link_types}
        names = KnownNames(variables, KnownNames.of(network).calculi, types)
        for noun, fields in self._values.items():
            report_unused_fields(fields, noun, names, options, diagnostics, in_all=in_all)


def local_name(name: str) -> str:
    return name.rpartition(":")[2]


def is_syntax(attribute: str) -> bool:
    """Whether the attribute is about the XML, and not about the document."""
    return attribute.partition(":")[0] in ("xmlns", "xsi") or attribute == "xml:space"
