"""Weights and scores as exact numbers. Each is the shortest decimal that reads as its float."""

from collections import Counter
from collections.abc import Iterable
from decimal import Decimal, localcontext
from fractions import Fraction
from math import inf

_DIGITS = 1000  # enough for any sum of floats
_PLAIN_PLACES = 21  # on either side of the point, up to which a number needs no exponent


def as_ratio(amount: float) -> tuple[int, int]:
    return Decimal(str(amount)).as_integer_ratio()


def exact(amount: float) -> Fraction:
    return Fraction(*as_ratio(amount))


def total(amounts: Iterable[float]) -> Fraction:
    return sum((count * exact(amount) for amount, count in Counter(amounts).items()), Fraction())


def nearest_float(amount: Fraction) -> float:
    """Infinite beyond the range of floats."""
    try:
        return float(amount)
    except OverflowError:
        return inf if amount > 0 else -inf


def in_digits(amount: Fraction) -> str:
    """A sum of weights or scores, with every digit."""
    with localcontext(prec=_DIGITS):
        number = (Decimal(amount.numerator) / amount.denominator).normalize()
    return f"{number:f}" if abs(number.adjusted()) < _PLAIN_PLACES else f"{number:e}"
