"""A table with a row and a column for each item."""

from dataclasses import dataclass

import numpy as np

from submod_gui.data.arrays import FloatArray
from submod_gui.data.notes import Note
from submod_gui.data.problems.cell_numbers import as_numbers, is_number
from submod_gui.data.problems.pairs import node_key
from submod_gui.data.table import Table
from submod_gui.data.typed_column import TypedColumn


@dataclass(frozen=True, eq=False)
class Square:
    """`values` is NaN where blank. The names of its rows and columns are there if given."""

    values: FloatArray
    rows: list[str] | None
    columns: list[str] | None
    notes: tuple[Note, ...] = ()


def is_labelled_square(table: Table) -> bool:
    """Whether the headings, after the first, are the first column's cells, over numbers."""
    first, *headings = table.names
    return (
        2 < len(headings) == table.size
        and set(map(node_key, table.cells(first))) == set(map(node_key, headings))
        and all(map(is_number, table.cells(headings[0]).sample(20)))
    )


def read_square(table: Table, size: int) -> Square | None:
    """The matrix of `size` items, or None where the table has another shape.

    A header of numbers looks like any other row, so the number of rows decides if there is one.
    """
    first = table.cells(table.names[0])
    if isinstance(first, TypedColumn) and first.values.shape == (size, size):  # an array
        return Square(first.values.astype(np.float64), None, None)
    has_labels = len(table.names) == size + 1
    names = table.names[has_labels:]
    spare = table.size + bool(table.reading.header_row) - size
    if len(names) != size or spare not in (0, 1):
        return None

    def lines(name: str) -> list[str]:
        return [name] * bool(table.reading.header_row) + [*table.cells(name)]

    # A matrix has one decimal mark, which any of its columns may be the one to show.
    notes: list[Note] = []
    cells = (cell for name in names for cell in lines(name)[spare:])
    values = as_numbers(cells, table, "a cell", notes=notes).reshape(size, size).T
    headings = [node_key(lines(name)[0]) for name in names] if spare else None
    rows = [*map(node_key, lines(table.names[0])[spare:])] if has_labels else None
    return Square(values, rows, headings, tuple(notes))
