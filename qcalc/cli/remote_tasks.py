"""Tasks as they go to a Dask worker, and their outcomes as they come back.

Dask shuts down a worker that cannot unpickle a task. So a task travels as bytes and runs by
`pickle.loads`, where a worker without this qcalc only raises an error.
"""

from __future__ import annotations

import pickle
import traceback
from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

import qcalc
from qcalc.engine.run import cancellations
from qcalc.errors import QcalcError, held_warnings, warn


class Outcome(NamedTuple):
    warnings: list[str]
    value: object = None
    error: Exception | None = None

    def unwrap(self) -> object:
        """Warn, and then return or raise, as the work would have done here."""
        for message in self.warnings:
            warn(None, message)
        if self.error:
            raise self.error
        return self.value


def pickle_task(work: Callable[[], object]) -> bytes:
    """Bytes that do the work when they are unpickled, and give its `Outcome`."""
    dumps = import_module("cloudpickle").dumps  # Dask's own, which takes closures too
    return pickle.dumps(_Call(qcalc.__version__, dumps(work)))


def version_mismatch(node: str, found: object, wanted: str) -> str:
    has = f"has qcalc {found}" if found else "cannot import qcalc"
    return f"{node} {has}; install the same version there as here, {wanted}"


class _Call:
    def __init__(self, version: str, work: bytes) -> None:
        self._arguments = (version, work)

    def __reduce__(self) -> tuple[object, ...]:
        return _run_on_worker, self._arguments


def _run_on_worker(version: str, pickled_work: bytes) -> Outcome:
    from distributed import get_worker

    worker = get_worker()
    if version != qcalc.__version__:
        node = f"the worker {worker.address}"
        raise QcalcError(version_mismatch(node, qcalc.__version__, version))
    work = pickle.loads(pickled_work)
    # Dask cannot stop a running task, but marks it once no client wants it.
    task = worker.state.tasks.get(worker.get_current_task())
    cancelling = cancellations.set((lambda: task is None or task.state == "cancelled",))
    warnings: list[str] = []
    holding = held_warnings.set(warnings)
    try:
        return Outcome(warnings, work())
    except Exception as error:
        error.add_note(traceback.format_exc())  # pickling drops the traceback
        return Outcome(warnings, error=error)
    finally:
        held_warnings.reset(holding)
        cancellations.reset(cancelling)
