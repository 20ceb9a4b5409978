"""The command `evaluate`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator, Mapping

import attrs

import qcalc
from qcalc import Network
from qcalc.cli import display
from qcalc.cli.arguments import Commands, add_question, check_method, ignore_option
from qcalc.cli.inputs import read_all
from qcalc.errors import counted
from qcalc.model.diagnostics import Diagnostics, some_of

LEARN = ["learn"]
_SIDES = {"predicted": "prediction", "gold": "reference"}


def register(commands: Commands) -> None:
    parser = add_question(commands, "evaluate", _evaluate, LEARN)
    parser.add_argument("--gold", nargs="+", required=True, metavar="FILE", help="the reference")
    summary = "count every statement, though others entail it"
    parser.add_argument("--unreduced", action="store_true", help=summary)


def _evaluate(options: Namespace) -> int:
    from qcalc.analysis.evaluation.alignment import aligned
    from qcalc.analysis.questions.awareness import matched

    check_method("evaluate", LEARN, options)
    if options.cluster:
        ignore_option(options, "--cluster", "documents are evaluated here")
    predicted = list(read_all(options))
    gold = list(read_all(options, options.gold))
    predictions, references = matched(predicted, gold)
    left_out = _report_unmatched(predictions, references, options)
    if options.strict:  # `evaluate` only warns of a doubtful match
        for name, prediction in predictions.items():
            if name in references:
                aligned(prediction, references[name], Diagnostics(prediction.file, strict=True))
    total = qcalc.evaluate(predicted, gold, reduced=not options.unreduced, timeout=options.timeout)
    assert total.documents is not None
    for name, result in total.documents.items():
        _print(_header(name, predictions.get(name), references[name]), result, options)
    if len(predictions | references) > 1:
        header = {
            "file": None,
            "name": "total",
            "calculus": gold[0].calculus.name,
            "variables": sum(len(network.variables) for network in gold),
            "ignored": left_out,
            "unused": [],
        }
        _print(header, attrs.evolve(total, documents=None), options)
    return display.EXIT_CODES[total.status]


def _report_unmatched(
    predictions: Mapping[str, Network], references: Mapping[str, Network], options: Namespace
) -> list[dict[str, object]]:
    """Warn of documents that only one side has, and return what the totals ignore."""
    diagnostics = Diagnostics(None, options.strict)
    if missed := [name for name in references if name not in predictions]:
        diagnostics.guess(f"these have no prediction, and count as missed: {some_of(missed)}")
    if spare := [name for name in predictions if name not in references]:
        diagnostics.guess(f"these have no reference, and are left out: {some_of(spare)}")
    return [{"what": "prediction without a reference", "count": len(spare)}] if spare else []


def _header(name: str, prediction: Network | None, reference: Network) -> dict[str, object]:
    header = display.network_fields(reference) | {"gold": reference.file}
    if prediction is None:
        return header | {"file": None, "name": name}
    ignored = [*prediction.ignored, *reference.ignored]
    unused = list(dict.fromkeys([*prediction.unused, *reference.unused]))
    own = {"file": prediction.file, "name": prediction.name}
    return header | own | {"ignored": ignored, "unused": unused}


def _print(header: Mapping[str, object], result: qcalc.Evaluation, options: Namespace) -> None:
    if options.json:
        display.print_json(display.json_record(header, result))
    else:
        print(*display.verdict_lines(header, result, options.stats), *_lines(result), sep="\n")


def _lines(result: qcalc.Evaluation) -> Iterator[str]:
    counts = result.counts
    if not counts:
        return
    precision = f"precision {result.precision:.4f} ({counts['confirmed']} of {counts['predicted']})"
    recall = f"recall {result.recall:.4f} ({counts['recalled']} of {counts['gold']})"
    yield f"  # {precision}, {recall}, f1 {result.f1:.4f}"
    for side, noun in _SIDES.items():
        if inconsistent := counts[f"inconsistent_{side}"]:
            statements = counted(counts[f"set_aside_{side}"], "statement")
            yield f"  # {statements} set aside in {counted(inconsistent, f'inconsistent {noun}')}"
