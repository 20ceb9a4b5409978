"""`solve` and `close`: check the request, and choose the method."""

from collections.abc import Collection

from qcalc.engine.dense import close_dense
from qcalc.engine.problem import LooseProblem, Problem
from qcalc.engine.run import Run
from qcalc.engine.search import backtrack
from qcalc.errors import QcalcError, suggestion
from qcalc.network import Network
from qcalc.result import Result

SOLVE_METHODS = ("auto", "backtrack", "bipath")
CLOSE_METHODS = ("auto", "dense", "bipath")


def solve(
    network: Network,
    *,
    method: str = "auto",
    split: str | None = None,
    scenario: bool = False,
    timeout: float | None = None,
    max_nodes: int | None = None,
) -> Result:
    """Decide whether the network has a solution. With `scenario`, `Result.network` holds one."""
    _check_request(network, method, SOLVE_METHODS)
    run = Run(timeout, max_nodes)
    run.method = "backtrack" if method == "auto" else method
    problem = LooseProblem(network) if method == "bipath" else Problem(network)
    return run.result(lambda: backtrack(problem, network.calculus.split(split), scenario, run))


def close(network: Network, *, method: str = "auto", timeout: float | None = None) -> Result:
    """Enforce algebraic closure. Unless that finds a conflict, `Result.network` is the result."""
    _check_request(network, method, CLOSE_METHODS)
    run = Run(timeout)
    run.method = "dense" if method == "auto" else method
    problem = LooseProblem(network) if method == "bipath" else Problem(network)
    return run.result(lambda: close_dense(problem, run))


def _check_request(network: Network, method: str, methods: Collection[str]) -> None:
    if method not in methods:
        raise QcalcError(f"this command has no method {method!r}{suggestion(method, methods)}")
    if not network.calculus.algebra.has_identity:
        for constraint in network:
            if constraint.source == constraint.target:
                raise QcalcError(
                    f"{network.calculus.name} breaks the identity law, so a constraint between "
                    f"{constraint.source!r} and itself cannot be judged",
                    constraint.file,
                    constraint.line,
                )
