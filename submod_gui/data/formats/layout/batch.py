"""A run of records on its way from a format to the columns."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from submod_gui.data.column import GAP, pack


class Batch(NamedTuple):
    """Records, and the line or sheet row on which each starts."""

    rows: list[list[str]]
    lines: list[int]


class Rectangle(NamedTuple):
    """Records of one width. `block(column, rows)` joins some cells as a `Column` stores them."""

    block: Callable[[int, slice], str]
    width: int
    lines: Sequence[int]

    @classmethod
    def of(cls, batch: Batch) -> "Rectangle":
        """A batch whose records all have one width."""
        columns = list(zip(*batch.rows, strict=True))
        return cls(lambda column, rows: pack(columns[column][rows]), len(columns), batch.lines)

    def batch(self, rows: slice = slice(None)) -> Batch:
        """Some of the records, as lists of cells."""
        columns = (self.block(column, rows).split(GAP) for column in range(self.width))
        return Batch(list(map(list, zip(*columns, strict=True))), list(self.lines[rows]))


def is_empty(row: list[str]) -> bool:
    """Whether a row holds nothing but spaces and invisible marks."""
    return not "".join(row).strip(" \t\r\n\xa0\x1a\0\ufeff")
