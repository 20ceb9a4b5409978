"""Results and errors as text or JSON."""

import json
import sys
from collections.abc import Iterator
from functools import cache

from qcalc import Network, Relation, Result, Status
from qcalc.formats.qcn import spell

BAD_INPUT = 2
EXIT_CODES = {Status.CONSISTENT: 0, Status.CLOSED: 0, Status.INCONSISTENT: 1, Status.UNKNOWN: 3}


def printable(text: object) -> str:
    """Users' text, with the characters that a terminal would obey spelt out."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def complain(message: object) -> None:
    print(printable(message), file=sys.stderr, flush=True)


def print_json(record: object) -> None:
    print(json.dumps(record), flush=True)


def json_record(network: Network, result: Result) -> dict[str, object]:
    record: dict[str, object] = {
        "file": network.file,
        "name": network.name,
        "status": result.status,
        "method": result.method,
        "variables": len(network.variables),
        "seconds": round(result.seconds, 6),
        "stats": result.stats,
    }
    if result.reason:
        record["reason"] = result.reason
    if result.network is not None:
        record["constraints"] = json_constraints(result.network)
    return record


def json_constraints(network: Network) -> list[tuple[str, str, list[str]]]:
    name = cache(lambda u: str(network.variables[u]))
    label = cache(lambda mask: list(Relation(network.calculus, mask)))
    triples = network.arrays.triples(network.calculus.algebra.width)
    return [(name(u), name(v), label(mask)) for u, v, mask in triples]


def text_lines(network: Network, result: Result, stats: bool) -> Iterator[str]:
    heading = ": ".join(filter(None, (network.file, network.name, result.status)))
    yield printable(heading + (f" ({result.reason})" if result.reason else ""))
    if stats:
        counts = "".join(f", {value:,} {name}" for name, value in result.stats.items())
        yield f"  # {result.method}, {result.seconds:.3f} s{counts}"
    if result.network is not None:
        yield from (f"  {spell(constraint)}" for constraint in result.network)
