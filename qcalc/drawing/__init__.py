"""Pictures of small networks."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from pathlib import Path
from typing import Any

from qcalc.analysis.questions.explain import explain
from qcalc.analysis.questions.realization import realize
from qcalc.drawing import dot
from qcalc.engine import needs
from qcalc.errors import QcalcError, choose, import_extra, warn
from qcalc.model.constraint import Constraint
from qcalc.model.derived import selected
from qcalc.model.network import Network, calculus_of
from qcalc.model.preparation import Expansion, prepare
from qcalc.support.output import FileName, write_text

KINDS = ("graph", "timeline")
FORMATS = ("svg", "png", "pdf", "eps", "dot")
MAX_VARIABLES = 60  # in a drawn graph; DOT leaves the layout to Graphviz, and has no limit
MAX_BARS = 300


def draw(
    network: Network,
    path: FileName | None = None,
    *,
    kind: str = "graph",
    short_names: bool = False,
    timeout: float | None = None,
) -> Any:
    """Draw the statements with a minimal conflict in red, or a solution as a timeline.

    The figure grows until no label hides another, and a `QcalcWarning` counts any that still have
    no room. Of a graph that is too large, only the conflict is drawn. Needs the extra `plot`,
    unless it writes DOT.

    Args:
        network: The network to draw.
        path: A file to write, whose name ends in `.svg`, `.png`, `.pdf`, `.eps` or `.dot`.
        kind: `graph`, or `timeline` for points and intervals.
        short_names: Write relations by their symbols, with no legend of them, and cut long names
            of variables as far as they stay different.
        timeout: Seconds for finding the conflict or the solution.

    Returns:
        The matplotlib figure, or None for DOT. Its `savefig` writes no Type 3 fonts, except
        into a `PdfPages`, which follows matplotlib's setting `pdf.fonttype`.

    Raises:
        QcalcError: The network is too large, has no timeline, or the file cannot be written.

    Example:
        >>> [rooms] = qcalc.read_networks("examples/rooms.qcn")
        >>> qcalc.draw(rooms, "rooms.svg")
        <Figure ...>
    """
    kind = choose("kind of drawing", kind, KINDS)
    needs.require(calculus_of(network), [needs.binary], "draw")
    network = prepare(network, "draw", Expansion.RELEVANT)
    format = "svg" if path is None else choose("picture format", Path(path).suffix[1:], FORMATS)
    if kind == "graph" and path is not None and format == "dot":
        write_text(path, dot.write(network, _conflict(network, timeout), short_names))
        return None
    import_extra("matplotlib", "plot", "drawing")
    from qcalc.drawing.canvas import save
    from qcalc.drawing.graph import graph
    from qcalc.drawing.timeline import timeline

    if kind == "timeline":
        figure = timeline(_solution(network, format, timeout), network.name, short_names)
    else:
        conflict = _conflict(network, timeout)
        if len(network.variables) > MAX_VARIABLES:
            network = _conflict_only(network, conflict)
        figure = graph(network, conflict, short_names)
    if path is not None:
        save(figure, path, format)
    return figure


def _solution(network: Network, format: str, timeout: float | None) -> Mapping[Hashable, Any]:
    calculus = calculus_of(network)
    if not calculus.patterns:
        cause = f"the calculus {calculus.name} does not declare points or intervals on one line"
        raise QcalcError(f"there is no timeline, since {cause}; draw a graph", network.file)
    if format == "dot":
        raise QcalcError("DOT holds no timeline; write SVG, PNG, PDF or EPS")
    if len(network.variables) > MAX_BARS:
        message = f"a timeline holds {MAX_BARS} variables, not {len(network.variables):,}"
        raise QcalcError(message, network.file)
    result = realize(network, timeout=timeout)
    if result.values is None:
        cause = f"the network is {result.status}"
        raise QcalcError(f"there is no timeline, since {cause}", network.file)
    return result.values


def _conflict(network: Network, timeout: float | None) -> set[Constraint]:
    result = explain(network, timeout=timeout)
    if result.reason and not result.minimal:
        warn(network.file, f"the search for a minimal conflict was stopped ({result.reason})")
    return set(result.network or ())


def _conflict_only(network: Network, conflict: set[Constraint]) -> Network:
    part = selected(network, [i for i, c in enumerate(network) if c in conflict])
    if not conflict or len(part.variables) > MAX_VARIABLES:
        message = f"a picture holds {MAX_VARIABLES} variables; write DOT instead"
        raise QcalcError(message, network.file)
    warn(network.file, f"only the conflict is drawn, of {len(network.variables):,} variables")
    return part
