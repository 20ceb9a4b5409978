"""The commands under `calculus`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import qcalc
from qcalc.algebra.calculus import definition_of
from qcalc.algebra.neighbourhood import has_neighbourhood
from qcalc.cli.arguments import (
    Commands,
    add_commands,
    add_json,
    add_parser,
    command,
    ignore_option,
    seconds,
)
from qcalc.cli.display import EXIT_CODES, MAX_LISTED, print_json, print_stderr
from qcalc.errors import printable
from qcalc.formats.calculi.loading import SUFFIX, template_text, write_own_format
from qcalc.formats.io.source import is_file
from qcalc.model.spelling import in_braces
from qcalc.support.output import is_stream

LINE_LENGTH = 100


def register(commands: Commands) -> None:
    actions = add_commands(add_parser(commands, "calculus"))
    add_json(command(actions, "calculus list", _list))
    show = command(actions, "calculus show", _show)
    check = command(actions, "calculus check", _check)
    subalgebras = command(actions, "calculus subalgebras", _subalgebras)
    for parser in (show, check, subalgebras):
        parser.add_argument("calculus", metavar="NAME", help="a bundled name or a path")
        add_json(parser)
    show.add_argument("--table", action="store_true", help="add the composition table")
    summary = "add what search uses: sets of relations, weights and promises"
    show.add_argument("--sets", action="store_true", help=summary)
    summary = "also seek a counterexample to each promise"
    check.add_argument("--promises", action="store_true", help=summary)
    summary = "how long to seek, for all promises together; default: 10"
    check.add_argument("--timeout", type=seconds, metavar="SECONDS", help=summary)
    check.add_argument("--seed", type=int, metavar="N", help="of that search; default: 0")
    check.add_argument("-o", "--output", metavar="FILE", help="write any counterexamples there")
    summary = "give up after so long; default: 60"
    subalgebras.add_argument("--timeout", type=seconds, metavar="SECONDS", help=summary)
    export = command(actions, "calculus export", _export)
    export.add_argument("calculus", metavar="NAME", help="a bundled name or a path")
    summary = "a name in .spec gives GQR's format, and one in .lisp SparQ's"
    export.add_argument("-o", "--output", default="-", metavar="FILE", help=summary)
    new = command(actions, "calculus new", _new)
    new.add_argument("name", metavar="NAME", help="of the calculus")
    new.add_argument("-o", "--output", metavar="FILE", help=f"default: NAME{SUFFIX}")


def _list(options: Namespace) -> int:
    calculi = [qcalc.load_calculus(name) for name in qcalc.bundled_calculi()]
    if options.json:
        for calculus in calculi:
            print_json(_summary(calculus))
    else:
        from qcalc.cli.calculus_tables import print_calculi

        print_calculi(list(map(definition_of, calculi)))
    return 0


def _show(options: Namespace) -> int:
    calculus = qcalc.load_calculus(options.calculus)
    if not options.json:
        from qcalc.cli.calculus_tables import print_calculus

        print_calculus(definition_of(calculus), with_table=options.table, with_sets=options.sets)
        return 0
    base = {name: calculus[name] for name in calculus.base_relations}
    record = _summary(calculus) | {
        "identity": list(calculus.identity),
        **_converses(calculus, base),
        "sets": {name: len(members) for name, members in calculus.sets.items()},
        "promises": [[p.kind, p.subject, p.source] for p in definition_of(calculus).promises],
    }
    record |= _descriptions(calculus, base)
    if len(base) <= MAX_LISTED:
        record["composition"] = {a: {b: list(base[a] @ base[b]) for b in base} for a in base}
    print_json(record)
    return 0


def _converses(calculus: qcalc.Calculus, base: dict[str, qcalc.Relation]) -> dict[str, object]:
    """The JSON field for converses or permutations. What may be a set is always a list."""
    if calculus.arity == 3:
        by_permutation = {
            "inverse": {name: list(r.inverse) for name, r in base.items()},
            "shortcut": {name: list(r.shortcut) for name, r in base.items()},
            "homing": {name: list(r.homing) for name, r in base.items()},
        }
        return {"permutations": by_permutation}
    if definition_of(calculus).algebra.has_single_converses:
        return {"converses": {name: next(iter(r.converse)) for name, r in base.items()}}
    return {"converses": {name: list(r.converse) for name, r in base.items()}}


def _descriptions(calculus: qcalc.Calculus, base: dict[str, qcalc.Relation]) -> dict[str, object]:
    """The JSON fields for sorts, meanings and neighbours, where the calculus has them."""
    fields: dict[str, object] = {}
    definition = definition_of(calculus)
    if calculus.sorts:
        algebra = definition.algebra
        for key, sorts_of in (("domains", algebra.domain), ("ranges", algebra.range)):
            fields[key] = {name: definition.sorts_in(sorts_of(r.mask)) for name, r in base.items()}
    if meanings := {name: meaning for name, r in base.items() if (meaning := r.meaning)}:
        fields["meanings"] = meanings
    if has_neighbourhood(definition):
        fields["neighbours"] = {name: list(r.neighbours) for name, r in base.items()}
    return fields


def _check(options: Namespace) -> int:
    from qcalc.cli.calculus_checks import check_lines, check_record

    given = _given(options, "timeout", "seed")
    if not options.promises:
        for keyword in (*given, *_given(options, "output")):
            ignore_option(options, f"--{keyword}", "there is no --promises")
    calculus = qcalc.load_calculus(options.calculus)
    checks = qcalc.check_calculus(calculus, promises=options.promises, **given)
    of_promises = [check for check in checks if isinstance(check, qcalc.PromiseCheck)]
    for check in checks:
        if options.json:
            print_json(check_record(check))
        else:
            print(*map(printable, check_lines(check)), sep="\n")
    if options.promises and not of_promises:
        print_stderr(f"{calculus.name} makes no promise")
    found = [check.network for check in of_promises if check.network is not None]
    if options.output and found:
        qcalc.write_networks(options.output, found)
    return 0 if all(check.holds for check in checks) else 1


def _subalgebras(options: Namespace) -> int:
    calculus = qcalc.load_calculus(options.calculus)
    try:
        found = qcalc.subalgebras(calculus, **_given(options, "timeout"))
    except TimeoutError:
        print_stderr(f"{calculus.name}: the time limit came first; --timeout gives more time")
        return EXIT_CODES[qcalc.Status.UNKNOWN]
    if not found:
        print_stderr(f"{calculus.name} has no distributive subalgebra")
    for name, members in found.items():
        if options.json:
            print_json({"name": name, "size": len(members), "members": list(map(list, members))})
        else:
            print(*map(printable, _split_lines(name, members)), sep="\n")
    return 0


def _split_lines(name: str, members: Iterable[qcalc.Relation]) -> list[str]:
    """A split set as a calculus file states it. A line that starts with a brace continues one."""
    lines = [f"split {name} ="]
    for label in map(in_braces, members):
        if len(lines[-1]) + len(label) >= LINE_LENGTH:
            lines.append("   ")
        lines[-1] += f" {label}"
    return lines


def _given(options: Namespace, *keywords: str) -> dict[str, Any]:
    return {key: value for key in keywords if (value := getattr(options, key)) is not None}


def _export(options: Namespace) -> int:
    qcalc.write_calculus(options.output, qcalc.load_calculus(options.calculus))
    return 0


def _new(options: Namespace) -> int:
    name = options.name.removesuffix(SUFFIX)
    path = options.output or name + SUFFIX
    if is_file(path) and not is_stream(path):
        raise qcalc.QcalcError("the file exists already, and was left as it is", path)
    write_own_format(path, [template_text(Path(name).name)])
    if not is_stream(path):
        print(printable(f"wrote {path}"))
    return 0


def _summary(calculus: qcalc.Calculus) -> dict[str, object]:
    summary: dict[str, object] = {
        "name": calculus.name,
        "title": calculus.title,
        "base_relations": calculus.base_relations,
        "splits": calculus.splits,
    }
    if calculus.objects:
        summary["objects"] = calculus.objects
    if calculus.arity == 3:
        summary["arity"] = calculus.arity
    elif not definition_of(calculus).algebra.has_single_converses:
        summary["set_converses"] = True
    if calculus.sorts:
        summary["sorts"] = calculus.sorts
    return summary
