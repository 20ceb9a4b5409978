"""Calculi drawn with rich. Imported on use, since rich is slow to load."""

from collections.abc import Iterable, Iterator
from math import ceil

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from qcalc import Relation
from qcalc.algebra.calculus import MAX_SHOWN, as_cell, relation_of
from qcalc.algebra.definition import ATOMIC, Definition
from qcalc.algebra.neighbourhood import has_neighbourhood
from qcalc.cli.display import MAX_LISTED
from qcalc.errors import printable

MIN_COLUMN = 11  # characters


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """Raise, where rich would exit with 1, which is a verdict."""
        raise BrokenPipeError


def print_calculi(calculi: list[Definition]) -> None:
    rows = ((c.name, c.objects, f"{len(c.base_relations):,}", c.title) for c in calculi)
    console = _Console()
    console.print(_table(("Name", "Objects", "Relations", "Title"), rows))
    console.print(Text("qcalc calculus show NAME says what each relation means."))


def _kind(calculus: Definition) -> str:
    """What is special about a calculus: three objects, sorts, or sets as converses."""
    if calculus.arity == 3:
        return "ternary"
    kinds = ["sorted"] if calculus.sorts else []
    if not calculus.algebra.has_single_converses:
        kinds.append("sets as converses")
    return ", ".join(kinds)


def print_calculus(calculus: Definition, *, with_table: bool, with_sets: bool) -> None:
    console = _Console()
    heading = ": ".join(filter(None, (calculus.name, calculus.title)))
    console.print(Text(printable(heading), style="bold"))
    for fact in _facts(calculus):
        console.print(Text(printable(fact)))
    if calculus.components and calculus.algebra.size > MAX_SHOWN:
        _print_components(calculus, console)
    else:
        _print_relations(calculus, console)
    if with_table:
        _print_composition(calculus, console)
    if with_sets:
        _print_sets(calculus, console)
    if not calculus.promises:
        console.print("No promises: success is 'closed', never 'consistent'.")
    if not (with_table or with_sets):
        console.print("--table adds how relations compose, and --sets what search uses.")


def _print_components(calculus: Definition, console: Console) -> None:
    roles = calculus.roles or [component.name for component in calculus.components]
    count = f"{calculus.algebra.size:,} base relations"
    built = f"A name has one for each of {', '.join(roles)}, as in {calculus.base_relations[1]}"
    console.print(Text(printable(f"There are {count}. {built}.")))
    for component in dict.fromkeys(calculus.components):
        own = (role for role, c in zip(roles, calculus.components, strict=True) if c == component)
        console.print(Text(printable(f"For {', '.join(own)}, those of {component.name}:")))
        _print_relations(component, console)


def _print_sets(calculus: Definition, console: Console) -> None:
    if calculus.subsets:
        rows = (
            (" or ".join(subset.names), f"{len(subset):,}", "yes" if subset.is_split else "no")
            for subset in calculus.subsets
        )
        console.print(_table(("Set", "Relations", "Split set"), rows))
    if calculus.algebra.size <= MAX_LISTED:
        weights = zip(calculus.base_relations, map(str, calculus.weights), strict=True)
        console.print(_table(("Relation", "Weight"), weights))
    if calculus.promises:
        claims = (
            (p.kind, "atomic networks" if p.subject == ATOMIC else p.subject, p.source)
            for p in calculus.promises
        )
        console.print(_table(("Promise", "For", "Source"), claims))


def _facts(calculus: Definition) -> Iterator[str]:
    if calculus.objects:
        yield f"Objects: {calculus.objects}"
    if calculus.source:
        yield f"Source: {calculus.source}"
    if kind := _kind(calculus):
        yield f"Kind: {kind}"
    if calculus.sorts:
        sorts = zip(calculus.sorts, calculus.names(calculus.algebra.identity), strict=True)
        yield "Sorts: " + ", ".join(f"{sort} (identity {identity})" for sort, identity in sorts)
    elif calculus.algebra.identity:
        yield f"Identity: {as_cell(Relation(calculus, calculus.algebra.identity))}"


def _print_relations(calculus: Definition, console: Console) -> None:
    """Print the base relations. Their meanings get a table of their own, to have room."""
    base = [relation_of(calculus, name) for name in calculus.base_relations]
    if any(r.meaning for r in base):
        meanings = zip(calculus.base_relations, (r.meaning for r in base), strict=True)
        console.print(_table(("Relation", "Meaning"), meanings))
    console.print(_relations(calculus, base))
    unions: dict[int, list[str]] = {}
    for name, mask in calculus.aliases:
        if mask.bit_count() != 1:
            unions.setdefault(mask, []).append(name)
    if unions:
        rows = ((" ".join(names), as_cell(Relation(calculus, m))) for m, names in unions.items())
        console.print(_table(("Alias", "Stands for"), rows))


def _relations(calculus: Definition, base: list[Relation]) -> Table:
    algebra = calculus.algebra
    columns = {"Relation": list(calculus.base_relations)}
    if calculus.arity == 3:
        columns["Inverse"] = [as_cell(r.inverse) for r in base]
        columns["Shortcut"] = [as_cell(r.shortcut) for r in base]
        columns["Homing"] = [as_cell(r.homing) for r in base]
    else:
        columns["Converse"] = [as_cell(r.converse) for r in base]
    if calculus.sorts:
        columns["From"] = [" ".join(calculus.sorts_in(algebra.domain(r.mask))) for r in base]
        columns["To"] = [" ".join(calculus.sorts_in(algebra.range(r.mask))) for r in base]
    if has_neighbourhood(calculus):
        columns["Neighbours"] = [" ".join(r.neighbours) for r in base]
    aliases = [" ".join(calculus.aliases_of(b)) for b in range(algebra.size)]
    if any(aliases):
        columns["Also written"] = aliases
    return _table(columns, zip(*columns.values(), strict=True))


def _print_composition(calculus: Definition, console: Console) -> None:
    names = calculus.base_relations
    if len(names) > MAX_LISTED:
        console.print(f"A table of {len(names):,} base relations is too large to show.")
        return
    if len(names) > MAX_SHOWN:
        for a in names:
            row = relation_of(calculus, a)
            print("\n".join(printable(f"{a} ∘ {b} = {as_cell(row @ b)}") for b in names))
        return
    # As many columns side by side as the terminal has room for, in blocks of equal width.
    room = max(1, console.width // (max(MIN_COLUMN, *map(len, names)) + 3) - 1)
    blocks = ceil(len(names) / room)
    step = ceil(len(names) / blocks)
    for start in range(0, len(names), step):
        columns = names[start : start + step]
        rows = ((a, *(as_cell(relation_of(calculus, a) @ b) for b in columns)) for a in names)
        table = _table(("∘", *columns), rows)
        table.box = box.SQUARE
        table.show_lines = True
        table.columns[0].style = "bold"
        console.print(table)


def _table(headings: Iterable[str], rows: Iterable[Iterable[str]]) -> Table:
    """A table whose cells are `Text`, so that no name is read as markup."""
    table = Table(box=box.SIMPLE_HEAD)
    for heading in headings:
        table.add_column(Text(printable(heading)), overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    return table
