import pytest

import qcalc
from qcalc.formats.syntax.xml_documents import MAX_DEPTH, XmlWalk

RDF = '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">{}</rdf:RDF>'


def nested(depth):
    return "<a>" * depth + "</a>" * depth


def test_depth_is_limited_and_length_is_not():
    XmlWalk("deep.xml").walk(nested(MAX_DEPTH) * 2)
    XmlWalk("long.xml").walk(f"<a>{'<b/>' * 2 * MAX_DEPTH}</a>")


@pytest.mark.parametrize(
    ("name", "frame"),
    [
        ("deep.rdf", RDF),
        ("deep.tml", "<TimeML>{}</TimeML>"),
        ("deep.xml", "<data><annotations><entity>{}</entity></annotations></data>"),
    ],
)
def test_deep_nesting_is_refused_in_each_format(tmp_path, name, frame):
    (tmp_path / name).write_text(frame.format(nested(MAX_DEPTH)))
    with pytest.raises(qcalc.QcalcError, match=rf"{name}:1:\d+: elements are nested more than 10,"):
        list(qcalc.read_networks(tmp_path / name))
