"""The step `unnest`: each record of a JSON list inside a cell becomes a row."""

import json
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from submod_gui.data import limits
from submod_gui.data.column import SAMPLE_CELLS, Column
from submod_gui.data.formats.layout.nested import flattened
from submod_gui.data.headings import meanings
from submod_gui.data.inference.roles import NAMED_ITEMS, item_rank
from submod_gui.data.notes import counted
from submod_gui.data.reshaping.base import StepKind, Steps, with_new_rows
from submod_gui.data.table import ReshapeStep, Table, unused_name
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor

_LOOKED_AT = 20
# A record of two fields, such as {"id": 18, "name": "Drama"}, is a label and not an item.
_FEWEST_FIELDS = 3
_MOST_LIST_FIELDS = 6  # a playlist has a name, a date and little else


def _members(cell: str, name: str) -> list[dict[str, Any]]:
    """The records in a cell. A plain value is a record with the one field `name`."""
    with suppress(ValueError, RecursionError):
        if isinstance(value := json.loads(cell, strict=False), list):
            return [one if isinstance(one, dict) else {name: one} for one in value]
    return []


def _apply(table: Table, step: ReshapeStep, monitor: Monitor) -> tuple[Table, str]:
    import pandas as pd

    if len(step.columns) > 1:
        raise InputError("Only one list can be opened in a step.")
    (name,) = step.columns
    lists = [_members(cell, name) for cell in table.cells(name).each(monitor.part(0, 0.3))]
    records = pd.Series([[one for one in cell if one] for cell in lists]).explode().dropna()
    if records.empty:
        raise InputError(f"The column '{name}' holds no JSON lists, so there is nothing to open.")
    if len(records) * len(table.names) > limits.MAX_CELLS:
        raise limits.exceeded(f"'{table.name}', reshaped,", limits.MAX_CELLS, "cells")
    # The numbers keep a record whose fields are all blank from being dropped as an empty row.
    numbered = [{"\1": row, **one} for row, one in zip(records.index, records, strict=True)]
    (_, outer_rows), *inner = flattened(
        numbered, table.name, None, monitor.part(0.3, 1)
    ).columns.items()
    columns = dict(inner)
    for outer in (other for other in table.names if other != name):
        cells = [*table.cells(outer)]
        heading = f"{outer} (outer)" if outer in columns else outer
        columns[unused_name(heading, columns)] = Column.of(cells[int(row)] for row in outer_rows)
    text = f"Opened the lists in '{name}', which hold {counted(len(outer_rows), 'item')}."
    if empty := sum(not any(cell) for cell in lists):
        text += f" Left out {counted(empty, 'row')} with no list."
    return with_new_rows(table, columns), text


def _record_columns(table: Table) -> list[str]:
    """The columns whose cells are lists of records, the one with the longest cells first."""
    samples = {name: table.cells(name).sample(SAMPLE_CELLS) for name in table.names}
    found = [name for name, cells in samples.items() if any(c.startswith("[{") for c in cells)]
    return sorted(found, key=lambda name: -sum(map(len, samples[name])))


def _has_titles(table: Table) -> bool:
    """Whether a heading speaks of titles or works, and not just of a name."""
    return any(meanings(name) & {"title", "film", "book", "game", "song"} for name in table.names)


def _guess(table: Table) -> Steps:
    """Only where the records name items, and the rows do not or are mere named lists of them."""
    if not (names := _record_columns(table)):
        return ()
    is_named = item_rank(table) == NAMED_ITEMS
    if is_named and (_has_titles(table) or len(table.names) > _MOST_LIST_FIELDS):
        return ()
    for name in names:
        cells = table.cells(name).sample(_LOOKED_AT)
        records = [one for cell in cells for one in _members(cell, name)[:_LOOKED_AT] if one]
        if len(records) > len(cells):
            inner = flattened(records, table.name, None, Monitor())
            is_item = len(inner.names) >= _FEWEST_FIELDS or "title" in inner.names
            if is_item and (_has_titles(inner) or not is_named) and item_rank(inner) == NAMED_ITEMS:
                return (ReshapeStep("unnest", (name,)),)
    return ()


def _propose(table: Table) -> Sequence[str]:
    lists = (n for n in table.names if any(c[0] == "[" for c in table.cells(n).sample(_LOOKED_AT)))
    return (_record_columns(table) or [*lists])[:1]


UNNEST = StepKind(
    "unnest",
    "Open an inner list",
    "Each entry of the JSON lists in this column becomes an item.",
    "The list",
    _apply,
    _guess,
    _propose,
)
