"""The words in a picture of a network."""

from qcalc.algebra.calculus import as_cell, definition_of, relation_of
from qcalc.model.constraint import Constraint
from qcalc.model.long_names import in_long_names
from qcalc.model.network import Network, calculus_of

MAX_EXPLAINED = 15  # relations in a legend
_BRACES = str.maketrans("", "", "{}")


def label_of(statement: Constraint) -> str:
    relation = statement.relation
    calculus = definition_of(relation.calculus)
    words = " or ".join(statement.sorts) or in_long_names(calculus, relation.mask)
    return words if words.startswith("not ") or not relation else words.translate(_BRACES)


def legend(network: Network, has_conflict: bool) -> list[str]:
    """The lines that explain red, and the relations that the labels give by a short name."""
    calculus = calculus_of(network)
    words = {word for c in network for word in label_of(c).translate(_BRACES).split()}
    short = [relation_of(calculus, name) for name in calculus.base_relations if name in words]
    meanings = [f"{as_cell(r)}: {r.meaning}" for r in short if r.meaning]
    if len(meanings) > MAX_EXPLAINED:
        meanings = [f"qcalc calculus show {calculus.name} says what the relations mean."]
    return (["The statements in red cannot all hold."] if has_conflict else []) + meanings
