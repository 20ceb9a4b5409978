"""The polygons of shapefiles and GeoPackages, read by GDAL through pyogrio.

GDAL takes some names for addresses, archives or commands. It is therefore given only copies, in a
scratch folder and under names of ours, of files that start as their format must.
"""

from __future__ import annotations

import io
import warnings
import zipfile
import zlib
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from qcalc.errors import QcalcError, import_extra, located, shorten
from qcalc.formats.io.source import MAX_WHOLE_BYTES, is_file, open_source
from qcalc.formats.measurements.geojson import feature_names, is_projected, shape_network
from qcalc.formats.reading import Reading
from qcalc.measure.polygons import import_shapely
from qcalc.model.diagnostics import Diagnostics, some_of
from qcalc.model.network import Network
from qcalc.support.memory import format_bytes

_USER = "reading shapefiles and GeoPackages"  # of the extra
_SQLITE_START = b"SQLite format 3\0"
_ZIP_START = b"PK"
_SHAPEFILE_START = b"\0\0\x27\x0a"
_NEEDED_PARTS = (".shp", ".shx", ".dbf")
_PARTS = (*_NEEDED_PARTS, ".prj", ".cpg")
_HEADER_BYTES = 100  # of .shp and .shx
_INDEX_ENTRY_BYTES = 8
_DRIVERS = {".shp": "ESRI Shapefile", ".gpkg": "GPKG"}
# What GeoPackage calls the systems with the ids 0 and -1, and GDAL its own stand-in for none.
_UNDEFINED_SYSTEMS = ("undefined geographic srs", "undefined cartesian srs", "undefined srs")


class _Layer(NamedTuple):
    name: str
    crs: str | None
    shapes: list[Any]  # None where a feature has none
    properties: list[dict[str, Any]]  # those that could name a feature


def read_shapefile(reading: Reading) -> Iterator[Network]:
    data = reading.source.data()
    with located(reading.file), _scratch(reading.diagnostics) as folder:
        if data.startswith(_ZIP_START):
            shapefiles = _unzipped(data, reading.diagnostics)
        else:
            shapefiles = {Path(reading.file).stem: _with_sidecars(data, reading.file)}
        layers: list[_Layer] = []
        for number, (name, parts) in enumerate(shapefiles.items()):
            _check_shapefile(name, parts)
            for suffix, content in parts.items():
                (folder / f"{number}{suffix}").write_bytes(content)
            layers += _layers(folder / f"{number}.shp", reading, name)
    yield _network(layers, reading)


def read_geopackage(reading: Reading) -> Iterator[Network]:
    data = reading.source.data()
    if not data.startswith(_SQLITE_START):
        raise QcalcError("this is not a GeoPackage, which is an SQLite database", reading.file)
    journal = f"{reading.file}-wal"
    if is_file(journal) and Path(journal).stat().st_size:
        reading.diagnostics.ignore(
            "journal of changes (-wal); close the program that has the file open"
        )
    with located(reading.file), _scratch(reading.diagnostics) as folder:
        (folder / "0.gpkg").write_bytes(data)
        layers = list(_layers(folder / "0.gpkg", reading))
    yield _network(layers, reading)


@contextmanager
def _scratch(diagnostics: Diagnostics) -> Iterator[Path]:
    """A folder for GDAL to read from. Its errors and warnings in the meantime become ours."""
    errors = import_extra("pyogrio.errors", "geo", _USER)
    with TemporaryDirectory() as name, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        folder = Path(name).resolve()

        def plain(message: object) -> str:
            text = str(message).partition("; It might help")[0]
            for suffix in (*_PARTS, ".gpkg"):
                text = text.replace(str(folder / f"0{suffix}"), f"the {suffix} file")
            return text

        try:
            yield folder
        except (errors.DataSourceError, errors.DataLayerError, OSError, UnicodeError) as error:
            raise QcalcError(f"cannot read the map, which seems damaged: {plain(error)}") from None
    for warning in caught:
        # GDAL's own are of this category. pyogrio's say that it drops measures along lines.
        if warning.category is RuntimeWarning:
            diagnostics.guess(f"GDAL reports: {plain(warning.message)}")


