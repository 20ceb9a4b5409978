"""What a promise claims of small networks, and what each kind of promise must say to be tested."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property, reduce
from operator import and_
from random import Random

from qcalc.algebra.subsets import MAX_MEMBERS, Subset
from qcalc.analysis.promises.small_networks import SmallNetwork, TableReasoner

SAMPLED_MEMBERS = 2000  # of a product that is too large to list


class Claim(ABC):
    """That certain networks over a set of relations have a scenario."""

    def __init__(self, subset: Subset, reasoner: TableReasoner, random: Random) -> None:
        self.subset = subset
        self.reasoner = reasoner
        self.random = random
        self.algebra = reasoner.calculus.algebra

    @abstractmethod
    def covers(self, network: SmallNetwork) -> bool:
        """Whether the network is one of those that are promised a scenario."""

    @abstractmethod
    def fault(self, counterexample: SmallNetwork) -> str:
        """What a counterexample shows, in words."""

    @abstractmethod
    def every_network(self, variables: int) -> Iterator[SmallNetwork] | None:
        """Networks that include a counterexample if one of this size is the smallest.

        None if they are too many.
        """

    @abstractmethod
    def random_network(self, variables: int) -> SmallNetwork:
        """A network that may well be a counterexample."""

    def is_refuted_by(self, network: SmallNetwork) -> bool:
        return self.covers(network) and not self.reasoner.has_scenario(network)

    def allows(self, mask: int) -> bool:
        """Whether a pair may have this label, stated in one direction or the other."""
        if mask == self.algebra.universal or mask in self.subset:
            return True
        return self.algebra.converse(mask) in self.subset

    @cached_property
    def members(self) -> list[int]:
        """The labels that `allows` accepts, or a sample if they are too many. None is empty."""
        if self.is_listed:
            masks = set(self.subset)
        else:
            families = [sorted(family) for family in self.subset.families]
            draws = (map(self.random.choice, families) for _ in range(SAMPLED_MEMBERS))
            masks = {reduce(and_, draw) for draw in draws}
        converses = map(self.algebra.converse, self.reasoner.run.watched(masks))
        return sorted({self.algebra.universal, *masks, *converses} - {0})

    @property
    def is_listed(self) -> bool:
        return len(self.subset.families) == 1 or len(self.subset) <= MAX_MEMBERS
