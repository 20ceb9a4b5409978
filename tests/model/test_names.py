"""One variable has one identity, however a file spells it."""

import pytest
from helpers import network_of

import qcalc

SPELLINGS = [101, 101.0, "101", "101.0", "101.00", " 101 "]


@pytest.mark.parametrize("first", SPELLINGS, ids=repr)
@pytest.mark.parametrize("second", SPELLINGS, ids=repr)
def test_networks_agree_on_a_variable_in_any_spelling(first, second):
    whole, other = network_of("pa"), network_of("pa")
    whole.add(first, "<", "a")
    other.add("a", "<", second)
    assert list(whole[second, "a"]) == ["<"]
    whole.update(other)
    assert whole.variables == [first, "a"]


@pytest.mark.parametrize(("first", "second"), [("1.10", "1.1"), ("07", "7"), ("a", "A")])
def test_other_names_stay_apart(first, second):
    whole = network_of("pa", f"{first} < x")
    whole.update(network_of("pa", f"x < {second}"))
    assert len(whole.variables) == 3


def test_spellings_that_one_network_has_side_by_side_stay_two():
    whole = network_of("pa", "1 < x")
    whole.update(network_of("pa", "1.0 < 1", "1.00 < 1.0"))
    assert qcalc.solve(whole).status == "consistent"


@pytest.mark.parametrize("step", [1, -1])
def test_the_numbers_of_a_csp_file_are_the_names_of_a_table(cli, write, step):
    files = [write("a.csp", "2\n0 1 (<)\n1 2 (<)\n."), write("b.csv", "from,rel,to\n2,<,0")]
    [record] = cli("solve", "-c", "pa", "--merge", "--json", *files[::step]).records
    assert (record["status"], record["variables"]) == ("inconsistent", 3)


def test_facts_in_a_csp_file_are_about_the_measured_rows(write):
    spans, facts = write("a.csv", "name,start,end\n0,1,2\n1,3,4"), write("a.csp", "1\n0 1 (>)\n.")
    assert qcalc.solve(qcalc.qualify(spans, facts=facts)).status == "inconsistent"


def test_codes_that_lost_their_zeros_get_a_warning(cli, write):
    files = [write("a.qcn", "calculus pa\n01001 < a"), write("b.qcn", "calculus pa\na < 1001")]
    assert "01001 and 1001 differ only by leading zeros" in cli("solve", "--merge", *files).err
