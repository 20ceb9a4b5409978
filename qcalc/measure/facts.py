"""Measurements and stated facts as one network."""

from qcalc.model.merging import as_fixed_measurements, embedded, is_a_sort_of
from qcalc.model.network import Network


def with_facts(measured: Network, facts: Network) -> Network:
    """The measured statements come first and are fixed, so that a repair drops facts only.

    If one calculus is a sort of the other, as allen is of point_interval, the result has the wider.
    """
    if is_a_sort_of(facts.calculus, measured.calculus):
        facts = embedded(facts, measured.calculus)
    elif is_a_sort_of(measured.calculus, facts.calculus):
        measured = embedded(measured, facts.calculus)
    whole = as_fixed_measurements(measured)
    whole.update(facts)
    return whole
