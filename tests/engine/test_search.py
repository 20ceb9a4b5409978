import oracle
import pytest
from helpers import changed_calculus, network_of, succeeded
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import hard_networks, networks, random_calculus, seeds

import qcalc
from qcalc import QcalcError, Status
from qcalc.model.network import statements_of


def solve_checked(network, **options):
    """The verdict, which must be the same with a scenario, and that must be one."""
    plain, shown = qcalc.solve(network, **options), qcalc.solve(network, scenario=True, **options)
    assert plain.status is shown.status and plain.network is None
    if succeeded(shown):
        qcalc.verify_scenario(network, shown.network)
    return succeeded(shown)


@settings(max_examples=300)
@given(networks(), st.data())
def test_search_agrees_with_the_oracle(network, data):
    split = data.draw(st.sampled_from([*network.calculus.splits, "base"]))
    assert solve_checked(network, split=split) == oracle.satisfiable(network)


@settings(max_examples=60)
@given(hard_networks())
def test_split_sets_agree_on_hard_networks(network):
    assert len({solve_checked(network, split=split) for split in network.calculus.splits}) == 1


@settings(max_examples=200)
@given(
    networks(
        [random_calculus(size, seed, 0.75) for size in (3, 5, 20) for seed in range(4)], 5, False
    )
)
def test_lawless_calculi_get_the_oracles_verdict_and_no_promise(network):
    assert solve_checked(network) == oracle.satisfiable(network)
    assert qcalc.solve(network).status is not Status.CONSISTENT


@given(hard_networks() | networks(), seeds)
def test_verdicts_survive_renaming_reordering_and_reversal(network, random):
    n = len(network.variables)
    names = [f"v{i}" for i in random.sample(range(n), n)]
    twin = qcalc.Network(network.calculus)
    for c in random.sample(list(network), len(network)):
        if random.random() < 0.5:
            twin.add(names[c.source], c.relation, names[c.target])
        else:
            twin.add(names[c.target], c.relation.converse, names[c.source])
    assert qcalc.solve(twin).status is qcalc.solve(network).status
    assert qcalc.close(twin).status is qcalc.close(network).status


@pytest.mark.parametrize("ask", [qcalc.solve, qcalc.close])
@pytest.mark.parametrize(
    ("statement", "status"),
    [
        ("x during x", Status.INCONSISTENT),
        ("x y", Status.INCONSISTENT),
        ("x d = x", Status.CONSISTENT),
    ],
)
def test_loops_and_empty_labels(ask, statement, status):
    assert ask(network_of("allen", statement)).status is status


def test_a_network_without_variables_is_consistent():
    assert qcalc.solve(network_of("allen"), scenario=True).status is Status.CONSISTENT


def test_without_promises_success_is_closed():
    silent = changed_calculus(qcalc.load_calculus("rcc8"), promises=())
    network = network_of(silent, "a TPP b", "b DC c")
    assert qcalc.solve(network).status is qcalc.close(network).status is Status.CLOSED


def test_a_closed_network_without_a_solution():
    network = network_of(
        "allen", "d o a", "d s m b", "d s m c", "a d di b", "a d di c", "b f fi c"
    )  # Allen 1983, figure 5
    assert qcalc.close(network).status is Status.CLOSED
    assert qcalc.solve(network).status is Status.INCONSISTENT


def test_limits_give_unknown_and_runs_repeat():
    [network] = qcalc.generate("rcc8", 200, 17, 4, model="H")
    before = statements_of(network).packed
    first, second = (qcalc.solve(network, max_nodes=500) for _ in range(2))
    assert (first.status, first.reason, first.stats["nodes"]) == (Status.UNKNOWN, "node limit", 500)
    assert first.stats == second.stats
    assert qcalc.solve(network, timeout=0.01).reason == "time limit"
    assert statements_of(network).packed == before


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"split": "NP8"}, "no split set"),
        ({"split": "H9"}, "no set 'H9'"),
        ({"method": "guess"}, "no method for solve 'guess'"),
        ({"timeout": -1}, "time limit"),
        ({"max_nodes": 0}, "node limit"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(QcalcError, match=cause):
        qcalc.solve(network_of("rcc8", "a DC b"), **options)


def test_the_nodes_that_complete_a_scenario_are_counted():
    network = qcalc.Network(qcalc.load_calculus("rcc8"), range(6))
    stats = qcalc.solve(network, scenario=True).stats
    assert (stats["nodes"], stats["scenario_nodes"] > 5) == (1, True)
