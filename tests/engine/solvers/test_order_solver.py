"""What the solver keeps from one call to the next never changes an answer."""

import oracle
import pytest
from helpers import network_of, succeeded
from hypothesis import given, settings
from strategies import networks, seeds

import qcalc
from qcalc.engine import solvers
from qcalc.engine.dispatch import SOLVE
from qcalc.engine.methods import learn
from qcalc.engine.options import Options
from qcalc.engine.run import Run, Stopped
from qcalc.engine.solvers.order import OrderSolver
from qcalc.model.network import as_network, statements_of


def holds(statements):
    answer = SOLVE.answer(statements, Options(statements.calculus.split()), Run(), learn.METHOD)
    return answer.status != "inconsistent"


@settings(max_examples=15)
@given(seeds)
def test_many_calls_with_changing_assumptions(random):
    seed = random.randrange(1000)
    every = statements_of(next(qcalc.generate("allen", 30, 22, 8, seed=seed)))
    order = random.sample(range(len(every)), len(every))
    solver, lasting, run = OrderSolver(every.like(), Run()), every.like(), Run()
    for _ in range(25):
        added = every.select([order.pop() for _ in range(random.choice([0, 0, 10]))])
        solver.add(added)
        lasting += added
        assumed = every.select(random.choices(order, k=random.choice([3, 40, 300])))
        is_solved = solver.solve(run, assumed)
        assert is_solved == holds(lasting + assumed)
        if is_solved:
            qcalc.verify_scenario(as_network(lasting + assumed), as_network(solver.model(run)))
        else:
            assert not holds(lasting + assumed.select(solver.core(run)))


def test_cores_hold_after_clauses_were_dropped():
    for network in qcalc.generate("allen", 100, 10.3, count=100):
        every, run = statements_of(network), Run(max_nodes=15_000)
        solver = OrderSolver(every.like(), run)
        try:
            is_long = not solver.solve(run, every) and run.stats["dropped_clauses"]
        except Stopped:
            continue
        if is_long:
            core = every.select(solver.core(run))
            assert len(core) < len(every)
            assert qcalc.solve(as_network(core), method="order").status == "inconsistent"
            return
    pytest.fail("no refutation was long enough")


def test_a_limit_leaves_the_solver_fit():
    every = statements_of(next(qcalc.generate("allen", 60, 10)))
    solver = OrderSolver(every.like(), Run())
    for limited in (Run(timeout=0.001), Run(max_nodes=2)):
        with pytest.raises(Stopped):
            while True:
                solver.solve(limited, every.select(range(100)))
        assert solver.solve(Run(), every) == holds(every)


@settings(max_examples=80)
@given(networks(["pa", "allen", "point_interval", "cardinal"], most=4))
def test_minimal_labels_and_conflicts_are_the_oracles(network):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solvers, "order_suits", lambda stated: True)
        patch.setattr("qcalc.analysis.entailment.witnesses.is_distributive", lambda stated: False)
        minimal, conflict = qcalc.minimal(network), qcalc.explain(network).network
    assert succeeded(minimal) == oracle.satisfiable(network) == (conflict is None)
    if conflict is not None:
        assert not oracle.satisfiable(conflict)
        return
    expected = qcalc.minimal(network).network
    assert list(minimal.network) == list(expected)


def test_a_model_keeps_the_wanted_labels_that_fit():
    network = network_of("allen", "a < > b", "b d c", "c < = > d", "e = e")
    lasting = statements_of(network)
    solver, run = OrderSolver(lasting, Run()), Run()
    assert solver.solve(run)
    for name in ("<", "=", ">"):
        wanted = lasting.with_pairs([(2, 3, network.calculus[name].mask)])
        [mask] = solver.model_labels(wanted, run).masks()
        assert mask.bit_count() == 1 and mask & network["c", "d"].mask
    for name in ("<", "o", "di"):  # nothing links these two
        wanted = lasting.with_pairs([(0, 4, network.calculus[name].mask)])
        assert list(solver.model_labels(wanted, run).masks()) == list(wanted.masks())


def test_hard_questions_go_by_end_points():
    hard = statements_of(next(qcalc.generate("allen", 40, 8)))
    assert isinstance(solvers.solver_for(hard, Run()), OrderSolver)
    assert isinstance(solvers.solver_for(hard.like(), Run(), asked=hard), OrderSolver)
    plain = statements_of(next(qcalc.generate("allen", 40, 8, 1)))
    assert not isinstance(solvers.solver_for(plain, Run()), OrderSolver)
