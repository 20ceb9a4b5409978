"""The files that make up shapefiles: those beside a .shp, or the members of a zip archive."""

from __future__ import annotations

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Collection
from pathlib import Path, PurePosixPath
from typing import TypeAlias

from qcalc.errors import QcalcError
from qcalc.formats.io.source import MAX_WHOLE_BYTES, is_file, open_source
from qcalc.formats.reading import Reading
from qcalc.support.memory import format_bytes

Parts: TypeAlias = dict[str, bytes]  # by suffix, in lower case

_SUFFIXES = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_MACOS_FILE = re.compile(r"\._.*|\.DS_Store")  # the archiver of macOS adds these files
# Indexes, styles, metadata, documents and pictures, by their names in lower case.
_COMPANION = re.compile(
    r""".*\.(sb[nx]|fb[nx]|qix|fix|ai[nh]|atx|ixs|mxs|qpj|cst|qml|qmd|qlr|qg[sz]|sld|lyrx?|avl|mxd
            |lock|md|rst|html?|css|pdf|rtf|docx?|odt|png|jpe?g|gif|svg)
    | .*\.(shp|dbf)\.(.*\.)?xml
    | (.*[\W_])?(read.?me|licen[cs]e|copy(ing|right)|terms|citation|credits|changelog|version
                |metadata|wfsrequest)([\W_][^.]*)?(\.txt|\.xml)?
    | thumbs\.db""",
    re.VERBOSE,
)


def parts_beside(data: bytes, reading: Reading) -> Parts:
    """The parts of the shapefile whose .shp has these bytes."""
    file = reading.file
    if file == "-":
        raise QcalcError("a shapefile is several files; give the name of its .shp, or a zip of all")
    packed = ".gz" if file.endswith(".gz") else ""
    stem = Path(file.removesuffix(packed))
    parts = {".shp": data}
    for suffix in _SUFFIXES[1:]:
        spellings = [str(stem.with_suffix(case)) for case in (suffix, suffix.upper())]
        found = next(filter(is_file, [*spellings, *(name + packed for name in spellings)]), None)
        if not found:
            continue
        so_far = sum(map(len, parts.values()))
        if reading.options.leaves_out(Path(found).name):
            reading.diagnostics.unused(Path(found).name)
        elif packed and found.endswith(packed):
            with open_source(found) as source:
                parts[suffix] = source.data()
            check_size(so_far + len(parts[suffix]))
        else:
            check_size(so_far + Path(found).stat().st_size)
            parts[suffix] = Path(found).read_bytes()
    return parts


def parts_in_archive(data: bytes, reading: Reading) -> dict[str, Parts]:
    """The parts of each shapefile, by its name. All other members are reported."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            chosen = _chosen_members(archive.infolist(), reading)
            check_size(sum(m.file_size for members in chosen.values() for m in members.values()))
            return {
                name: {suffix: _unpacked(archive, member) for suffix, member in members.items()}
                for name, members in chosen.items()
            }
    except (QcalcError, MemoryError):
        raise
    except Exception as error:  # each method of compression has errors of its own
        raise QcalcError(f"cannot unpack the archive: {error}") from None


def check_size(size: int) -> None:
    if size > MAX_WHOLE_BYTES:
        cause = f"the map is larger than {format_bytes(MAX_WHOLE_BYTES)} when it is unpacked"
        raise QcalcError(f"{cause}; keep fewer layers or features")


def _unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """Reading without a size would unpack all that there is, whatever the archive declares."""
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)


def _chosen_members(
    members: list[zipfile.ZipInfo], reading: Reading
) -> dict[str, dict[str, zipfile.ZipInfo]]:
    paths = {m: PurePosixPath(m.filename) for m in members if not m.filename.endswith("/")}
    paths = {member: p for member, p in paths.items() if not _MACOS_FILE.fullmatch(p.name)}
    stems = {_stem(path) for path in paths.values() if path.suffix.lower() == ".shp"}
    if not stems:
        raise QcalcError("the archive holds no .shp file")
    leaves_out = reading.options.leaves_out
    chosen: dict[str, dict[str, zipfile.ZipInfo]] = defaultdict(dict)
    for member, path in paths.items():
        stem, suffix = _stem(path), path.suffix.lower()
        is_part = stem in stems and suffix in _SUFFIXES
        if is_part and leaves_out(stem, path.stem, f"{stem}.shp", f"{path.stem}.shp"):
            reading.diagnostics.unused(stem)
        elif leaves_out(str(path), path.name):
            reading.diagnostics.unused(str(path))
        elif is_part:
            reading.diagnostics.ignore(f"earlier {path} in the archive", suffix in chosen[stem])
            chosen[stem][suffix] = member
        else:
            is_relevant = member.file_size > 0 and not _is_companion(path, stems)
            what = f"file in the archive that is no shapefile: {path}"
            reading.diagnostics.unused(str(path), what, int(is_relevant))
    return chosen


def _stem(path: PurePosixPath) -> str:
    return str(path).removesuffix(path.suffix)


def _is_companion(path: PurePosixPath, stems: Collection[str]) -> bool:
    is_metadata = path.suffix.lower() == ".xml" and _stem(path) in stems
    return is_metadata or bool(_COMPANION.fullmatch(path.name.lower()))
