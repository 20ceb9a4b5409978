import pytest
from helpers import read, read_quietly
from hypothesis import given, settings
from hypothesis import strategies as st

import qcalc
from qcalc import QcalcError, QcalcWarning

ROWS = [["a", "NTPP", "b", "see map"], ["b", "EC", "c", "survey"], ["c", "DC", "d", "old, torn"]]


@settings(max_examples=300)
@given(
    delimiter=st.sampled_from(";\t|"),
    header=st.booleans(),
    slips=st.lists(
        st.tuples(
            st.integers(0, 2), st.integers(0, 3), st.sampled_from(['"', '"{}', '{}"', '"{}"'])
        ),
        max_size=4,
    ),
)
def test_no_stray_quote_or_ditto_mark_swallows_a_row(write, delimiter, header, slips):
    rows = [row.copy() for row in ROWS]
    for row, column, slip in slips:
        rows[row][column] = slip.format(ROWS[row][column])
    lines = [["from", "rel", "to", "note"], *rows] if header else [row[:3] for row in rows]
    write("a.csv", "\n".join(map(delimiter.join, lines)))
    try:
        [network] = read_quietly("a.csv", "rcc8")
    except QcalcError as error:
        assert slips and error.line
    else:
        assert len(network) == len(ROWS)


def test_a_stray_quote_among_intervals(write):
    with pytest.raises(QcalcError, match=r"a\.csv:2: a quote on this line runs on to line 3"):
        qcalc.qualify(write("a.csv", 'name,start,end,owner\na,1,2,"\nb,3,4,"\nc,5,6,x'))


def test_a_cell_may_have_line_breaks(write):
    write("a.csv", 'from,rel,to,note\na,EC,b,"first,\nsecond, third, and so, on"\nb,DC,c,\n')
    assert read("a.csv", strict=True) == [("", [("a", "EC", "b", 2), ("b", "DC", "c", 4)])]


def test_a_ditto_mark_that_a_spreadsheet_quoted(write):
    with pytest.warns(QcalcWarning, match=":3: .* ditto mark"):
        read(write("a.csv", 'from,rel,to\na,EC,b\n"""",DC,c'))


def test_a_byte_order_mark_starts_a_joined_file_or_a_name_that_we_wrote(write):
    text = "\ufefffrom,rel,to\na,EC,b\n"
    assert [s[0] for s in read(write("a.csv", text + text))[0][1]] == ["a", "a"]
    ours = "source,relation,target,weight,statement,network,calculus\n\ufeffa,EC,b,,,,rcc8\n"
    assert [s[0] for s in read(write("a.csv", f"{ours}\ufeff{ours}"))[0][1]] == ["\ufeffa"] * 2
