"""What a question about a network returns."""

from collections.abc import Mapping
from enum import StrEnum
from typing import NoReturn

import attrs

from qcalc.model.network import Network


class Status(StrEnum):
    """A verdict. Each equals its name in lower case.

    Attributes:
        CONSISTENT: Proved to have a solution.
        INCONSISTENT: Proved to have none.
        CLOSED: No conflict was found, but the calculus does not promise that there is a solution.
        UNKNOWN: Stopped by a limit.

    Example:
        >>> [rooms] = qcalc.read_networks("examples/rooms.qcn")
        >>> qcalc.solve(rooms).status == "consistent"
        True
    """

    CONSISTENT = "consistent"
    INCONSISTENT = "inconsistent"
    CLOSED = "closed"
    UNKNOWN = "unknown"


@attrs.frozen(repr=False, kw_only=True)
class Result:
    """A verdict, the answer that goes with it, and what it cost.

    `bool(result)` raises a `TypeError`, so that "unknown" is never taken for "no".

    Attributes:
        status: The verdict on the network that was asked about.
        method: The method that ran.
        seconds: The time that it took.
        stats: Counts of its work, such as "nodes". They depend on the method.
        network: The answer: a scenario, the closed network, a conflict, and so on.
        reason: The limit that left the verdict unknown or the answer incomplete; otherwise None.
        proof: From `solve`, if it is asked for: the text that `verify` checks.

    Example:
        >>> [hard] = qcalc.generate("rcc8", 60, 13, model="H")
        >>> result = qcalc.solve(hard, max_nodes=5)
        >>> print(result.status, result.reason)
        unknown node limit
    """

    status: Status
    method: str = "auto"
    seconds: float = 0.0
    stats: Mapping[str, int] = attrs.Factory(dict)
    network: Network | None = None
    reason: str | None = None
    proof: str | None = None

    def __bool__(self) -> NoReturn:
        raise TypeError("a Result is neither true nor false; compare its .status with a Status")

    def __repr__(self) -> str:
        reason = f" ({self.reason})" if self.reason else ""
        return f"<{type(self).__name__} {self.status}{reason}: {self.method}, {self.seconds:.3g} s>"
