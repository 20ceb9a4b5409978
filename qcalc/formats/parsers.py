"""The LALR parsers for the grammars beside this file.

Building one takes longer than the rest of a small job, so each is kept in the user's cache folder.
"""

import os
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path

import lark

from qcalc.formats.output import replacing

_FOLDER = Path(__file__).parent


@cache
def parser_for(grammar: str) -> lark.Lark:
    # A cache that is missing, damaged or read-only costs time and nothing else.
    with suppress(Exception), _cache_file(grammar).open("rb") as saved:
        return lark.Lark.load(saved)
    parser = lark.Lark.open(str(_FOLDER / f"{grammar}.lark"), parser="lalr")
    with suppress(Exception):
        _cache_file(grammar).parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with replacing(_cache_file(grammar)) as stream:
            parser.save(stream)
    return parser


def _cache_file(grammar: str) -> Path:
    text = b"".join((_FOLDER / f"{name}.lark").read_bytes() for name in (grammar, "words"))
    folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "qcalc"
    return folder / f"{grammar}-{zlib.crc32(text):08x}-lark-{lark.__version__}.pickle"
