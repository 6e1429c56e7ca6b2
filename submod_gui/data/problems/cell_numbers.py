"""The weights of edges and the cells of matrices, read as any table's numbers are.

A gap in a column of ratings is harmless, but one in a graph changes the problem. So a cell that
is neither a number nor blank is refused here, where a catalogue would take it as missing.
"""

from collections.abc import Iterable

import numpy as np

from submod_gui.data.arrays import FloatArray
from submod_gui.data.column import SAMPLE_CELLS, Column
from submod_gui.data.inference.number_style import number_style
from submod_gui.data.notes import Note, quoted
from submod_gui.data.table import Table
from submod_gui.data.text import is_placeholder
from submod_gui.data.values.number_cell import NumberStyle, read_quantity
from submod_gui.data.values.number_column import read_numbers, written_rows
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor


def is_number(cell: str) -> bool:
    """Whether a cell is one number with no unit, under either decimal mark."""
    quantity = read_quantity(cell, NumberStyle())
    return quantity is not None and not (quantity.unit or quantity.is_range)


def as_numbers(
    cells: Iterable[str],
    table: Table,
    what: str,
    heading: str = "",
    notes: list[Note] | None = None,
) -> FloatArray:
    """Read some cells of a table as numbers.

    Parameters
    ----------
    cells : iterable of str
        The cells, which share one decimal mark.
    table : Table
        The table that they come from.
    what : str
        What to call one of them in an error, such as "a weight".
    heading : str, optional
        Their column's heading, which may name their unit.
    notes : list of Note, optional
        Receives a note on each guess or conversion. Blanks are left to the caller.

    Returns
    -------
    numpy.ndarray
        The numbers, with NaN for a blank.

    Raises
    ------
    InputError
        If a cell is neither a number nor blank.
    """
    column, name = Column.of(cells), heading or table.name
    sample = [cell for cell in column.sample(SAMPLE_CELLS) if not is_placeholder(cell)]
    style, decimal_note = number_style(table, heading, sample, name)
    parsed = read_numbers(name, column, style, Monitor())
    missing = np.isnan(parsed.values)
    for row in written_rows(column, missing)[:1]:
        raise InputError(
            f"In '{table.name}', {what} is {quoted(column[row])}, which is not a number."
        )
    if notes is not None:
        notes += [decimal_note] if decimal_note else []
        notes += [Note(note.text) for note in parsed.notes if not missing[note.rows[0]]]
    return parsed.values.copy()
