import pytest
from helpers import holds, succeeded
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import LAWLESS, random_label, seeds

import qcalc
from qcalc import QcalcError, Status


@settings(max_examples=60)
@given(st.sampled_from(["pa", "rcc8", "allen", "rcc8_qs", *LAWLESS[:6]]), seeds)
def test_the_incremental_reasoner_answers_as_a_fresh_one(calculus, random):
    calculus = qcalc.load_calculus(calculus)
    reasoner, frames = qcalc.Reasoner(calculus), [[]]
    most = 5 if calculus in LAWLESS else random.choice([5, 8, 40])
    for _ in range(60):
        step = random.random()
        if step < 0.15:
            reasoner.push()
            frames.append([])
        elif step < 0.3 and len(frames) > 1:
            reasoner.pop()
            frames.pop()
        else:
            u, v = random.sample(range(most), 2)
            frames[-1].append((u, calculus[random_label(calculus, random, 0.4)], v))
            reasoner.add(*frames[-1][-1])
        network = reasoner.network
        assert [(c.source, c.relation, c.target) for c in network] == [s for f in frames for s in f]
        result = reasoner.solve(scenario=step > 0.9)
        assert succeeded(result) == holds(network)
        if result.network is not None:
            qcalc.verify_scenario(network, result.network)
            assert reasoner.query(u, v).network[u, v] == qcalc.query(network, u, v).network[u, v]


def test_the_reasoner_keeps_its_work():
    reasoner = qcalc.Reasoner(next(qcalc.generate("allen", 60, 9, model="S")))
    first = reasoner.solve()
    reasoner.push()
    reasoner.add(0, "", 1)
    assert reasoner.solve().status is Status.INCONSISTENT
    reasoner.pop()
    again = reasoner.solve()
    assert again.status is Status.CONSISTENT and again.stats["revisions"] < first.stats["revisions"]
    with pytest.raises(QcalcError, match="without a matching push"):
        reasoner.pop()
