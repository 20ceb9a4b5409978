"""The commands `convert`, `qualify` and `draw`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from typing import TYPE_CHECKING

import qcalc
from qcalc.cli.arguments import add_calculus, add_input, add_output, command, passed, seconds
from qcalc.cli.batch import read_inputs, read_one
from qcalc.cli.display import print_remarks

if TYPE_CHECKING:
    from qcalc.cli.arguments import Commands


def register(commands: Commands) -> None:
    convert = command(commands, "convert", "write networks in another format", _convert)
    add_input(convert)
    add_output(convert)

    qualify = command(
        commands, "qualify", "the network of measured intervals or polygons", _qualify
    )
    add = qualify.add_argument
    add("file", metavar="FILE", help="a table with name, start and end, or GeoJSON")
    add_calculus(qualify)
    add("--facts", metavar="FILE", help="a network to merge, and so check against the measurements")
    add("--tolerance", type=float, default=0, metavar="T", help="in the data's units, or seconds")
    add("--all-pairs", action="store_const", const=True, help="state far pairs too, however many")
    add("--key", metavar="NAME", help="the column or property that names the objects")
    add("--encoding", metavar="NAME", help="of files that are not Unicode")
    add_output(qualify)

    draw = command(commands, "draw", "a picture of one network", _draw)
    add_input(draw)
    draw.add_argument(
        "-o", "--output", required=True, metavar="FILE", help=".svg, .png, .pdf or .dot"
    )
    draw.add_argument("--kind", choices=("graph", "timeline"), default="graph")
    draw.add_argument("--timeout", type=seconds, metavar="SECONDS")


def _convert(options: Namespace) -> int:
    def networks() -> Iterator[qcalc.Network]:
        for item in read_inputs(options):
            if isinstance(item, qcalc.QcalcError):
                raise item
            yield item

    qcalc.write_networks(options.output, networks(), format=options.to)
    return 0


def _qualify(options: Namespace) -> int:
    how = passed(options, "facts tolerance all_pairs key encoding")
    network = qcalc.qualify(options.file, options.calculus, **how)
    print_remarks(network)
    qcalc.write_networks(options.output, network, format=options.to)
    return 0


def _draw(options: Namespace) -> int:
    qcalc.draw(read_one(options), options.output, kind=options.kind, timeout=options.timeout)
    return 0
