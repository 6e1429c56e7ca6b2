"""Keys by which an item is found again after its table is re-sorted or edited.

An identity holds a title, year and maker, the ids that stay with an item, and the cells that
tell it from the other rows of that title. So a deleted row is never found in a namesake.
"""

import math
from collections.abc import Iterable
from difflib import SequenceMatcher
from functools import cached_property

import numpy as np
from pydantic import BaseModel, TypeAdapter, ValidationError

from submod_gui.data.arrays import IntArray
from submod_gui.data.column import Column
from submod_gui.data.inference.profile import Kind, Profile
from submod_gui.data.inference.subject import creator_column
from submod_gui.data.items.columns import ParsedColumns, loose_hashes
from submod_gui.data.text import loose, squash
from submod_gui.data.values.ids import id_key, id_scheme

_NAMING_COLUMNS = 4
# How alike a corrected title is to the one that it replaces, at least.
_CORRECTED = 0.6


class _Key(BaseModel, defer_build=True):
    title: str
    year: int | None = None
    maker: str = ""
    ids: dict[str, str] = {}
    apart: dict[str, str] = {}
    """The cells, by heading, in which it differs from its namesakes."""
    twin: int | None = None
    """Its place among rows that are the same in every cell."""


class Identities:
    """Makes the identities of a table's rows, and finds rows by identity."""

    def __init__(self, columns: ParsedColumns) -> None:
        self._columns, self._table = columns, columns.table
        self._maker = creator_column(columns.profiles, columns.roles)
        keys = [p for p in columns.profiles.values() if p.is_id and p.distinct > 0.9]
        self._ids = [p.name for p in keys if not self._is_serial(p)]
        self._id_hashes: dict[str, IntArray] = {}
        if columns.roles.title is None:
            _ = self._first_cell_hashes  # worked out here, so that saving never waits for it

    def works(self, rows: Iterable[int]) -> IntArray:
        """A number for each row, shared by repeats. A row with no title is like no other."""
        profiles = self._columns.profiles
        imdb = next((name for name in self._ids if profiles[name].id_scheme == "imdb"), None)

        def work(row: int) -> int:
            title = self._columns.title_hashes.item(row) or row
            maker = loose(self._cell(self._maker, row))
            return hash((title, str(self._year(row)), maker, self._cell(imdb, row)))

        return np.fromiter(map(work, rows), np.int64)

    def of(self, row: int) -> str:
        """A row's identity, as JSON."""
        title = self._columns.titles[row] if self._columns.roles.title else self._first_cells[row]
        key = _Key(title=title, year=self._year(row), maker=self._cell(self._maker, row))
        key.ids = {name: cell for name in self._ids if (cell := self._value(name, row))}
        alike = self._titled(title)
        for name in self._distinguishing if len(alike) > 1 else ():
            cell = self._value(name, row)
            if len(left := [r for r in alike if self._value(name, r) == cell]) < len(alike):
                key.apart[name], alike = cell, left
        key.twin = alike.index(row) if alike[1:] and row in alike else None
        return key.model_dump_json(exclude_defaults=True)

    def rows(self, identity: str) -> tuple[int, ...]:
        """The rows that may be the item: one, unless the table leaves that open."""
        try:
            if identity.startswith("["):
                return self._rows_of_1_0_identity(identity)
            return self._rows(_Key.model_validate_json(identity))
        except ValidationError:
            return ()

    def _rows_of_1_0_identity(self, identity: str) -> tuple[int, ...]:
        """Release 1.0 saved a title, a year, and the cell of the first id or link column."""
        title, year, cell = TypeAdapter(tuple[str, int | None, str]).validate_json(identity)
        key, profiles = _Key(title=title, year=year), self._columns.profiles.values()
        keys = [p for p in profiles if p.is_id and p.distinct > 0.9 and p.filled > 0.5]
        keys += [p for p in profiles if p.kind is Kind.LINK and p.distinct == 1]
        if not (keys and (cell := id_key(cell))):
            return self._rows(key)
        # More columns are known for ids now, so the first of them may be another.
        column = next((p for p in keys if self._with_id(p.name, cell)), keys[0])
        if column.name in self._ids:
            return self._rows(key.model_copy(update={"ids": {column.name: cell}}))
        found = self._rows(key.model_copy(update={"apart": {column.name: cell}})) or self._rows(key)
        is_retitled = column.kind is Kind.LINK and not found
        return tuple(self._with_id(column.name, cell)) if is_retitled else found

    def _rows(self, key: _Key) -> tuple[int, ...]:
        titled = self._titled(key.title)
        by_id = {row for name, cell in key.ids.items() for row in self._with_id(name, cell)}
        both = [row for row in titled if row in by_id]
        if len(both) == 1:
            return tuple(both)
        rows = [row for row in both or titled if self._fits(key, row)]
        rows = [row for row in rows if self._year(row) == key.year] or rows
        if not by_id:
            # No row has the saved id, so a namesake with an id of its own is another item. Had
            # the id passed to another title, the table would merely have been renumbered.
            ids = [name for name in key.ids if name in self._table.names]
            rows = [row for row in rows if not any(self._value(name, row) for name in ids)]
        rows = rows or sorted(row for row in by_id if self._is_retitled(key, row))
        return tuple(rows if key.twin is None else rows[: key.twin + 1][-1:])

    def _fits(self, key: _Key, row: int) -> bool:
        """Whether the year and maker agree or are blank, and the cells in `key.apart` agree."""
        years = {key.year, self._year(row)} - {None}
        makers = {squash(key.maker), squash(self._cell(self._maker, row))} - {""}
        return (
            len(years) < 2
            and len(makers) < 2
            and all(
                any(
                    self._value(name, row) == cell
                    for name in self._now_called(old, self._distinguishing)
                )
                for old, cell in key.apart.items()
            )
        )

    def _is_retitled(self, key: _Key, row: int) -> bool:
        """Whether a row with the item's id is the item, and did not just get its number."""
        titles = loose(key.title), loose(self._columns.titles[row])
        return (
            any(id_scheme(name) or not cell.isdecimal() for name, cell in key.ids.items())
            or (key.year is not None and key.year == self._year(row))
            or SequenceMatcher(None, *titles).ratio() >= _CORRECTED
        )

    def _titled(self, title: str) -> list[int]:
        wanted, rows = hash(loose(title)), np.empty(0, np.int64)
        if self._columns.roles.title:
            rows = np.flatnonzero(self._columns.title_hashes == wanted)
        if not len(rows):
            rows = np.flatnonzero(self._first_cell_hashes == wanted)
        return rows.tolist()

    def _with_id(self, heading: str, cell: str) -> list[int]:
        rows = []
        for name in self._now_called(heading, self._ids):
            if name not in self._id_hashes:
                keys = map(id_key, self._table.cells(name))
                self._id_hashes[name] = np.fromiter(map(hash, keys), np.int64)
            rows += np.flatnonzero(self._id_hashes[name] == hash(cell)).tolist()
        return rows

    def _now_called(self, heading: str, candidates: list[str]) -> list[str]:
        return [heading] if heading in self._table.names else candidates

    @cached_property
    def _distinguishing(self) -> list[str]:
        """The columns that can tell namesakes apart, those least likely to be edited first."""
        first = [*self._ids, self._maker, self._columns.roles.year]
        profiles = sorted(
            (p for p in self._columns.profiles.values() if not p.is_position),
            key=lambda p: (
                p.name not in first,
                self._is_serial(p),
                p.kind not in (Kind.WORDS, Kind.LINK),
                bool(p.meanings & {"rating", "votes", "popularity", "audience", "diary"}),
            ),
        )
        return [profile.name for profile in profiles]

    @cached_property
    def _first_cells(self) -> Column:
        """Each row's first few cells, joined. They stand in for a title where there is none."""
        names = [p.name for p in self._columns.profiles.values() if not p.is_position]
        cells = zip(
            *map(self._table.cells, names[:_NAMING_COLUMNS] or self._table.names), strict=True
        )
        return Column.of(" ".join(row).strip() for row in cells)

    @cached_property
    def _first_cell_hashes(self) -> IntArray:
        return loose_hashes(self._first_cells)

    def _is_serial(self, profile: Profile) -> bool:
        """Whether a column's ids may be mere row numbers."""
        return profile.is_id and max(profile.numbers, default=math.inf) <= self._table.size + 1

    def _cell(self, name: str | None, row: int) -> str:
        return self._table.cell(name, row).strip() if name else ""

    def _value(self, name: str, row: int) -> str:
        return id_key(self._table.cell(name, row))

    def _year(self, row: int) -> int | None:
        years = self._columns.years
        return None if years is None or math.isnan(years[row]) else int(years[row])
