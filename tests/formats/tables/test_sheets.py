"""Workbooks are read as the tables on their sheets."""

from datetime import date, datetime

import pytest
from helpers import read_quietly
from spreadsheets import Cell, ods_parts, workbook, xlsx_parts, zipped

import qcalc
from qcalc import QcalcError

pytest.importorskip("python_calamine")

HEADER = ["source", "relation", "target"]
LINKS = [HEADER, [1, "m", 2.5]]
each_format = pytest.mark.parametrize("format", ["xlsx", "ods"])


@each_format
@pytest.mark.parametrize("suffix", [True, False])
def test_a_workbook_is_known_by_name_or_content(write, format, suffix):
    file = write(f"book.{format if suffix else 'bin'}", workbook(format, {"S": LINKS, "E": []}))
    [network] = qcalc.read_networks(file, "allen", strict=True)
    assert (network.name, list(network["1", "2.5"])) == ("", ["m"])


@each_format
def test_several_sheets_name_their_networks_and_others_are_reported(write, format):
    spans = [["name", "start", "end"], ["a", 1, 2], ["b", 3, 4]]
    others = {"Notes": [["hello"]], "Lags": [["a", 5]]}
    file = write(f"b.{format}", workbook(format, {"L": LINKS, "T": spans} | others))
    links, times = read_quietly(file, "allen")
    assert (links.name, times.name, list(times["a", "b"])) == ("L", "T", ["<"])
    assert links.unused == times.unused == ["Notes", "Lags"]
    assert ["Lags" in entry["what"] for entry in links.ignored] == [True]
    [left] = qcalc.read_networks(file, "allen", ignore="lags,T", strict=True)
    assert sorted(left.unused) == ["Lags", "Notes", "T"]


@each_format
def test_qualify_takes_dates_and_times(write, format):
    noon = datetime(2024, 3, 2, 12)
    rows = [["name", "start", "end"], ["a", date(2024, 3, 1), noon], ["b", noon, date(2024, 4, 1)]]
    network = qcalc.qualify(write(f"b.{format}", workbook(format, {"S": rows})))
    assert list(network["a", "b"]) == ["m"]


@each_format
def test_an_error_names_the_sheet_and_the_row(write, format):
    rows = [[], HEADER, ["two\nlines", "m", "b"], [], ["a", "mm", "b"]]
    with pytest.raises(QcalcError, match=r"sheet 'Plan'.*no relation 'mm'") as caught:
        read_quietly(write(f"b.{format}", workbook(format, {"Plan": rows})), "allen")
    assert caught.value.line == 5


