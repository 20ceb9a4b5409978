"""The commands `dtree` and `dimacs`."""

from __future__ import annotations

from argparse import Namespace

import qcalc
from qcalc.cli import display
from qcalc.cli.arguments import Commands, add_input, add_json, add_method_option, command
from qcalc.cli.inputs import read_each, read_one
from qcalc.engine.options import SAT_ENCODING


def register(commands: Commands) -> None:
    dtree = command(commands, "dtree", _dtree)
    add_input(dtree)
    add_json(dtree)

    dimacs = command(commands, "dimacs", _dimacs)
    add_input(dimacs)
    add_method_option(dimacs, SAT_ENCODING)
    dimacs.add_argument("-o", "--output", default="-", metavar="FILE", help="default: stdout")


def _dtree(options: Namespace) -> int:
    code = 0
    for item in read_each(options):
        if isinstance(item, qcalc.QcalcError):
            display.print_stderr(item)
            code = display.BAD_INPUT
        else:
            _print_dtree(item, options.json)
    return code


def _print_dtree(network: qcalc.Network, as_json: bool) -> None:
    tree = qcalc.dtree(network)
    width = qcalc.treewidth_bound(network)
    cutsets = [len(node.cutset) for node in tree.nodes()]
    header = display.network_fields(network)
    if as_json:
        facts = {"height": tree.height, "cutsets": cutsets, "treewidth_bound": width}
        display.print_json(header | facts)
    else:
        shape = f"height {tree.height}, cutsets up to {max(cutsets)}"
        print(display.heading(header, f"{shape}, treewidth at most {width}"))


def _dimacs(options: Namespace) -> int:
    encoding = options.sat_encoding or SAT_ENCODING.default
    qcalc.write_dimacs(options.output, read_one(options), encoding=encoding)
    return 0
