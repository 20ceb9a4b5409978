"""The commands that answer more than yes or no."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any

import qcalc
from qcalc import Network, Result
from qcalc.cli.arguments import add_output, add_question, passed, positive
from qcalc.cli.batch import read_one, run_batch
from qcalc.cli.display import EXIT_CODES, complain, json_constraints, print_json, spell_constraints

if TYPE_CHECKING:
    from qcalc.cli.arguments import Commands

GRAPHS = ("complete", "constraints", "chordal")


def register(commands: Commands) -> None:
    def add(name: str, summary: str, options: str = "", **more: Any) -> Any:
        return add_question(
            commands, name, summary, partial(_ask, name, options), ["learn"], **more
        )

    add("explain", "a minimal set of statements that conflict")
    for parser in (
        add("repair", "the fewest statements to drop"),
        add("reduce", "the network without the statements that others entail"),
        add("minimal", "the labels that occur in some scenario"),
    ):
        add_output(parser, default=None)
    add(
        "query",
        "the same for one pair, in networks of any size",
        "source target",
        before=("source", "target"),
    )
    counting = add("count", "the number of scenarios", "graph")
    listing = add_question(
        commands, "scenarios", "list the scenarios of one network", _scenarios, []
    )
    listing.add_argument("--limit", type=positive, metavar="N", help="stop after so many")
    for parser in (counting, listing):
        parser.add_argument("--graph", choices=GRAPHS, default=GRAPHS[0], help="the pairs to fix")
    add("realize", "numbers that satisfy a network of points or intervals")
    refining = "heuristic graph split"
    measuring = add("robustness", "measure a tractable refinement", f"{refining} runs seed count")
    for parser in (add("refine", "a tractable refinement", refining), measuring):
        summary = "static (default), min, avg, max, sum, lcv or mcv"
        parser.add_argument("--heuristic", default="static", metavar="NAME", help=summary)
        parser.add_argument("--graph", choices=("complete", "chordal"), default="complete")
        parser.add_argument("--split", metavar="NAME", help="the split set; default: the first")
    measuring.add_argument(
        "--runs", type=positive, default=100, metavar="N", help="of perturbations"
    )
    measuring.add_argument("--seed", type=int, default=0, metavar="N")
    measuring.add_argument("--count", action="store_true", help="count G-scenarios; slow")


def _ask(name: str, names: str, options: Namespace) -> int:
    _check_method(name, options)
    question = partial(_call, getattr(qcalc, name), passed(options, f"timeout {names}"))
    return run_batch(options, question)


def _call(
    function: Callable[..., Result], arguments: dict[str, Any], network: Network, threads: int = 1
) -> Result:
    """These questions take one thread for each network."""
    return function(network, **arguments)


def _check_method(name: str, options: Namespace) -> None:
    if options.method.lower() not in ("auto", "learn"):
        raise qcalc.QcalcError(
            f"{name} asks many questions of one search, so it has no method {options.method!r}"
        )


def _scenarios(options: Namespace) -> int:
    _check_method("scenarios", options)
    network, number = read_one(options), 0
    found = qcalc.scenarios(network, graph=options.graph, timeout=options.timeout)
    try:
        for number, scenario in enumerate(islice(found, options.limit), 1):
            if options.json:
                print_json(
                    {
                        "file": network.file,
                        "name": network.name,
                        "constraints": json_constraints(scenario),
                    }
                )
            else:
                print(f"scenario {number}", *spell_constraints(scenario), sep="\n")
    except (TimeoutError, MemoryError) as error:
        complain(f"{network.file}: unknown ({error}) after {number} scenarios")
        return EXIT_CODES[qcalc.Status.UNKNOWN]
    return EXIT_CODES[qcalc.Status.CONSISTENT if number else qcalc.Status.INCONSISTENT]
