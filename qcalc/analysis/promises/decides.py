"""The promise `decides`: a network over the set that passes closure has a solution."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from math import comb

from qcalc.algebra.laws import first_broken_law
from qcalc.analysis.promises.claim import Claim
from qcalc.analysis.promises.sampler import Sampler
from qcalc.analysis.promises.small_networks import SmallNetwork
from qcalc.model.packed import Pair

MAX_NETWORKS = 200_000  # of one size, before closure rules out any


class Decides(Claim):
    def covers(self, network: SmallNetwork) -> bool:
        is_over_set = all(map(self.allows, network.labels.values()))
        return is_over_set and self.reasoner.closure(network) is not None

    def fault(self, counterexample: SmallNetwork) -> str:
        return "this network passes closure, but has no scenario"

    def every_network(self, variables: int) -> Iterator[SmallNetwork] | None:
        if variables <= 3 and not first_broken_law(self.reasoner.calculus):
            return iter(())  # by the cycle law, a closed triangle has a scenario
        if not self.is_listed or len(self.members) ** comb(variables, 2) > MAX_NETWORKS:
            return None
        empty = SmallNetwork(variables, {})
        return self._extensions(empty, empty.pairs)

    def random_network(self, variables: int) -> SmallNetwork:
        return self._sampler.without_scenario(variables)

    @cached_property
    def _sampler(self) -> Sampler:
        return Sampler(self)

    def _extensions(self, network: SmallNetwork, pairs: list[Pair]) -> Iterator[SmallNetwork]:
        if not pairs:
            yield network
        elif self.reasoner.closure(network) is not None:
            for mask in self.members:
                yield from self._extensions(network.with_label(pairs[0], mask), pairs[1:])
