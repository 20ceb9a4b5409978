import json
import os
import re
import signal
import subprocess
import sys
import time
from subprocess import PIPE

import pytest
from distributed import Client, LocalCluster
from helpers import network_of

import qcalc
from qcalc import Status


def ring(length):
    return network_of("rcc8", *(f"{u} NTPP {(u + 1) % length}" for u in range(length)))


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture(scope="module")
def cluster():
    settings = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(host="127.0.0.1", scheduler_port=0, **settings) as cluster:
        yield cluster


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
    networks = list(qcalc.generate("allen", 30, 9, count=40))
    qcalc.write_networks("many.qcn", networks)
    command = [sys.executable, "-m", "qcalc", "solve", "many.qcn", "--json", "--cluster"]
    with Client(cluster, set_as_default=False) as client:
        # Frozen from the start, it keeps what it is given, and the command cannot end before it.
        worker, pid = next(iter(client.run(os.getpid).items()))
        os.kill(pid, signal.SIGSTOP)
        with subprocess.Popen([*command, cluster.scheduler_address], stdout=PIPE) as process:
            try:
                wait_until(lambda: client.processing()[worker])
            finally:
                os.kill(pid, signal.SIGKILL)
            lines = process.stdout.readlines()
    found = [(record["name"], record["status"]) for record in map(json.loads, lines)]
    assert found == [(network.name, qcalc.solve(network).status) for network in networks]


@pytest.fixture
def endless(write):
    qcalc.write_networks("endless.qcn", qcalc.generate("rcc8", 300, 19, model="H", count=2))
    return "endless.qcn"


def running_tasks(client):
    return sum(client.run(lambda dask_worker: len(dask_worker.active_threads)).values())


def test_ctrl_c_frees_the_workers(endless, cluster):
    command = [sys.executable, "-m", "qcalc", "solve", endless, "--cluster"]
    with (
        Client(cluster, set_as_default=False) as client,
        subprocess.Popen(
            [*command, cluster.scheduler_address],
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as process,
    ):
        wait_until(lambda: running_tasks(client))
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
        wait_until(lambda: not running_tasks(client))


@pytest.fixture
def bare_scheduler():
    """A process with a scheduler and no workers, and its address."""
    program = (
        "import distributed, time\n"
        "cluster = distributed.LocalCluster(host='127.0.0.1', scheduler_port=0, n_workers=0,\n"
        "    dashboard_address='127.0.0.1:0')\n"
        "print(cluster.scheduler_address, flush=True)\n"
        "time.sleep(120)"
    )
    with subprocess.Popen([sys.executable, "-c", program], stdout=PIPE) as process:
        yield process, process.stdout.readline().decode().strip()
        process.kill()


@pytest.mark.parametrize("method", ["auto", "partition"])
def test_a_cluster_without_workers(cli, endless, bare_scheduler, monkeypatch, method):
    monkeypatch.setattr("qcalc.cli.cluster.WORKER_SECONDS", 1)
    outcome = cli("solve", endless, "--method", method, "--cluster", bare_scheduler[1])
    assert outcome.code == 2 and "waiting for one" in outcome.err
    assert "has had no workers" in outcome.err


@pytest.mark.parametrize("fate", [signal.SIGKILL, signal.SIGSTOP])
def test_a_scheduler_that_goes_away(endless, bare_scheduler, fate):
    scheduler, address = bare_scheduler
    program = "import qcalc.cli.cluster as c; c.SCHEDULER_SECONDS = 3; import qcalc.__main__"
    command = [sys.executable, "-c", program, "solve", endless, "--cluster", address]
    with subprocess.Popen(command, stderr=PIPE, text=True) as process:
        try:
            assert "no workers" in process.stderr.readline()
            scheduler.send_signal(fate)
            assert process.wait(60) == 2
        finally:
            process.kill()
        complaint = process.stderr.read()
    assert complaint == f"the cluster at {address} failed: its scheduler is gone\n"


def test_warnings_come_back_from_workers(cli, write, cluster):
    write("a.qcn", "calculus pa\na < b")
    arguments = "solve", "a.qcn", "--method", "sat", "--split", "full"
    here, there = cli(*arguments), cli(*arguments, "--cluster", cluster.scheduler_address)
    assert "no effect" in here.err and there == here


def test_tls_without_certificates(cli, write, cluster):
    address = cluster.scheduler_address.replace("tcp:", "tls:")
    outcome = cli("solve", write("a.qcn", "calculus pa\na < b"), "--cluster", address)
    assert outcome.code == 2 and "TLS needs certificates" in outcome.err


@pytest.mark.parametrize("is_late", [False, True])
@pytest.mark.parametrize(
    ("change", "told"),
    [
        ("sys.modules.update(qcalc=None, **{'qcalc.cli.remote_tasks': None})", "qcalc.*install"),
        ("qcalc.__version__ = '0.0.1'", "has qcalc 0.0.1; install"),
    ],
)
def test_workers_without_our_version_are_named_and_live(
    cli, write, cluster, monkeypatch, change, told, is_late
):
    if is_late:
        monkeypatch.setattr("qcalc.cli.cluster._WatchedExecutor.check_versions", lambda _: None)
    keep = "import sys, qcalc.cli.remote_tasks; sys.kept = dict(sys.modules), qcalc.__version__"
    restore = "import sys; sys.modules.update(sys.kept[0]); import qcalc\n"
    write("a.qcn", "calculus pa\na < b")
    with Client(cluster, set_as_default=False) as client:
        client.wait_for_workers(2)
        before = client.run(os.getpid)
        client.run(lambda: exec(f"{keep}\n{change}"))
        try:
            outcome = cli("solve", "a.qcn", "--cluster", cluster.scheduler_address)
        finally:
            client.run(lambda: exec(f"{restore}qcalc.__version__ = sys.kept[1]"))
        assert client.run(os.getpid) == before
    assert outcome.code == 2 and re.search(f"worker.*{told}", outcome.err)


def test_a_scheduler_of_another_version_is_named(cli, write, bare_scheduler, monkeypatch):
    monkeypatch.setattr(qcalc, "__version__", "99")
    outcome = cli("solve", write("a.qcn", "calculus pa\na < b"), "--cluster", bare_scheduler[1])
    assert outcome.code == 2 and "its scheduler has qcalc" in outcome.err
