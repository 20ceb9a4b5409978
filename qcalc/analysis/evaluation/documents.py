"""The names by which networks from several sources are known to be about one document."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import PurePath

from qcalc.errors import QcalcError
from qcalc.formats.catalogue import format_by_suffix
from qcalc.model.network import Network


def document_name(network: Network) -> str:
    """A network's name, or else its file's, without the folder and the suffixes of formats."""
    if network.name or not network.file:
        return network.name
    name = PurePath(network.file).name
    while format_by_suffix(name) or name.lower().endswith((".gz", ".xml")):
        name = PurePath(name).stem
        if "." not in name.lstrip("."):
            break
    return name


def by_document(networks: Iterable[Network], side: str) -> dict[str, Network]:
    """`side` says what they are, for a message."""
    found: dict[str, Network] = {}
    for network in networks:
        name = document_name(network)
        if name in found:
            files = " and ".join(dict.fromkeys(n.file for n in (found[name], network) if n.file))
            raise QcalcError(f"two networks of the {side} are named {name!r}", files or None)
        found[name] = network
    return found


def ballots(networks: Sequence[Network]) -> dict[str, list[Network]]:
    """The predictions about each document. If no name links any two, all are about one."""
    found: dict[str, list[Network]] = {}
    for network in networks:
        found.setdefault(document_name(network), []).append(network)
    if len(found) == len(networks) and not any(network.name for network in networks):
        return {"": list(networks)}
    return found
