"""A table as it was typed: named columns of text, and how they were read."""

import hashlib
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from submod_gui.data.arrays import IntArray
from submod_gui.data.column import Column
from submod_gui.data.notes import Note
from submod_gui.errors import InputError, unknown


@dataclass(frozen=True)
class ReshapeStep:
    """One step of reshaping: its `kind`, the `columns` that it acts on, and a name for its result.

    The kinds are in `reshaping.steps.STEP_KINDS`. With no columns, the likeliest are taken.
    """

    kind: str
    columns: tuple[str, ...] = ()
    into: str | None = None


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. Whatever is None is detected.

    Attributes
    ----------
    encoding : str or None
        The name of a Python codec.
    separator : str or None
        What stands between cells, or "none" for a single column.
    header_row : int or None
        The line that holds the headings, from 1; or 0 for no header.
    decimal : str or None
        The decimal mark, "." or ",".
    sheet : str or None
        Which of the file's tables to read.
    steps : tuple of ReshapeStep, or None
        How to reshape the table. An empty tuple leaves it as it is.
    to_end : bool or None
        If true, every row under the header is read, even where another table seems to start.
    """

    encoding: str | None = None
    separator: str | None = None
    header_row: int | None = None
    decimal: str | None = None
    sheet: str | None = None
    steps: tuple[ReshapeStep, ...] | None = None
    to_end: bool | None = None


DETECT = ReadOptions()
AS_IT_IS = ReadOptions(steps=())


@dataclass(frozen=True)
class CellEdit:
    """New text for a cell. `item` is the row's identity, and `row` is None if that has gone."""

    row: int | None
    column: str
    value: str
    item: str | None = None


@dataclass(frozen=True)
class EditLog:
    """The edits that a table holds, as they apply to its file now."""

    fingerprint: str
    """That of the unedited table."""
    first_added: int
    cells: tuple[CellEdit, ...]
    rows: tuple[Mapping[str, str], ...]
    originals: Mapping[tuple[int, str], str]
    """What the file has in each edited cell, by row and heading."""


class MissingColumn(InputError):
    """`name` is not among a table's `columns`. `role` is the role it was named for, if any."""

    def __init__(self, name: object, columns: Collection[str], role: str | None = None) -> None:
        super().__init__(str(unknown("column", name, columns)))
        self.name, self.columns, self.role = str(name), tuple(columns), role


def find_name(what: str, name: object, known: Collection[str], role: str | None = None) -> str:
    """The known name that the user means: the same, or the same but for case and padding."""
    if isinstance(name, str):
        if name in known:
            return name
        wanted = name.casefold().split()
        for option in known:
            if option.casefold().split() == wanted:
                return option
    raise MissingColumn(name, known, role) if what == "column" else unknown(what, name, known)


def unused_name(name: str, taken: Collection[str]) -> str:
    """`name`, or `name (2)` and so on where it is taken."""
    candidate, number = name, 1
    while candidate in taken:
        number += 1
        candidate = f"{name} ({number})"
    return candidate


class Ratings(NamedTuple):
    """One entry for each user and item that they rated, both numbered from 0."""

    users: NDArray[np.int32]
    items: NDArray[np.int32]
    stars: NDArray[np.float32]


@dataclass(frozen=True, eq=False)
class Crowd:
    """The ratings behind a table, read when first needed. A row that nobody rated is item -1.

    `lender` is the joined table that the ratings came from. It may have items that this one lacks.
    """

    ratings: Callable[[], Ratings]
    item_of_row: IntArray
    lender: "Table | None" = None


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """Rows and columns of text. `sheets` names all the tables that its file holds, and
    `other_headers` has the lines of those that are stacked above and below it.

    `decimal_basis` says what `reading.decimal` rests on: "given" by the user, "seen" in the
    numbers, or "assumed".
    """

    name: str
    columns: Mapping[str, Column]
    reading: ReadOptions = DETECT
    notes: tuple[Note, ...] = ()
    sheets: tuple[str, ...] = ()
    decimal_basis: str = "assumed"
    crowd: Crowd | None = None
    other_headers: tuple[int, ...] = ()
    roles: Mapping[str, object] = field(default_factory=dict)
    """The roles that follow from how the table was made, such as a graph's nodes as its titles."""
    after_gaps: tuple[str, ...] = ()
    """The columns that follow an empty one in the file."""
    score_columns: tuple[str, ...] = ()
    """The columns that each hold one member's scores, and so describe no item."""
    late_columns: tuple[str, ...] = ()
    """The columns that a sample gained after its release. They change no older recipe's meaning:
    they are no default features, have no detected role but the series, and give way in a join."""
    names_by_step: tuple[tuple[str, ...], ...] = ()
    """The headings that each of `reading.steps` started from."""
    edits: EditLog | None = None
    captions: Mapping[str, str] = field(default_factory=dict)
    """What to call a column in an item's details, where its heading would mislead."""

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The headings, in order."""
        return tuple(self.columns)

    @property
    def size(self) -> int:
        """The number of rows."""
        return len(self.columns[self.names[0]])

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the headings and cells."""
        parts = (heading.encode() + column.digest for heading, column in self.columns.items())
        return hashlib.sha256(b"".join(parts)).hexdigest()

    def cells(self, name: str) -> Column:
        """The column with this heading, whatever its case and padding."""
        return self.columns[find_name("column", name, self.columns)]

    def cell(self, name: str, row: int) -> str:
        """One cell, as it was typed."""
        return self.cells(name)[row]

    @property
    def set_aside(self) -> frozenset[str]:
        """The columns that are neither default features nor detected for a role."""
        return frozenset((*self.score_columns, *self.late_columns))

    def is_added(self, row: int) -> bool:
        """Whether the user added this row."""
        return self.edits is not None and row >= self.edits.first_added

    def is_edited(self, name: str, row: int) -> bool:
        """Whether the user typed this cell, in one of the file's rows or an added one."""
        if self.edits is None:
            return False
        return (
            bool(self.cell(name, row))
            if self.is_added(row)
            else (row, name) in self.edits.originals
        )

    def extended(self, columns: Mapping[str, Column], notes: Iterable[Note]) -> "Table":
        """This table with more columns and notes."""
        return replace(self, columns={**self.columns, **columns}, notes=(*self.notes, *notes))

    def read_with(self, notes: Iterable[Note] = (), **reading: Any) -> "Table":
        """This table with more said about how it was read. `notes` come before its own."""
        return replace(self, reading=replace(self.reading, **reading), notes=(*notes, *self.notes))
