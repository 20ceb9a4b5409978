"""A repair as a cheapest scenario: a base relation costs what the statements that deny it do."""

from collections.abc import Callable, Sequence
from types import ModuleType

import numpy as np

from qcalc.analysis.valued.costs import weighted_costs
from qcalc.analysis.valued.optimum import Optimum
from qcalc.analysis.valued.slots import Slots
from qcalc.engine.run import Run
from qcalc.model.network import Network


def drop_cheapest(
    network: Network,
    costs: Sequence[float],
    offer: Callable[[set[int]], None],
    highspy: ModuleType,
    run: Run,
) -> None:
    """`offer` gets ever cheaper sets of statements to drop, and the cheapest at the end."""
    slots = Slots(network, run)
    offered = None

    def report(optimum: Optimum) -> None:
        nonlocal offered
        if optimum.scenario is not None and optimum.scenario is not offered:
            offered = optimum.scenario
            is_met = slots.stated[np.arange(len(network)), offered[slots.of_statement]]
            offer(set(np.flatnonzero(~is_met).tolist()))

    denials = weighted_costs(slots, np.where(slots.stated, 0.0, 1.0), np.array(costs, float), run)
    Optimum(slots, denials, run, report).find(highspy)
