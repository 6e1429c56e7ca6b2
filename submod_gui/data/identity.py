"""Keys by which an item is found again after its table is re-sorted or edited."""

import json
import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from submod_gui.data.arrays import FloatArray, IntArray
from submod_gui.data.text import fold


def _loose(text: str) -> str:
    return " ".join(fold(text).split())


def work_numbers(
    rows: Iterable[int],
    titles: Sequence[str],
    years: FloatArray | None,
    makers: Sequence[str] | None,
) -> IntArray:
    """A hash of each row's title, year and maker. A row with no title is like no other."""

    def work(row: int) -> int:
        year = "" if years is None else str(years.item(row))
        return hash((_loose(titles[row]) or row, year, _loose(makers[row]) if makers else ""))

    return np.fromiter(map(work, rows), np.int64)


class Identities:
    """An item is its id, title and year. `ids_are_serial` where they may be mere row numbers."""

    def __init__(
        self,
        titles: Sequence[str],
        ids: Sequence[str] | None,
        ids_are_serial: bool,
        years: FloatArray | None,
    ) -> None:
        self._titles, self._ids, self._years = titles, ids, years
        self._ids_are_serial = ids_are_serial
        self._hashes: dict[str, IntArray] = {}

    def _id(self, row: int) -> str:
        return "" if self._ids is None else self._ids[row].strip()

    def _year(self, row: int) -> int | None:
        return (
            None if self._years is None or math.isnan(self._years[row]) else int(self._years[row])
        )

    def of(self, row: int) -> str:
        return json.dumps([self._titles[row], self._year(row), self._id(row)], ensure_ascii=False)

    def rows(self, identity: str) -> tuple[int, ...]:
        """The rows that fit best: all three parts, else id and title, title and year, or id."""
        try:
            title, year, key = json.loads(identity)
        except (ValueError, TypeError):
            return ()
        if not (isinstance(title, str) and isinstance(key, str)):
            return ()
        by_title = self._find("titles", self._titles, title, _loose) if title else []
        by_id = self._find("ids", self._ids, key, str.strip) if key and self._ids else []
        both = sorted(set(by_title) & set(by_id))
        dated = [row for row in by_title if self._year(row) == year]
        # An id that stays with its item outranks a title, which a remake or reissue shares.
        lasting = [] if self._ids_are_serial and title else by_id
        undated = [row for row in by_title if year is None or self._year(row) is None]
        choices = (sorted(set(both) & set(dated)), both if lasting else [], dated, lasting, undated)
        return tuple(next(filter(None, choices), ()))

    def _find(
        self, what: str, cells: Sequence[str], wanted: str, form: Callable[[str], str]
    ) -> list[int]:
        if what not in self._hashes:
            self._hashes[what] = np.fromiter((hash(form(cell)) for cell in cells), np.int64)
        rows = np.flatnonzero(self._hashes[what] == hash(form(wanted))).tolist()
        return [row for row in rows if form(cells[row]) == form(wanted)]
