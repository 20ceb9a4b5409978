"""Reads and writes networks, picking the format by name or content."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from qcalc.algebra.calculus import Calculus
from qcalc.errors import choose
from qcalc.formats import csp, qcn
from qcalc.formats.calculi import load_calculus
from qcalc.formats.output import write_text
from qcalc.formats.source import FileName, Source, open_source
from qcalc.network import Network

FORMATS = ("qcn", "csp")


def read_networks(
    path: FileName,
    calculus: Calculus | FileName | None = None,
    *,
    format: str | None = None,
    encoding: str | None = None,
) -> Iterator[Network]:
    """Yield the networks in a file, which may be compressed, or "-" for standard input."""
    loaded = None if calculus is None else load_calculus(calculus)
    with open_source(path, encoding) as source:
        reader = csp if choose("format", format or _detect(source), FORMATS) == "csp" else qcn
        yield from reader.read(source, loaded)


def write_networks(
    path: FileName, networks: Network | Iterable[Network], *, format: str | None = None
) -> None:
    """Write a file whole or not at all. Its name gives the format, which is otherwise qcn."""
    several = [networks] if isinstance(networks, Network) else networks
    suffix = Path(str(path).lower().removesuffix(".gz")).suffix[1:]
    if choose("format", format or (suffix if suffix in FORMATS else "qcn"), FORMATS) == "csp":
        write_text(path, csp.write(several))
    else:
        write_text(path, qcn.write(several, Path(path).parent))


def _detect(source: Source) -> str:
    if source.suffix[1:] in FORMATS:
        return source.suffix[1:]
    lines = (line.partition("#")[0].strip() for line in source.head.splitlines())
    return "csp" if re.fullmatch("[0-9]+", next(filter(None, lines), "")) else "qcn"
