"""The promise `patchwork`: closed networks that agree where they overlap have a common solution.

Of the two networks, one is on the first variables and the other on the last.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import product
from math import comb

from qcalc.algebra.masks import bits
from qcalc.analysis.promises.claim import Claim
from qcalc.analysis.promises.sampler import Sampler
from qcalc.analysis.promises.small_networks import SmallNetwork
from qcalc.engine.problem import edges_among
from qcalc.model.packed import Pair

MAX_NETWORKS = 500_000  # of one size, before closure rules out any


class Patchwork(Claim):
    def covers(self, network: SmallNetwork) -> bool:
        return self._parts(network) is not None

    def fault(self, counterexample: SmallNetwork) -> str:
        parts = self._parts(counterexample) or ()
        if any(len(part) == counterexample.variables for part in parts):
            return "this network is closed, but has no scenario"
        first, second = (" ".join(map(str, part)) for part in parts)
        return f"this network is closed on {first} and on {second}, but has no scenario"

    def _parts(self, network: SmallNetwork) -> tuple[range, range] | None:
        """The variables of two closed networks over the set that make up this one, if any do."""
        if not all(map(self.allows, network.labels.values())):
            return None
        n = network.variables
        for start, end in product(range(n - 1, -1, -1), range(1, n + 1)):
            parts = (range(end), range(start, n))
            is_split = start <= end and all(v < end or u >= start for u, v in network.labels)
            if is_split and all(self._is_closed(network.among(part)) for part in parts):
                return parts
        return None

    def every_network(self, variables: int) -> Iterator[SmallNetwork] | None:
        return None

    def random_network(self, variables: int) -> SmallNetwork:
        if self.random.random() < 1 / 3:  # the promise covers a single closed network too
            alone = self._sampler.without_scenario(variables)
            return self.reasoner.closed(alone) or alone
        start = self.random.randint(1, (variables - 2) // 2)
        end = variables - self.random.randint(1, (variables - 2) // 2)
        parts = (range(end), range(start, variables))
        network = SmallNetwork(variables, {})
        # The parts are labelled apart, since closure of the whole would hide their conflict.
        for part in parts:
            own = self._sampler.passing_closure(len(part), derived=False)
            network = network._replace(labels=_shifted(own, part.start) | network.labels)
        return self._closed_apart(network, parts) or network

    @cached_property
    def _sampler(self) -> Sampler:
        return Sampler(self)

    def _closed_apart(self, network: SmallNetwork, parts: tuple[range, ...]) -> SmallNetwork | None:
        """Close each part by itself until they agree. None if one of them fails."""
        before = None
        while network != before:
            before = network
            for part in parts:
                if (closed := self.reasoner.closed(network.among(part))) is None:
                    return None
                network = network._replace(labels=network.labels | _shifted(closed, part.start))
        return network

    def _is_closed(self, part: SmallNetwork) -> bool:
        if (closed := self.reasoner.closed(part)) is None:
            return False
        unstated = (self.algebra.universal, self.algebra.identity)
        labels = closed.labels.items()
        return all(part.labels.get((u, v), unstated[u == v]) == mask for (u, v), mask in labels)


class AtomicPatchwork(Patchwork):
    """Scenarios can be joined one variable at a time, so each needs only one of its own."""

    def allows(self, mask: int) -> bool:
        return mask.bit_count() == 1

    def every_network(self, variables: int) -> Iterator[SmallNetwork] | None:
        if self.algebra.size ** (comb(variables, 2) - 1) > MAX_NETWORKS:
            return None
        return self._scenarios(variables, at_random=False)

    def random_network(self, variables: int) -> SmallNetwork:
        return next(self._scenarios(variables, at_random=True), SmallNetwork(variables, {}))

    def _is_closed(self, part: SmallNetwork) -> bool:
        pairs = edges_among(range(part.variables), self.reasoner.calculus)
        return all(pair in part.labels for pair in pairs) and super()._is_closed(part)

    def _scenarios(self, variables: int, at_random: bool) -> Iterator[SmallNetwork]:
        """Each way to have a scenario without the last variable, and one without the first."""
        parts = (range(variables - 1), range(1, variables))

        def refinements(network: SmallNetwork) -> Iterator[SmallNetwork]:
            if (closed := self._closed_apart(network, parts)) is None:
                return
            undecided = [pair for pair, mask in closed.labels.items() if mask.bit_count() > 1]
            if not undecided:
                yield closed
                return
            pair = self.random.choice(undecided) if at_random else undecided[0]
            bases = list(bits(closed.labels[pair]))
            if at_random:
                self.random.shuffle(bases)
            for base in bases:
                yield from refinements(closed.with_label(pair, 1 << base))

        return refinements(SmallNetwork(variables, {}))


def _shifted(network: SmallNetwork, offset: int) -> dict[Pair, int]:
    return {(u + offset, v + offset): mask for (u, v), mask in network.labels.items()}
