"""Options of reading that a file has no use for, or that make no sense."""

import pytest

from qcalc.model.read_options import OPTIONS, ReadOptions, flag_of


@pytest.mark.parametrize("keyword", [k for k, o in OPTIONS.items() if o.needs and k != "encoding"])
def test_an_option_that_no_reader_takes_is_reported(cli, write, keyword):
    name, option = flag_of(keyword), OPTIONS[keyword]
    value = ["a=b" if option.default is None else "1"] if option.metavar else []
    arguments = ["solve", write("a.qcn", "calculus pa\na < b"), name, *value]
    outcome = cli(*arguments)
    assert (outcome.code, f"{name} has no effect" in outcome.err) == (0, True)
    assert cli(*arguments, "--strict").code == 2


def test_columns_go_by_heading_or_position():
    columns = ReadOptions(columns="Source=2, target = End date").columns
    assert columns == {"source": 2, "target": "End date"}


@pytest.mark.parametrize(
    ("option", "value", "told"),
    [
        ("--columns", "source", "ROLE=COLUMN"),
        ("--columns", "source=1,source=2", "a column twice"),
        ("--snap", "nan", "must be 0 or more"),
    ],
)
def test_an_option_that_makes_no_sense(cli, write, option, value, told):
    outcome = cli("solve", write("a.qcn", "calculus pa\na < b"), option, value)
    assert (outcome.code, told in outcome.err) == (2, True)
