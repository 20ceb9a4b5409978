"""The tables of intervals in a text file or a workbook."""

from functools import partial

from qcalc.formats.measurements.interval_table import HEADINGS, read_intervals
from qcalc.formats.reading import Reading
from qcalc.formats.syntax.delimited import check_chosen
from qcalc.formats.syntax.sheets import networks_of_sheets, sheets
from qcalc.model.network import Network


def interval_networks(reading: Reading) -> list[Network]:
    """Those of all sheets; none if no sheet is such a table."""
    several = sheets(reading)
    networks = networks_of_sheets(several, partial(read_intervals, reading=reading), reading)
    if not networks:
        texts = [sheet.text for sheet in several]
        check_chosen(reading.options.columns, [[*HEADINGS, "network"]], texts, reading.file)
    return networks
