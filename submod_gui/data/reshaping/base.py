"""What a kind of reshaping step is, and what the kinds share."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from submod_gui.data import limits
from submod_gui.data.column import Column
from submod_gui.data.notes import listed, quoted
from submod_gui.data.table import ReshapeStep, Table
from submod_gui.monitor import Monitor

Steps = tuple[ReshapeStep, ...]


@dataclass(frozen=True)
class StepKind:
    """One way of reshaping a table.

    Attributes
    ----------
    name : str
        The `kind` in a recipe.
    title, hint, columns_label : str
        What the window calls the step, a sentence on when to use it, and the caption of its
        columns.
    apply : callable
        Gives the reshaped table, and a sentence that says what was done.
    guess : callable
        Gives the steps that a table plainly needs, if any. These are applied unasked.
    propose : callable
        Gives the columns that a user who asks for the step most likely means.
    """

    name: str
    title: str
    hint: str
    columns_label: str
    apply: Callable[[Table, ReshapeStep, Monitor], tuple[Table, str]]
    guess: Callable[[Table], Steps]
    propose: Callable[[Table], Sequence[str]]


def with_new_rows(table: Table, columns: Mapping[str, Column], **roles: object) -> Table:
    """A plain table of other rows. What was said of the old rows by their numbers is dropped."""
    if len(columns) > limits.MAX_COLUMNS:
        raise limits.exceeded(f"'{table.name}', reshaped,", limits.MAX_COLUMNS, "columns")
    notes = tuple(replace(note, rows=()) for note in table.notes)
    return Table(
        table.name, columns, table.reading, notes, table.sheets, table.decimal_basis, roles=roles
    )


def number_cells(values: Iterable[float]) -> Column:
    """Numbers as text. None has exactly three decimals, which could be read as thousands."""

    def spelled(value: float) -> str:
        text = f"{value:.2f}".rstrip("0").rstrip(".") if abs(value) >= 1 else f"{value:.4g}"
        return "" if np.isnan(value) else text

    return Column.of(map(spelled, values))


def named(columns: Sequence[str]) -> str:
    """The first few headings, in quotes."""
    return listed([quoted(name) for name in columns])
