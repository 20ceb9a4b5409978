import pytest
from helpers import network_of, verdict, with_packed
from hypothesis import given, settings
from strategies import hard_networks, random_calculus, random_label, seeds

import qcalc
from qcalc.algebra.calculus import definition_of
from qcalc.engine.methods import learn
from qcalc.engine.run import Run
from qcalc.kernel import kernel_for, native
from qcalc.model.network import statements_of


@pytest.mark.parametrize("model", [("rcc8", 70, 14.3, 4, "H"), ("allen", 55, 10, 6.5, "A")])
def test_long_searches_agree(model, monkeypatch):
    monkeypatch.setattr(learn, "SOLO_NODES", -250)  # so that the rivals start
    found = list(qcalc.generate(*model[:4], model=model[4], count=20))
    expected = [verdict(network, {"method": "backtrack"}) for network in found]
    assert len(set(expected)) == 2
    for options in ({"threads": 1}, {"threads": 4, "scenario": True}):
        assert [verdict(network, options) for network in found] == expected


def test_a_search_long_enough_to_drop_clauses_finds_a_scenario():
    for network in qcalc.generate("allen", 90, 10.3, count=500):
        result = qcalc.solve(network, scenario=True, max_nodes=15_000)
        if result.network is not None and result.stats.get("dropped_clauses"):
            break
    assert result.stats["dropped_clauses"]
    qcalc.verify_scenario(network, result.network)


def test_clauses_are_dropped_under_assumptions_too():
    reasoner = qcalc.Reasoner(qcalc.load_calculus("allen"))
    drops = 0
    for network in qcalc.generate("allen", 35, 10.3, count=2000):
        reasoner.push()
        for c in network:
            reasoner.add(c.source, c.relation, c.target)
        result = reasoner.solve()
        reasoner.pop()
        assert result.status == qcalc.solve(network).status
        drops += result.stats.get("dropped_clauses", 0) > 0
        if drops == 2:
            break
    assert drops == 2


def test_each_learnt_clause_is_checked_in_the_debug_mode(monkeypatch):
    checked, check = [], learn.check_clause
    monkeypatch.setenv("QCALC_CHECK_CLAUSES", "1")
    monkeypatch.setattr(learn, "check_clause", lambda *both: checked.append(check(*both)))
    found = [
        *qcalc.generate("rcc8", 30, 11, model="H", count=10),
        *qcalc.generate("allen", 22, 9, count=20),
    ]
    found += qcalc.generate(random_calculus(20, 0, 0.75), 6, 4, count=3)
    conflicts = sum(qcalc.solve(network).stats["conflicts"] for network in found)
    assert conflicts == len(checked) > 50


def test_the_debug_mode_rejects_a_wrong_clause():
    network = network_of("pa", "a < = b")
    with pytest.raises(AssertionError, match="does not follow"):
        learn.check_clause(statements_of(network), statements_of(network).packed.like([(0, 1, 1)]))


@settings(max_examples=80)
@given(hard_networks(), seeds)
def test_the_learner_takes_assumptions_and_new_constraints(network, random):
    calculus, constraints = network.calculus, list(statements_of(network).packed)
    kernel, packed = kernel_for(definition_of(calculus)), statements_of(network).packed.like
    split, closure = (
        kernel.split(definition_of(calculus).split()),
        kernel.matrix(len(network.variables), Run().check),
    )
    agenda = kernel.agenda(closure)
    learner, lasting = kernel.learner(agenda), []

    def satisfiable(triples):
        return verdict(with_packed(network, packed(triples)), {"method": "backtrack"})

    while constraints:
        added, constraints = constraints[:15], constraints[15:]
        learner.reset()
        closure.add(packed(added))
        agenda.settle(split, packed(added), 0)
        lasting += added
        assumed = random.sample(constraints, random.randint(0, len(constraints)))
        u, v = random.choices(range(len(network.variables)), k=2)
        assumed.append((u, v, calculus[random_label(calculus, random, 0.3)].mask))
        learner.assume(split, packed(assumed))
        solved = learner.run(Run().check, 10**9) is native.Outcome.SOLVED
        assert solved == satisfiable(lasting + assumed)
        assert solved or not satisfiable(lasting + [assumed[i] for i in learner.core])