@each_format
def test_a_damaged_workbook_is_refused(write, format):
    whole = workbook(format, {"S": LINKS})
    for data in (whole[: len(whole) // 2], b"a,m,b", zipped({"other.xml": "<a/>"})):
        with pytest.raises(QcalcError, match="cannot read the workbook"):
            read_quietly(write(f"b.{format}", data))


@pytest.mark.parametrize(
    ("format", "parts", "near", "far"),
    [
        ("xlsx", xlsx_parts, 'r="C2"', 'r="AZ500000"'),
        ("ods", ods_parts, "table-row>", 'table-row table:number-rows-repeated="9000000">'),
    ],
)
def test_a_sheet_that_spans_too_many_cells_is_refused(write, format, parts, near, far):
    spread = {name: xml.replace(near, far, 1) for name, xml in parts({"S": LINKS}).items()}
    with pytest.raises(QcalcError, match="spans more than"):
        read_quietly(write(f"b.{format}", zipped(spread)))


def test_the_limit_on_cells_is_for_all_sheets_together(write):
    parts = xlsx_parts(dict.fromkeys("ABC", LINKS))
    spread = {name: xml.replace('r="C2"', 'r="J900000"') for name, xml in parts.items()}
    with pytest.raises(QcalcError, match="the workbook spans more than 20,000,000 cells"):
        read_quietly(write("b.xlsx", zipped(spread)))


def test_a_text_counts_for_each_cell_that_shares_it(write):
    shared = Cell('t="s"><v>0</v>', "")
    parts = xlsx_parts({"S": [[shared] * 20] * 20})
    parts["xl/sharedStrings.xml"] = f"<sst><si><t>{'x' * 10**6}</t></si></sst>"
    with pytest.raises(QcalcError, match="larger than 250 MB when unpacked"):
        read_quietly(write("b.xlsx", zipped(parts)))


def timeline(write, format, *rows, **options):
    book = workbook(format, {"S": [["name", "start", "end"], *rows]})
    return qcalc.qualify(write(f"b.{format}", book), strict=True, **options)


ERROR = Cell(
    't="e"><f>1/0</f><v>#DIV/0!</v>',
    'table:formula="of:=1/0" office:value-type="string" office:string-value="">'
    "<text:p>#DIV/0!</text:p>",
)
UNSAVED = Cell("><f>B2+4</f><v></v>", 'table:formula="of:=[.B2]+4">')
EMPTY_TEXT = Cell('t="str"><f>""</f><v></v>', 'table:formula="of:=T(1)"><text:p/>')


@each_format
@pytest.mark.parametrize(
    ("cell", "cause"), [(ERROR, "#DIV/0!"), (UNSAVED, "without a saved value")]
)
def test_a_cell_without_a_value_is_never_taken_for_an_empty_one(write, format, cell, cause):
    with pytest.raises(QcalcError, match=f":2: .*cell for end .*{cause}"):
        timeline(write, format, ["a", 1, cell], ["b", 2, 3])
    for heading in ("weight", "score", "lag"):
        file = write(f"b.{format}", workbook(format, {"S": [[*HEADER, heading], [*"amb", cell]]}))
        with pytest.raises(QcalcError, match=heading):
            list(qcalc.read_networks(file, "allen", strict=True))


@each_format
def test_a_formula_may_give_the_empty_text(write, format):
    assert "o" in timeline(write, format, ["a", 1, EMPTY_TEXT], ["b", 2, 3])["a", "b"]


def hours(count, style="2"):
    typed = f'office:value-type="time" office:time-value="PT0H0M{count * 3600:.1f}S"'
    return Cell(f's="{style}"><v>{count / 24}</v>', f"{typed}><text:p>0:00</text:p>")


@each_format
@pytest.mark.parametrize(
    ("ends", "relation"),
    [((8, 16, 16, 24), "m"), ((8, 26, 26, 30), "m"), ((0, 10.4 / 3600, 9.6 / 3600, 1), "o")],
)
def test_times_keep_their_fractions_and_may_pass_midnight(write, format, ends, relation):
    a, b, c, d = map(hours, ends)
    assert list(timeline(write, format, ["a", a, b], ["b", c, d])["a", "b"]) == [relation]


@each_format
@pytest.mark.parametrize(("style", "shown", "relation"), [("3", "00:00", "<"), ("1", "", "di")])
def test_a_midnight_is_no_day(write, format, style, shown, relation):
    typed = 'office:value-type="date" office:date-value="2025-01-07"'
    end = Cell(f's="{style}"><v>45664</v>', f"{typed}><text:p>7 Jan {shown}</text:p>")
    rows = [["a", date(2025, 1, 6), end], ["b", "2025-01-07 08:00", "2025-01-07 12:00"]]
    rows.append(["c", "2025-02-01", "2025-02-02"])
    assert list(timeline(write, format, *rows, inclusive_end=True)["a", "b"]) == [relation]


@each_format
def test_a_typed_fraction_has_no_thousands(write, format):
    assert list(timeline(write, format, ["a", 900.0, 1100], ["b", 1.125, 1.25])["b", "a"]) == ["<"]


@each_format
def test_long_ids_keep_their_digits(write, format):
    ids = [617700169958293503, 617700169958293504]
    file = write(f"b.{format}", workbook(format, {"S": [HEADER, [ids[0], "m", ids[1]]]}))
    assert read_quietly(file, "allen")[0].variables == list(map(str, ids))


@each_format
def test_a_merged_cell_holds_in_all_its_rows(write, format):
    rows = [["network", *HEADER], ["north", *"a<b"], ["", *"b<c"], ["south", *"c<a"]]
    parts = {"xlsx": xlsx_parts, "ods": ods_parts}[format]({"S": rows})
    merges = {
        "</sheetData>": '</sheetData><mergeCells><mergeCell ref="A2:A3"/></mergeCells>',
        "><text:p>north": ' table:number-rows-spanned="2"><text:p>north',
    }
    for plain, merged in merges.items():
        parts = {name: xml.replace(plain, merged) for name, xml in parts.items()}
    networks = qcalc.read_networks(write(f"b.{format}", zipped(parts)), "pa", strict=True)
    assert [(network.name, len(network)) for network in networks] == [("north", 2), ("south", 1)]


@each_format
def test_a_csv_file_in_the_first_column(write, format):
    file = write(f"b.{format}", workbook(format, {"S": [["from;rel;to"], ["a;m;b"]]}))
    assert list(read_quietly(file, "allen")[0]["a", "b"]) == ["m"]