def _with_sidecars(data: bytes, file: str) -> dict[str, bytes]:
    if file == "-":
        raise QcalcError("a shapefile is several files; give the name of its .shp, or a zip of all")
    parts = {".shp": data}
    packed = ".gz" if file.endswith(".gz") else ""
    for suffix in _PARTS[1:]:
        stem = Path(file.removesuffix(packed))
        spellings = [str(stem.with_suffix(case)) for case in (suffix, suffix.upper())]
        found = next(filter(is_file, [*spellings, *(name + packed for name in spellings)]), None)
        if found and packed and found.endswith(packed):
            with open_source(found) as source:
                parts[suffix] = source.data()
        elif found:
            _check_size(Path(found).stat().st_size)
            parts[suffix] = Path(found).read_bytes()
    return parts


def _unzipped(data: bytes, diagnostics: Diagnostics) -> dict[str, dict[str, bytes]]:
    """The parts of each shapefile in the archive, by their suffixes."""
    found: dict[PurePosixPath, dict[str, bytes]] = {}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            paths = {member: PurePosixPath(member.filename) for member in archive.infolist()}
            # macOS adds a file of attributes for each, whose name starts so.
            paths = {member: p for member, p in paths.items() if not p.name.startswith("._")}
            parts = {member: p for member, p in paths.items() if p.suffix.lower() in _PARTS}
            _check_size(sum(member.file_size for member in parts))
            for member, path in parts.items():
                found.setdefault(path.with_suffix(""), {})[path.suffix.lower()] = archive.read(
                    member
                )
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise QcalcError(f"cannot unpack the archive: {error}") from None
    shapefiles = {str(stem): parts for stem, parts in found.items() if ".shp" in parts}
    if not shapefiles:
        raise QcalcError("the archive holds no .shp file")
    others = [
        path for path in paths.values() if path.suffix.lower() in (".gpkg", ".geojson", ".zip")
    ]
    others += [stem for stem, parts in found.items() if ".shp" not in parts]
    diagnostics.ignore(f"file in the archive that is no shapefile: {some_of(others)}", len(others))
    return shapefiles


def _check_size(size: int) -> None:
    if size > MAX_WHOLE_BYTES:
        raise QcalcError(f"the shapefile is larger than {format_bytes(MAX_WHOLE_BYTES)}")


def _check_shapefile(name: str, parts: Mapping[str, bytes]) -> None:
    """GDAL reads what it can of parts that are cut off or do not match, often without a word."""
    if not parts[".shp"].startswith(_SHAPEFILE_START):
        raise QcalcError(f"{name}.shp does not start as a shapefile does")
    if missing := [name + suffix for suffix in _NEEDED_PARTS if suffix not in parts]:
        raise QcalcError(f"the shapefile lacks {' and '.join(missing)}, which must lie beside it")
    for suffix in (".shp", ".shx"):
        words = int.from_bytes(parts[suffix][24:28], "big")
        if len(parts[suffix]) < max(2 * words, _HEADER_BYTES):
            raise QcalcError(f"{name}{suffix} is cut off")
    table = parts[".dbf"]
    rows, header, width = (
        int.from_bytes(table[a:b], "little") for a, b in ((4, 8), (8, 10), (10, 12))
    )
    if not header or len(table) < header + rows * width:
        raise QcalcError(f"{name}.dbf is cut off or damaged")
    shapes = (len(parts[".shx"]) - _HEADER_BYTES) // _INDEX_ENTRY_BYTES
    if rows != shapes:
        raise QcalcError(f"{name}.shx lists {shapes:,} shapes, but {name}.dbf has {rows:,} rows")


