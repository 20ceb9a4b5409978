"""The files of SparQ and qualreas themselves, in checkouts at QCALC_SPARQ and QCALC_QUALREAS."""

import os
from pathlib import Path

import pytest
from helpers import CORPUS, digits, needs_corpus, read_table

import qcalc
from qcalc import QcalcError
from qcalc.algebra.calculus import definition_of

pytestmark = pytest.mark.filterwarnings("ignore::qcalc.QcalcWarning")

NO_PLAIN_TABLES = {"opra-calculus", "qtc-b21", "qtc-b22", "qtc-c21", "qtc-c22"}


def checkout(variable):
    if not os.environ.get(variable):
        pytest.skip(f"{variable} names no checkout")
    return Path(os.environ[variable])


def test_every_plain_table_of_sparq_loads():
    files = set((checkout("QCALC_SPARQ") / "Calculi").glob("*.lisp"))
    assert files
    for file in files:
        if file.stem in NO_PLAIN_TABLES:
            with pytest.raises(QcalcError, match="is code and not a table"):
                qcalc.load_calculus(file)
        elif file.stem != "calculus-registry":
            assert qcalc.load_calculus(file).name == file.stem


@needs_corpus
def test_verdicts_agree_with_sparq():
    folder = checkout("QCALC_SPARQ") / "Calculi"
    rows = read_table(CORPUS / "sparq/expected.tsv")
    found = {}
    for row in rows:
        name = row["calculus"]
        networks = qcalc.read_networks(CORPUS / f"sparq/{name}.sparq", folder / f"{name}.lisp")
        found[name] = digits(
            map(qcalc.solve if row["arity"] == "binary" else qcalc.close, networks)
        )
    assert found == {row["calculus"]: row["verdicts"] for row in rows}


def test_every_algebra_of_qualreas_loads():
    files = list((checkout("QCALC_QUALREAS") / "Algebras").rglob("*.json"))
    assert files
    for file in files:
        assert definition_of(qcalc.load_calculus(file)).algebra.has_identity


def test_every_network_of_qualreas_is_used_whole():
    files = (checkout("QCALC_QUALREAS") / "Networks").glob("*.json")
    networks = {file.stem: next(qcalc.read_networks(file, strict=True)) for file in files}
    # Allen's example of a network that is closed but has no solution.
    allen = networks["Figure_5_in_Allens_1983_paper"]
    assert digits([qcalc.close(allen), qcalc.solve(allen)]) == "10"
    assert digits([qcalc.solve(networks["nssdfExample2"])]) == "1"
