"""A dask.distributed cluster as an executor that neither hangs nor leaves work behind."""

from __future__ import annotations

import logging
import pickle
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, InvalidStateError
from contextlib import contextmanager, suppress
from functools import partial
from pkgutil import resolve_name
from threading import Event, Thread
from time import monotonic
from typing import Any, ParamSpec, TypeVar
from weakref import WeakSet

import qcalc
from qcalc.cli.remote_tasks import Outcome, pickle_task, version_mismatch
from qcalc.errors import QcalcError, import_extra, warn

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

SCHEDULER_SECONDS = 10  # how long the scheduler may stay silent
WORKER_SECONDS = 20  # how long there may be no worker; enough for a nanny to restart one
_WATCH_SECONDS = 0.5
_ASK_SECONDS = 2
_CLOSE_SECONDS = 2
_SCHEDULER_GONE = "its scheduler is gone"
_NO_CERTIFICATES = "TLS needs certificates; name them in Dask's setting distributed.comm.tls"


@contextmanager
def connect(address: str) -> Iterator[tuple[Executor, int]]:
    """Yield an executor, and the cluster's number of threads. Lost tasks are run again."""
    distributed = import_extra("distributed", "cluster", "--cluster")
    logging.disable()  # dask logs a traceback for each failure that we report in a line
    try:
        client = distributed.Client(address, timeout=SCHEDULER_SECONDS, set_as_default=False)
    except Exception as error:  # Dask has many kinds for a bad address, or bad settings
        lacks_keys = isinstance(error, TypeError) and "TLS" in str(error)
        cause = _NO_CERTIFICATES if lacks_keys else error
        raise QcalcError(f"cannot reach the cluster at {address}: {cause}") from None
    executor = _WatchedExecutor(client, address)
    try:
        executor.check_versions()
        yield executor, max(2, executor.count_threads() or 0)
    finally:
        executor.stop_watching()
        with suppress(Exception):  # the scheduler may be gone
            client.close(timeout=_CLOSE_SECONDS)


class _WatchedExecutor(Executor):
    """Fails the work under way once the scheduler, or every worker, has been gone for long."""

    def __init__(self, client: Any, address: str) -> None:
        self._client = client
        self._address = address
        self._executor = client.get_executor(pure=False)
        self._futures: WeakSet[Future[Any]] = WeakSet()
        self._failure: str | None = None
        self._finished = Event()
        Thread(target=self._watch, daemon=True).start()

    def submit(
        self, work: Callable[Arguments, Value], /, *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Future[Value]:
        if self._failure:
            raise self._error(self._failure)
        task = pickle_task(partial(work, *args, **kwargs))
        try:
            remote = self._executor.submit(pickle.loads, task)
        except Exception as error:
            if self._client.status == "running":
                raise
            raise self._error(_SCHEDULER_GONE) from error
        # Dask's own future is its to settle, so callers get one that `_fail` can settle too.
        future: Future[Value] = Future()
        future.add_done_callback(lambda _: remote.cancel())
        remote.add_done_callback(partial(self._forward_result, future))
        self._futures.add(future)
        return future

    def check_versions(self) -> None:
        """Refuse a cluster without our version. A worker that is silent or late fails its task."""
        # The question must be one that a Python without qcalc can unpickle.
        question = (resolve_name, "qcalc:__version__")
        found: dict[str, object] = {}
        try:
            ask = self._client.run_on_scheduler
            found["its scheduler"] = ask(*question, callback_timeout=SCHEDULER_SECONDS)
        except (ImportError, AttributeError):
            found["its scheduler"] = None
        except OSError:
            raise self._error(_SCHEDULER_GONE) from None
        except Exception as error:
            raise self._error(f"its scheduler does not tell its version: {error!r}") from None
        with suppress(Exception):
            answers = self._client.run(*question, on_error="return", callback_timeout=_ASK_SECONDS)
            for worker, answer in answers.items():
                if not isinstance(answer, OSError):  # an OSError means a lost worker
                    found[f"the worker {worker}"] = answer if isinstance(answer, str) else None
        for node, version in found.items():
            if version != qcalc.__version__:
                raise self._error(version_mismatch(node, version, qcalc.__version__))

    def count_threads(self) -> int | None:
        """The workers' threads in all, or None if the scheduler does not answer."""
        try:
            counts = self._client.nthreads(callback_timeout=_ASK_SECONDS)
        except Exception:
            return None
        return int(sum(counts.values()))

    def stop_watching(self) -> None:
        self._finished.set()

    def _forward_result(self, future: Future[Any], remote: Future[Outcome]) -> None:
        with suppress(InvalidStateError):  # the future has failed or been cancelled already
            try:
                value = self._value_of(remote)
            except BaseException as error:
                future.set_exception(error)
            else:
                future.set_result(value)

    def _value_of(self, remote: Future[Outcome]) -> object:
        if remote.cancelled():
            raise self._error(_SCHEDULER_GONE)
        error = remote.exception()
        if isinstance(error, ImportError | AttributeError):  # from unpickling the task
            raise self._error(f"a worker lacks this qcalc ({error}); install it there")
        if error:
            raise self._error(str(error))
        return remote.result().unwrap()

    def _watch(self) -> None:
        last_answer = monotonic()
        last_worker = monotonic()
        while not self._finished.is_set():
            threads = self.count_threads()
            now = monotonic()
            if threads is not None:
                last_answer = now
            if threads:
                last_worker = now
            if now - last_answer > SCHEDULER_SECONDS:
                self._fail(_SCHEDULER_GONE)
            elif now - last_worker > WORKER_SECONDS:
                self._fail(f"it has had no workers for {WORKER_SECONDS} s")
            elif threads == 0:
                warn(None, f"the cluster at {self._address} has no workers; waiting for one")
            self._finished.wait(_WATCH_SECONDS)

    def _fail(self, cause: str) -> None:
        self._failure = self._failure or cause
        with suppress(RuntimeError):  # a future was added meanwhile; the next round gets them all
            for future in list(self._futures):
                with suppress(InvalidStateError):  # the future is done
                    future.set_exception(self._error(self._failure))

    def _error(self, cause: str) -> QcalcError:
        return QcalcError(f"the cluster at {self._address} failed: {cause}")
