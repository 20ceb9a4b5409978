"""Exports a calculus as GQR's .spec file, with its tables in a folder of the same name."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

from qcalc.algebra.calculus import relation_of
from qcalc.algebra.definition import MAX_WEIGHT, Definition
from qcalc.algebra.subsets import MAX_MEMBERS, Subset
from qcalc.errors import QcalcError
from qcalc.formats.calculi.foreign import MAX_WRITTEN, warn_of_losses
from qcalc.model.spelling import in_parentheses
from qcalc.support.output import write_text


def write_spec(path: Path, calculus: Definition) -> None:
    _check_fits(calculus, path.stem)
    tables = Path(path.stem, "calculus")  # from the folder of the .spec file
    folder = path.parent / tables
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise QcalcError(f"cannot make the folder: {error.strerror}", str(folder)) from None

    settings = []
    for key, suffix, lines in [
        ("comp_table_file", "comp", _composition(calculus)),
        ("converse_file", "conv", _converses(calculus)),
        ("weights", "weights", _weights(calculus)),
    ]:
        file = f"{path.stem}.{suffix}"
        write_text(folder / file, lines)
        settings.append(f"{key} {(tables / file).as_posix()}\n")
    splits = list(filter(_is_writable, calculus.subsets))
    for subset in splits:
        members = (in_parentheses(calculus, mask) + "\n" for mask in subset if mask)
        write_text(folder / f"{subset.name}alg", members)
    [identity] = calculus.names(calculus.algebra.identity)
    write_text(path, [*settings, f"identity {identity}\ncalculus_size {calculus.algebra.size}\n"])
    warn_of_losses(path, "GQR", calculus, splits, keeps_neighbours=False)


def _check_fits(calculus: Definition, stem: str) -> None:
    if kind := _unsupported_kind(calculus):
        cause = f"GQR's format cannot hold {kind}, which {calculus.name} has"
        raise QcalcError(f"{cause}; write a .qcalc or .lisp file")
    if calculus.algebra.size > MAX_WRITTEN:
        raise QcalcError(f"GQR's format lists the whole table, and {calculus.name}'s is too large")
    for name in (*calculus.base_relations, stem):
        if set(name) & set(":#") or name.split() != [name]:
            raise QcalcError(f"GQR's format cannot hold the name {name!r}")


def _unsupported_kind(calculus: Definition) -> str | None:
    if calculus.arity == 3:
        return "ternary relations"
    if calculus.algebra.is_sorted:
        return "sorts"
    return None if calculus.algebra.has_single_converses else "sets as converses"


def _composition(calculus: Definition) -> Iterator[str]:
    pairs = product(calculus.base_relations, repeat=2)
    for (left, right), mask in zip(pairs, calculus.algebra.entries(), strict=True):
        yield f"{left} : {right} :: {in_parentheses(calculus, mask)}\n"


def _converses(calculus: Definition) -> Iterator[str]:
    for name in calculus.base_relations:
        [converse] = relation_of(calculus, name).converse
        yield f"{name} :: {converse}\n"


def _weights(calculus: Definition) -> Iterator[str]:
    scale = 1 + max(calculus.weights) // MAX_WEIGHT
    for name, weight in zip(calculus.base_relations, calculus.weights, strict=True):
        yield f"{name} {max(1, weight // scale)}\n"


def _is_writable(subset: Subset) -> bool:
    makes_a_file_name = subset.name.replace("-", "").isalnum()
    return subset.is_split and len(subset) <= MAX_MEMBERS and makes_a_file_name
