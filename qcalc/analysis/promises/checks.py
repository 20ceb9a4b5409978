"""Tests each promise of a calculus, and says how far the test went."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from random import Random

import attrs

from qcalc.algebra.combination import inherited_promises
from qcalc.algebra.definition import ATOMIC, Definition, Promise
from qcalc.algebra.laws import LawCheck
from qcalc.analysis.promises.claim import Claim
from qcalc.analysis.promises.counterexamples import CounterexampleSearch
from qcalc.analysis.promises.decides import Decides
from qcalc.analysis.promises.patchwork import AtomicPatchwork, Patchwork
from qcalc.analysis.promises.small_networks import SmallNetwork, TableReasoner
from qcalc.engine import needs
from qcalc.engine.run import Run, Stopped
from qcalc.errors import QcalcError, counted
from qcalc.model.network import Network, as_network
from qcalc.model.statements import Statements
from qcalc.model.variables import Variables

_NEEDS_OBJECTS = "a table cannot tell whether objects exist for a closed scenario"


@attrs.frozen(kw_only=True)
class PromiseCheck(LawCheck):
    """The test of one promise, which `law` names. `holds` says only that it was not refuted.

    Attributes:
        status: "refuted"; "unrefuted", which is no proof; or "untested".
        network: The counterexample, if the promise is refuted.
        searched: Otherwise how far the search went, or why there was none, in words.

    Example:
        >>> points = qcalc.load_calculus("pa")
        >>> last = qcalc.check_calculus(points, promises=True, timeout=0)[-1]
        >>> last.law, last.status
        ('patchwork atomic', 'untested')
    """

    status: str
    network: Network | None = None
    searched: str | None = None


def check_promises(calculus: Definition, run: Run, seed: int) -> list[PromiseCheck]:
    """The searches take turns, so that they share the time and their order does not vary."""
    searches: dict[tuple[Definition, Promise], CounterexampleSearch | str] = {}
    for owner, promise in _promises(calculus):
        random = Random(f"{seed}/{promise.kind}/{promise.subject}")
        try:
            searches[owner, promise] = CounterexampleSearch(_claim(owner, promise, run, random))
        except QcalcError as error:
            searches[owner, promise] = error.message
    going = [search for search in searches.values() if not isinstance(search, str)]
    with suppress(Stopped):
        while going := [search for search in going if not search.is_over]:
            for search in going:
                search.step()
    return [_outcome(calculus, *key, search) for key, search in searches.items()]


def _promises(calculus: Definition) -> Iterator[tuple[Definition, Promise]]:
    """The promises to test, each with its calculus. Inherited ones are tested at their source."""
    inherited = inherited_promises(calculus)
    for component in calculus.components if inherited else ():
        yield from _promises(component)
    own = {(p.kind, p.subject): p for p in calculus.promises if p not in inherited}
    if any(kind == "patchwork" for kind, _ in own) and calculus.promised("patchwork"):
        own.setdefault(("patchwork", ATOMIC), Promise("patchwork", ATOMIC, "implied"))
    yield from ((calculus, promise) for promise in own.values())


def _claim(calculus: Definition, promise: Promise, run: Run, random: Random) -> Claim:
    """Raises, with the reason, if the promise cannot be tested."""
    if promise.kind != "patchwork" and promise.subject == ATOMIC:
        raise QcalcError(_NEEDS_OBJECTS)
    needs.require(calculus, [needs.single_converses], "the search")
    reasoner = TableReasoner(calculus, run)
    if promise.subject == ATOMIC:
        return AtomicPatchwork(calculus.base, reasoner, random)
    kind = Patchwork if promise.kind == "patchwork" else Decides
    return kind(calculus.subset(promise.subject), reasoner, random)


def _outcome(
    calculus: Definition, owner: Definition, promise: Promise, search: CounterexampleSearch | str
) -> PromiseCheck:
    law = f"{promise.kind} {promise.subject}" + ("" if owner is calculus else f" in {owner.name}")
    if isinstance(search, str):
        return PromiseCheck(law, status="untested", searched=search)
    if search.found is not None:
        place = owner.places.get((promise.kind, promise.subject), ())
        network = as_network(_statements(search.found, search.claim), law)
        return PromiseCheck(law, search.fault, *place, status="refuted", network=network)
    extent = []
    if search.exhausted:
        extent.append(f"all networks of up to {search.exhausted} variables")
    if search.sampled:
        sample = counted(search.sampled, "random network")
        extent.append(f"{sample} of up to {search.largest_sampled} variables")
    if not extent:
        return PromiseCheck(law, status="untested", searched="the time limit came first")
    searched = f"no counterexample in {', nor in '.join(extent)}"
    if promise.kind == "bipath":
        searched += "; tested only as the `decides` that it implies"
    return PromiseCheck(law, status="unrefuted", searched=searched)


def _statements(found: SmallNetwork, claim: Claim) -> Statements:
    """Each label is stated in a direction in which it is a member."""
    statements = Statements(claim.reasoner.calculus, Variables(found.variables))
    pairs = (
        (u, v, mask) if mask in claim.subset else (v, u, claim.algebra.converse(mask))
        for (u, v), mask in sorted(found.labels.items(), key=lambda item: item[0][::-1])
        if mask != claim.algebra.universal
    )
    return statements.with_pairs(pairs)
