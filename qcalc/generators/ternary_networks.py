"""Random networks of a ternary calculus."""

from math import comb
from random import Random

from qcalc.algebra.masks import bits
from qcalc.engine.cube import CubeLayout
from qcalc.engine.run import Run, Stopped
from qcalc.errors import QcalcError
from qcalc.generators.label_models import NODES_PER_PAIR, Draft, quick_scenario
from qcalc.model.statements import Statements
from qcalc.model.store import Statement
from qcalc.model.triple_store import Corners

TERNARY_MODELS = ("A", "S")


def ternary_statements(empty: Statements, model: str, degree: float, draft: Draft) -> Statements:
    """`degree` is the mean number of statements that mention a variable."""
    triples = _random_triples(draft.variables, degree, draft.random)
    if model == "S":
        try:
            bases = _of_a_scenario(empty, _plant(empty, triples, draft.random))
        except Stopped as stop:
            raise QcalcError(f"cannot plant a scenario: {stop}") from None
        masks = [draft.label_around(base) for base in bases]
    else:
        masks = [draft.any_label() for _ in triples]
    return empty.like(map(Statement, triples, masks))


def _random_triples(variables: int, degree: float, random: Random) -> list[Corners]:
    wanted = min(round(variables * degree / 3), comb(variables, 3))
    triples: set[Corners] = set()
    while len(triples) < wanted:
        a, b, c = sorted(random.sample(range(variables), 3))
        triples.add((a, b, c))
    return sorted(triples)


def _plant(empty: Statements, triples: list[Corners], random: Random) -> list[Statement]:
    """A base relation for each triple, among those that closure still allows.

    Heavy ones are likelier. Otherwise those that say two points coincide would soon merge most
    variables into one.
    """
    run = Run()
    layout = CubeLayout(empty, run)
    cube = layout.cube
    cube.close(run.check)
    weights = empty.calculus.weights
    planted = {}
    for corners in random.sample(triples, len(triples)):
        a, b, c = corners
        [label] = layout.labels([corners])
        choices = sorted(bits(label), key=lambda r: random.expovariate(weights[r] ** 2)) or [0]
        mark = cube.mark()
        for base in choices:
            planted[corners] = 1 << base  # the last stays, even if none fits
            if cube.assume(a, b, c, layout.kernel.pack(1 << base), run.check):
                break
            cube.undo(mark)
    return [Statement(corners, planted[corners]) for corners in triples]


def _of_a_scenario(empty: Statements, planted: list[Statement]) -> list[int]:
    """Closure proves nothing, so as much of the planting is kept as a scenario is found for."""
    n = len(empty.variables)
    kept = planted
    while True:
        scenario = quick_scenario(empty.like(kept), n**3 + NODES_PER_PAIR * n**2)
        if scenario is not None:
            return [scenario.label(corners).bit_length() - 1 for corners, _ in planted]
        if not kept:
            raise QcalcError(f"found no scenario of {n} variables in {empty.calculus.name}")
        kept = kept[1::2]
