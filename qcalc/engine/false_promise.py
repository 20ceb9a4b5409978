"""The one error for a question that has run into a false promise."""

from shlex import quote

from qcalc.algebra.definition import Definition
from qcalc.errors import QcalcError


def false_promise(calculus: Definition) -> QcalcError:
    """The error for statements that were accepted on a promise, and then had no scenario."""
    command = f"qcalc calculus check --promises {quote(calculus.path or calculus.name)}"
    return QcalcError(
        f"a promise of {calculus.name} is false: it vouches for statements that have no scenario; "
        f"{command} seeks a small counterexample"
    )
