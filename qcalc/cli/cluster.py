"""The connection to a dask.distributed scheduler."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from qcalc.errors import QcalcError, import_extra

if TYPE_CHECKING:
    from concurrent.futures import Executor

CONNECT_SECONDS = 10


@contextmanager
def connect(address: str) -> Iterator[tuple[Executor, int]]:
    """The cluster as an executor, and its number of threads. Lost tasks are run again."""
    distributed = import_extra("distributed", "cluster", "--cluster")
    from concurrent.futures import CancelledError

    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise QcalcError(f"cannot reach the cluster at {address}: {error}") from None
    try:
        with client:
            yield client.get_executor(pure=False), max(2, sum(client.nthreads().values()))
    except (distributed.KilledWorker, CancelledError, ImportError) as error:
        raise QcalcError(f"the cluster at {address} failed: {error}") from None
