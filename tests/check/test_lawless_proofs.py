"""Proofs in tables that obey no law, and the limits on a proof's size."""

import gzip
from contextlib import suppress
from itertools import product

import oracle
import pytest
from helpers import calculus_from, network_of, succeeded
from hypothesis import given, settings
from strategies import random_label, seeds

import qcalc
from qcalc import QcalcError
from qcalc.algebra.operations import Table
from qcalc.check import proof_files, proof_format
from qcalc.check.refutation import Checker, InvalidStep
from qcalc.model.network import calculus_of


def lawless_network(random):
    """Any base relation may be the identity, and converse mostly undoes itself."""
    size = random.randint(1, 4)
    order = random.sample(range(size), size)
    converses = list(range(size))
    for a, b in zip(order[::2], order[1::2], strict=False):
        if random.random() < 0.7:
            converses[a], converses[b] = b, a
    if random.random() < 0.1:
        converses = random.choices(range(size), k=size)
    density = random.uniform(0.5, 1)
    cells = list(product(range(size), repeat=2))
    table = {cell: sum(1 << c for c in range(size) if random.random() < density) for cell in cells}
    one = random.randrange(size)
    if random.random() < 0.5:
        for b in range(size):
            table[one, b] = table[b, one] = 1 << b
    algebra = Table(1 << one, tuple(converses), tuple(table.values()))
    calculus = calculus_from("lawless", tuple("abcd"[:size]), algebra)
    n = random.randint(1, 4)
    network = qcalc.Network(calculus, range(n))
    for u, v in product(range(n), repeat=2):
        if random.random() < (0.03 if u == v else 0.3):
            network.add(u, random_label(calculus, random, 0.4), v)
    return network


def boldest_steps(network, random):
    """Random steps, of which the checker accepts each, and then any conflict that it sees."""
    corners = range(len(network.variables))
    masks = range(1, network.calculus.universal.mask + 1)
    checker = Checker(network)
    lines = []

    def attempt(keyword, *numbers, last):
        with suppress(InvalidStep):
            getattr(checker, keyword)(*numbers, last)
            lines.append(f"{keyword} {' '.join(map(str, numbers))} {last:x}")
            return True

    for number in range(10):
        u, v = random.choices(corners, k=2)
        mask = random.choice(masks)
        trial = Checker(network)
        with suppress(InvalidStep):
            trial.lemma(number, [(u, v, mask)])
            checker.lemma(number, [(u, v, mask)])
            lines.append(f"lemma {number} {u} {v} {mask:x}")
        for _ in range(30):
            attempt("via", *random.choices(corners, k=3), last=random.choice(masks))
        if not any(attempt("empty", x, last=y) for x, y in product(corners, corners)):
            if lines and any(line.startswith(f"lemma {number} ") for line in lines):
                break
            continue
        attempt("use", u, v, last=number)
        any(attempt("empty", x, last=y) for x, y in product(corners, corners))
    return lines


def refutation(network, steps):
    names = " ".join(network.calculus.base_relations)
    header = f"proof 1\nrelations {names}\nvariables {len(network.variables)}\nrefutation\n"
    return header + "".join(f"{step}\n" for step in steps) + "end\n"


@settings(max_examples=250)
@given(seeds)
def test_proofs_are_sound_and_complete_in_any_table(random):
    network = lawless_network(random)
    steps = boldest_steps(network, random)
    ends = [at + 1 for at, step in enumerate(steps) if step.startswith("empty")]
    is_refuted = any(qcalc.verify(network, refutation(network, steps[:end])) for end in ends)
    converses = calculus_of(network).algebra.converses
    if any(converses[b] != a for a, b in enumerate(converses)):
        assert not is_refuted
        return
    has_solution = oracle.satisfiable(network)
    assert not (is_refuted and has_solution)
    if calculus_of(network).algebra.has_identity or all(c.source != c.target for c in network):
        result = qcalc.solve(network, proof=True)
        verification = qcalc.verify(network, result.proof)
        assert (verification.fault, verification.status) == (None, result.status)
        assert succeeded(result) == has_solution


def test_no_step_narrows_a_variable_with_itself():
    strict = calculus_from("strict", ("<", ">"), Table(1, (1, 0), (1, 3, 3, 2)))
    network = qcalc.Network(strict)
    network.add("a", "<", "b")
    proof = refutation(network, ["lemma 1 0 0 1", "empty 0 0", "use 0 0 1", "empty 0 0"])
    assert qcalc.verify(network, proof).fault == "line 5: a pair has two distinct variables"


@pytest.mark.parametrize("entry, status", [(1, "closed"), (0, "unknown")])
def test_a_single_relation_needs_no_line_but_must_fit_the_table(entry, status):
    network = qcalc.Network(calculus_from("one", ("=",), Table(1, (0,), (entry,))), range(5))
    proof = "proof 1\nrelations =\nvariables 5\nscenario\nend\n"
    assert qcalc.verify(network, proof).status == status


def test_limits_hold_before_any_step_is_checked(write, monkeypatch):
    network = network_of("pa", "a < b")
    malformed = b"nonsense\n"
    write("a.gz", gzip.compress(malformed + b"\n" * 2 * 10**6))
    with pytest.raises(QcalcError, match="more than 30 lines for each of its bytes"):
        qcalc.verify(network, "a.gz")
    monkeypatch.setattr(proof_files, "MAX_BYTES", 1000)
    for data in (malformed * 200, gzip.compress(malformed * 200)):
        with pytest.raises(QcalcError, match=r"the proof has more than \d+ GB"):
            qcalc.verify(network, write("b.proof", data))
    monkeypatch.setattr(proof_format, "MAX_LINE", 30)
    with pytest.raises(QcalcError, match="1: a line is longer than 30 characters"):
        qcalc.verify(network, "#" * 40 + "\n")


def test_huge_numbers_are_false_steps():
    network = network_of("pa", "a < b")
    for step, fault in [
        (f"lemma 1 0 1 {'f' * 10**5}", "more base relations"),
        ("empty 0 9999999999", "no variable number"),
    ]:
        assert fault in qcalc.verify(network, refutation(network, [step])).fault
