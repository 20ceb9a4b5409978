"""An independent check of scenarios. It shares no code with the engines, and is kept plain."""

from functools import cache
from heapq import heappop, heappush
from itertools import permutations

from qcalc.algebra.calculus import Relation
from qcalc.algebra.masks import has
from qcalc.check.ternary_scenario import verify_triples
from qcalc.errors import QcalcError
from qcalc.model.network import Network, calculus_of, statements_of
from qcalc.model.preparation import prepare

# The base relation from each variable to each other one that the scenario relates it to.
Rows = list[dict[int, int]]


def verify_scenario(network: Network, scenario: Network) -> None:
    """Check that one network is a closed scenario of another.

    Args:
        network: The statements that must hold.
        scenario: A base relation for every pair of its variables, or every triple, and a sort for
            each if there are sorts. In a calculus with patchwork it may leave pairs open, if the
            fixed ones form a chordal graph.

    Raises:
        QcalcError: If it is no such scenario. The message says why.

    Example:
        >>> [rooms] = qcalc.read_networks("examples/rooms.qcn")
        >>> qcalc.verify_scenario(rooms, qcalc.solve(rooms, scenario=True).network)
        >>> qcalc.verify_scenario(rooms, rooms)
        Traceback (most recent call last):
        qcalc.errors.QcalcError: the scenario has {TPP, NTPP} from 'kitchen' to 'house'
    """
    network = prepare(network, "verify_scenario")
    scenario = prepare(scenario, "verify_scenario")
    same_variables = len(scenario.variables) == len(network.variables) and all(
        variable in scenario.variables for variable in network.variables
    )
    if scenario.calculus != network.calculus or not same_variables:
        raise QcalcError("the scenario has another calculus or other variables than the network")
    calculus = calculus_of(network)
    if calculus.arity == 3:
        verify_triples(scenario)
        _verify_statements(network, scenario)
        return
    rows = _base_relations(scenario)
    fixes_every_pair = all(len(row) == len(rows) - 1 for row in rows)
    if calculus.algebra.size == 1:
        # No pair needs stating, and one triangle stands for all.
        fixes_every_pair = True
        for u, v in permutations(range(min(3, len(rows))), 2):
            rows[u][v] = 0
    if not fixes_every_pair and not (calculus.promised("patchwork") and _is_chordal(rows)):
        raise QcalcError("the scenario leaves pairs open that cannot be shown to have a relation")
    _verify_statements(network, scenario)
    if calculus.sorts:
        _add_sorts(scenario, rows)
    _verify_triangles(scenario, rows)


def _verify_statements(network: Network, scenario: Network) -> None:
    for constraint in network:
        fixed = scenario[constraint.variables]
        if not fixed or not fixed <= constraint.relation:
            message = f"the scenario has {fixed}, which breaks {constraint}"
            raise QcalcError(message, constraint.file, constraint.line)


def _base_relations(scenario: Network) -> Rows:
    algebra = calculus_of(scenario).algebra
    names = scenario.variables
    rows: Rows = [{} for _ in names]
    for (u, v), mask in statements_of(scenario).labels_by_pair().items():
        if u == v:
            if not mask & algebra.identity:
                raise _label_error(scenario, u, v, mask)
        elif algebra.has_single_converses:
            rows[u][v] = _only_base(scenario, u, v, mask)
            rows[v][u] = algebra.converses[rows[u][v]]
        else:
            for x, y in ((u, v), (v, u)):
                rows[x][y] = _only_base(scenario, x, y, scenario[names[x], names[y]].mask)
            for x, y in ((u, v), (v, u)):
                if not has(algebra.converse(1 << rows[x][y]), rows[y][x]):
                    pair = f"{names[x]!r} and {names[y]!r}"
                    raise QcalcError(f"the scenario breaks the converses between {pair}")
    return rows


def _add_sorts(scenario: Network, rows: Rows) -> None:
    """Add each variable's relation to itself, so that triangles with a repeated corner count."""
    for u, name in enumerate(scenario.variables):
        rows[u][u] = _only_base(scenario, u, u, scenario[name, name].mask)


def _only_base(scenario: Network, u: int, v: int, mask: int) -> int:
    if mask.bit_count() != 1:
        raise _label_error(scenario, u, v, mask)
    return mask.bit_length() - 1


def _label_error(scenario: Network, u: int, v: int, mask: int) -> QcalcError:
    names = scenario.variables
    relation = Relation(calculus_of(scenario), mask)
    return QcalcError(f"the scenario has {relation} from {names[u]!r} to {names[v]!r}")


def _is_chordal(rows: Rows) -> bool:
    """Maximum cardinality search: the visited neighbours of each variable must form a clique."""
    earlier: list[list[int]] = [[] for _ in rows]
    heap = [(0, u) for u in range(len(rows))]
    visited: set[int] = set()
    while heap:
        _, u = heappop(heap)
        if u in visited:
            continue
        visited.add(u)
        if earlier[u]:
            # The latest neighbour's own earlier neighbours form a clique, so only it is tested.
            *others, latest = earlier[u]
            if any(v not in rows[latest] for v in others):
                return False
        for v in rows[u]:
            if v not in visited:
                earlier[v].append(u)
                heappush(heap, (-len(earlier[v]), v))
    return True


def _verify_triangles(scenario: Network, rows: Rows) -> None:
    """Check every triangle (u, v, w), taking together all w to which v has one base relation."""
    entry = cache(calculus_of(scenario).algebra.entry)
    names = scenario.variables
    by_base = list(map(_grouped, rows))
    for u, from_u in enumerate(rows):
        outside: dict[int, set[int]] = {}  # by entry, the corners to which u has something else
        for v, first in from_u.items():
            for second, corners in by_base[v].items():
                allowed = entry(first, second)
                if allowed not in outside:
                    outside[allowed] = {w for w, base in from_u.items() if not has(allowed, base)}
                if broken := corners & outside[allowed]:
                    triangle = f"{names[u]!r}, {names[v]!r} and {names[min(broken)]!r}"
                    raise QcalcError(f"the scenario breaks the composition table on {triangle}")


def _grouped(row: dict[int, int]) -> dict[int, set[int]]:
    groups: dict[int, set[int]] = {}
    for w, base in row.items():
        groups.setdefault(base, set()).add(w)
    return groups
