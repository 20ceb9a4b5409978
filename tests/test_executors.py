import json
import os
import pickle
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import pytest
from distributed import Client, LocalCluster
from helpers import network_of

import qcalc
from qcalc import Status


def ring(length):
    return network_of("rcc8", *(f"{u} NTPP {(u + 1) % length}" for u in range(length)))


@pytest.fixture(scope="module")
def cluster():
    settings = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", scheduler_port=0, **settings) as cluster:
        yield cluster


def test_pickles_are_compact():
    block = qcalc.load_calculus("block")
    assert len(pickle.dumps(block)) < 100 and pickle.loads(pickle.dumps(block)) is block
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


def test_parts_on_a_cluster(cli, cluster):
    qcalc.write_networks("ring.qcn", ring(300))
    address = cluster.scheduler_address
    outcome = cli(
        "solve", "ring.qcn", "--method", "partition", "--parts", 6, "--cluster", address, "--json"
    )
    assert [(r["status"], r["stats"]["parts"]) for r in outcome.records] == [
        (Status.INCONSISTENT, 6)
    ]


def test_a_killed_worker_loses_no_verdict(write, cluster):
    networks = list(qcalc.generate("allen", 50, 10, count=150))
    qcalc.write_networks("many.qcn", networks)
    command = [
        sys.executable,
        "-m",
        "qcalc",
        "solve",
        "many.qcn",
        "--json",
        "--method",
        "backtrack",
    ]
    with (
        Client(cluster, set_as_default=False) as client,
        subprocess.Popen(
            [*command, "--cluster", cluster.scheduler_address], stdout=subprocess.PIPE
        ) as process,
    ):
        worker, pid = next(iter(client.run(os.getpid).items()))
        # Frozen first, so that it is certain to die with work in hand.
        lines = [process.stdout.readline()]
        os.kill(pid, signal.SIGSTOP)
        while not client.processing()[worker] and process.poll() is None:
            time.sleep(0.05)
        assert process.poll() is None
        os.kill(pid, signal.SIGKILL)
        lines += process.stdout.readlines()
    found = [(record["name"], record["status"]) for record in map(json.loads, lines)]
    assert found == [(network.name, qcalc.solve(network).status) for network in networks]


def test_a_missing_extra_says_what_to_install(cli, write, monkeypatch):
    monkeypatch.setitem(sys.modules, "pymetis", None)
    outcome = cli("solve", write("a.qcn", "calculus pa\na < b"), "--method", "partition")
    assert outcome.code == 2 and outcome.err.endswith('pip install ".[partition]"\n')
