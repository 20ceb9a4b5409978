"""Whatever is added to an annotated document is used or named."""

from pathlib import Path
from xml.etree import ElementTree

import pytest
from helpers import read_quietly
from hypothesis import given, settings
from hypothesis import strategies as st

import qcalc
from qcalc import QcalcError

TIMEML = """<TimeML xmlns:xsi="http://a/" xsi:noNamespaceSchemaLocation="b.xsd"><DOCID>d</DOCID>
<TITLE>Floods of 2001</TITLE><TEXT><s>It <EVENT eid="e1" class="STATE">thawed</EVENT>
<SIGNAL sid="s1">before</SIGNAL> <TIMEX3 tid="t1" temporalFunction="true">then</TIMEX3></s></TEXT>
<MAKEINSTANCE eiid="ei1" eventID="e1" tense="PAST" polarity="NEG" cardinality="2"/>
<TLINK lid="l1" eventInstanceID="ei1" relatedToTime="t1" relType="BEFORE" signalID="s1"/>
<SLINK lid="l2" eventInstanceID="ei1" subordinatedEventInstance="ei1" relType="MODAL"/></TimeML>"""
ANAFORA = """<data><info><savetime>13:15:14 04-03-2013</savetime></info>
<schema path="./" protocol="file">temporal.schema.xml</schema><annotations>
<entity><id>ei1</id><span>3,9</span><type>EVENT</type>
<properties><Type>N/A</Type><Polarity>NEG</Polarity></properties></entity>
<entity><id>t1</id><span>17,21</span><type>TIMEX3</type><properties/></entity>
<relation><id>l1</id><type>TLINK</type><parentsType>TemporalRelations</parentsType><properties>
<Source>ei1</Source><Type>BEFORE</Type><Target>t1</Target><Polarity>POS</Polarity></properties>
</relation></annotations></data>"""
BEARING = ["3", "2001-07-04", "true", "ei1", "AFTER"]


@pytest.mark.parametrize(
    ("text", "unused"),
    [
        (
            TIMEML,
            "TITLE s class SIGNAL temporalFunction tense polarity cardinality signalID SLINK",
        ),
        (ANAFORA, "savetime info path protocol schema parentsType Polarity span Type"),
    ],
)
def test_descriptions_are_named_and_pass_strict(write, text, unused):
    [network] = qcalc.read_networks(write("a.xml", text), strict=True)
    assert (network.unused, network.ignored, len(network)) == (unused.split(), [], 1)


@settings(max_examples=60)
@given(
    text=st.sampled_from([TIMEML, ANAFORA]),
    name=st.sampled_from(["min_lag", "hedged", "zq"]),
    value=st.sampled_from([*BEARING, "as the mayor told it"]),
    way=st.sampled_from(["attribute", "element", "element with an attribute"]),
    data=st.data(),
)
def test_what_is_added_is_named(write, text, name, value, way, data):
    root = ElementTree.fromstring(text)
    parent = data.draw(
        st.sampled_from([e for e in root.iter() if way == "attribute" or not e.text])
    )
    if way == "attribute":
        parent.set(name, value)
    elif way == "element" or text == ANAFORA:
        ElementTree.SubElement(parent, name).text = value
    else:
        ElementTree.SubElement(parent, name, zq=value)
    write("a.xml", ElementTree.tostring(root))
    [network] = read_quietly("a.xml")
    is_in_unused = way == "attribute" and parent.tag in ("TITLE", "s", "SIGNAL", "SLINK")
    named = parent.tag if is_in_unused else name
    assert named in network.unused
    is_word_of_text = text == TIMEML and way == "element" and parent.tag != "TLINK"
    bears = value == "ei1" if is_word_of_text else value in BEARING
    assert bool(network.ignored) == (bears and named != "TITLE")  # which is a description
    [accepted] = qcalc.read_networks("a.xml", strict=True, ignore=named)
    assert named in accepted.unused and len(accepted) == 1


@pytest.mark.parametrize(
    ("text", "old", "new", "name"),
    [
        (TIMEML, 'signalID="s1"/>', "><denied/></TLINK>", "denied"),
        (TIMEML, 'signalID="s1"', 'polarity="NEG"', "polarity"),
        (TIMEML, 'signalID="s1"', 'to="ei1"', "to"),
        (TIMEML, "SLINK", "ALINK", "ALINK"),
        (TIMEML, 'tid="t1"', 'tid="t1" value="2001"', "value"),
        (ANAFORA, ">POS<", ">NEG<", "Polarity"),
        (ANAFORA, "<Type>N/A</Type>", "<DocTimeRel>AFTER</DocTimeRel>", "DocTimeRel"),
    ],
    ids=lambda value: value if len(value) < 12 else "",
)
def test_strict_names_the_way_out(write, text, old, new, name):
    write("a.xml", text.replace(old, new))
    with pytest.raises(QcalcError, match=f"--ignore {name} accepts"):
        list(qcalc.read_networks("a.xml", strict=True))
    [network] = qcalc.read_networks("a.xml", strict=True, ignore=name)
    assert name in network.unused and len(network) == 1


def test_what_lies_around_the_documents_is_named_in_each(write):
    stray = '<ALINK relType="INITIATES"/><EVENT eid="e9"/>'
    write("a.tml", f"<corpus>{TIMEML}{stray}{TIMEML}</corpus>")
    for network in read_quietly(Path("a.tml")):
        assert {"corpus", "ALINK"} <= set(network.unused) and len(network.ignored) == 2


@pytest.mark.parametrize(
    ("text", "type", "label"),
    [
        (TIMEML, "BEFORE|IBEFORE", "< m"),
        (TIMEML, "after | before", "< >"),
        (ANAFORA, "BEFORE/PRECONDITION", "< m"),
        (ANAFORA, "BEFORE|SIMULTANEOUS", "< m ="),
    ],
    ids=lambda value: value if len(value) < 22 else "",
)
def test_other_spellings_of_types(write, text, type, label):
    [[link]] = qcalc.read_networks(write("a.xml", text.replace("BEFORE", type)), strict=True)
    assert set(link.relation) == set(label.split())
