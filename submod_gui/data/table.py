"""A table as it was typed: named columns of text, and how they were read."""

import hashlib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from submod_gui.data.column import Column
from submod_gui.data.notes import Note
from submod_gui.errors import unknown
from submod_gui.monitor import Monitor


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. None means "detect"; a `header_row` of 0 means "no header"."""

    encoding: str | None = None
    separator: str | None = None
    header_row: int | None = None
    decimal: str | None = None
    sheet: str | None = None


DETECT = ReadOptions()


def find_name(what: str, name: object, known: Collection[str]) -> str:
    """The known name that the user means: the same, or the same but for case and padding."""
    if isinstance(name, str):
        if name in known:
            return name
        wanted = name.casefold().split()
        for option in known:
            if option.casefold().split() == wanted:
                return option
    raise unknown(what, name, known)


def unused_name(name: str, taken: Collection[str]) -> str:
    """`name`, or `name (2)` and so on where it is taken."""
    candidate, number = name, 1
    while candidate in taken:
        number += 1
        candidate = f"{name} ({number})"
    return candidate


class Table:
    """Rows and columns of text. Never changed once made.

    `decimal_basis` says what `reading.decimal` rests on: "given" by the user, "seen" in the
    numbers, or "assumed".
    """

    def __init__(
        self,
        name: str,
        columns: Mapping[str, Column],
        reading: ReadOptions = DETECT,
        notes: Iterable[Note] = (),
        sheets: Iterable[str] = (),
        decimal_basis: str = "assumed",
        monitor: Monitor | None = None,
    ) -> None:
        self.name = name
        self.names = tuple(columns)
        self.size = len(columns[self.names[0]])
        self.reading = reading
        self.notes = tuple(notes)
        self.sheets = tuple(sheets)
        self.decimal_basis = decimal_basis
        self._columns = dict(columns)
        state = hashlib.sha256()
        for heading, column in columns.items():
            state.update(heading.encode() + column.digest(monitor or Monitor()))
        self.fingerprint = state.hexdigest()

    def cells(self, name: str) -> Column:
        return self._columns[find_name("column", name, self._columns)]

    def cell(self, name: str, row: int) -> str:
        return self.cells(name)[row]

    def extended(
        self, columns: Mapping[str, Column], notes: Iterable[Note], monitor: Monitor
    ) -> "Table":
        """This table with more columns and notes."""
        return Table(
            self.name,
            {**self._columns, **columns},
            self.reading,
            (*self.notes, *notes),
            self.sheets,
            self.decimal_basis,
            monitor,
        )
