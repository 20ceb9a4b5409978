"""What went unused in an input, and what had to be guessed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping

from qcalc.errors import QcalcError, format_place, warn
from qcalc.model.network import Network, provenance_of

_LISTED = 10  # names in a message


class _Omissions:
    def __init__(self) -> None:
        self.ignored: Counter[str] = Counter()
        self.unused: dict[str, None] = {}  # an ordered set


class Diagnostics:
    """Kept while one file is read. Under `strict`, what is ignored or guessed is an error.

    Entries are put down to the next network that is `settle`d, or with `in_all` to all of them.
    """

    def __init__(self, file: str | None, strict: bool = False) -> None:
        self.file = file
        self._strict = strict
        self._of_next = _Omissions()
        self._of_all = _Omissions()
        self._unreported: Counter[str] = Counter()
        self._relevant_names: dict[str, None] = {}
        self._guesses: set[str] = set()

    def ignore(self, what: str, count: int = 1, *, in_all: bool = False) -> None:
        """Note input that could bear on the answer and is not used. `what` reads after a count."""
        if count:
            (self._of_all if in_all else self._of_next).ignored[what] += count
            self._unreported[what] += count

    def unused(self, name: str, what: str = "", count: int = 0, *, in_all: bool = False) -> None:
        """Note a column, property or sheet that is not used, by the name that `--ignore` takes.

        If it could bear on the answer, `what` and `count` are as for `ignore`.
        """
        (self._of_all if in_all else self._of_next).unused[name] = None
        if count:
            self._relevant_names[name] = None
            self.ignore(what, count, in_all=in_all)

    def guess(self, message: str, line: int | None = None) -> None:
        """Note a reading that the input left open. The message names the way to decide it."""
        if self._strict:
            raise QcalcError(f"{message} (--strict allows no guess)", self.file, line)
        if message not in self._guesses:
            self._guesses.add(message)
            warn(format_place(self.file, line), message)

    def ignore_option(self, option: str, reason: str) -> None:
        message = f"{option} has no effect, since {reason}"
        if self._strict:
            raise QcalcError(f"{message} (--strict allows nothing to be ignored)", self.file)
        warn(self.file, message)

    @property
    def unsettled(self) -> Mapping[str, int]:
        """What has been ignored since the last network."""
        return self._unreported

    def settle(self, network: Network) -> None:
        """Put what was not used on the network, and tell the user what is newly ignored."""
        if self._strict and self._unreported:
            message = f"ignored {describe(self._unreported)} (--strict allows nothing to be)"
            if self._relevant_names:
                message += f"; --ignore {_as_argument(self._relevant_names)} accepts that"
            raise QcalcError(message, self.file)
        for what, count in self._unreported.items():
            warn(self.file, f"ignored {describe({what: count})}")
        for omissions in (self._of_all, self._of_next):
            provenance_of(network).note_ignored(omissions.ignored, omissions.unused)
        self._of_next = _Omissions()
        self._unreported.clear()


def describe(ignored: Mapping[str, int]) -> str:
    return "; ".join(f"{count:,} × {what}" for what, count in ignored.items())


def some_of(names: Iterable[object], most: int = _LISTED) -> str:
    """The first few names, for a message."""
    texts = list(map(str, names))
    return ", ".join(texts[:most]) + (", ..." if len(texts) > most else "")


def _as_argument(names: Iterable[str]) -> str:
    from shlex import quote

    return quote(",".join(name.replace(",", " ") for name in names))
