"""How much more memory this process can take before the system would kill it."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

MEMORY_RESERVE = 128 << 20  # left free: about what can be touched between two checks

OWN_CGROUPS = Path("/proc/self/cgroup")
CGROUP_ROOT = Path("/sys/fs/cgroup")
_NO_LIMIT = 1 << 62  # version 1 of control groups writes about 2**63 for none


class _Controller(NamedTuple):
    """Where a version of Linux's control groups keeps its figures on memory."""

    folder: str
    limit: str
    used: str
    reclaimable: str  # a key of memory.stat


_VERSION_2 = _Controller("", "memory.max", "memory.current", "inactive_file")
_VERSION_1 = _Controller(
    "memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"
)


def available_memory() -> int:
    """The least that the machine, the control groups and the process's limits allow, in bytes."""
    return max(0, min(_free_on_machine(), *_free_in_groups(), *_free_in_process(), sys.maxsize))


def format_bytes(amount: float) -> str:
    return f"{amount / 1e9:,.1f} GB" if amount >= 1e9 else f"{amount / 1e6:.0f} MB"


def _free_on_machine() -> int:
    with suppress(OSError, ValueError):
        return 1024 * _field(Path("/proc/meminfo"), "MemAvailable:")
    with suppress(AttributeError, OSError, ValueError):
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return sys.maxsize


def _free_in_groups() -> Iterator[int]:
    for group, controller in _limited_groups(OWN_CGROUPS, CGROUP_ROOT):
        with suppress(OSError, ValueError):
            free = _number(group / controller.limit) - _number(group / controller.used)
            with suppress(OSError, ValueError):
                free += _field(group / "memory.stat", controller.reclaimable)
            yield free


@cache
def _limited_groups(membership: Path, root: Path) -> list[tuple[Path, _Controller]]:
    """Our group and those above it that have a limit. Slurm and systemd set it on any of them."""
    paths = {_VERSION_1: "/", _VERSION_2: "/"}
    with suppress(OSError, ValueError):
        for line in membership.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers:
                paths[_VERSION_2] = path
            elif "memory" in controllers.split(","):
                paths[_VERSION_1] = path
    limited = []
    for controller, path in paths.items():
        own = Path(path.lstrip("/"))
        for ancestor in (own, *own.parents):
            group = root / controller.folder / ancestor
            with suppress(OSError, ValueError):  # version 2 writes "max" for no limit
                if _number(group / controller.limit) < _NO_LIMIT:
                    limited.append((group, controller))
    return limited


def _free_in_process() -> Iterator[int]:
    if sys.platform != "linux":
        return
    import resource

    for kind, key in ((resource.RLIMIT_AS, "VmSize:"), (resource.RLIMIT_DATA, "VmData:")):
        limit, _ = resource.getrlimit(kind)
        if limit != resource.RLIM_INFINITY:
            with suppress(OSError, ValueError):
                yield limit - 1024 * _field(Path("/proc/self/status"), key)


def _number(path: Path) -> int:
    return int(path.read_text())


def _field(path: Path, key: str) -> int:
    found = re.search(rf"^{key}\s+(\d+)", path.read_text(), re.MULTILINE)
    if found is None:
        raise ValueError(key)
    return int(found[1])
