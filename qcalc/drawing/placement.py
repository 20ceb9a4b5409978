"""Room for nodes, edges and labels, so that none hides another.

Lengths are in points. A layout is enlarged until its nodes are apart, its edges pass the nodes,
and each label has a place on its edge. Labels are level where a page has room to keep all other
edges off them. Otherwise they run along their edges, and other edges may pass only across them.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from qcalc.drawing.layouts import layouts

MIN_WIDTH = 100
PAGE_WIDTH = 560
MAX_WIDTH = 5000
GROWTH = 1.1
NODE_GAP = 12  # around a node, for the heads of arrows
EDGE_GAP = 4  # between a node and an edge that passes it
LABEL_GAP = 2
BEND = 0.4  # between edges on the same pair
DETOURS = (0, 0.1, -0.1, 0.2, -0.2, 0.35, -0.35)  # bends that may take an edge past a node
CURVE_PIECES = 10
STOPS = np.array(sorted(np.linspace(0.06, 0.94, 45), key=lambda t: abs(t - 0.5)))
ROUNDS = 4
MAX_SYMBOL_WIDTH = 20  # such a label stays level, since a turned < is another symbol
LEAST_ANGLE = np.radians(-88)  # upright labels all read upwards


class Edge(NamedTuple):
    source: int
    target: int
    label_size: Any  # width and height


class Spot(NamedTuple):
    centre: Any
    angle: float  # in radians
    reach: Any  # half the width and height of the upright box around the turned label


class Placement(NamedTuple):
    nodes: Any  # their centres
    bends: list[float]  # of each edge, as matplotlib's `arc3` takes them
    labels: dict[int, Spot]  # by edge; some are missing only if the largest figure is too small
    points: Any  # along the edges


def place(node_sizes: Any, edges: Sequence[Edge]) -> Placement | None:
    """The smallest placement found, or None if not even the nodes fit. No edge may be a loop."""
    shapes = layouts(len(node_sizes), (edge[:2] for edge in edges))
    covered = sum(np.prod(edge.label_size) for edge in edges) + np.prod(node_sizes, axis=1).sum()
    least = max(MIN_WIDTH, (2 * covered) ** 0.5)
    for turned, most in ((False, PAGE_WIDTH), (True, MAX_WIDTH)):
        for width in _widths(least, most):
            for shape in shapes:
                if found := _Sheet(shape * width, node_sizes, edges, turned).place_all():
                    return found
    sheets = (_Sheet(shape * MAX_WIDTH, node_sizes, edges, turned=True) for shape in shapes)
    return next((sheet.place_most() for sheet in sheets if sheet.nodes_are_apart()), None)


def _widths(width: float, most: float) -> Iterator[float]:
    while width <= most:
        yield width
        width *= GROWTH if width < 2 * PAGE_WIDTH else GROWTH**3


class _Sheet:
    """One layout at one size."""

    def __init__(self, nodes: Any, node_sizes: Any, edges: Sequence[Edge], turned: bool) -> None:
        self.nodes = nodes
        self.node_reach = node_sizes / 2
        self.edges = edges
        self.turned = turned
        self.bends = [0.0] * len(edges)
        self.pieces = np.zeros((0, 2, 2))  # straight parts of the edges: their starts and ends
        self.owners = np.zeros(0, dtype=int)  # the edge of each piece

    def nodes_are_apart(self) -> bool:
        reach = self.node_reach + NODE_GAP / 2
        return int(_overlap(self.nodes, reach, self.nodes, reach).sum()) == len(self.nodes)

    def place_all(self) -> Placement | None:
        found = self.place_most(give_up=True) if self.nodes_are_apart() else None
        return found if found and len(found.labels) == len(self.edges) else None

    def place_most(self, give_up: bool = False) -> Placement | None:
        """Labels with no spot choose first in the next round; after that their edges are bent."""
        order = self._shortest_first()
        failures = Counter[int]()
        hopeless = 2 + len(order) // 10
        for _ in range(ROUNDS):
            for passes in self._route(bent={index for index in failures if failures[index] > 1}):
                if give_up and not passes:
                    return None
            labels = {}
            failed = []
            for index, spot in self._spots(order):
                if spot:
                    labels[index] = spot
                else:
                    failed.append(index)
                if give_up and len(failed) > hopeless:
                    return None
            if not failed or len(failed) > hopeless:
                break
            failures.update(failed)
            order = failed + [index for index in order if index in labels]
        return Placement(self.nodes, self.bends, labels, self.pieces.reshape(-1, 2))

    def _shortest_first(self) -> list[int]:
        lengths = [np.hypot(*(self.nodes[u] - self.nodes[v])) for u, v, _ in self.edges]
        return sorted(range(len(lengths)), key=lengths.__getitem__)

    def _route(self, bent: set[int]) -> Iterator[bool]:
        """Bend the edges of each pair apart and around other nodes; yield whether they pass."""
        bundles = defaultdict(list)
        for index, (u, v, _) in enumerate(self.edges):
            bundles[min(u, v), max(u, v)].append(index)
        for pair, bundle in bundles.items():
            fan = (np.arange(len(bundle)) - (len(bundle) - 1) / 2) * min(BEND, 2 / len(bundle))
            detours = DETOURS if bent.isdisjoint(bundle) else (*DETOURS[1:], 0)
            detour = next((d for d in detours if self._passes_nodes(*pair, fan + d)), None)
            for index, bend in zip(bundle, fan + (detour or 0), strict=True):
                self.bends[index] = bend if self.edges[index].source == pair[0] else -bend
            yield detour is not None
        parts = [self._pieces(*e[:2], bend) for e, bend in zip(self.edges, self.bends, strict=True)]
        self.pieces = np.concatenate([self.pieces[:0], *parts])
        self.owners = np.repeat(np.arange(len(parts)), list(map(len, parts)))

    def _passes_nodes(self, u: int, v: int, bends: Any) -> bool:
        pieces = np.concatenate([self._pieces(u, v, bend) for bend in bends])
        hit = _cuts(pieces - self.nodes[:, None, None], self.node_reach[:, None] + EDGE_GAP)
        hit[[u, v]] = False
        return not hit.any()

    def _pieces(self, u: int, v: int, bend: float) -> Any:
        points, _ = self._curve(u, v, bend, np.linspace(0, 1, CURVE_PIECES + 1 if bend else 2))
        return np.stack([points[:-1], points[1:]], axis=1)

    def _curve(self, u: int, v: int, bend: float, stops: Any) -> tuple[Any, Any]:
        """Points of an edge and its directions there, at stops between 0 and 1."""
        along = self.nodes[v] - self.nodes[u]
        aside = bend * np.array([along[1], -along[0]])
        t = stops[:, None]
        return self.nodes[u] + t * along + 2 * t * (1 - t) * aside, along + (2 - 4 * t) * aside

    def _spots(self, order: list[int]) -> Iterator[tuple[int, Spot | None]]:
        """Give each edge in turn the best spot that is left for its label."""
        taken = self.nodes
        taken_reach = self.node_reach + NODE_GAP
        for index in order:
            spot = self._best_spot(index, taken, taken_reach)
            if spot:
                taken = np.vstack([taken, spot.centre])
                taken_reach = np.vstack([taken_reach, spot.reach + LABEL_GAP])
            yield index, spot

    def _best_spot(self, index: int, taken: Any, taken_reach: Any) -> Spot | None:
        """The free spot that the fewest other edges cross, and then the nearest to the middle."""
        u, v, size = self.edges[index]
        centres, directions = self._curve(u, v, self.bends[index], STOPS)
        slopes = np.arctan2(directions[:, 1], directions[:, 0])
        turned = self.turned and size[0] > MAX_SYMBOL_WIDTH
        angles = (slopes - LEAST_ANGLE) % np.pi + LEAST_ANGLE if turned else np.zeros(len(STOPS))
        cos, sin = np.cos(angles), np.sin(angles)
        turns = np.array([[cos, -sin], [sin, cos]]).transpose(2, 0, 1)
        reaches = abs(turns) @ (size / 2)
        free = np.flatnonzero(~_overlap(centres, reaches, taken, taken_reach).any(axis=1))
        # The other edges, as each of the spots sees them when it is level and at the origin.
        others = self._pieces_near(index, centres, np.hypot(*size) / 2 + 2 * LABEL_GAP)
        seen = (others.reshape(-1, 2) - centres[free, None]) @ turns[free]
        seen = seen.reshape(len(free), len(others), 2, 2)
        reach = size / 2 + LABEL_GAP
        crossing = _cuts(seen, reach)
        confusing = crossing & _runs_along(seen, reach) if turned else crossing
        usable = ~confusing.any(axis=1)
        if not usable.any():
            return None
        best = free[usable][crossing[usable].sum(axis=1).argmin()]
        return Spot(centres[best], angles[best], reaches[best])

    def _pieces_near(self, index: int, points: Any, distance: float) -> Any:
        """The pieces of other edges that meet a strip around some points of an edge."""
        u, v, _ = self.edges[index]
        dx, dy = self.nodes[v] - self.nodes[u]
        turn = np.array([[dx, -dy], [dy, dx]]) / np.hypot(dx, dy)
        low, high = (points @ turn).min(axis=0), (points @ turn).max(axis=0)
        seen = (self.pieces.reshape(-1, 2) @ turn - (low + high) / 2).reshape(-1, 2, 2)
        return self.pieces[_cuts(seen, (high - low) / 2 + distance) & (self.owners != index)]


def _overlap(centres: Any, reaches: Any, other_centres: Any, other_reaches: Any) -> Any:
    """For each upright box and each of the others, whether the two overlap."""
    close = abs(centres[:, None] - other_centres) < reaches[:, None] + other_reaches
    return close[..., 0] & close[..., 1]


def _cuts(pieces: Any, reach: Any) -> Any:
    """Whether each straight piece meets an upright box around the origin."""
    x, y, dx, dy = _middles_and_halves(pieces)
    width, height = reach[..., 0], reach[..., 1]
    near = (abs(x) < width + abs(dx)) & (abs(y) < height + abs(dy))
    return near & (abs(x * dy - y * dx) < width * abs(dy) + height * abs(dx))


def _runs_along(pieces: Any, reach: Any) -> Any:
    """Whether the line of each piece passes through both ends of a box around the origin."""
    x, y, dx, dy = _middles_and_halves(pieces)
    return abs(x * dy - y * dx) + reach[0] * abs(dy) < reach[1] * abs(dx)


def _middles_and_halves(pieces: Any) -> tuple[Any, Any, Any, Any]:
    x, y = pieces[..., 0, 0], pieces[..., 0, 1]
    dx, dy = (pieces[..., 1, 0] - x) / 2, (pieces[..., 1, 1] - y) / 2
    return x + dx, y + dy, dx, dy
