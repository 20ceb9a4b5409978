import pickle

import pytest
from helpers import network_of

import qcalc
from qcalc import QcalcError

rcc8, allen = qcalc.load_calculus("rcc8"), qcalc.load_calculus("allen")


def test_operators():
    assert repr(rcc8["TPP"] @ rcc8["EC"]) == "{DC, EC}"
    assert rcc8["DC"] | rcc8["EC"] == rcc8["DC EC"]
    assert rcc8["DC EC"] & rcc8["EC PO"] == rcc8["EC"]
    assert ~rcc8["DC EC PO TPP NTPP"] == rcc8["TPPI NTPPI EQ"]
    assert rcc8["TPP EC"].converse == rcc8["TPPI EC"]
    assert rcc8["DC"] <= rcc8["DC"] < rcc8["DC EC"]
    assert not rcc8["DC"] < rcc8["DC"] and not rcc8["DC PO"] <= rcc8["DC EC"]
    assert "DC" in rcc8["DC EC"] and "PO" not in rcc8["DC EC"]
    assert not rcc8[""] and len(rcc8["*"]) == 8


@pytest.mark.parametrize(
    ("calculus", "spelling", "names"),
    [
        ("pa", "lt", "<"),
        ("pa", "Before", "<"),
        ("rcc8", "TPPi", "TPPI"),
        ("rcc8", "tpp-1", "TPPI"),
        ("rcc8", "{DC, EC}", "DC EC"),
        ("rcc8", "( dc,ec )", "DC EC"),
        ("allen", "b bi p eq", "< > ="),
        ("allen", "MET-BY", "mi"),
    ],
)
def test_spellings(calculus, spelling, names):
    assert list(qcalc.load_calculus(calculus)[spelling]) == names.split()


def test_relations_of_two_calculi_do_not_mix():
    with pytest.raises(QcalcError, match="another calculus"):
        rcc8["DC"] | allen["<"]
    assert rcc8["DC"] != allen["<"]


def test_values_are_immutable():
    result = qcalc.solve(network_of("pa", "a < b"))
    for value, field in [(rcc8, "name"), (rcc8["DC"], "mask"), (result, "status")]:
        with pytest.raises(AttributeError):
            setattr(value, field, None)


def test_a_result_has_no_truth_value():
    with pytest.raises(TypeError, match="status"):
        bool(qcalc.solve(network_of("pa", "a < b")))


def test_a_second_statement_intersects_in_either_direction():
    network = network_of("rcc8", "a TPP NTPP EQ b")
    assert network["b", "a"] == rcc8["TPPI NTPPI EQ"]
    network.add("b", "TPPI DC", "a")
    assert network["a", "b"] == rcc8["TPP"]
    assert network["a", "a"] == rcc8.identity
    assert len(network) == 2


def test_any_hashable_is_a_variable():
    network = qcalc.Network(rcc8)
    network.add((1, 2), "DC", None)
    network.add(1, "EC", "1")
    assert network.variables == [(1, 2), None, 1, "1"]
    assert network[None, 1] == rcc8.universal
    with pytest.raises(QcalcError, match="no variable 'x'"):
        network["x", 1]


def test_numbered_variables_answer_to_their_spelling():
    network = qcalc.Network(rcc8, range(3))
    network.add("0", "DC", 2)
    assert network[0, "2"] == rcc8["DC"] and len(network.variables) == 3


def test_a_bad_label_adds_nothing():
    network = qcalc.Network(rcc8)
    with pytest.raises(QcalcError, match=r"no relation 'NTTP'; did you mean 'NTPP'\?"):
        network.add("a", "DC NTTP", "b")
    assert not network.variables and not len(network)


def test_results_pickle():
    result = pickle.loads(pickle.dumps(qcalc.close(network_of("rcc8", "a TPP b", "b DC c"))))
    assert result.network["a", "c"] == rcc8["DC"]


def test_errors_pickle_with_their_place():
    assert str(pickle.loads(pickle.dumps(QcalcError("bad", "f", 2, 3)))) == "f:2:3: bad"
