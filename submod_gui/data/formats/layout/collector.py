"""Collecting the rows under a header, leaving out those that are not items."""

import re
from collections import Counter
from itertools import pairwise

from submod_gui.data import limits
from submod_gui.data.column import GAP, Column
from submod_gui.data.formats.layout.batch import Batch, Rectangle, is_empty
from submod_gui.data.formats.layout.header import (
    heads_new_table,
    is_ruler,
    looks_numeric,
    used_width,
)
from submod_gui.data.formats.layout.packing import ColumnPacker, named_columns
from submod_gui.data.formats.layout.row_repair import RowRepairer
from submod_gui.data.notes import Note, counted, listed
from submod_gui.data.text import fold
from submod_gui.errors import InputError

_FOOTER_ROWS = 4
# A footer is judged by the rows before it.
_HELD_ROWS = _FOOTER_ROWS + 3
_PACKED_AT_ONCE = 50_000
_ROWS_UNDER_A_HEADER = 4
# Up to this share of a rectangle's rows, it is quicker to fetch them one by one.
_FEW_ODD_ROWS = 0.02
_NO_FIRST_LETTER = re.compile(r"\0[\W_]")
_NO_LAST_DIGIT, _EMPTY_CELL = re.compile(r"\0(?<!\d\0)"), re.compile(r"\0(?<=\0\0)")
_TOTAL = re.compile(r"(?:grand |sub)?totals?|sum|summe|gesamt|insgesamt|totale|totaal|suma|итого")


