"""A network in Graphviz's DOT language."""

from collections.abc import Collection, Iterator

from qcalc.drawing.captions import label_of, legend
from qcalc.model.constraint import Constraint
from qcalc.model.network import Network, statements_of

CONFLICT_COLOUR = "#c62828"
_CONFLICT_STYLE = f', color="{CONFLICT_COLOUR}", fontcolor="{CONFLICT_COLOUR}", penwidth=2'


def write(network: Network, conflict: Collection[Constraint]) -> Iterator[str]:
    yield f"digraph {_string(network.name)} {{\n"
    if lines := legend(network, bool(conflict)):
        text = _string("\n".join(lines))
        yield f"  label={text};\n"
    for u, name in enumerate(network.variables):
        yield f"  {u} [label={_string(str(name))}];\n"
    for statement, (u, v) in zip(network, statements_of(network).packed.pairs(), strict=True):
        label = _string(label_of(statement))
        style = _CONFLICT_STYLE if statement in conflict else ""
        yield f"  {u} -> {v} [label={label}{style}];\n"
    yield "}\n"


def _string(text: str) -> str:
    """Graphviz would read backslashes as escapes, and ampersands as entities."""
    for special, plain in (("\\", "\\\\"), ('"', '\\"'), ("&", "&amp;"), ("\n", "\\n"), ("\0", "")):
        text = text.replace(special, plain)
    return f'"{text}"'
