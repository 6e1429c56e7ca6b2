"""The feature `matrix`: similarities or distances that a second table gives."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from submod_gui.core import Similarity
from submod_gui.data import Catalogue, FloatArray, IntArray, Note, Table
from submod_gui.data.problems.cell_numbers import as_numbers, is_number
from submod_gui.data.problems.naming import UnknownItems, rows_named
from submod_gui.data.problems.pairs import Pairs, end_columns, read_pairs
from submod_gui.data.problems.square import Square, read_square
from submod_gui.data.text import is_placeholder
from submod_gui.data.typed_column import TypedColumn
from submod_gui.errors import InputError
from submod_gui.study.recipe.similarity import rows_matching
from submod_gui.study.recipe.spec import Spec, TablePath


class MatrixFeature(Spec):
    """A table of similarities or distances that takes the place of all other features."""

    kind: Literal["matrix"] = "matrix"
    table: Annotated[TablePath, Field(title="Matrix")]
    distance: Annotated[
        bool, Field(title="Distances", description="A larger number means less alike.")
    ] = False

    def similarity(
        self,
        catalogue: Catalogue,
        given: Table,
        targets: Catalogue | None = None,
        notes: list[Note] | None = None,
    ) -> Similarity:
        """Read `given`, the table that this feature names.

        It is a square, a row for each pair of items, or a rectangle of items by targets. With a
        table of `targets`, a rectangle's columns are put in the order of that table's rows.
        `notes` receives any guesses that were made in reading the numbers.
        """
        notes = [] if notes is None else notes
        is_one_short = len(given.names) == catalogue.size and _starts_with_names(given)
        square = None if is_one_short else read_square(given, catalogue.size)
        is_pairs = len(given.names) <= 3 and end_columns(given) is not None
        if square and not (is_pairs and catalogue.size <= 3 and square.rows != square.columns):
            notes += square.notes
            if not _has_columns_for(targets, catalogue):
                in_order = self._in_order(catalogue, square, given.name)
                return Similarity.from_matrix(in_order, self.distance)
            return self._toward(catalogue, square, given.name, targets)
        if len(given.names) <= 3 or end_columns(given):
            try:
                pairs = read_pairs(given, self._what)
                matrix = self._of_pairs(catalogue, pairs)
            except InputError:
                if end_columns(given) or not _has_a_row_for_each(catalogue, given):
                    raise
            else:
                notes += pairs.notes
                return Similarity.from_matrix(matrix, self.distance)
        if not _has_a_row_for_each(catalogue, given):
            raise InputError(
                f"'{given.name}' has {given.size:,} rows and {len(given.names):,} columns. It "
                f"needs one of each for the {catalogue.size:,} {catalogue.noun[1]}, or a row for "
                "each and a column for each target, or else three columns: from, to and a number."
            )
        rectangle = _read_rectangle(catalogue, given)
        notes += rectangle.notes
        return self._toward(catalogue, rectangle, given.name, targets)

    @property
    def _what(self) -> str:
        return "distance" if self.distance else "similarity"

    def _in_order(self, catalogue: Catalogue, square: Square, source: str) -> FloatArray:
        rows = _places(catalogue, square.rows or square.columns, source)
        columns = _places(catalogue, square.columns or square.rows, source)
        matrix = np.full(square.values.shape, np.nan)
        matrix[rows[:, None], columns] = square.values
        matrix = np.where(np.isnan(matrix), matrix.T, matrix)  # one triangle is enough
        blank = np.isnan(matrix.diagonal()).nonzero()[0]
        matrix[blank, blank] = self._own(matrix[~np.isnan(matrix)])
        for row, column in np.argwhere(~(matrix >= 0))[:1]:
            pair = f"from '{catalogue.titles[row]}' to '{catalogue.titles[column]}'"
            raise self._refusal(source, pair, matrix[row, column])
        return matrix

    def _toward(
        self, catalogue: Catalogue, cells: Square, source: str, targets: Catalogue | None
    ) -> Similarity:
        """The similarity in a matrix of items by targets."""
        for row, column in np.argwhere(~(cells.values >= 0))[:1]:
            item = (cells.rows or catalogue.titles)[row]
            target = f"'{cells.columns[column]}'" if cells.columns else f"target {column + 1}"
            raise self._refusal(source, f"from '{item}' to {target}", cells.values[row, column])
        width = cells.values.shape[1]
        if targets is not None and targets.size != width:
            raise InputError(
                f"'{source}' has a column for each of {width:,} targets, but "
                f"'{targets.table.name}' has {targets.size:,} rows."
            )
        columns = np.arange(width) if targets is None else _places(targets, cells.columns, source)
        matrix = np.full(cells.values.shape, np.nan)
        matrix[_places(catalogue, cells.rows, source)[:, None], columns] = cells.values
        if np.isnan(matrix).any():
            raise InputError(f"'{source}' names one of its rows or columns twice.")
        return Similarity.from_matrix(matrix, self.distance, rows="items")

    def _refusal(self, source: str, pair: str, value: float) -> InputError:
        fault = "is missing" if np.isnan(value) else f"is {value:g}. It must not be negative"
        return InputError(f"In '{source}', the {self._what} {pair} {fault}.")

    def _of_pairs(self, catalogue: Catalogue, pairs: Pairs) -> Any:
        """A pair stands for its reverse too, unless that is given; a repeat replaces it."""
        from scipy import sparse

        size = catalogue.size
        stated = rows_named(catalogue, pairs.names, pairs.source)[pairs.ends][::-1]
        ends = np.concatenate((stated, stated[:, ::-1], np.arange(size).repeat(2).reshape(-1, 2)))
        values = np.append(np.tile(pairs.values[::-1], 2), np.full(size, self._own(pairs.values)))
        kept = np.unique(ends[:, 0] * size + ends[:, 1], return_index=True)[1]
        return sparse.csr_array((values[kept], tuple(ends[kept].T)), shape=(size, size))

    def _own(self, values: FloatArray) -> float:
        """An item's value with itself, where none is given."""
        return 0.0 if self.distance else float(values.max(initial=1.0))


