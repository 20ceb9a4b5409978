"""Measurements and stated facts as one network."""

from qcalc.model.merging import as_fixed_measurements, embedded, is_a_sort_of
from qcalc.model.network import Network, calculus_of


def with_facts(measured: Network, facts: Network) -> Network:
    """The measured statements come first and are fixed, so that a repair drops facts only.

    If one calculus is a sort of the other, as allen is of point_interval, the result has the wider.
    """
    if is_a_sort_of(calculus_of(facts), calculus_of(measured)):
        facts = embedded(facts, calculus_of(measured))
    elif is_a_sort_of(calculus_of(measured), calculus_of(facts)):
        measured = embedded(measured, calculus_of(facts))
    whole = as_fixed_measurements(measured)
    whole.update(facts)
    return whole
