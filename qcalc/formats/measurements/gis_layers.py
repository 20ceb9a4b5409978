"""The readers of shapefiles and GeoPackages, whose layers of polygons make one network."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from qcalc.errors import located
from qcalc.formats.io.source import is_file
from qcalc.formats.measurements.geopackages import geopackage_layers
from qcalc.formats.measurements.map_layers import Layer, layers_network
from qcalc.formats.measurements.shapefile_parts import check_size, parts_beside, parts_in_archive
from qcalc.formats.measurements.shapefiles import check_shapefile, shape_bytes, shapefile_layer
from qcalc.formats.reading import Reading
from qcalc.measure.polygons import import_shapely
from qcalc.model.network import Network

_ZIP_START = b"PK"


def read_shapefile(reading: Reading) -> Iterator[Network]:
    data = reading.source.data()
    with located(reading.file):
        if data.startswith(_ZIP_START):
            shapefiles = parts_in_archive(data, reading)
        else:
            shapefiles = {Path(reading.file).stem: parts_beside(data, reading)}
        for name, parts in shapefiles.items():
            check_shapefile(name, parts)
        check_size(sum(map(shape_bytes, shapefiles.values())))
        layers = [shapefile_layer(name, parts, reading) for name, parts in shapefiles.items()]
        network = _network(layers, reading)
    yield network


def read_geopackage(reading: Reading) -> Iterator[Network]:
    data = reading.source.data()
    journal = f"{reading.file}-wal"
    if is_file(journal) and Path(journal).stat().st_size:
        what = "journal of changes (-wal); close the program that has the file open"
        reading.diagnostics.ignore(what)
    with located(reading.file):
        network = _network(geopackage_layers(data, reading), reading)
    yield network


def _network(layers: list[Layer], reading: Reading) -> Network:
    used: list[Layer] = []
    others: list[Layer] = []
    for layer in layers:
        dimensions = import_shapely().get_dimensions([feature.shape for feature in layer.features])
        (used if 2 in dimensions else others).append(layer)
    network = layers_network(
        used, reading.calculus, reading.options, reading.listing, reading.diagnostics, others
    )
    network.file = reading.file
    reading.measured = len(network.variables) > 0
    return network
