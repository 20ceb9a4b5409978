"""The options that only some methods take, each declared once.

The command line, the checks of `solve` and `close`, and the tests all draw on these declarations.
"""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar, cast

from qcalc.algebra.definition import Definition
from qcalc.algebra.subsets import Subset
from qcalc.engine import needs
from qcalc.engine.needs import Need
from qcalc.errors import QcalcError, choose
from qcalc.model.statements import Statements

if TYPE_CHECKING:
    from collections.abc import Sequence
    from concurrent.futures import Executor

Value = TypeVar("Value")


class Option(Generic[Value]):
    """`name` is the keyword in Python and, with hyphens, the flag of the command."""

    def __init__(
        self,
        name: str,
        summary: str,
        default: Value,
        *,
        choices: Mapping[str, tuple[Need, ...]] = MappingProxyType({}),
        metavar: str | None = None,
        counts: bool = False,
        closes: bool = True,
    ) -> None:
        self.name = name
        self.summary = summary
        self.default = default
        self.choices = choices  # each with what it needs of the calculus
        self.metavar = metavar
        self.counts = counts  # its value is a whole number, 1 or more
        self.closes = closes  # `close` takes it, and not just `solve`

    @property
    def is_switch(self) -> bool:
        return self.default is False

    @property
    def has_flag(self) -> bool:
        return bool(self.choices or self.metavar or self.is_switch)

    def checked(self, value: Any, calculus: Definition) -> Value:
        if self.counts and value < 1:
            raise QcalcError(f"the number of {self.name} must be 1 or more")
        if self.choices:
            noun = self.name.replace("_", " ")
            value = choose(noun, value, self.choices)
            needs.require(calculus, self.choices[value], f"the {noun} {value!r}")
        return cast("Value", value)


HEURISTIC: Option[str | Sequence[str]] = Option(
    "heuristic",
    "such as H8/static/global; portfolio takes a list with commas, or all",
    default=(),
    metavar="NAME",
    closes=False,
)
AS_PUBLISHED = Option(
    "as_published",
    "split labels into disjoint parts, and branch on all pairs, as the papers do",
    default=False,
    closes=False,
)
SAT_ENCODING = Option(
    "sat_encoding",
    "how the network becomes a formula",
    default="support",
    choices={
        "support": (),
        "point": (needs.points,),
        "compact-support": (needs.patchwork,),
        "compact-point": (needs.points, needs.patchwork),
    },
    closes=False,
)
QUEUE = Option(
    "queue",
    "the weights by which closure orders its work",
    default="approximate",
    choices={"approximate": (), "exact": (needs.narrow_labels,), "unweighted": ()},
)
PARTS: Option[int | None] = Option(
    "parts", "how many; default: by the size", default=None, metavar="K", counts=True
)
PLACEMENT = Option(
    "placement",
    "which of two parts gets the edges between them",
    default="BA",
    choices={"BA": (), "BL": (), "MF": (), "MI": ()},
)
EXECUTOR: Option[Executor | None] = Option("executor", "where parts are closed", default=None)

OPTIONS: list[Option[Any]] = [
    HEURISTIC,
    AS_PUBLISHED,
    SAT_ENCODING,
    QUEUE,
    PARTS,
    PLACEMENT,
    EXECUTOR,
]


class Options(NamedTuple):
    """A request as a method receives it."""

    split: Subset
    show: bool = False  # the scenario, or the closed network, is wanted
    threads: int = 1
    all_pairs: bool = True  # in a scenario; otherwise the edges of a chordal graph will do
    proves: bool = False  # a refutation is wanted
    order_after: int | None = None  # conflicts, at least, after which learning may hand over
    split_was_chosen: bool = False
    asked: Statements | None = None  # a method may show the labels of just these
    given: Mapping[Option[Any], Any] = MappingProxyType({})

    def get(self, option: Option[Value]) -> Value:
        return cast("Value", self.given.get(option, option.default))
