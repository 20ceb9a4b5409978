"""Random calculi, networks and options."""

from functools import cache
from itertools import combinations, product
from math import inf
from random import Random

from helpers import calculus_from
from hypothesis import strategies as st

import qcalc
from qcalc.algebra.calculus import definition_of
from qcalc.algebra.heuristics import Order
from qcalc.algebra.operations import Table
from qcalc.engine.dispatch import SOLVE
from qcalc.engine.needs import meets
from qcalc.engine.options import HEURISTIC

seeds = st.integers(0, 2**32).map(Random)


def random_label(calculus, random, chance):
    names = calculus.base_relations
    return {random.choice(names)} | {name for name in names if random.random() < chance}


@st.composite
def networks(draw, calculi=("pa", "rcc8", "allen"), most=6, loops=True):
    """Small networks, about half of them inconsistent, with repeated and reversed pairs."""
    calculus = qcalc.load_calculus(draw(st.sampled_from(calculi)))
    random = draw(seeds)
    n = random.randint(min(3, most), most) if random.random() < 0.9 else random.randint(1, 2)
    network = qcalc.Network(calculus, range(n))
    density, chance = random.uniform(0.4, 1), random.uniform(0.05, 0.4)
    pairs = [pair for pair in combinations(range(n), 2) if random.random() < density]
    if random.random() < 0.1:
        pairs.append((random.randrange(n), random.randrange(n)))
    for pair in pairs:
        u, v = random.sample(pair, 2)
        if u != v or loops:
            network.add(u, random_label(calculus, random, chance), v)
    return network


@st.composite
def hard_networks(draw):
    """Near the phase transition, where closure alone does not decide."""
    model = draw(
        st.sampled_from(
            [("rcc8", 14, 9, 4, "H"), ("rcc8", 24, 11, 4, "H"), ("allen", 16, 9, 6.5, "H")]
        )
    )
    return next(qcalc.generate(*model[:4], model=model[4], seed=draw(st.integers(0, 10**6))))


@cache
def random_calculus(size, seed=0, density=0.5):
    """A table that obeys no law but that converse is an involution."""
    random = Random(seed)
    converses = [0] + [b + 1 if b % 2 else b - 1 for b in range(1, size)]
    converses[-1] = min(converses[-1], size - 1)
    entries = [
        sum(1 << c for c in range(size) if random.random() < density) for _ in range(size * size)
    ]
    table = Table(1, tuple(converses), tuple(entries))
    return calculus_from(f"random{size}", tuple(f"r{b}" for b in range(size)), table)


AWKWARD = [
    "a b",
    'a"b',
    "a,b",
    "=1+1",
    "'x",
    "'=",
    " pad ",
    "東京",
    "<script>",
    "[bold]",
    "#1",
    "a\nb",
    "x:y",
    "_:b",
    "http://a/b",
]


texts = st.text(st.characters(exclude_categories=["Cc", "Cs"]), min_size=1) | st.sampled_from(
    AWKWARD
)


@st.composite
def named_networks(draw, calculi=("pa", "rcc8", "allen", "rcc8_qs"), most=6):
    plain, names = (
        draw(networks(calculi, most)),
        draw(st.lists(texts, min_size=7, max_size=7, unique=True)),
    )
    network = qcalc.Network(plain.calculus, name=names[6])
    network.add(names[0], "*", names[1])
    for c in plain:
        notes = {
            "name": draw(st.none() | texts),
            "weight": draw(st.sampled_from([1, 1, 0.1, 1234.5, inf])),
        }
        network.add(names[c.source], c.relation, names[c.target], **notes)
    return network


LAWLESS = [random_calculus(size, seed, 0.75) for size in (3, 5, 20) for seed in range(3)]
small = networks(["pa", "rcc8", "allen", "rcc8_qs"], most=4) | networks(LAWLESS[:6], 4, False)


def random_value(option, method, calculus, random):
    """One that fits, as far as the option's declaration tells."""
    if option.choices:
        return random.choice(
            [c for c, needs in option.choices.items() if meets(definition_of(calculus), needs)]
        )
    if option.is_switch:
        return random.random() < 0.5
    if option.counts:
        return random.randint(1, 5)
    if option is HEURISTIC:
        names = [f"{split}/{order}" for split in calculus.splits for order in Order]
        return random.sample(names, 3 if method.name == "portfolio" else 1)
    return option.default


def random_options(network, random, methods=tuple(SOLVE.methods)):
    """Any method that fits the network, with any of its options."""
    calculus = network.calculus
    fitting = [
        name for name in methods if meets(definition_of(calculus), SOLVE.methods[name].needs)
    ]
    if "bipath" in fitting and not all(
        definition_of(calculus).algebra.factorise(c.relation.mask) for c in network
    ):
        fitting.remove("bipath")
    name = random.choice(["auto", *fitting])
    options = {"method": name, "scenario": random.random() < 0.5}
    options["threads"] = random.choice([1, 1, 3])
    method = SOLVE.methods.get(name)
    for option in method.options if method else ():
        if random.random() < 0.8:
            options[option.name] = random_value(option, method, calculus, random)
    if "heuristic" not in options and (method is None or method.splits_labels):
        options["split"] = random.choice([None, *calculus.splits])
    return options


def cycle(random):
    n = random.randint(4, 40)
    return [(u, (u + 1) % n) for u in range(n)] + [
        random.sample(range(n), 2) for _ in range(n // 8)
    ]


def grid(random):
    width, height = random.randint(2, 6), random.randint(2, 6)
    steps = [(0, 1), (1, 0), *([(1, 1)] if random.random() < 0.5 else [])]
    cells = product(range(width), range(height), steps)
    return [((x, y), (x + dx, y + dy)) for x, y, (dx, dy) in cells]


def cliques_at_cut_vertices(random):
    edges, n = [], 1
    for size in (random.randint(1, 5) for _ in range(random.randint(2, 6))):
        edges += combinations([random.randrange(n), *range(n, n + size)], 2)
        n += size
    return edges


@st.composite
def shaped_networks(draw):
    """Labels come from a few relations, so that long chains of them imply something."""
    random = draw(seeds)
    calculus = qcalc.load_calculus(random.choice(["pa", "rcc8", "rcc8", "allen", "rcc5"]))
    pool = [r for r in calculus.sets[random.choice(sorted(calculus.sets))] if r]
    pool += [calculus[random.sample(calculus.base_relations, 2)] for _ in range(len(pool) // 3)]
    pool = random.choices(pool, [len(r) ** -2 for r in pool], k=random.randint(1, 6))
    network = qcalc.Network(calculus)
    for u, v in random.choice([cycle, grid, cliques_at_cut_vertices])(random):
        label = random.choice(pool)
        network.add(u, label.converse if random.random() < 0.05 else label, v)
    return network
