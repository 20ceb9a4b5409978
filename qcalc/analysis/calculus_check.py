"""`check_calculus`: the laws of a calculus, and on request its promises."""

from math import inf

from qcalc.algebra.calculus import Calculus, definition_of
from qcalc.algebra.laws import LawCheck, check_table_and_sets
from qcalc.analysis.promises.checks import check_promises
from qcalc.engine.run import Run
from qcalc.errors import QcalcError

TIMEOUT = 10  # seconds


def check_calculus(
    calculus: Calculus, *, promises: bool = False, timeout: float = TIMEOUT, seed: int = 0
) -> list[LawCheck]:
    """Test a calculus against the laws of relation algebra, and its split sets for closure.

    A broken law or a false promise is reported, and raises nothing.

    Args:
        calculus: The calculus to test.
        promises: Whether also to seek a small counterexample to each promise: a network that it
            covers, but that has no closed scenario. Finding none is no proof.
        timeout: The time limit for that search, in seconds, which the promises share.
        seed: The same seed tries the same networks in the same order.

    Returns:
        A `LawCheck` for each law, and then a `PromiseCheck` for each promise.

    Raises:
        QcalcError: If promises are to be tested without a time limit.

    Example:
        >>> all(check.holds for check in qcalc.check_calculus(qcalc.load_calculus("rcc5")))
        True
    """
    definition = definition_of(calculus)
    if promises and (timeout is None or timeout == inf):
        raise QcalcError("the search for counterexamples needs a time limit, as it may never end")
    checks = check_table_and_sets(definition)
    return [*checks, *check_promises(definition, Run(timeout), seed)] if promises else checks
