"""Small tools that the tests share."""

import csv
import warnings
from pathlib import Path

import attrs
import pytest

import qcalc
from qcalc import Status
from qcalc.algebra.calculus import as_calculus, definition_of
from qcalc.algebra.definition import Definition
from qcalc.model.derived import selected
from qcalc.model.network import derived, statements_of

ROOT = Path(__file__).parents[2]


SHARED = ROOT.parent / "shared"


CORPUS = SHARED / "corpus"


needs_corpus = pytest.mark.skipif(not CORPUS.is_dir(), reason="../shared/corpus is absent")


def network_of(calculus, *statements):
    """Statements are written "a REL REL b"."""
    network = qcalc.Network(qcalc.load_calculus(calculus))
    for statement in statements:
        source, *label, target = statement.split()
        network.add(source, label, target)
    return network


def succeeded(result):
    assert result.status is not Status.UNKNOWN, result
    return result.status is not Status.INCONSISTENT


def digits(results):
    return "".join(str(int(succeeded(result))) for result in results)


def read_table(path):
    with path.open() as stream:
        return list(csv.DictReader(stream, delimiter="\t"))


def random_set(name, calculus):
    """The networks of a set in corpus/random, and the expected digits for closure and search."""
    rows = [row for row in read_table(CORPUS / "random/expected.tsv") if row["set"] == name]
    found = list(qcalc.read_networks(CORPUS / f"random/{name}.csp.gz", calculus))
    return found, "".join(r["closure"] for r in rows), "".join(r["search"] for r in rows)


def holds(network, indices=None):
    chosen = range(len(network)) if indices is None else list(indices)
    return succeeded(qcalc.solve(selected(network, chosen, all_variables=True), method="backtrack"))


def numbered(network):
    twin = qcalc.Network(network.calculus, network.variables)
    for line, c in enumerate(network, 1):
        twin.add(c.source, c.relation, c.target, line=line)
    return twin


def positions(part):
    return [c.line - 1 for c in part]


ORDER = """\
version 1
calculus order "Points on a line"
relation lt converse gt weight 2 alias less
relation eq converse eq weight 1
relation gt converse lt weight 2
identity eq
composition
|    | lt | eq | gt |
| lt | lt | lt | *  |
| eq | lt | eq | gt |
| gt | *  | gt | gt |
"""


def content(network):
    return (
        network.name,
        network.calculus,
        [(c.source, c.relation, c.target, c.name, c.weight) for c in network],
    )


def statements(network):
    return [(c.source, " ".join(c.relation), c.target, c.line) for c in network]


def read(path, calculus="rcc8", **options):
    return [(n.name, statements(n)) for n in qcalc.read_networks(path, calculus, **options)]


def verdict(network, options):
    result = qcalc.solve(network, **options)
    if options.get("scenario") and succeeded(result):
        qcalc.verify_scenario(network, result.network)
        n = len(network.variables)
        assert len(result.network) == n * (n - 1) // 2
    return succeeded(result)


def read_quietly(path, calculus=None, **options):
    with warnings.catch_warnings(action="ignore", category=qcalc.QcalcWarning):
        return list(qcalc.read_networks(path, calculus, **options))


def calculus_from(*fields, **keywords):
    return as_calculus(Definition(*fields, **keywords))


def changed_calculus(calculus, **changes):
    return as_calculus(attrs.evolve(definition_of(calculus), **changes))


def with_packed(network, packed):
    return derived(network, statements_of(network).with_packed(packed))
