import gzip

import pytest
from helpers import read, statements
from hypothesis import given
from hypothesis import strategies as st
from strategies import networks

import qcalc
from qcalc import QcalcError, QcalcWarning
from qcalc.formats.io import source
from qcalc.model.network import statements_of

CSP = "2 # Küche\n0 1 ( TPP NTPP )\n\n# a comment\n 2\t1 (DC) # another\n.\n"


QCN = 'calculus rcc8\nKüche {TPP, NTPP} "the house"  # a comment\n\nshed DC "the house"\n'


def test_csp(write):
    [network] = qcalc.read_networks(write("a.csp", CSP), "rcc8")
    assert (network.name, network.variables) == ("Küche", [0, 1, 2])
    assert statements(network) == [(0, "TPP NTPP", 1, 2), (2, "DC", 1, 5)]
    assert {c.file for c in network} == {"a.csp"}


def test_qcn(write):
    [network] = qcalc.read_networks(write("a.qcn", QCN))
    assert statements(network) == [
        ("Küche", "TPP NTPP", "the house", 2),
        ("shed", "DC", "the house", 4),
    ]


def test_qcn_with_several_networks_and_no_reserved_word(write):
    text = "calculus pa\nnetwork one\nnetwork < = calculus\ncalculus rcc8\nvariable x\n"
    first, second = qcalc.read_networks(write("a.qcn", text))
    assert (first.name, statements(first)) == ("one", [("network", "< =", "calculus", 3)])
    assert (second.calculus.name, second.variables) == ("rcc8", ["x"])


@pytest.mark.parametrize("text", [CSP, QCN])
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.encode("utf-32"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace("\n", " \t\n").rstrip().encode(),
        lambda text: text.replace("TPP", "tpp").encode(),
        lambda text: gzip.compress(text.encode()),
    ],
)
def test_files_as_people_save_them(write, text, save):
    assert read(write("saved", save(text))) == read(write("clean", text))


def test_a_code_page_is_guessed_aloud_or_given(write):
    with pytest.warns(QcalcWarning, match="saved:2: this is not UTF-8"):
        assert read(write("saved", QCN.encode("cp1252"))) == read(write("clean", QCN))
    assert read(write("saved", QCN.encode("cp850")), encoding="cp850") == read("clean")


@pytest.mark.parametrize("names", [("K\xf6ln", "Ko\u0308ln"), ("a b", "a\xa0b"), ("b", "\u200bb")])
def test_names_that_only_look_alike_are_reported(write, names):
    with pytest.warns(QcalcWarning, match="two Unicode forms"):
        read(write("a.qcn", '"{}" DC a\n"{}" EC a'.format(*names)))


def test_lines_may_straddle_blocks(write, monkeypatch):
    text = (CSP * 20).replace("\n", "\r\n")
    expected = read(write("a.csp", text))
    monkeypatch.setattr(source, "BLOCK_BYTES", 7)
    assert read("a.csp") == expected


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.csp", "", "1: the file is empty"),
        ("a.csp", "1\n0 1 ( DC )\n", "2: the file is cut off"),
        ("a.csp", "1\n0 1 ( DC", "2:1: expected a constraint 'i j ( R S )', found '0 1 ( DC'; is"),
        ("a.csp", "1\n0 1 ( DC )\n0 2 ( DC )\n.", "3:3: index 2 is out of range"),
        ("a.csp", "1\n0 1 ( DC )\n4294967296 1 ( DC )\n.", "3:1: index 4294967296 is out of"),
        ("a.csp", "1\n-1 1 ( DC )\n.", "2:1: index -1 is out of range"),
        (
            "a.csp",
            "1\n0 1 ( DC NTTP )\n.",
            "2:10: rcc8 has no relation 'NTTP'; did you mean 'NTPP'?",
        ),
        ("a.csp", "1\n0 1 ( DC )\n0 1 ( DC ) EC\n.", "3:1: expected a constraint"),
        ("a.csp", "1\n0 1 ( DC )\n1 # next\n.", "3:1: a new network starts"),
        ("a.csp", "0 1 ( DC )\n.", "1:1: expected a header"),
        ("a.csp", f"{10**14}\n.", "1:1: a network has at most 2,147,483,647 variables"),
        ("a.csp", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" * 9, "3: this is not a text file"),
        ("a.csp.gz", gzip.compress(CSP.encode(), mtime=0)[:-12], " the compressed file is cut off"),
        ("a.qcn", "# nothing\n", "1: the file is empty"),
        ("a.qcn", "calculus rcc8\n", "1: the file states no constraint"),
        ("a.qcn", "kitchen NTTP house", "1:9: rcc8 has no relation 'NTTP'; did you mean 'NTPP'?"),
        ("a.qcn", "a DC b\na {DC EC", "2:9: expected '}' or a name, found the end of the line"),
        ("a.qcn", "a DC b\na DC", "2:1: expected a constraint 'a RELATION b'"),
        ("a.qcn", "version 7\na DC b", "1:9: this qcalc reads format versions"),
    ],
)
def test_errors_name_place_and_cause(write, name, text, message):
    with pytest.raises(QcalcError) as raised:
        read(write(name, text))
    assert str(raised.value).startswith(f"{name}:{message}")


@pytest.mark.parametrize("text", [CSP, "a DC b"])
def test_a_calculus_must_be_named(write, text):
    with pytest.raises(QcalcError, match="-c"):
        read(write("file", text), None)


@pytest.mark.parametrize("name", ["a.csp", "a.csp.gz"])
@given(several=st.lists(networks(["allen"]), min_size=1, max_size=3))
def test_csp_round_trips(write, name, several):
    qcalc.write_networks(name, several)
    again = list(qcalc.read_networks(name, "allen"))
    assert [(n.variables, statements_of(n).packed) for n in again] == [
        (n.variables, statements_of(n).packed) for n in several
    ]


@given(networks(), st.lists(st.text(), min_size=7, max_size=7, unique=True))
def test_qcn_round_trips_with_any_names(write, numbered, names):
    network = qcalc.Network(numbered.calculus, names[1:], name=names[0])
    for c in numbered:
        network.add(names[1 + c.source], c.relation, names[1 + c.target])
    qcalc.write_networks("a.qcn", network)
    [again] = qcalc.read_networks("a.qcn")
    assert (again.name, again.calculus) == (network.name, network.calculus)
    assert (again.variables, statements_of(again).packed) == (
        network.variables,
        statements_of(network).packed,
    )


@pytest.mark.parametrize(
    "text",
    [
        "+1 my network\n0 1 ( DC )\n.",
        "1\n0, 1 : ( DC );\n...",
        "1\nx0 -> x1 (DC)\n. # the end",
    ],
)
def test_what_gqr_accepts_in_a_network(write, text):
    [(_, found)] = read(write("a.csp", text), strict=True)
    assert found == [(0, "DC", 1, 2)]


@pytest.mark.parametrize("line", ["0 1 2 ( DC )", "0.1 2 ( DC )", "0 1 ( DC ) 1 2 ( EC )"])
def test_what_gqr_would_read_in_part(write, line):
    with pytest.raises(QcalcError, match=r"a\.csp:2:1: expected a constraint"):
        read(write("a.csp", f"2\n{line}\n."))
