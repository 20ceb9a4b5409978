"""Exports an encoding in the DIMACS CNF format."""

import json
from collections.abc import Iterator

from qcalc.engine import needs
from qcalc.engine.cnf.encoding import Encoding
from qcalc.engine.options import SAT_ENCODING
from qcalc.engine.run import Run, Stopped
from qcalc.errors import QcalcError
from qcalc.model.network import Network, calculus_of, statements_of
from qcalc.model.preparation import prepare
from qcalc.support.output import FileName, write_text


def write_dimacs(path: FileName, network: Network, *, encoding: str = "support") -> None:
    """Write a formula that is satisfiable if and only if the network has a closed scenario.

    A comment `c var N [source, relation, target]` tells in JSON what each variable stands for.

    Args:
        path: The file, or "-" for standard output.
        network: The network to encode.
        encoding: "support", "point", "compact-support" or "compact-point".

    Raises:
        QcalcError: If the encoding does not fit the calculus or the memory, or the file cannot be
            written.

    Example:
        >>> [rooms] = qcalc.read_networks("examples/rooms.qcn")
        >>> qcalc.write_dimacs("-", rooms)
        c var 1 ["kitchen", "TPP", "house"]
        ...
    """
    calculus = calculus_of(network)
    needs.require(calculus, [needs.single_converses], "a SAT encoding")
    kind = SAT_ENCODING.checked(encoding, calculus)
    statements = statements_of(prepare(network, "a SAT encoding"))
    try:
        write_text(path, _lines(Encoding(statements, kind, Run())))
    except Stopped as stop:
        raise QcalcError(str(stop), network.file) from None


def _lines(encoding: Encoding) -> Iterator[str]:
    for variable, meaning in encoding.meanings():
        yield f"c var {variable} {json.dumps(meaning)}\n"
    clauses = sum(1 for _ in encoding.clauses())
    yield f"p cnf {encoding.variables} {clauses}\n"
    for clause in encoding.clauses():
        yield " ".join(map(str, [*clause, 0])) + "\n"