def _layers(path: Path, reading: Reading, title: str | None = None) -> Iterator[_Layer]:
    pyogrio = import_extra("pyogrio", "geo", _USER)
    key = reading.options.peek["key"]
    naming = {key.lower(), "id", "name"} if key else {"id", "name"}
    for layer, _ in pyogrio.list_layers(path):
        info = pyogrio.read_info(path, layer=layer)
        if info["driver"] != _DRIVERS[path.suffix]:
            raise QcalcError(f"expected the format {_DRIVERS[path.suffix]}; found {info['driver']}")
        columns = [field for field in info["fields"] if field.lower() in naming]
        meta, ids, blobs, values = pyogrio.raw.read(
            path, layer=layer, columns=columns, return_fids=True, datetime_as_string=True
        )
        table = dict(zip(meta["fields"], values, strict=True))
        if (info.get("fid_column") or "").lower() in naming:
            table[info["fid_column"]] = ids
        cells = {field: list(map(_plain, column.tolist())) for field, column in table.items()}
        properties = [{field: cells[field][row] for field in cells} for row in range(len(ids))]
        shapes = [] if blobs is None else list(map(_shape, blobs))
        crs = meta["crs"]
        if crs and any(system in crs.lower() for system in _UNDEFINED_SYSTEMS):
            crs = None
        yield _Layer(title or layer, crs, shapes, properties)


def _plain(value: Any) -> Any:
    """A column of whole numbers arrives as floats if one is missing."""
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return None if value != value or value == "" else value


def _shape(blob: bytes | None) -> Any:
    shapely = import_shapely()
    try:
        return shapely.from_wkb(blob, on_invalid="fix")
    except (shapely.errors.ShapelyError, NotImplementedError):
        return None


def _network(layers: list[_Layer], reading: Reading) -> Network:
    """All layers of polygons make one network, since their relations are what one asks about."""
    diagnostics = reading.diagnostics
    dimensions = import_shapely().get_dimensions
    used = [layer for layer in layers if layer.shapes and dimensions(layer.shapes).max() == 2]
    unused = [layer.name for layer in layers if layer.properties and layer not in used]
    diagnostics.ignore(f"layer without polygons: {some_of(unused)}", len(unused))
    systems = {layer.crs: layer.name for layer in used if layer.crs}
    with located(reading.file):
        if not _are_one_system(list(systems)):
            cause = f"the layers {some_of(systems.values())} differ in their coordinate systems"
            raise QcalcError(f"{cause}; project them into one")
        shapes = _by_name(used, reading.options.take["key"], diagnostics)
        projected = any(map(is_projected, systems))
        network = shape_network(
            shapes,
            reading.calculus,
            reading.options,
            reading.listing,
            diagnostics,
            projected=projected,
        )
    network.file = reading.file
    reading.measured = len(network.variables) > 0
    return network


def _are_one_system(systems: list[str]) -> bool:
    if len(systems) < 2:
        return True
    pyproj = import_extra("pyproj", "geo", "comparing coordinate systems")
    try:
        first, *others = map(pyproj.CRS, systems)
    except pyproj.exceptions.CRSError:
        return False
    return all(first.equals(other, ignore_axis_order=True) for other in others)


def _by_name(
    layers: list[_Layer], key: str | None, diagnostics: Diagnostics
) -> dict[Hashable, Any]:
    """A name that several layers have gets that of the layer before it."""
    keyed = [
        layer for layer in layers if key and key.lower() in map(str.lower, layer.properties[0])
    ]
    if key and layers and not keyed:
        raise QcalcError(f"no feature has a property {shorten(key)}")
    if key and (others := [layer.name for layer in layers if layer not in keyed]):
        diagnostics.guess(f"layers without {shorten(key)} go by id or name: {some_of(others)}")
    named = []
    for layer in layers:
        features: list[Mapping[str, Any]] = [{"properties": row} for row in layer.properties]
        names = feature_names(features, key if layer in keyed else None, diagnostics)
        named += [(layer.name, *feature) for feature in zip(names, layer.shapes, strict=True)]
    counts = Counter(name for _, name, _ in named)
    if shared := [name for name in counts if counts[name] > 1]:
        diagnostics.guess(f"names that layers share are written LAYER/NAME: {some_of(shared)}")
    shapes: dict[Hashable, Any] = {
        f"{title}/{name}" if counts[name] > 1 else name: shape for title, name, shape in named
    }
    if len(shapes) < len(named):
        raise QcalcError("features of different layers share a name; --key chooses another")
    return shapes
