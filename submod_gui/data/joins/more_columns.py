"""Adding the columns of a second table to the rows that they describe."""

from dataclasses import replace

import numpy as np

from submod_gui.data.column import Column
from submod_gui.data.formats.decimal_mark import ambiguous_example, decimal_evidence
from submod_gui.data.formats.npy import EMBEDDING
from submod_gui.data.items.catalogue import Catalogue
from submod_gui.data.joins.matching import Matches, match_rows
from submod_gui.data.notes import Note, counted, quoted
from submod_gui.data.table import Crowd, Table, find_name, unused_name
from submod_gui.data.typed_column import TypedColumn
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor


def join_tables(
    table: Table, other: Table, on: tuple[str, str] | None = None, monitor: Monitor | None = None
) -> Table:
    """Add the columns of a second table to the rows that they describe (a left join).

    Parameters
    ----------
    table, other : Table
        The items, and the table with more columns.
    on : tuple of str, optional
        A heading in each table to match by. By default, a shared id and then title and year.
    monitor : Monitor, optional
        Hears of progress, and can stop the work.

    Returns
    -------
    Table
        The same rows in the same order, with blanks where nothing matched.
    """
    monitor = monitor or Monitor()
    if other.names == (EMBEDDING,) and on is None:
        return _side_by_side(table, other)
    left = Catalogue(table, monitor=monitor.part(0, 0.2))
    right = Catalogue(other, monitor=monitor.part(0.2, 0.4))
    if on is not None:
        on = find_name("column", on[0], table.names), find_name("column", on[1], other.names)
    matches, on = match_rows(left, right, on, monitor.part(0.4, 0.8, "Matching"))
    is_dated = _years_agree(left, right, matches)
    basis = f"'{on[0]}'" if on else "title and year" if is_dated else "title"
    if not any(matches):
        raise InputError(f"No row of '{table.name}' matches one of '{other.name}' by {basis}.")

    repeated = {on[1] if on else None}
    if left.roles.title and (left.roles.year or right.roles.year != right.roles.title):
        repeated.add(right.roles.title)
    if is_dated and not on:
        repeated.add(right.roles.year)
    chosen = np.array([rows[0] if rows else -1 for rows in matches])
    table = _giving_way(table, [name for name in other.names if name not in other.late_columns])
    taken = {name.casefold() for name in table.names}
    repeated.update(name for name in other.late_columns if name.casefold() in taken)
    late = (*table.late_columns, *(name for name in other.late_columns if name not in repeated))
    table = replace(table, late_columns=late)
    columns: dict[str, Column] = {}
    for name in (name for name in other.names if name not in repeated):
        heading = f"{name} ({other.name})" if name.casefold() in taken else name
        heading = unused_name(heading, {*table.names, *columns})
        if isinstance(typed := other.cells(name), TypedColumn) and table.reading.decimal != ",":
            known = typed.known[chosen] & (chosen >= 0)
            columns[heading] = TypedColumn(typed.holds, typed.values[chosen], known, typed.step)
            continue
        cells = _cells_for(table, right, name, monitor)
        picked = ("" if row < 0 else cells[row] for row in chosen.tolist())
        columns[heading] = Column.of(picked, monitor)
    if not columns:
        raise InputError(f"'{other.name}' has no column that '{table.name}' lacks.")
    if table.crowd is None and other.crowd:
        items = np.where(chosen < 0, -1, other.crowd.item_of_row[chosen])
        table = replace(table, crowd=Crowd(other.crowd.ratings, items, other.crowd.lender or other))
    return table.extended(columns, _join_notes(left, other.name, matches, basis))


def _giving_way(table: Table, names: list[str]) -> Table:
    """The table without those of its `late_columns` that have one of these names."""
    wanted = {name.casefold() for name in names}
    late = tuple(name for name in table.late_columns if name.casefold() not in wanted)
    gone = set(table.late_columns) - set(late)
    columns = {name: column for name, column in table.columns.items() if name not in gone}
    return replace(table, columns=columns, late_columns=late) if gone else table


def _years_agree(left: Catalogue, right: Catalogue, matches: Matches) -> bool:
    """Whether both tables have years, which the matching did not have to give up."""
    if left.years is None or right.years is None:
        return False
    gaps = [abs(left.years[row] - right.years[rows[0]]) for row, rows in enumerate(matches) if rows]
    has_makers = bool(left.maker_column and right.maker_column)
    return has_makers or sum(gap > 1 for gap in gaps) <= len(gaps) / 2


def _side_by_side(table: Table, embeddings: Table) -> Table:
    """Embeddings have nothing to match by but their order."""
    if embeddings.size != table.size:
        raise InputError(
            f"'{embeddings.name}' has {counted(embeddings.size, 'row')} and '{table.name}' has "
            f"{table.size:,}. It needs one for each item, in the table's order."
        )
    name = unused_name(EMBEDDING, table.names)
    note = Note(f"Attached '{embeddings.name}' as '{name}', row by row in the table's order.")
    return table.extended({name: embeddings.cells(EMBEDDING)}, [note])


def _cells_for(table: Table, right: Catalogue, name: str, monitor: Monitor) -> list[str]:
    """A column's cells, respelled where `table` would read their decimal mark otherwise."""
    cells = list(right.table.cells(name).each(monitor.part(0.8, 0.8)))
    if name not in right.numeric_columns or name == right.year_column:
        return cells
    profile = right.profiles[name]
    is_clear = table.decimal_basis != "given" and decimal_evidence(profile.sample)
    if (
        profile.style.decimal == table.reading.decimal
        or is_clear
        or not ambiguous_example(profile.sample)
    ):
        return cells
    swap = str.maketrans(".,", ",.")
    return [cell.translate(swap) for cell in cells]


def _join_notes(left: Catalogue, name: str, matches: Matches, basis: str) -> list[Note]:
    unmatched = tuple(row for row, found in enumerate(matches) if not found)
    doubled = tuple(row for row, found in enumerate(matches) if len(found) > 1)
    matched = f"{left.size - len(unmatched):,} of {counted(left.size, 'row')}"
    notes = [Note(f"Joined '{name}' by {basis}: {matched} matched.")]
    for rows, what in (
        (unmatched, f"no match in '{name}', so the new columns are blank"),
        (doubled, f"several matches in '{name}', of which the most voted for or first is used"),
    ):
        if rows:
            text = (
                f"{counted(len(rows), 'row')}, such as {quoted(left.titles[rows[0]])}, had {what}."
            )
            notes.append(Note(text, rows))
    return notes
