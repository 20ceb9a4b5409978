"""`evaluate` knows a variable whatever each side calls it."""

import re

import pytest

import qcalc
from qcalc import QcalcWarning


def timeml(text, *links, head=""):
    """In the text, [ID words] is an event, or a time if the id starts with t."""
    text = re.sub(r"\[(t\w+) (.*?)]", r'<TIMEX3 tid="\1" value="\2">\2</TIMEX3>', text)
    text = re.sub(r"\[(\w+) (.*?)]", r'<EVENT eid="\1">\2</EVENT>', text)
    tlinks = ('<TLINK from="{}" relType="{}" to="{}"/>'.format(*link.split()) for link in links)
    return f"<TimeML>{head}<TEXT>{text}</TEXT>{''.join(tlinks)}</TimeML>"


@pytest.fixture
def counts(write):
    def evaluate(predicted, gold, **options):
        [ours] = qcalc.read_networks(write("ours.xml", predicted), **options)
        [theirs] = qcalc.read_networks(write("theirs.xml", gold), **options)
        found = qcalc.evaluate(ours, theirs).counts
        return tuple(found[name] for name in ("confirmed", "predicted", "recalled", "gold"))

    return evaluate


FULL, NOTHING = (1, 1, 1, 1), (0, 1, 0, 1)
GOLD = timeml("It [a thawed], it [b flooded] and it thawed.", "a BEFORE b")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "link", "expected"),
    [
        ("It [x thawed], it [y flooded] and it thawed.", "x BEFORE y", FULL),
        ("It [b thawed], it [a flooded] and it thawed.", "b BEFORE a", FULL),
        ("It [b thawed], it [a flooded] and it thawed.", "a BEFORE b", NOTHING),
        ("It thawed, it [b flooded] and it [a thawed].", "a BEFORE b", NOTHING),
        ("It\n[x thawed] , [y it flooded] and it thawed .", "x BEFORE y", FULL),
        ("It thawed, it flooded and it thawed.", "a BEFORE b", FULL),
        ("Then it [a thawed], and it [b flooded].", "a BEFORE b", FULL),
    ],
)
def test_events_are_matched_by_their_words(counts, text, link, expected):
    assert counts(timeml(text, link, head="<TITLE>Snow</TITLE>"), GOLD) == expected


def test_texts_that_differ_are_aligned_with_a_warning(counts, cli):
    predicted = timeml("News: It [x thawed], it then [y flooded] and it thawed.", "x BEFORE y")
    with pytest.warns(QcalcWarning, match="its text is not that of the reference"):
        assert counts(predicted, GOLD) == FULL
    assert cli("evaluate", "--strict", "ours.xml", "--gold", "theirs.xml").code == 2


def test_instances_and_the_time_of_creation(counts):
    def document(event, instance, time):
        head = f'<TIMEX3 tid="{time}" functionInDocument="CREATION_TIME"/>'
        head += f'<MAKEINSTANCE eiid="{instance}" eventID="{event}"/>'
        return timeml(f"It [{event} thawed].", f"{instance} BEFORE {time}", head=head)

    assert counts(document("e7", "i9", "t5"), document("e1", "i1", "t0")) == FULL


def test_anafora_is_matched_by_spans(counts):
    def document(a, b):
        event = "<entity><id>{}</id><span>{}</span><type>EVENT</type></entity>".format
        ends = f"<Source>{a}</Source><Type>BEFORE</Type><Target>{b}</Target>"
        link = f"<relation><type>TLINK</type><properties>{ends}</properties></relation>"
        return f"<data><annotations>{event(a, '3,9')}{event(b, '14,21')}{link}</annotations></data>"

    assert counts(document("2@e@d@me", "1@e@d@me"), document("1@e@d@gold", "2@e@d@gold")) == FULL


@pytest.mark.parametrize(
    ("links", "expected"),
    [
        ([], (0, 0, 0, 1)),
        (["t1 BEFORE t2"], (0, 0, 0, 1)),
        (["a IS_INCLUDED t1"], (0, 1, 1, 1)),  # with the dates, it entails the reference's link
        (["a BEFORE t2", "t1 BEFORE t2"], FULL),
    ],
)
def test_the_dates_of_the_text_earn_nothing(counts, links, expected):
    text = "It [a thawed] in [t1 2001], not [t2 2009]."
    gold = timeml(text, "a BEFORE t2", "t1 BEFORE t2")
    assert counts(timeml(text, *links), gold, measure=True) == expected


@pytest.mark.parametrize("rows", ["0,<,1", "0.0,<,1.0"])
def test_numbers_are_the_same_in_any_format(cli, write, rows):
    files = write("a.csp", "1\n0 1 ( < )\n.\n"), write("a.csv", f"source,relation,target\n{rows}")
    for ours, theirs in (files, files[::-1]):
        assert cli("evaluate", "-c", "pa", ours, "--gold", theirs, "--json").records[0]["f1"] == 1


def test_sides_without_a_common_variable_get_a_warning(cli, write):
    files = write("a.qcn", "calculus pa\na < b"), write("b.qcn", "calculus pa\nA < B")
    assert "no variable in common" in cli("evaluate", files[0], "--gold", files[1]).err
