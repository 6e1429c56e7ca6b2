"""A user's corrections to a table: changed cells and added rows. The file is never written.

An edit names its row twice: by number, which holds while the table is the same, and by the item's
identity in the unedited table, which finds the row again after the file has changed.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from submod_gui.data.column import GAP, Column, pack
from submod_gui.data.items.catalogue import Catalogue
from submod_gui.data.notes import Note, counted, listed, quoted
from submod_gui.data.reshaping.scores import mean_and_count, score_matrix
from submod_gui.data.table import CellEdit, EditLog, MissingColumn, Table, find_name
from submod_gui.data.typed_column import TypedColumn
from submod_gui.errors import InputError


def edited(
    unedited: Catalogue,
    cells: Sequence[CellEdit],
    rows: Sequence[Mapping[str, str]],
    made_on: str | None = None,
) -> Table:
    """Apply edits to a table.

    Parameters
    ----------
    unedited : Catalogue
        The items as the file has them.
    cells : sequence of CellEdit
        New text for some cells. Of two edits to one cell, the later holds.
    rows : sequence of mapping
        Rows to add at the end, each with its cells by heading.
    made_on : str, optional
        The fingerprint of the table that the edits were made on. Where it is given, an edit whose
        item or column has gone is kept aside with a note. Otherwise it is an error.

    Returns
    -------
    Table
        The edited table, whose `edits` say what was changed.
    """
    table = unedited.table
    added = [{_heading(table, n, made_on): text for n, text in row.items()} for row in rows]
    located = []
    for cell in (replace(cell, column=_heading(table, cell.column, made_on)) for cell in cells):
        row = _row_of(cell, unedited, made_on)
        if row is not None and row >= table.size + len(added):
            size = counted(table.size + len(added), "row")
            raise InputError(f"An edit is to row {row:,}, but the table has {size}, from 0.")
        if row is not None and row >= table.size:
            added[row - table.size][cell.column] = cell.value
        else:
            item = cell.item if row is None else unedited.identity(row)
            located.append(replace(cell, row=row, item=item))
    changes: dict[str, dict[int, str]] = defaultdict(dict)
    for cell in located:
        if cell.row is not None:
            changes[cell.column][cell.row] = cell.value
    changed = [(row, name) for name in changes if name in table.names for row in changes[name]]
    originals = {(row, name): table.cell(name, row) for row, name in changed}
    for row, texts in enumerate(added, table.size):
        for name, text in texts.items():
            changes[name][row] = text
    log = EditLog(table.fingerprint, table.size, tuple(located), tuple(added), originals)
    result = _rescored(_written(table, changes, table.size + len(added)), changes)
    gone = [name for name in changes if name not in table.names]
    return replace(result, edits=log).extended({}, _notes(log, gone))


def _heading(table: Table, name: str, made_on: str | None) -> str:
    try:
        return find_name("column", name, table.names)
    except MissingColumn as missing:
        if made_on is None:
            raise InputError(f"edits: {missing}") from None
        return name


def _row_of(cell: CellEdit, unedited: Catalogue, made_on: str | None) -> int | None:
    """The edit's row in the table as it is now; None if its item is gone or has twins."""
    if cell.item is None or (cell.row is not None and made_on == unedited.table.fingerprint):
        return cell.row
    found = unedited.rows_with_identity(cell.item)
    return found[0] if len(found) == 1 else None


def _written(table: Table, changes: Mapping[str, Mapping[int, str]], size: int) -> Table:
    columns = {
        name: _with_cells(column, changes.get(name, {}), size)
        for name, column in table.columns.items()
    }
    if crowd := table.crowd:
        unrated = np.full(size - table.size, -1)
        crowd = replace(crowd, item_of_row=np.concatenate([crowd.item_of_row, unrated]))
    return replace(table, columns=columns, crowd=crowd)


def _with_cells(column: Column, cells: Mapping[int, str], size: int) -> Column:
    """The column with blanks up to `size` rows, and some new cells. Other blocks are shared."""
    more = size - len(column)
    if not (cells or more):
        return column
    if isinstance(column, TypedColumn) and not cells:
        values = np.concatenate([column.values, column.values[:1].repeat(more, axis=0)])
        known = np.append(column.known, np.zeros(more, np.bool_))
        return TypedColumn(column.holds, values, known, column.step)
    *blocks, last = column.blocks
    step, end = column.step, last.split(GAP) + [""] * more
    blocks += [GAP.join(end[start : start + step]) for start in range(0, len(end), step)]
    for number in {row // step for row in cells}:
        old = enumerate(blocks[number].split(GAP), number * step)
        blocks[number] = pack([cells.get(row, cell) for row, cell in old])
    return Column(blocks, step)


def _rescored(table: Table, changes: Mapping[str, Mapping[int, str]]) -> Table:
    """The table with a new mean and count wherever a member's score was edited."""
    members = [name for name in table.score_columns if name in table.names]
    if not (rows := {row for name in members for row in changes.get(name, ())}):
        return table
    names = str(table.roles.get("quality")), str(table.roles.get("votes"))
    fresh = {
        name: {row: column[row] for row in rows - {*changes.get(name, ())}}
        for name, column in zip(names, mean_and_count(score_matrix(table, members)), strict=True)
    }
    return _written(table, fresh, table.size)


def _notes(log: EditLog, gone_columns: Sequence[str]) -> list[Note]:
    notes = []
    if log.originals:
        rows = tuple(sorted({row for row, _ in log.originals}))
        notes.append(Note(f"Edited {counted(len(log.originals), 'cell')}.", rows))
    if log.rows:
        rows = tuple(range(log.first_added, log.first_added + len(log.rows)))
        notes.append(Note(f"Added {counted(len(rows), 'row')}.", rows))
    if lost := [f"{quoted(c.value)} in '{c.column}'" for c in log.cells if c.row is None]:
        text = "These edits are not applied, because the table now has no such item or several"
        notes.append(Note(f"{text}: {listed(lost)}.", decisive=True))
    if gone_columns:
        text = "Edits to columns that the table no longer has are not applied"
        notes.append(Note(f"{text}: {listed([*map(quoted, gone_columns)])}.", decisive=True))
    return notes
