"""Collecting the rows under a header into columns, repairing or leaving out those that misfit."""

import re
from collections import Counter
from typing import NamedTuple

from submod_gui.data import limits
from submod_gui.data.column import BLOCK_ROWS, GAP, Column, pack
from submod_gui.data.header import (
    is_ruler,
    looks_numeric,
    names_columns,
    used_width,
)
from submod_gui.data.notes import Note, counted, listed, quoted
from submod_gui.data.table import unused_name
from submod_gui.data.text import fold, unguard_formula
from submod_gui.errors import InputError

_BLOCK_CELLS = 50_000
_FOOTER_ROWS = 4
_MOST_REJOINED = 40
_TOTAL = re.compile(r"(?:grand |sub)?totals?|sum|summe|gesamt|insgesamt|totale|totaal|suma|итого")
_INVISIBLE = re.compile("[\0\ufeff\u200b]")


class Batch(NamedTuple):
    """Records, and the line or sheet row on which each starts."""

    rows: list[list[str]]
    lines: list[int]


def is_empty(row: list[str]) -> bool:
    return not "".join(row).strip(" \t\r\n\xa0\x1a\0\ufeff")


class RowCollector:
    """Takes rows one at a time. `notes` is complete after `finish`."""

    def __init__(
        self, name: str, header: list[str], first_rows: list[list[str]], separator: str | None
    ) -> None:
        self.notes: list[Note] = []
        self.rulers: list[int] = []
        self._name, self._header, self._separator = name, header, separator
        usual = Counter(map(len, first_rows))
        self._width = max(len(header), max(usual, key=lambda width: (usual[width], -width)))
        if header and usual[len(header)] and separator:
            self._width = len(header)
        self._width = min(self._width, limits.MAX_COLUMNS)
        self._headings = header[: self._width] + [""] * (self._width - len(header))
        if self._has_unnamed_first_column(first_rows):
            self._headings = ["", *header]
        self._usual_rows = [row for row in first_rows if len(row) == self._width]
        self._numeric: list[float] | None = None
        self._step = max(8, min(BLOCK_ROWS, _BLOCK_CELLS // self._width))
        self._blocks: list[list[str]] = [[] for _ in range(self._width)]
        self._pending = Batch([], [])
        self._size = 0
        self._last_gap = -1  # how many rows there were when an empty one was last seen
        self._empty_lines: list[int] = []
        self._gap_lines: list[int] = []
        self._repeated_headers: list[int] = []
        self._second_table: list[int] = []
        self._long: list[tuple[int, int]] = []
        self._short: list[tuple[int, int]] = []
        self._unguarded: set[int] = set()

    def _has_unnamed_first_column(self, rows: list[list[str]]) -> bool:
        """R writes row names with no heading above them."""
        return (
            self._width == len(self._header) + 1 > 1
            and all(row[-1].strip() for row in rows)
            and all(row[0].isdigit() for row in rows)
            and not any(fold(word).strip().endswith(("id", "rank")) for word in self._header[:1])
        )

    def add(self, row: list[str], line: int) -> None:
        if not (row and row[0][:1].isalnum()):
            if is_empty(row):
                self._gap_lines.append(line)
                self._last_gap = self._size
                return
            if is_ruler(row) and (len(row) != self._width or all(row) or self.rulers):
                self.rulers.append(line)
                return
        if self._gap_lines and not self._second_table:
            self._empty_lines += self._gap_lines
            self._gap_lines = []
            if self._size and self._header and names_columns(row) and not self._repeats_header(row):
                self._second_table.append(line)
                return
        if self._second_table:
            self._second_table.append(line)
            return
        if row == self._header and self._width > 1:
            self._repeated_headers.append(line)
            return
        if len(row) != self._width:
            row = self._fitted(row, line)
        self._pending.rows.append(row)
        self._pending.lines.append(line)
        self._size += 1
        if len(self._pending.rows) == self._step + _FOOTER_ROWS:
            self._flush()

    def add_all(self, batch: Batch) -> None:
        """As `add` for each row, and quick where none is out of the ordinary."""
        rows = batch.rows
        if (
            self._gap_lines
            or self._second_table
            or set(map(len, rows)) != {self._width}
            or self._header in rows
            or not all(row[0][:1].isalnum() for row in rows)
        ):
            for row, line in zip(*batch, strict=True):
                self.add(row, line)
            return
        self._pending.rows.extend(rows)
        self._pending.lines.extend(batch.lines)
        self._size += len(rows)
        while len(self._pending.rows) >= self._step + _FOOTER_ROWS:
            self._flush()

    def _repeats_header(self, row: list[str]) -> bool:
        return row[: used_width(row)] == self._header[: used_width(self._header)]

    def _fitted(self, row: list[str], line: int) -> list[str]:
        extra = len(row) - self._width
        if extra < 0:
            if len(row) < used_width(self._headings):
                self._short.append((self._size, line))
            return self._padded(row)
        choices = [row[: self._width]] if used_width(row) <= self._width else []
        if choices and (extra > _MOST_REJOINED or self._misfit(choices[0]) < 1):
            return choices[0]
        glue = self._separator or " "
        if extra <= _MOST_REJOINED:
            # Prose has a space after its commas, so such a break is the likeliest to be false.
            places = sorted(range(self._width), key=lambda at: not row[at + 1].startswith(" "))
        else:
            places = [self._width - 1]
            if used_width(row) > limits.MAX_COLUMNS:
                raise limits.exceeded(f"Line {line:,}", limits.MAX_COLUMNS, "columns")
        for at in places[:_MOST_REJOINED]:
            choices.append([*row[:at], glue.join(row[at : at + extra + 1]), *row[at + extra + 1 :]])
        best = min(choices, key=self._misfit)
        if best != row[: self._width]:
            self._long.append((self._size, line))
        return best

    def _padded(self, row: list[str]) -> list[str]:
        """A short row with blanks at its end, or earlier where that fits clearly better."""
        blanks = [""] * (self._width - len(row))
        if len(blanks) > 1 or self._width > _MOST_REJOINED or self._misfit(row + blanks) < 1:
            return row + blanks
        choices = (row[:at] + blanks + row[at:] for at in range(len(row), 0, -1))
        best = min(choices, key=self._misfit)
        return best if self._misfit(best) < 1 else row + blanks

    def _misfit(self, row: list[str]) -> float:
        """How many cells are numbers where the column has text, or the other way round."""
        if self._numeric is None:
            filled = [list(filter(None, cells)) for cells in zip(*self._usual_rows, strict=True)]
            shares = [sum(map(looks_numeric, c)) / len(c) if c else 0.5 for c in filled]
            self._numeric = [round(share * 2) / 2 for share in shares] or [0.5] * self._width
        glue = self._separator or " "
        return sum(
            abs(share - looks_numeric(cell)) + 0.4 * (share == 1 and glue in cell)
            for share, cell in zip(self._numeric, row, strict=True)
            if cell
        )

    def _flush(self) -> None:
        first = self._size - len(self._pending.rows)
        rows = self._pending.rows[: self._step]
        if self._size * self._width > limits.MAX_CELLS:
            raise limits.exceeded(f"'{self._name}'", limits.MAX_CELLS, "cells")
        for blocks, cells in zip(self._blocks, zip(*rows, strict=True), strict=True):
            block = pack(cells)
            if len(block) > limits.MAX_CELL_LENGTH:
                for cell, line in zip(cells, self._pending.lines, strict=False):
                    if len(cell) > limits.MAX_CELL_LENGTH:
                        what = f"A cell on line {line:,}"
                        raise limits.exceeded(what, limits.MAX_CELL_LENGTH, "characters")
            if self._separator and "'" in block and (block[0] == "'" or GAP + "'" in block):
                plain = [unguard_formula(cell) for cell in cells]
                self._unguarded.update(first + i for i, c in enumerate(cells) if c != plain[i])
                block = pack(plain)
            blocks.append(block)
        del self._pending.rows[: self._step], self._pending.lines[: self._step]

    def _drop_footer(self) -> None:
        """Leave out a row of totals, and remarks set apart under the table."""
        rows, lines = self._pending
        count = self._size - self._last_gap
        usual = [sum(map(bool, row)) for row in self._usual_rows]
        is_remark = (
            self._last_gap > 1
            and count <= min(_FOOTER_ROWS, len(rows) - 1)
            and sum(usual) > 2 * len(usual)
            and all(sum(map(bool, row)) == 1 for row in rows[-count:])
        )
        count = count if is_remark else 0
        if len(rows) > count + 2 and self._is_total(rows[-count - 1], rows[-count - 2]):
            count += 1
        if count:
            text = f"Left out {counted(count, 'line')} of totals or remarks under the table"
            self.notes.append(Note(f"{text}: {listed(lines[-count:])}."))
            del rows[-count:], lines[-count:]
            self._size -= count

    @staticmethod
    def _is_total(row: list[str], previous: list[str]) -> bool:
        label, *rest = [cell for cell in row if cell.strip()] or [""]
        return (
            bool(_TOTAL.fullmatch(fold(label).strip(" :")))
            and all(map(looks_numeric, rest))
            and 0 < len(rest) < sum(map(bool, previous)) - 1
        )

    def finish(self) -> dict[str, Column]:
        self._drop_footer()
        if not self._size:
            raise InputError(f"'{self._name}' has a header but no rows under it.")
        while self._pending.rows:
            self._flush()
        for lines, what in (
            (self._empty_lines, "empty row"),
            (self._repeated_headers, "repeated header"),
            (self.rulers, "drawn rule"),
        ):
            if lines:
                text = f"Left out {counted(len(lines), what)}, on line {listed(lines)}."
                self.notes.append(Note(text))
        if lines := self._second_table:
            text = (
                f"Left out a second table of {counted(len(lines), 'line')}, from line {lines[0]}."
            )
            self.notes.append(
                Note(f"{text} To read it instead, set 'header_row' to {lines[0]}.", (), True)
            )
        for repaired, what in (
            (self._long, "too many fields, which were joined again where they fit best"),
            (self._short, "too few fields, and blanks were added"),
        ):
            if kept := [(row, line) for row, line in repaired if row < self._size]:
                rows, at = zip(*kept, strict=True)
                self.notes.append(
                    Note(f"{counted(len(rows), 'row')} had {what} (line {listed(at)}).", rows)
                )
        if rows := tuple(sorted(self._unguarded)):
            text = f"Took off the apostrophe that guards a formula in {counted(len(rows), 'row')}."
            self.notes.append(Note(text, rows))
        return self._named_columns()

    def _named_columns(self) -> dict[str, Column]:
        headings = [
            " ".join(_INVISIBLE.sub("", unguard_formula(heading)).split())
            for heading in self._headings
        ]
        taken = set(headings)
        columns: dict[str, Column] = {}
        renamed = []
        for number, (heading, blocks) in enumerate(zip(headings, self._blocks, strict=True), 1):
            column = Column(blocks, self._step)
            if not heading and column.is_blank:
                continue
            if not heading or heading in columns:
                heading = unused_name(heading or f"Column {number}", taken)
                taken.add(heading)
                renamed.append(quoted(heading))
            columns[heading] = column
        if not columns:
            raise InputError(f"'{self._name}' is empty.")
        if renamed and self._header:
            text = f"Named {counted(len(renamed), 'column')} with an empty or repeated heading"
            self.notes.append(Note(f"{text}: {listed(renamed)}."))
        return columns
