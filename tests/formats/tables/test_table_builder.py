"""Tables as people lay them out: with sections, dashes, further headers and further tables."""

import pytest
from helpers import read_quietly

import qcalc
from qcalc import QcalcError, QcalcWarning

TASKS = "prune,2025-03-03,2025-03-07\nmulch,2025-03-17,2025-03-21\n"


def statements(write, text, **options):
    [network] = qcalc.read_networks(write("a.csv", text), "pa", **options)
    return [" ".join([c.source, *c.relation, c.target]) for c in network]


@pytest.mark.parametrize(
    ("text", "unused"),
    [
        (f"Task,Start,End,Week,,\n,,,1,2,3\n{TASKS}", ["Week"]),
        (f"Task,Start,End\n,-,–\n{TASKS}", []),
        (
            f"Task,Start,End\n{TASKS}\n\nID,Name,Role,Phone\n0,Ann,gardener,555\n",
            ["table at line 6"],
        ),
        (f"ID,Name,Role\n0,Ann,gardener\n\nTask,Start,End\n{TASKS}", ["table at line 1"]),
        ("Task,Start,End\nprune,1,2\nEND,START,TASK\n4,3,mulch\n", []),
    ],
)
def test_layouts_of_a_plan(write, text, unused):
    network = qcalc.qualify(write("a.csv", text), strict=True)
    assert (list(network["prune", "mulch"]), len(network), network.unused) == (["<"], 1, unused)


@pytest.mark.parametrize(
    "text",
    [
        f"Task,Start,End\n{TASKS}\nfirst,then,lag\nmulch,prune,two\n",
        f"Task,Start,End\n{TASKS}\nfrom,rel,to\nmulch,m,prune\n",
    ],
)
def test_a_further_table_that_could_bear_on_the_answer(write, text):
    [network] = read_quietly(write("a.csv", text), "allen")
    assert ["row of the table at line" in entry["what"] for entry in network.ignored] == [True]


def test_a_slip_after_a_blank_line_starts_no_table(write):
    with pytest.raises(QcalcError, match=":4: pa has no relation 'befor'"):
        statements(write, "from,rel,to\na,<,b\n\nb,befor,c\nc,<,d\n")


@pytest.mark.parametrize("relation", [None, "<"])
def test_a_second_header_may_have_another_order(write, relation):
    text = "from,rel,to\na,<,b\nTo,Rel,From\nc,<,b\n"
    text = text.replace(",rel", "").replace(",Rel", "").replace(",<", "") if relation else text
    assert statements(write, text, relation=relation, strict=True) == ["a < b", "b < c"]


def test_the_heading_of_a_section_is_reported(write):
    with pytest.warns(QcalcWarning, match="2 × row with one name and no relation"):
        found = statements(write, "from,rel,to\nNorth\na,<,b\nSouth,,-\nb,<,c\n")
    assert found == ["a < b", "b < c"]


@pytest.mark.parametrize("nothing", ["", "-"])
def test_a_row_may_relate_to_nothing_if_all_rows_have_one_label(write, nothing):
    text = f"layer,above\nturf,clay\nclay,{nothing}\n"
    options = {"columns": "source=layer,target=above", "relation": ">", "strict": True}
    assert statements(write, text, **options) == ["turf > clay"]


def test_a_label_in_braces_needs_no_quotes(write):
    text = "a,{<, =},b,inferred\nb,<,c,inferred\n"
    assert statements(write, text, columns="source=1,relation=2,target=3") == ["a < = b", "b < c"]
    with pytest.raises(QcalcError, match=r":2: the brace in '\{<' is not closed"):
        statements(write, "from,to,rel\na,b,{<")


@pytest.mark.parametrize(
    "text",
    [
        "Subject,Start Date,Start Time,End Date,End Time\n"
        "yoga,03/17/2025,8:00 AM,03/17/2025,9:00 AM\n"
        "dentist,03/17/2025,2:00 PM,03/17/2025,3:00 PM\n"
        "fair,03/18/2025,,03/19/2025,\n",
        "name,date,start,end\nyoga,2025-03-17,14:00,15:00\ndentist,2025-03-18,08:00,09:00\n",
    ],
)
def test_days_and_times_in_columns_of_their_own(write, text):
    network = qcalc.qualify(write("a.csv", text), strict=True)
    assert (list(network["yoga", "dentist"]), network.unused) == (["<"], [])


def test_rows_that_share_a_name_go_by_their_lines(write):
    with pytest.warns(QcalcWarning, match="repeated .child. got their line added"):
        network = qcalc.qualify(write("a.csv", "name,start,end\nchild,1,2\nadult,3,4\nchild,5,6"))
    assert network.variables == ["child~2", "adult", "child~4"]
