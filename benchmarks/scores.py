"""Choosing from scores, and the repairs that share its search."""

import sys
from itertools import combinations
from math import isclose
from pathlib import Path
from random import Random
from statistics import median
from typing import Any

import smt_peer
from drawn_intervals import random_intervals, relation_between
from drawn_scores import scored_networks
from harness import Bench, expect

import qcalc

NETWORKS = 3
LIMIT = 10  # seconds
START_UP = 2  # seconds of that limit, for reading 100,000 scores and printing a choice
REDRAWN = 0.25  # the share of labels, for `repair`


def best(bench: Bench) -> None:
    from plain_program import decode

    networks = list(scored_networks("allen", 25, NETWORKS, bench.seed))
    qcalc.best(networks[0])  # start-up is left out on both sides
    ours = theirs = 0.0
    for network in networks:
        choices = [qcalc.best(network) for _ in range(bench.repeat)]
        total, seconds = decode(network)
        if not isclose(total, choices[0].score or 0):
            sys.exit(f"WRONG ANSWER: {choices[0].score}, but the plain program has {total}")
        ours += median(choice.seconds for choice in choices)
        theirs += seconds
    what = f"25 intervals, {ours:.2f} s against {theirs:.1f} s by the plain program"
    bench.at_least(what, theirs / ours, 20)
    for calculus, events in [("allen", 60), ("pa", 40)]:
        job = bench.qcalc("best", _file(bench, calculus, events, NETWORKS), "--timeout", 6 * LIMIT)
        runs = [job().records for _ in range(bench.repeat)]
        for records in zip(*runs, strict=True):
            _check_with_numbers(records[0])
            expect("the proof", str(all(record["optimal"] for record in records)), "True")
            seconds = median(record["seconds"] for record in records)
            bench.at_most(f"proving the best of {events} events in {calculus}", seconds, LIMIT)


def best_of_many(bench: Bench) -> None:
    for calculus in ("allen", "pa"):
        path = _file(bench, calculus, 200, 1)
        [run] = bench.medians(bench.qcalc("best", path, "--timeout", LIMIT - START_UP))
        expect("200 events", run.verdicts, "1")
        [record] = run.records
        _check_with_numbers(record)
        below = f"{record['score']:.1f} is {record['gap'] / record['bound']:.2%} below its bound"
        bench.at_most(f"a choice for 200 events in {calculus}; {below}", run.seconds, LIMIT)


def _file(bench: Bench, calculus: str, events: int, count: int) -> Path:
    networks = scored_networks(calculus, events, count, bench.seed)
    name = f"scores-{calculus}-{events}.csv"
    return bench.file(name, lambda path: qcalc.write_networks(path, networks))


def _check_with_numbers(record: dict[str, Any]) -> None:
    """Points count as intervals that are equal or apart."""
    choice = qcalc.Network(qcalc.load_calculus("allen"))
    for source, target, label in record["constraints"]:
        choice.add(source, label, target)
    values = qcalc.realize(choice).values
    for source, target, [name] in record["constraints"]:
        if not values or not all(smt_peer.conditions(name, values[source], values[target])):
            sys.exit(f"WRONG ANSWER: the choice for {record['name']} has no solution")


def repair(bench: Bench) -> None:
    random = Random(bench.seed)
    intervals = random_intervals(30, random)
    network = qcalc.Network(qcalc.load_calculus("allen"))
    wrong = 0
    for (u, first), (v, second) in combinations(enumerate(intervals), 2):
        true = relation_between(first, second)
        is_redrawn = random.random() < REDRAWN
        stated = random.choice(network.calculus.base_relations) if is_redrawn else true
        network.add(u, stated, v)
        wrong += stated != true
    path = bench.write("redrawn", [network])
    [run] = bench.medians(bench.qcalc("repair", "-c", "allen", path, "--timeout", LIMIT))
    expect("the repair", run.verdicts, "0")
    dropped = run.records[0]["weight"]
    if dropped > wrong:
        sys.exit(f"WRONG ANSWER: a repair drops {dropped:g} statements, and only {wrong} are wrong")
    bench.at_most(f"proving a repair of {dropped:g}, with {wrong} labels wrong", run.seconds, LIMIT)
