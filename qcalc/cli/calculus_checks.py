"""The outcomes of `calculus check`, as text and as JSON."""

from collections.abc import Iterator
from pathlib import Path

import attrs

from qcalc import LawCheck, PromiseCheck, QcalcError
from qcalc.cli.display import json_statements
from qcalc.formats.networks import qcn


def check_record(check: LawCheck) -> dict[str, object]:
    record = {"holds": check.holds} | attrs.asdict(check, recurse=False)
    if isinstance(check, PromiseCheck) and check.network is not None:
        names = list(map(str, check.network.variables))
        header = {"calculus": check.network.calculus.name, "variables": names}
        record["network"] = {**header, **json_statements(check.network)}
    return record


def check_lines(check: LawCheck) -> Iterator[str]:
    mark = "ok" if check.holds else "FAILED"
    details = []
    if check.counterexample:
        details.append(str(QcalcError(check.counterexample, check.file, check.line)))
    if isinstance(check, PromiseCheck):
        if check.network is not None:
            text = "".join(qcn.write([check.network], "qcn", Path.cwd()))
            details += [f"  {line}" for line in text.splitlines() if line]
        else:
            mark = "open"
            prefix = "not tested" if check.status == "untested" else "not proved"
            details.append(f"{prefix}: {check.searched}")
    yield f"{mark:8}{check.law}"
    yield from (f"{'':8}{detail}" for detail in details)
