"""The candidates of a network with scores, as costs on its slots."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from math import inf

import numpy as np

from qcalc.analysis.valued.costs import ExactCosts, whole_numbers
from qcalc.analysis.valued.slots import Bases, Costs, Slots
from qcalc.engine.run import Run
from qcalc.model.columns import Indices
from qcalc.model.origins import FIXED, Note
from qcalc.model.statements import Statements


class Candidates:
    """A slot costs minus the score of its best candidate that has the base relation."""

    def __init__(self, statements: Statements, notes: Mapping[int, Note], run: Run) -> None:
        self.slots = Slots(statements, run)
        self.scores = np.full(len(statements), np.nan)  # by statement
        self.must_hold = np.ones(len(statements), bool)
        for index, note in run.watched(notes.items()):
            if note.score is not None:
                self.scores[index] = note.score
                self.must_hold[index] = note.cost == FIXED
        self.indices = np.flatnonzero(~np.isnan(self.scores))
        self._slot_of = self.slots.of_statement[self.indices]

    def costs(self, run: Run) -> tuple[ExactCosts, Fraction]:
        """Return the costs, and their unit."""
        gains = self.gains()
        is_denied = self.slots.summed(~self.slots.stated & self.must_hold[:, None])
        table, unit = whole_numbers(-gains, run)
        return ExactCosts.of(table, np.isfinite(gains) & ~is_denied), unit

    def gains(self) -> Costs:
        gains = np.zeros((len(self.slots), self.slots.calculus.algebra.size))
        gains[self._slot_of] = -inf
        offers = np.where(self.slots.stated[self.indices], self.scores[self.indices, None], -inf)
        np.maximum.at(gains, self._slot_of, offers)
        return gains

    def chosen(self, scenario: Bases) -> Indices:
        """For each slot the best candidate that the scenario meets; of equals, the narrowest."""
        labels = self.slots.stated[self.indices]
        is_met = labels[np.arange(len(labels)), scenario[self._slot_of]]
        met = self.indices[is_met]
        ranked = met[np.lexsort((labels[is_met].sum(axis=1), -self.scores[met]))]
        _, firsts = np.unique(self.slots.of_statement[ranked], return_index=True)
        return np.sort(ranked[firsts])
