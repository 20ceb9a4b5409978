"""Statements as a message refers to them."""

from itertools import islice

from qcalc.model.constraint import Constraint
from qcalc.model.network import Network
from qcalc.model.spelling import spell

_LISTED = 20


def places_of(statements: Network) -> str:
    places = list(map(_place_of, islice(statements, _LISTED)))
    return ", ".join([*places, "..."] if len(statements) > _LISTED else places)


def _place_of(statement: Constraint) -> str:
    origin = statement.name or (statement.line and f"line {statement.line}")
    return f"{spell(statement)} ({origin})" if origin else spell(statement)
