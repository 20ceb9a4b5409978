import pickle
from math import inf

import pytest
from helpers import network_of

import qcalc
from qcalc import QcalcError
from qcalc.model.network import statements_of


def test_from_arrays():
    network = qcalc.Network.from_arrays(
        rcc8, [0, 2], [rcc8["TPP"].mask, 3], [1, 1], variables="abc"
    )
    assert (network["a", "b"], network["c", "b"]) == (rcc8["TPP"], rcc8["DC EC"])
    assert len(qcalc.Network.from_arrays(rcc8, [], [], []).variables) == 0


@pytest.mark.parametrize(
    ("arrays", "cause"),
    [
        (([0, -1], [1, 1], [1, 1]), r"sources\[1\] is -1"),
        (([0], [256], [1]), r"labels\[0\] is 256"),
        (([0], [1], [5]), r"targets\[0\] is 5, which is not from 0 to 2"),
        (([0.5], [1], [1]), "integers"),
        (([0, 1], [1], [1]), "differ in length"),
    ],
)
def test_bad_arrays(arrays, cause):
    with pytest.raises(QcalcError, match=cause):
        qcalc.Network.from_arrays(rcc8, *arrays, variables=3)


rcc8, allen = qcalc.load_calculus("rcc8"), qcalc.load_calculus("allen")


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


def test_loose_and_tight_keep_what_was_noted_of_each_statement():
    topology, size = qcalc.Network(rcc8), qcalc.Network(qcalc.load_calculus("pa"))
    topology.add("a", "TPP", "b", name="deed", fixed=True, line=3)
    size.add("a", ">", "b", weight=2.5)
    tight = qcalc.to_tight(qcalc.load_calculus("rcc8_qs"), topology, size)
    for network in (tight, *qcalc.to_loose(tight)):
        assert [(c.name, c.weight, c.line) for c in network] == [
            ("deed", inf, 3),
            (None, 2.5, None),
        ]


def test_no_attribute_puts_a_network_out_of_step():
    network = network_of("rcc8", "a TPP b")
    for name, value in [("calculus", allen), ("variables", []), ("ignored", [])]:
        with pytest.raises(AttributeError):
            setattr(network, name, value)
    handed_out = statements_of(network).packed
    with pytest.raises(TypeError):
        handed_out.sources[0] = 9
    with pytest.raises(TypeError):
        statements_of(network).labels_by_pair()[0, 1] = 0
    network.add("a", "EC", "c")
    assert (len(handed_out), len(statements_of(network).packed), list(network["a", "b"])) == (
        1,
        2,
        ["TPP"],
    )
