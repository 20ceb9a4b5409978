"""How the headings of columns, properties and keys are compared."""

import re


def folded(heading: str) -> str:
    """A heading without case or punctuation."""
    return re.sub(r"[\W_]", "", heading.casefold())
