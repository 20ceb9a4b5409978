import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import pytest

import qcalc


def test_pickles_are_compact():
    block = qcalc.load_calculus("block")
    assert len(pickle.dumps(block)) < 200 and pickle.loads(pickle.dumps(block)) is block
    mine = qcalc.combine(qcalc.load_calculus("allen"), qcalc.load_calculus("pa"))
    assert pickle.loads(pickle.dumps(mine)) == mine
    [network] = qcalc.generate("rcc8", 2000, 10)
    network[0, 1]  # builds an index, which must stay behind
    assert len(pickle.dumps(network)) < 10 * len(network)


@pytest.mark.parametrize("processes", [False, True], ids=["threads", "processes"])
def test_batches_and_parts_on_an_executor(processes):
    networks = list(qcalc.generate("rcc8", 20, 9, count=12))
    pool = ProcessPoolExecutor(2, get_context("spawn")) if processes else ThreadPoolExecutor(2)
    with pool:
        found = [result.status for result in pool.map(qcalc.solve, networks)]
        in_parts = [
            qcalc.solve(n, method="partition", parts=3, executor=pool).status for n in networks
        ]
    assert found == in_parts == [qcalc.solve(network).status for network in networks]
    assert len(set(found)) == 2
