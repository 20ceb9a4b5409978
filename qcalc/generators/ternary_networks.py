"""Random networks of a ternary calculus."""

from math import comb
from random import Random

from qcalc.algebra.masks import bits
from qcalc.engine.cube import CubeLayout
from qcalc.engine.run import Run
from qcalc.generators.label_models import NODES_PER_PAIR, LabelSampler, bases_in_scenario
from qcalc.model.statements import Statements
from qcalc.model.store import Statement
from qcalc.model.triple_store import Corners

TERNARY_MODELS = ("A", "S")


def ternary_statements(sampler: LabelSampler, model: str, degree: float) -> Statements:
    """Draw a network in which a variable is in `degree` statements on average."""
    empty = sampler.empty
    n = len(empty.variables)
    triples = _random_triples(n, degree, sampler.random)
    if model == "S":
        planted = _plant(empty, triples, sampler.random)
        bases = bases_in_scenario(empty, planted, n**3 + NODES_PER_PAIR * n**2)
        masks = [sampler.label_around(base) for base in bases]
    else:
        masks = [sampler.any_label() for _ in triples]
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

    Heavy relations are likelier. Otherwise those that say two points coincide would soon merge
    most variables into one.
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
