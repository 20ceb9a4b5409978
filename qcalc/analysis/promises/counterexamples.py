"""Seeks a counterexample to a claim, a few networks at a time, and shrinks it."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import cycle, islice

from qcalc.analysis.promises.claim import Claim
from qcalc.analysis.promises.small_networks import SmallNetwork

# Variables. A larger network is likelier to hold a small counterexample, but costs more.
SAMPLED_SIZES = (4, 5, 8, 4, 6, 12)
MAX_LISTED_SIZE = 7
LISTED_PER_STEP = 20  # which cost about as much as one random network
STEPS_FOR_SMALLER = 2000  # once there is a counterexample


class CounterexampleSearch:
    """Takes turns between all networks of rising size, while they are few, and random ones.

    Its attributes are true whenever a limit stops it.
    """

    def __init__(self, claim: Claim) -> None:
        self.claim = claim
        self.found: SmallNetwork | None = None  # the smallest so far
        self.fault = ""  # what that shows
        self.exhausted = 0  # there is no counterexample of up to so many variables
        self.sampled = 0
        self.largest_sampled = 0
        self._listed = self._every_network()
        self._sizes = cycle(SAMPLED_SIZES)
        self._steps_left = STEPS_FOR_SMALLER

    @property
    def is_over(self) -> bool:
        if self.found is None:
            return False
        smallest_open = max(self.exhausted + 1, min(SAMPLED_SIZES))
        return not self._steps_left or self.found.variables <= smallest_open

    def step(self) -> None:
        if self.found is not None:
            self._steps_left -= 1
        elif any(map(self._refutes, islice(self._listed, LISTED_PER_STEP))):
            return
        size = next(self._sizes)
        if self.found is not None:
            size = min(size, self.found.variables - 1)
        if size > self.exhausted:
            self._refutes(self.claim.random_network(size))
            self.sampled += 1
            self.largest_sampled = max(self.largest_sampled, size)

    def _every_network(self) -> Iterator[SmallNetwork]:
        for size in range(2, MAX_LISTED_SIZE + 1):
            if (networks := self.claim.every_network(size)) is None:
                return
            yield from networks
            self.exhausted = size

    def _refutes(self, network: SmallNetwork) -> bool:
        if not self.claim.is_refuted_by(network):
            return False
        for smaller in network.shrinking(self.claim.is_refuted_by):
            if self.found is None or smaller.size < self.found.size:
                self.found, self.fault = smaller, self.claim.fault(smaller)
        return True
