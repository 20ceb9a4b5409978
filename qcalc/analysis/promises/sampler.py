"""Draws networks over a set that pass closure, and are likelier than most to have no scenario."""

from __future__ import annotations

from collections import Counter
from itertools import accumulate
from typing import NamedTuple

from qcalc.algebra.masks import within
from qcalc.analysis.promises.claim import Claim
from qcalc.analysis.promises.small_networks import SmallNetwork
from qcalc.model.packed import Pair

PROBES = 24  # members with which each is combined, to see what leads out of the set
MAX_PROBES = 24_000  # in all, though each member gets one
PALETTE_SIZES = (1, 2, 3, 30)
WALK_STEPS = 24


class Gadget(NamedTuple):
    """States a label that is no member, through one more variable x between u and v."""

    direct: int  # from u to v
    first: int  # from u to x
    second: int  # from x to v


class Sampler:
    """Tractable sets tend to be subalgebras, so it favours what leads out of the set."""

    def __init__(self, claim: Claim) -> None:
        self._claim = claim
        self._reasoner = claim.reasoner
        self._random = claim.random
        self._algebra = claim.algebra
        self._members = claim.members
        self._gadgets: dict[int, Gadget] = {}
        escapes = self._probe()
        share = 1 / len(self._members)
        self._suspicion = list(accumulate(share + escapes[m] ** 2 for m in self._members))
        self._narrowness = list(accumulate(3.0 ** -min(m.bit_count(), 99) for m in self._members))
        self._derived = sorted(self._gadgets, key=int.bit_count)

    def passing_closure(self, variables: int, derived: bool) -> SmallNetwork:
        """One favourite label on some pairs, and others around them that leave those undecided.

        With `derived`, the favourite may be a label that takes a gadget.
        """
        random = self._random
        network = SmallNetwork(variables, {})
        if (closure := self._reasoner.closure(network)) is None:
            return network
        favourites = self._with_converses([self._favourite(derived)])
        weights = random.choice([None, self._narrowness])
        palette = random.choices(self._members, cum_weights=weights, k=random.choice(PALETTE_SIZES))
        palette = self._with_converses(palette)
        pairs = network.pairs
        random.shuffle(pairs)
        favoured = random.randint(1, 1 + 2 * len(pairs) // 3)
        kept_open: list[Pair] = []
        for at, pair in enumerate(pairs):
            left = self._reasoner.label(closure, pair)
            for mask in random.choices(favourites if at < favoured else palette, k=3):
                fits = (mask & left).bit_count() > (at < favoured) and not within(left, mask)
                if fits and self._reasoner.assume(closure, pair, mask, kept_open):
                    network.labels[pair] = mask
                    if at < favoured:
                        kept_open.append(pair)
                    break
        return network

    def without_scenario(self, variables: int) -> SmallNetwork:
        """Try to complete a random network by giving one pair what no scenario has there.

        If closure lets that pass, but the label is no member, other pairs are labelled anew in
        the same way. No network on that walk has a scenario, and each passes closure.
        """
        network = self.passing_closure(variables, derived=True)
        if self._reasoner.has_scenario(network):
            pair = self._random.choice(network.pairs)
            for _step in range(WALK_STEPS):
                if (spoilt := self._spoilt(network.without(pair), pair)) is None:
                    return network
                *_, network = spoilt.shrinking(self._lacks_scenario)
                outside = [p for p, mask in network.labels.items() if not self._can_state(mask)]
                if not outside:
                    break
                pair = self._random.choice(network.pairs if pair in outside else outside)
            else:
                return network
        *_, network = network.shrinking(self._lacks_scenario)
        return self._with_gadgets(network)

    def _probe(self) -> Counter[int]:
        """Collect gadgets, and count for each member how often it leads out of the set."""
        algebra = self._algebra
        known = {0, *self._members}
        can_copy = algebra.identity in known  # a variable, so that a pair can have two labels
        probes = max(1, min(PROBES, MAX_PROBES // len(self._members)))
        escapes: Counter[int] = Counter()
        for member in self._members:
            self._reasoner.run.check()
            results = {}
            for other in self._random.choices(self._members, k=probes):
                base = 1 << self._random.randrange(algebra.size)
                if base in known:
                    results[algebra.compose(member, base)] = Gadget(algebra.universal, member, base)
                if can_copy:
                    results[member & other] = Gadget(member, algebra.identity, other)
            for mask in results.keys() - known:
                escapes[member] += 1
                self._gadgets.setdefault(mask, results[mask])
        for mask, gadget in list(self._gadgets.items()):
            direct, first, second = map(algebra.converse, gadget)
            self._gadgets.setdefault(algebra.converse(mask), Gadget(direct, second, first))
        return escapes

    def _favourite(self, derived: bool) -> int:
        if derived and self._derived and self._random.random() < 1 / 2:
            return self._derived[int(len(self._derived) * self._random.random() ** 2)]
        return self._random.choices(self._members, cum_weights=self._suspicion)[0]

    def _with_converses(self, masks: list[int]) -> list[int]:
        return [*masks, *map(self._algebra.converse, masks)]

    def _can_state(self, mask: int) -> bool:
        return mask in self._gadgets or self._claim.allows(mask)

    def _lacks_scenario(self, network: SmallNetwork) -> bool:
        return not self._reasoner.has_scenario(network)

    def _spoilt(self, network: SmallNetwork, pair: Pair) -> SmallNetwork | None:
        """Label a pair so that closure passes and no scenario is left; with a member, if any."""
        reasoner = self._reasoner
        impossible = self._algebra.universal & ~reasoner.minimal_label(network, pair)
        if not impossible or reasoner.closure(network.with_label(pair, impossible)) is None:
            return None
        closure = reasoner.closure(network)
        assert closure is not None, "a tighter network passes"
        masks = (mask for mask in (*self._members, *self._derived) if within(mask, impossible))
        passing = (mask for mask in masks if reasoner.assume(closure, pair, mask))
        return network.with_label(pair, next(passing, impossible))

    def _with_gadgets(self, network: SmallNetwork) -> SmallNetwork:
        variables, labels = network.variables, dict(network.labels)
        for (u, v), mask in network.labels.items():
            if gadget := self._gadgets.get(mask):
                labels[u, v] = gadget.direct
                labels[u, variables] = gadget.first
                labels[v, variables] = self._algebra.converse(gadget.second)
                variables += 1
        return SmallNetwork(variables, labels)
