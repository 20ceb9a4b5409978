"""Refutations, as the steps that docs/proofs.md defines."""

from __future__ import annotations

from qcalc.engine.graphs.layout import Layout
from qcalc.engine.problem import Problem
from qcalc.engine.run import Answer, Run
from qcalc.kernel import native
from qcalc.model.result import Status

LABELS_PER_ARC = 3  # as given, as far as repeated, and as needed


def start_log(problem: Problem, layout: Layout, run: Run) -> native.ProofLog:
    """Start a proof's log, before anything is inferred in the layout."""
    size = 2 * layout.edges * LABELS_PER_ARC * problem.kernel.label_bytes
    run.reserve(size, f"a proof about {layout.edges:,} pairs")
    return problem.kernel.proof_log(layout.closure)


def with_refutation(answer: Answer, problem: Problem, log: native.ProofLog, run: Run) -> Answer:
    """Add the logged refutation to an answer. All learners that log must have stopped."""
    if answer.status is not Status.INCONSISTENT:
        return answer
    return answer._replace(refutation=_refutation_by_loop(problem) or log.refutation(run.check))


def _refutation_by_loop(problem: Problem) -> str | None:
    """A refutation by one loop, if there is one. Without sorts the kernel logs no loops."""
    identity = problem.calculus.algebra.identity
    loops = (u for u, v, mask in problem.constraints if u == v and not mask & identity)
    return next((f"empty {u} {u}" for u in loops), None)
