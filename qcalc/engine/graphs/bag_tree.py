"""A tree decomposition whose bags are closed one by one, until neighbours agree."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from contextlib import closing
from functools import partial
from typing import NamedTuple

import numpy as np

from qcalc.algebra.definition import Definition
from qcalc.engine.closing import enforce, settling_splits
from qcalc.engine.graphs.decomposition import (
    Graph,
    k_way_partition,
    place_cut_edges,
    tree_decomposition,
)
from qcalc.engine.graphs.layout import on_complete_graph
from qcalc.engine.options import EXECUTOR, PARTS, PLACEMENT, Options
from qcalc.engine.parallel import map_in_order
from qcalc.engine.problem import Problem
from qcalc.engine.run import Run
from qcalc.model.columns import Columns, Indices, label_rows
from qcalc.model.packed import Packed
from qcalc.model.statements import Statements, numbered_statements

PART_SIZE = 250  # variables, unless the number of parts is given; such a matrix stays in the cache
BYTES_PER_VARIABLE = 400
BYTES_PER_CONSTRAINT = 200


class _Task(NamedTuple):
    """All that closing one bag needs, so that any worker can do it, or do it again."""

    vertices: Indices
    own: Columns  # the input's constraints, in a leaf
    shared: Columns  # the labels agreed with the neighbours
    separators: list[Indices]
    seconds: float


class _Report(NamedTuple):
    own: Columns
    separators: list[Columns]
    settled_by: frozenset[str]  # split sets
    stats: Counter[str]


class BagTree:
    def __init__(self, statements: Statements, options: Options, run: Run) -> None:
        n = len(statements.variables)
        needed = BYTES_PER_VARIABLE * n + BYTES_PER_CONSTRAINT * len(statements)
        run.reserve(needed, f"partitioning {n:,} variables")
        self._calculus = statements.calculus
        self._options = options
        self._run = run
        self._constraints = Columns.of(statements.packed)
        self._nothing = self._constraints.select(np.arange(0))

        graph = Graph(n, self._constraints.sources, self._constraints.targets)
        owners = k_way_partition(graph, options.get(PARTS) or max(2, n // PART_SIZE), run)
        parts = place_cut_edges(graph, owners, options.get(PLACEMENT), run)
        self._bags = tree_decomposition(parts, run)
        self._parents = {child: b for b, bag in enumerate(self._bags) for child in bag.children}
        self._edges = [graph.induced(part) for part in run.watched(parts)]  # by leaf
        holders = np.zeros(len(statements), np.int64)
        for edges in self._edges:
            holders[edges] += 1
        self._is_shared = holders > 1  # the paper's global constraints

        # By child: the labels that it and its parent agree on.
        self._agreed = dict.fromkeys(self._parents, self._nothing)
        self._reports: dict[int, _Report] = {}
        run.stats.update(
            parts=len(parts),
            shared_constraints=int(self._is_shared.sum()),
            largest_bag=max((len(bag.vertices) for bag in self._bags), default=0),
        )

    def reconcile(self) -> bool:
        """Sweep up and down the tree until nothing changes. False on a conflict."""
        stale = set(range(len(self._bags)))
        levels = range(self._bags[-1].level + 1 if self._bags else 0)
        while stale:
            for level in (*levels, *reversed(levels)):
                batch = sorted(b for b in stale if self._bags[b].level == level)
                stale.difference_update(batch)
                if not self._close_all(batch, stale):
                    return False
        return True

    def is_settled(self) -> bool:
        """Whether one split set proves all the bags consistent."""
        settling = (report.settled_by for report in self._reports.values())
        return bool(set(self._calculus.splits).intersection(*settling))

    def narrowed(self) -> Packed:
        """The input's constraints with the labels that closure left them."""
        labels = self._constraints.labels.copy()
        for leaf, edges in enumerate(self._edges):
            labels[edges] = self._reports[leaf].own.labels
        return self._constraints._replace(labels=labels).packed()

    def shared_and_local(self) -> tuple[Packed, Packed]:
        """The input's constraints that lie in several parts, and those that lie in one."""
        shared = self._constraints.select(self._is_shared)
        local = self._constraints.select(~self._is_shared)
        return shared.packed(), local.packed()

    def _close_all(self, batch: Sequence[int], stale: set[int]) -> bool:
        """Close some bags, and add to `stale` the neighbours whose labels they narrow."""
        reports = map_in_order(
            partial(_close_bag, self._calculus),
            map(self._task, batch),
            self._options.threads,
            self._options.get(EXECUTOR),
            self._run.check,
        )
        with closing(reports):
            for b, report in zip(batch, reports, strict=True):
                if report is None:
                    return False
                self._run.stats.update(report.stats)
                self._reports[b] = report._replace(separators=[])
                for link, labels in zip(self._links(b), report.separators, strict=True):
                    if not labels.equals(self._agreed[link]):
                        self._agreed[link] = labels
                        stale.add(self._parents[link] if link == b else link)
        return True

    def _links(self, b: int) -> list[int]:
        """The edges of the tree at a bag, each by its child."""
        links = list(self._bags[b].children)
        return [*links, b] if b in self._parents else links

    def _separator(self, link: int) -> Indices:
        parent = self._parents[link]
        return np.intersect1d(self._bags[link].vertices, self._bags[parent].vertices)

    def _task(self, b: int) -> _Task:
        self._run.check()
        links = self._links(b)
        is_leaf = b < len(self._edges)
        return _Task(
            self._bags[b].vertices,
            own=self._constraints.select(self._edges[b]) if is_leaf else self._nothing,
            shared=Columns.joined([self._nothing, *(self._agreed[link] for link in links)]),
            separators=[self._separator(link) for link in links],
            seconds=self._run.seconds_left,
        )


def _close_bag(calculus: Definition, task: _Task) -> _Report | None:
    """Close a bag, whose variables are numbered from 0. Return None on a conflict."""
    run = Run(task.seconds)
    universal = label_rows(calculus, [calculus.algebra.universal])

    def renumbered(columns: Columns) -> Packed:
        sources = np.searchsorted(task.vertices, columns.sources)
        targets = np.searchsorted(task.vertices, columns.targets)
        return Columns(sources, targets, columns.labels).packed()

    def closed(pairs: Columns) -> Columns:
        return pairs._replace(labels=Columns.of(layout.closure.labels(renumbered(pairs))).labels)

    def closed_among(separator: Indices) -> Columns:
        run.check()
        first, second = np.triu_indices(len(separator), 0 if calculus.algebra.is_sorted else 1)
        found = closed(Columns(separator[first], separator[second], universal[:0]))
        return found.select((found.labels != universal).any(axis=1))

    problem = Problem(numbered_statements(calculus, len(task.vertices), renumbered(task.own)))
    layout = on_complete_graph(problem, run)
    layout.closure.add(renumbered(task.shared))
    if not enforce(layout, run):
        return None
    run.stats["closures"] += 1
    splits = settling_splits(problem, layout._replace(complete=False))
    return _Report(
        closed(task.own),
        [closed_among(separator) for separator in task.separators],
        frozenset(split.name for split in splits),
        run.stats,
    )
