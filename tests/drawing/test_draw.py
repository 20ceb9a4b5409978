import pickle
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import pytest
from helpers import network_of
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

import qcalc
from qcalc import QcalcError, QcalcWarning
from qcalc.drawing.dot import CONFLICT_COLOUR

NAMES = ["[bold]", "<script>", 'a"b', "=1+1", "$x^2$", "\\N&amp;"]


def chain(calculus="allen", label="m"):
    return network_of(calculus, *(f"{a} {label} {b}" for a, b in pairwise(NAMES)))


def texts(path):
    return list(ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text"))


@pytest.mark.parametrize("kind", ["graph", "timeline"])
def test_names_stay_text_in_svg(write, kind):
    qcalc.draw(chain(), "a.svg", kind=kind)
    assert set(NAMES) <= {element.text for element in texts("a.svg")}


def test_exactly_the_conflict_is_red(cli, write):
    write("a.qcn", "calculus allen\na < b\nb m c\nc o a\nc d e\ne = e\n")
    assert cli("draw", "a.qcn", "-o", "a.svg").code == cli("draw", "a.qcn", "-o", "a.dot").code == 0
    assert {e.text for e in texts("a.svg") if CONFLICT_COLOUR in e.get("style")} == {
        "before",
        "meets",
        "overlaps",
    }
    assert [
        CONFLICT_COLOUR in line for line in Path("a.dot").read_text().splitlines() if "->" in line
    ] == [True] * 3 + [False] * 2
    assert "no timeline" in cli("draw", "a.qcn", "--kind", "timeline", "-o", "a.png").err


def test_short_names_get_a_legend(write):
    qcalc.draw(network_of("rcc8", "a TPP NTPP b", "b DC PO TPP TPPI c"), "a.svg")
    found = [element.text for element in texts("a.svg")]
    assert "proper-part" in found and "DC: the two have no point in common" in found
    assert not any(text.startswith("NTPP:") or "red" in text for text in found)


def test_names_stay_text_in_dot_and_html(write):
    qcalc.draw(chain(), "a.dot")
    assert '[label="a\\"b"]' in (dot := Path("a.dot").read_text()) and '"\\\\N&amp;amp;"' in dot
    cells = [
        "".join(cell.itertext())
        for cell in ElementTree.fromstring(chain()._repr_html_()).iter("td")
    ]
    assert set(NAMES) <= set(cells)
    assert len(ElementTree.fromstring(qcalc.load_calculus("pa")._repr_html_()).findall("tr")) == 4


def test_bars_have_the_realized_ends(write):
    figure = qcalc.draw(network_of("allen", "a o b"), "a.png", kind="timeline")
    assert [(bar.get_x(), bar.get_width()) for bar in figure.axes[0].patches] == [(0, 2), (1, 2)]
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")


def test_of_a_large_network_only_the_conflict_is_drawn():
    network = network_of("pa", *(f"{u} < {u + 1}" for u in range(99)))
    with pytest.raises(QcalcError, match="write DOT"):
        qcalc.draw(network)
    network.add("3", "<", "1")
    with pytest.warns(QcalcWarning, match="only the conflict"):
        assert {"1", "2", "3"} < {text.get_text() for text in qcalc.draw(network).axes[0].texts}


@pytest.mark.parametrize("kind", ["graph", "timeline"])
@pytest.mark.parametrize(
    ("format", "true_type", "type_3"),
    [("pdf", b"/CIDFontType2", b"/Type3"), ("eps", b"/FontType 42", b"to Type 3")],
)
def test_fonts_are_not_of_type_3(write, kind, format, true_type, type_3):
    settings = {key: matplotlib.rcParams[key] for key in ("pdf.fonttype", "ps.fonttype")}
    figure = qcalc.draw(chain(), f"ours.{format}", kind=kind)
    pickle.loads(pickle.dumps(figure)).savefig(f"theirs.{format}")
    for name in ("ours", "theirs"):
        content = Path(f"{name}.{format}").read_bytes()
        assert true_type in content and type_3 not in content
    assert settings == {key: matplotlib.rcParams[key] for key in settings}


def test_pages_of_a_pdf_are_encoded_for_the_fonts_that_it_embeds(write):
    figure = qcalc.draw(chain())
    for name, savefig in (("ours.pdf", type(figure).savefig), ("plain.pdf", Figure.savefig)):
        with PdfPages(name, metadata={"CreationDate": None}) as pages:
            savefig(figure, pages, format="pdf")
    assert Path("ours.pdf").read_bytes() == Path("plain.pdf").read_bytes()


@pytest.mark.parametrize("kind", ["graph", "timeline"])
def test_names_are_not_handed_to_tex(write, kind):
    with matplotlib.rc_context({"text.usetex": True}):
        qcalc.draw(chain(), "a.svg", kind=kind)
    assert set(NAMES) <= {element.text for element in texts("a.svg")}


def test_characters_that_the_font_lacks_get_one_warning(cli, write):
    write("a.qcn", "calculus pa\n東京 < 大阪\n")
    assert cli("draw", "a.qcn", "-o", "a.svg").err == ""
    [line] = cli("draw", "a.qcn", "-o", "a.pdf").err.splitlines()
    assert "the font lacks" in line


def test_short_names_are_a_choice(cli, write):
    name = "http://example.org/places#kitchen"
    write("a.qcn", f'calculus rcc8\n"{name}" {{TPP NTPP}} the_ground_floor_of_the_house\n')
    for output in ("short.svg", "short.dot"):
        assert cli("draw", "a.qcn", "--short-names", "-o", output).code == 0
    short = {"kitchen", "{TPP NTPP}", "the_ground…the_house"}
    assert {element.text for element in texts("short.svg")} - {"a", "a.qcn"} == short
    assert all(f'"{text}"' in Path("short.dot").read_text() for text in short)
    cli("draw", "a.qcn", "-o", "long.dot")
    assert name in (dot := Path("long.dot").read_text()) and "proper-part" in dot


@pytest.mark.parametrize("kind", ["graph", "timeline"])
@pytest.mark.parametrize("short", [False, True])
def test_different_names_look_different(kind, short):
    names = [1, "1", "'1'", "a", "a ", "b\n", "b\\n", "x", "http://a.org/x", "http://b.org/x"]
    names += [f"a long beginning {middle} and a long end" for middle in "pq"]
    network = qcalc.Network(qcalc.load_calculus("pa"), names)
    [axes] = qcalc.draw(network, kind=kind, short_names=short).axes
    shown = axes.texts if kind == "graph" else axes.get_yticklabels()
    assert len({" ".join(text.get_text().split()) for text in shown}) == len(names)


def test_the_factors_of_a_label_keep_their_braces(write):
    pairs = [f"{x},{y}" for x in ("<", "m", "o") for y in ("<", "m", "o")]
    qcalc.draw(network_of("rectangle", f"a {' '.join(pairs)} b"), "a.dot")
    assert "overlaps},{before" in Path("a.dot").read_text()


def test_a_refused_timeline_names_its_one_cause(write):
    with pytest.raises(QcalcError, match="since the calculus rcc8 does not"):
        qcalc.draw(chain("rcc8", "DC"), "a.png", kind="timeline")
    with pytest.raises(QcalcError, match="DOT holds no timeline"):
        qcalc.draw(chain(), "a.dot", kind="timeline")
    with pytest.raises(QcalcError, match="300 variables, not 301"):
        qcalc.draw(qcalc.Network(qcalc.load_calculus("pa"), range(301)), kind="timeline")
