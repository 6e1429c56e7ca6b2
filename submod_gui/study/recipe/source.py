"""The recipe's keys that say how the table is read: reading, joins, edits, roles and features."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from submod_gui.data import FEATURE_KINDS, Catalogue, ReadOptions, Table, limits
from submod_gui.data.edits import edited
from submod_gui.data.reshaping.steps import STEP_KINDS
from submod_gui.data.table import CellEdit, ReshapeStep
from submod_gui.errors import InputError, unknown
from submod_gui.study.recipe.matrix import MatrixFeature
from submod_gui.study.recipe.spec import Amount, Count, Spec, TablePath

_MOST_STEPS = 200
_Names = Annotated[
    tuple[str, ...], BeforeValidator(lambda v: [v] if isinstance(v, str) else v or [])
]


_Text = Annotated[
    str,
    Field(max_length=limits.MAX_CELL_LENGTH),
    BeforeValidator(lambda v: "" if v is None else str(v) if type(v) in (int, float) else v),
]


class Reshape(Spec):
    """One step of reshaping, as `data.reshaping` describes them."""

    kind: str
    columns: _Names = ()
    into: Annotated[str, Field(min_length=1)] | None = None

    @field_validator("kind")
    @classmethod
    def _known(cls, kind: str) -> str:
        if kind not in STEP_KINDS:
            raise unknown("kind", kind, STEP_KINDS)
        return kind

    @classmethod
    def of(cls, step: ReshapeStep) -> Self:
        """A step as a recipe holds it."""
        return cls.parse({key: value for key, value in asdict(step).items() if value})


class Reading(Spec):
    """How a file is read. The keys are those of `ReadOptions`, and a null one is detected."""

    encoding: str | None = None
    separator: str | None = None
    header_row: Count | None = None
    decimal: Literal[".", ","] | None = None
    sheet: str | None = None
    steps: Annotated[tuple[Reshape, ...], Field(max_length=_MOST_STEPS)] | None = None
    to_end: bool | None = None

    @classmethod
    def of(cls, table: Table) -> Self:
        """The reading that gives `table` again, with all that was detected spelled out.

        A detected decimal mark is left out: it is judged for each column, while a given one holds
        for all.
        """
        used = asdict(table.reading) | {"steps": [*map(Reshape.of, table.reading.steps or ())]}
        if table.decimal_basis != "given":
            del used["decimal"]
        return cls.parse({key: value for key, value in used.items() if value is not None})

    @property
    def options(self) -> ReadOptions:
        """The same, as the data layer takes it."""
        steps = tuple(ReshapeStep(**step.model_dump()) for step in self.steps or ())
        keys = self.model_dump(exclude={"steps"})
        return ReadOptions(**keys, steps=None if self.steps is None else steps)


class EditedCell(Spec):
    """New text for a cell. `item` finds its row again when the table has changed."""

    row: Count | None
    column: str
    value: _Text
    item: str | None = None

    @model_validator(mode="after")
    def _names_a_row(self) -> Self:
        if self.row is None and self.item is None:
            raise InputError("An edit needs its 'row'.")
        return self


class Edits(Spec):
    """Changed cells and added rows. `made_on` is the fingerprint of the unedited table.

    The rows here are not marked `RowsOfTable`, because editing a title changes the identity by
    which such rows are found again. Each cell holds its row's identity in the unedited table.
    """

    cells: tuple[EditedCell, ...] = ()
    rows: tuple[dict[str, _Text], ...] = ()
    made_on: str | None = None

    def __bool__(self) -> bool:
        return bool(self.cells or self.rows)

    def applied_to(self, unedited: Catalogue) -> Table:
        """The table of `unedited` with these edits."""
        cells = [CellEdit(**cell.model_dump()) for cell in self.cells]
        return edited(unedited, cells, self.rows, self.made_on)

    def anchored(self, table: Table) -> Self:
        """These edits as the edited `table` holds them, able to follow their items."""
        if not (log := table.edits):
            return self
        cells = [asdict(cell) for cell in log.cells]
        return self.parse({"cells": cells, "rows": log.rows, "made_on": log.fingerprint})

    def with_cells(self, unedited: Catalogue, row: int | None, cells: Mapping[str, str]) -> Self:
        """These edits, which are anchored to `unedited`, with new text in some cells of a row.

        With no `row`, one is added. Text that is the file's own undoes the cell's edit.
        """
        table, kept, added = unedited.table, [*self.cells], [*self.rows]
        if row is None or row >= table.size:
            place = len(added) if row is None else row - table.size
            texts = {**(added[place] if row is not None else {}), **cells}
            added[place : place + 1] = [{name: text for name, text in texts.items() if text}]
        else:
            kept = [cell for cell in kept if cell.row != row or cell.column not in cells]
            kept += [
                EditedCell(row=row, column=name, value=text, item=unedited.identity(row))
                for name, text in cells.items()
                if text != table.cell(name, row)
            ]
        keys = {"cells": kept, "rows": added, "made_on": table.fingerprint}
        return self.parse(keys if kept or added else {})

    def renamed(self, old: str, new: str) -> Self:
        """These edits after the table's column `old` has become `new`."""
        cells = [cell.changed(column=new) if cell.column == old else cell for cell in self.cells]
        rows = [{new if name == old else name: row[name] for name in row} for row in self.rows]
        return self.changed(cells=cells, rows=rows) if self else self


class Join(Spec):
    """A table with more columns. `on` names a column of each table to match rows by."""

    table: TablePath
    on: tuple[str, str] | None = None


class Columns(Spec):
    """A role that is absent is detected; one that is null has no column."""

    title: str | None = None
    year: str | None = None
    categories: _Names = ()
    quality: str | None = None
    votes: str | None = None
    series: str | None = None


class Feature(Spec):
    """Columns by which items are compared, as `FeatureBlock` describes."""

    kind: str
    columns: Annotated[_Names, Field(min_length=1)]
    weight: Amount = 1.0
    metric: Literal["cosine", "euclidean"] = "cosine"

    @field_validator("kind")
    @classmethod
    def _known(cls, kind: str) -> str:
        if kind not in FEATURE_KINDS:
            raise unknown("kind", kind, (*FEATURE_KINDS, "matrix"))
        return kind

    @model_validator(mode="after")
    def _has_a_metric_that_fits(self) -> Self:
        if self.metric != "cosine" and self.kind != "vector":
            raise InputError(
                f"Only a 'vector' feature takes a 'metric', not a '{self.kind}' feature."
            )
        return self


def parse_feature(given: object) -> object:
    """A feature's JSON as the class that its `kind` names."""
    if not isinstance(given, Mapping):
        return given
    return (MatrixFeature if given.get("kind") == "matrix" else Feature).model_validate(given)
