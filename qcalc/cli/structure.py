"""The commands `dtree` and `dimacs`."""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING

import qcalc
from qcalc.cli.arguments import add_input, add_json, command
from qcalc.cli.batch import read_inputs, read_one
from qcalc.cli.display import BAD_INPUT, complain, print_json
from qcalc.engine.options import ENCODINGS
from qcalc.errors import printable

if TYPE_CHECKING:
    from qcalc.cli.arguments import Commands


def register(commands: Commands) -> None:
    dtree = command(commands, "dtree", "the height and cutsets of a dtree, and treewidth", _dtree)
    add_input(dtree)
    add_json(dtree)

    dimacs = command(commands, "dimacs", "export one network as a SAT formula", _dimacs)
    add_input(dimacs)
    dimacs.add_argument("--sat-encoding", choices=ENCODINGS, default=ENCODINGS[0])
    dimacs.add_argument("-o", "--output", default="-", metavar="FILE", help="default: stdout")


def _dtree(options: Namespace) -> int:
    code = 0
    for network in read_inputs(options):
        if isinstance(network, qcalc.QcalcError):
            complain(network)
            code = BAD_INPUT
            continue
        tree, width = qcalc.dtree(network), qcalc.treewidth_bound(network)
        cutsets = [len(node.cutset) for node in tree.nodes()]
        if options.json:
            place = {"file": network.file, "name": network.name}
            print_json(
                place | {"height": tree.height, "cutsets": cutsets, "treewidth_bound": width}
            )
        else:
            facts = f"height {tree.height}, cutsets up to {max(cutsets)}, treewidth at most {width}"
            print(printable(": ".join(filter(None, (network.file, network.name, facts)))))
    return code


def _dimacs(options: Namespace) -> int:
    qcalc.write_dimacs(options.output, read_one(options), encoding=options.sat_encoding)
    return 0
