"""When two spellings are the name of one variable."""

import re
from collections.abc import Hashable
from numbers import Integral

LARGEST_EXACT = 2**53  # up to here, a float holds every whole number

_WHOLE_WITH_POINT = re.compile(r"(-?(?:0|[1-9][0-9]*))\.0+")


def name_of_value(value: object) -> str:
    """The name that a typed value stands for: 101.0 is "101", and text loses its padding."""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value).strip()


def plain_name(variable: Hashable) -> Hashable:
    """What all spellings of a name have in common, as 101, 101.0, "101.0" and " 101" do."""
    if isinstance(variable, bool) or not isinstance(variable, str | float | Integral):
        return variable
    name = name_of_value(variable)
    whole = _WHOLE_WITH_POINT.fullmatch(name) if name.endswith("0") else None
    return whole[1] if whole else name
