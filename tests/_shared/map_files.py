"""Shapefiles and GeoPackages for tests, written by GDAL."""

import io
import sqlite3
import warnings
import zipfile
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import shapely


def write_layer(path, shapes, crs="EPSG:3857", layer=None, **columns):
    """A GeoPackage that exists gets one more layer."""
    import pyogrio.raw

    values = [np.array(c, object if isinstance(c[0], str) else None) for c in columns.values()]
    kind = shapes[0].geom_type + (" Z" if shapes[0].has_z else "")
    with warnings.catch_warnings(action="ignore"):
        blobs = shapely.to_wkb(shapes)
        pyogrio.raw.write(
            str(path), blobs, values, list(columns), layer=layer, geometry_type=kind, crs=crs
        )
    return str(path)


def map_bytes(format, shapes):
    """One file of the shapes by name; a shapefile is zipped."""
    with TemporaryDirectory() as folder:
        path = Path(folder, f"map.{format}")
        write_layer(path, list(shapes.values()), name=list(shapes))
        return path.read_bytes() if format == "gpkg" else zipped(sorted(Path(folder).iterdir()))


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.write(file, file.name)
    return buffer.getvalue()


def run_sql(path, script):
    """Change a GeoPackage. The triggers of its spatial index go, since they need GDAL."""
    with closing(sqlite3.connect(path)) as database:
        triggers = database.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        database.executescript("".join(f'DROP TRIGGER "{name}";' for [name] in triggers) + script)