def _has_columns_for(targets: Catalogue | None, catalogue: Catalogue) -> bool:
    """Whether a matrix is square only because there are as many targets as items."""
    if targets is None or targets.size != catalogue.size:
        return False
    return bool((rows_matching(catalogue, targets) < 0).any())


def _starts_with_names(table: Table) -> bool:
    """Whether the first column holds text, and so is not a column of the matrix."""
    first = table.cells(table.names[0])
    if isinstance(first, TypedColumn) and first.values.ndim == 2:
        return False
    cells = [cell for cell in first.sample(20) if not is_placeholder(cell)]
    return bool(cells) and not any(map(is_number, cells))


def _has_a_row_for_each(catalogue: Catalogue, table: Table) -> bool:
    """The first row may have been taken for a header, so it is counted either way."""
    has_numbers = len(table.names) > 1 or isinstance(table.cells(table.names[0]), TypedColumn)
    return has_numbers and table.size + bool(table.reading.header_row) - catalogue.size in (0, 1)


def _read_rectangle(catalogue: Catalogue, table: Table) -> Square:
    """A row for each item and a column for each target, with or without their names."""
    first = table.cells(table.names[0])
    if isinstance(first, TypedColumn) and first.values.ndim == 2:  # an array
        return Square(first.values.astype(np.float64), None, None)
    header = bool(table.reading.header_row)
    lines = [[name] * header + [c.strip() for c in table.cells(name)] for name in table.names]
    spare = len(lines[0]) - catalogue.size
    labels = lines[0][spare:]
    has_labels = not all(map(is_number, filter(None, labels))) or (
        bool(spare) and _are_names_of_all(catalogue, labels)
    )
    lines = lines[has_labels:]
    notes: list[Note] = []
    body = (cell for cells in lines for cell in cells[spare:])
    values = as_numbers(body, table, "a cell", notes=notes).reshape(len(lines), -1).T
    headings = [cells[0] for cells in lines] if spare else None
    return Square(values, labels if has_labels else None, headings, tuple(notes))


def _are_names_of_all(catalogue: Catalogue, labels: list[str]) -> bool:
    """Whether numbers are the items' ids or row numbers, and so not a column of the matrix."""
    if _is_a_count(labels):
        return True
    try:
        return len(np.unique(rows_named(catalogue, labels, ""))) == catalogue.size
    except UnknownItems:
        return False


def _is_a_count(names: list[str]) -> bool:
    return any(names == list(map(str, range(first, first + len(names)))) for first in (0, 1))


def _places(catalogue: Catalogue, names: list[str] | None, source: str) -> IntArray:
    """Labels that are only a count, or that no item has, leave the table's own order."""
    in_order = np.arange(catalogue.size)
    if names is None or names == list(catalogue.titles):
        return in_order
    try:
        return rows_named(catalogue, names, source)
    except UnknownItems as error:
        if error.all_unknown or _is_a_count(names):
            return in_order
        raise
