"""The elements, attributes and properties of an annotated document that its reader did not use."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable

from qcalc.formats.reading import Reading
from qcalc.model.network import Network


class UnusedMarkup:
    """All of it is named in `unused`. What could bear on the answer is ignored too."""

    def __init__(self) -> None:
        self.names: dict[str, None] = {}  # an ordered set
        self._values: dict[str, dict[str, list[object]]] = defaultdict(dict)  # by noun and name
        self._bearing: Counter[tuple[str, str]] = Counter()

    def add(self, noun: str, name: str, value: object) -> None:
        """Something that its values must judge. `noun` is as "attribute"."""
        self.names[name] = None
        if value:
            self._values[noun].setdefault(name, []).append(value)

    def add_bearing(self, name: str, what: str, count: int = 1) -> None:
        """Something that the format says could bear on the answer. `what` reads after a count."""
        self.names[name] = None
        self._bearing[name, what] += count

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
        for (name, what), count in self._bearing.items():
            if not options.leaves_out(name):
                diagnostics.unused(name, what, count, in_all=in_all)
        if not self._values:
            return
        from qcalc.formats.unused_fields import Names, report_unused_fields  # most files have none

        own = Names.of(network)
        names = Names(
            {*map(str, network.variables), *ids},
            own.calculi,
            {link_type.casefold() for link_type in link_types},
        )
        for noun, fields in self._values.items():
            report_unused_fields(fields, noun, names, options, diagnostics, in_all=in_all)


def local_name(name: str) -> str:
    return name.rpartition(":")[2]


def is_syntax(attribute: str) -> bool:
    """Whether it is about the XML, and not about the document."""
    return attribute.partition(":")[0] in ("xmlns", "xsi") or attribute == "xml:space"
