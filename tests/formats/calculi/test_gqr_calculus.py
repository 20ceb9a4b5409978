import pytest
from helpers import network_of

import qcalc
from qcalc import QcalcError, Status
from qcalc.algebra.calculus import definition_of

GQR_FILES = {
    "two.spec": "# K\xf6hler\ncomp_table_file two/calculus/c\nconverse_file two/calculus/v\n"
    "identity =\ncalculus_size 2\n",
    "two/calculus/c": "= : = :: ( = )\n= : ! :: (!)\n! : = :: ( ! )\n! : ! :: ( = ! )\n",
    "two/calculus/v": "= :: =\n! :: !\n",
    "two/calculus/allalg": "( = )\n( ! )\n( = ! )\n",
}


def write_gqr(write, name=None, old="", new=""):
    for file, text in GQR_FILES.items():
        write(file, (text.replace(old, new) if file == name else text).encode("latin-1"))
    return "two.spec"


def test_gqrs_format(write):
    two = qcalc.load_calculus(write_gqr(write))
    assert two["!"] @ two["!"] == two.universal
    assert two.splits == ("all",)
    assert qcalc.solve(network_of(two, "a = b", "b = c", "a ! c")).status is Status.INCONSISTENT


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("two.spec", "size 2", "size 3", "5: calculus_size is 3, but the converse file has 2"),
        ("two.spec", "calculus/v", "calculus/w", "3: there is no file"),
        ("two/calculus/c", "! : ! :: ( = ! )\n", "", "3: the composition table has no entry for !"),
        ("two/calculus/c", "( = ! )\n", "( =", "4: expected a line"),
        ("two/calculus/c", "(!)", "(?)", "2: the converse file has no relation '?'"),
        ("two/calculus/allalg", "( ! )", "( ? )", "2: the converse file has no relation '?'"),
    ],
)
def test_errors_in_gqrs_format(write, file, old, new, message):
    with pytest.raises(QcalcError) as raised:
        qcalc.load_calculus(write_gqr(write, file, old, new))
    assert str(raised.value).startswith(f"{file}:{message}")


@pytest.mark.parametrize("name", ["pa", "rcc8", "allen", "rcc8_qs"])
def test_calculi_export_to_gqrs_format(cli, name):
    assert "cannot hold promises" in cli("calculus", "export", name, "-o", "out.spec").err
    ours, again = qcalc.load_calculus(name), qcalc.load_calculus("out.spec")
    assert (again.base_relations, definition_of(again).weights) == (
        ours.base_relations,
        definition_of(ours).weights,
    )
    assert list(definition_of(again).algebra.entries()) == list(
        definition_of(ours).algebra.entries()
    )
    assert set(definition_of(again).subset(ours.splits[0])) == set(definition_of(ours).split()) - {
        0
    }


@pytest.mark.filterwarnings("ignore:.*as GQR does")
@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("two.spec", "size 2", "size 02 relations\nauthor someone"),
        ("two/calculus/c", "(!)", "[ ! ]\nThe second row"),
        ("two/calculus/v", "= :: =", "Converses\n= :: ="),
        ("two/calculus/allalg", "( ! )", "2 ( ! );"),
    ],
)
def test_what_gqr_accepts_in_a_calculus(write, file, old, new):
    plain = qcalc.load_calculus(write_gqr(write))
    assert qcalc.load_calculus(write_gqr(write, file, old, new)) == plain
