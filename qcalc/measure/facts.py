"""Measurements and stated facts as one network."""

from qcalc.model.merging import as_fixed_measurements, embedded, is_a_sort_of
from qcalc.model.network import Network, calculus_of


def with_facts(measured: Network, facts: Network) -> Network:
    """The measured statements come first and are fixed, so that a repair drops facts only.

    If one calculus is a sort of the other, as allen is of point_interval, the result has the wider.
    """
    of_facts, of_measured = calculus_of(facts), calculus_of(measured)
    if is_a_sort_of(of_facts, of_measured):
        facts = embedded(facts, of_measured)
    elif is_a_sort_of(of_measured, of_facts):
        measured = embedded(measured, of_facts)
    whole = as_fixed_measurements(measured)
    whole.update(facts)
    return whole
