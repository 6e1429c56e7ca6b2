"""Turning rows of one width into named columns."""

import re
from collections.abc import Sequence

from submod_gui.data import limits
from submod_gui.data.column import GAP, Column, block_rows
from submod_gui.data.formats.layout.batch import Rectangle
from submod_gui.data.notes import Note, counted, listed, quoted
from submod_gui.data.table import unused_name
from submod_gui.data.text import unguard_formula
from submod_gui.errors import InputError

_INVISIBLE = re.compile("[\0\ufeff\u200b]")


class ColumnPacker:
    """Cuts rows into blocks as they come. Only in delimited text are formulas `guarded`."""

    def __init__(self, name: str, width: int, guarded: bool) -> None:
        self._name, self._guarded, self._step = name, guarded, block_rows(width)
        self._blocks: list[list[str]] = [[] for _ in range(width)]
        self._size = 0
        self._unguarded: set[int] = set()

    def add(self, rows: Rectangle, count: int) -> None:
        """Take the first `count` of `rows`."""
        if (self._size + count) * rows.width > limits.MAX_CELLS:
            raise limits.exceeded(f"'{self._name}'", limits.MAX_CELLS, "cells")
        start = 0
        while start < count:
            begun = self._size % self._step
            span = slice(start, min(count, start + self._step - begun))
            for column, blocks in enumerate(self._blocks):
                block = self._checked(rows.block(column, span), rows.lines[span])
                blocks.append(blocks.pop() + GAP + block if begun else block)
            self._size += span.stop - start
            start = span.stop

    def _checked(self, block: str, lines: Sequence[int]) -> str:
        if len(block) > limits.MAX_CELL_LENGTH:
            for cell, line in zip(block.split(GAP), lines, strict=True):
                if len(cell) > limits.MAX_CELL_LENGTH:
                    what = f"A cell on line {line:,}"
                    raise limits.exceeded(what, limits.MAX_CELL_LENGTH, "characters")
        if self._guarded and "'" in block and (block[0] == "'" or GAP + "'" in block):
            cells = block.split(GAP)
            plain = list(map(unguard_formula, cells))
            self._unguarded.update(self._size + i for i, c in enumerate(cells) if c != plain[i])
            return GAP.join(plain)
        return block

    def finish(self) -> tuple[list[Column], list[Note]]:
        """The columns, and a note on any formula guards that were taken off."""
        rows = tuple(sorted(self._unguarded))
        text = f"Took off the apostrophe that guards a formula in {counted(len(rows), 'row')}."
        columns = [Column(blocks, self._step) for blocks in self._blocks]
        return columns, [Note(text, rows)] if rows else []


def named_columns(
    name: str, headings: Sequence[str], columns: Sequence[Column], has_header: bool
) -> tuple[dict[str, Column], list[Note]]:
    """Each column under a tidy name of its own. One with no heading and no cells is left out."""
    headings = [" ".join(_INVISIBLE.sub("", unguard_formula(one)).split()) for one in headings]
    taken = set(headings)
    named: dict[str, Column] = {}
    renamed = []
    for number, (heading, column) in enumerate(zip(headings, columns, strict=True), 1):
        if not heading and column.is_blank:
            continue
        if not heading or heading in named:
            heading = unused_name(heading or f"Column {number}", taken)
            taken.add(heading)
            renamed.append(quoted(heading))
        named[heading] = column
    if not named:
        raise InputError(f"'{name}' is empty.")
    text = f"Named {counted(len(renamed), 'column')} with an empty or repeated heading"
    return named, [Note(f"{text}: {listed(renamed)}.")] if renamed and has_header else []