class RowCollector:
    """Takes rows until `next_header`, the line of another table. `finish` completes `notes`."""

    def __init__(
        self,
        name: str,
        header: list[str],
        first_rows: list[list[str]],
        separator: str | None,
        is_one_table: bool,
    ) -> None:
        self.notes: list[Note] = []
        self.rulers: list[int] = []
        self.after_gaps: tuple[str, ...] = ()
        self._name, self._header = name, header
        usual = Counter(map(len, first_rows))
        self._width = max(len(header), max(usual, key=lambda width: (usual[width], -width)))
        if header and usual[len(header)] and separator:
            self._width = len(header)
        self._width = min(self._width, limits.MAX_COLUMNS)
        self._headings = header[: self._width] + [""] * (self._width - len(header))
        if self._has_unnamed_first_column(first_rows):
            self._headings = ["", *header]
        self._usual_rows = [row for row in first_rows if len(row) == self._width]
        self._fitter = RowRepairer(self._headings, self._usual_rows, separator or " ")
        self._packer = ColumnPacker(name, self._width, guarded=separator is not None)
        self._pending = Batch([], [])
        self._size = 0
        self._last_gap = -1  # how many rows there were when an empty one was last seen
        self._empty_lines: list[int] = []
        self._gap_lines: list[int] = []
        self._repeated_headers: list[int] = []
        self._may_end = bool(header) and self._width > 1 and not is_one_table
        self.next_header: int | None = None
        # The column where a word or a blank most surely marks a row that is not an item.
        filled = [sum(bool(row[at]) for row in self._usual_rows) for at in range(self._width)]
        self._probe = max(
            range(self._width), key=lambda at: (at > 0, self._fitter.numeric[at], filled[at])
        )

    def _has_unnamed_first_column(self, rows: list[list[str]]) -> bool:
        """R writes row names with no heading above them."""
        return (
            self._width == len(self._header) + 1 > 1
            and all(row[-1].strip() for row in rows)
            and all(row[0].isdigit() for row in rows)
            and not any(fold(word).strip().endswith(("id", "rank")) for word in self._header[:1])
        )

    def add(self, batch: Batch | Rectangle) -> None:
        """Take the next records."""
        if isinstance(batch, Rectangle):
            if self._is_ordinary(batch):
                held = max(0, len(batch.lines) - _HELD_ROWS)
                self._flush(keep=0 if held else _HELD_ROWS)
                self._packer.add(batch, held)
                self._size += held
                self._keep(*batch.batch(slice(held, None)))
                return
            batch = batch.batch()
        rows, lines = batch
        start, follows_odd = 0, self._is_set_apart()
        fitting = [row if len(row) == self._width else [""] * self._width for row in rows]
        odd = set(self._odd([row[0] for row in fitting], [row[self._probe] for row in fitting]))
        for at, row in enumerate(rows if odd or follows_odd else ()):
            if follows_odd or at in odd:
                self._keep(rows[start:at], lines[start:at])
                self._add_odd(row, lines[at], rows[at + 1 : at + 1 + _ROWS_UNDER_A_HEADER])
                start, follows_odd = at + 1, self._is_set_apart()
                if self.next_header:
                    return
        self._keep(rows[start:], lines[start:])

    def _odd(self, firsts: list[str], probes: list[str]) -> list[int]:
        """A quick test by two cells of each row, which every row that is not an item meets."""
        heading = self._header[0] if self._header else None
        is_numeric = self._fitter.numeric[self._probe] == 1
        return [
            at
            for at, (first, probe) in enumerate(zip(firsts, probes, strict=True))
            if not (first and probe and first[0].isalnum())
            or first == heading
            or (is_numeric and not probe[-1].isdigit())
        ]

    def _may_hold_odd(self, firsts: str, probes: str) -> bool:
        """False only where `_odd` would find nothing in these blocks, which is quicker to tell."""
        ending = _NO_LAST_DIGIT if self._fitter.numeric[self._probe] == 1 else _EMPTY_CELL
        is_repeated = bool(self._header) and GAP + self._header[0] + GAP in firsts
        return is_repeated or bool(_NO_FIRST_LETTER.search(firsts) or ending.search(probes, 1))

    def _is_ordinary(self, rows: Rectangle) -> bool:
        """Whether all the rows are surely items, so that none needs a closer look."""
        if rows.width != self._width or self._is_set_apart():
            return False
        firsts, probes = (rows.block(column, slice(None)) for column in (0, self._probe))
        if not self._may_hold_odd(GAP + firsts + GAP, GAP + probes + GAP):
            return True
        odd = self._odd(firsts.split(GAP), probes.split(GAP))
        if len(odd) > len(rows.lines) * _FEW_ODD_ROWS:
            every = rows.batch().rows
            return all(self._is_item(every[at]) for at in odd)
        return all(self._is_item(rows.batch(slice(at, at + 1)).rows[0]) for at in odd)

    def _is_item(self, row: list[str]) -> bool:
        return any(map(looks_numeric, row)) and not is_ruler(row) and row != self._header

    def _add_odd(self, row: list[str], line: int, below: list[list[str]]) -> None:
        if is_empty(row):
            self._gap_lines.append(line)
            self._last_gap = self._size
            return
        if is_ruler(row) and (len(row) != self._width or all(row) or self.rulers):
            self.rulers.append(line)
            return
        gap, self._gap_lines = self._gap_lines, []
        if self._may_end and self._size and not self._repeats_header(row):
            numeric = self._fitter.numeric[: used_width(self._headings)]
            has_heading = self._has_heading()
            if heads_new_table(row, below, numeric, bool(gap) or has_heading):
                self.next_header = line
                self._drop_last(int(has_heading))
                return
        self._empty_lines += gap
        if row == self._header and self._width > 1:
            self._repeated_headers.append(line)
        elif len(row) == self._width:
            self._keep([row], [line])
        else:
            self._keep([self._fitter.fitted(row, self._size, line)], [line])

    def _is_set_apart(self) -> bool:
        return bool(self._gap_lines) or self._has_heading()

    def _has_heading(self) -> bool:
        """Whether the last row is a lone cell, such as the name of a table that follows."""
        return self._may_end and self._size > 1 and sum(map(bool, self._pending.rows[-1])) == 1

    def _repeats_header(self, row: list[str]) -> bool:
        return row[: used_width(row)] == self._header[: used_width(self._header)]

    def _keep(self, rows: list[list[str]], lines: list[int]) -> None:
        self._pending.rows.extend(rows)
        self._pending.lines.extend(lines)
        self._size += len(rows)
        if len(self._pending.rows) * self._width > _PACKED_AT_ONCE:
            self._flush(keep=_HELD_ROWS)

    def _flush(self, keep: int) -> None:
        rows, lines = self._pending
        if (done := len(rows) - keep) > 0:
            self._packer.add(Rectangle.of(self._pending), done)
            del rows[:done], lines[:done]

    def _drop_last(self, rows: int) -> None:
        kept = len(self._pending.rows) - rows
        del self._pending.rows[kept:], self._pending.lines[kept:]
        self._size -= rows

    def _drop_footer(self) -> None:
        """Leave out a row of totals, and remarks set apart under the table."""
        rows, lines = self._pending
        count = self._size - self._last_gap
        usual = [sum(map(bool, row)) for row in self._usual_rows]
        is_remark = (
            self._last_gap > 1
            and 0 < count <= min(_FOOTER_ROWS, len(rows) - 1)
            and sum(usual) > 2 * len(usual)
            and all(sum(map(bool, row)) == 1 for row in rows[-count:])
        )
        count = count if is_remark else 0
        if len(rows) > count + 2 and self._is_total(rows[-count - 1], rows[-count - 2]):
            count += 1
        if count:
            text = f"Left out {counted(count, 'line')} of totals or remarks under the table"
            self.notes.append(Note(f"{text}: {listed(lines[-count:])}."))
            self._drop_last(count)

    @staticmethod
    def _is_total(row: list[str], previous: list[str]) -> bool:
        label, *rest = [cell for cell in row if cell.strip()] or [""]
        return (
            bool(_TOTAL.fullmatch(fold(label).strip(" :")))
            and all(map(looks_numeric, rest))
            and 0 < len(rest) < sum(map(bool, previous)) - 1
        )

    def finish(self) -> dict[str, Column]:
        """The named columns, without any footer."""
        self._drop_footer()
        if not self._size:
            raise InputError(f"'{self._name}' has a header but no rows under it.")
        self._flush(keep=0)
        for lines, what in (
            (self._empty_lines, "empty row"),
            (self._repeated_headers, "repeated header"),
            (self.rulers, "drawn rule"),
        ):
            if lines:
                text = f"Left out {counted(len(lines), what)}, on line {listed(lines)}."
                self.notes.append(Note(text))
        packed, notes = self._packer.finish()
        columns, renamed = named_columns(self._name, self._headings, packed, bool(self._header))
        self.notes += [*self._fitter.notes(self._size), *notes, *renamed]
        kept = {id(column): name for name, column in columns.items()}
        names = [kept.get(id(column)) for column in packed]
        self.after_gaps = tuple(name for before, name in pairwise(names) if name and not before)
        return columns
