"""Calls METIS, which cannot be interrupted: a long call under a time limit gets its own process.

Run as a program, this file reads a pickled call and writes the answer. It imports nothing of
qcalc's then, so that it starts quickly.
"""

from __future__ import annotations

import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import Any


def part_graph(k: int, starts: Any, neighbours: Any, shares: list[float] | None) -> list[int]:
    """The part of each vertex. Its neighbours are `neighbours[starts[u] : starts[u + 1]]`."""
    pymetis = import_module("pymetis")
    found = pymetis.part_graph(
        k,
        pymetis.CSRAdjacency(starts, neighbours),
        tpwgts=shares,
        recursive=shares is not None,
        options=pymetis.Options(seed=0),
    )
    return list(found.vertex_part)


def part_graph_in_subprocess(check: Callable[[], float], *arguments: Any) -> list[int]:
    """Run `part_graph` in a process that is killed if `check` raises."""
    from tempfile import TemporaryFile

    with TemporaryFile() as call, TemporaryFile() as answer:
        pickle.dump(sys.path, call)
        pickle.dump(arguments, call)
        call.seek(0)
        command = [sys.executable, "-P", __file__]
        process = subprocess.Popen(command, stdin=call, stdout=answer, stderr=subprocess.DEVNULL)
        try:
            while process.poll() is None:
                with suppress(subprocess.TimeoutExpired):
                    process.wait(check())
        finally:
            process.kill()
            process.wait()
        if process.returncode:  # here, the same failure can be reported properly
            return part_graph(*arguments)
        answer.seek(0)
        parts: list[int] = pickle.load(answer)
        return parts


if __name__ == "__main__":
    sys.path = pickle.load(sys.stdin.buffer)
    pickle.dump(part_graph(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
