"""Repairing rows that have a field too many or too few."""

from collections.abc import Iterator

from submod_gui.data import limits
from submod_gui.data.formats.layout.header import looks_numeric, numeric_shares, used_width
from submod_gui.data.notes import Note, counted, listed

_MOST_REJOINED = 40


class RowRepairer:
    """Fits rows to `headings`, so that their cells are most like those of `usual_rows`."""

    def __init__(self, headings: list[str], usual_rows: list[list[str]], glue: str) -> None:
        self._width, self._named_width = len(headings), used_width(headings)
        self.numeric, self._glue = numeric_shares(usual_rows, len(headings)), glue
        self._long: dict[int, int] = {}  # the line of each repaired item
        self._short: dict[int, int] = {}

    def fitted(self, row: list[str], item: int, line: int) -> list[str]:
        """The row at the width of the header. It is item number `item`, from line `line`."""
        extra = len(row) - self._width
        if extra < 0:
            if len(row) < self._named_width:
                self._short[item] = line
            return self._padded(row)
        choices = [row[: self._width]] if used_width(row) <= self._width else []
        if choices and (extra > _MOST_REJOINED or self._misfit(choices[0]) < 1):
            return choices[0]
        if extra <= _MOST_REJOINED:
            # Prose has a space after its commas, so such a break is the likeliest to be false.
            places = sorted(range(self._width), key=lambda at: not row[at + 1].startswith(" "))
        else:
            places = [self._width - 1]
            if used_width(row) > limits.MAX_COLUMNS:
                raise limits.exceeded(f"Line {line:,}", limits.MAX_COLUMNS, "columns")
        for at in places[:_MOST_REJOINED]:
            end = at + extra + 1
            choices.append([*row[:at], self._glue.join(row[at:end]), *row[end:]])
        best = min(choices, key=self._misfit)
        if best != row[: self._width]:
            self._long[item] = line
        return best

    def _padded(self, row: list[str]) -> list[str]:
        """A short row with blanks at its end, or earlier where that fits clearly better."""
        blanks = [""] * (self._width - len(row))
        if len(blanks) > 1 or self._width > _MOST_REJOINED or self._misfit(row + blanks) < 1:
            return row + blanks
        choices = (row[:at] + blanks + row[at:] for at in range(len(row), 0, -1))
        best = min(choices, key=self._misfit)
        return best if self._misfit(best) < 1 else row + blanks

    def _misfit(self, row: list[str]) -> float:
        """How many cells are numbers where the column has text, or the other way round."""
        return sum(
            abs(share - looks_numeric(cell)) + 0.4 * (share == 1 and self._glue in cell)
            for share, cell in zip(self.numeric, row, strict=True)
            if cell
        )

    def notes(self, size: int) -> Iterator[Note]:
        """On the repairs among the first `size` items."""
        for lines, what in (
            (self._long, "too many fields, which were joined again where they fit best"),
            (self._short, "too few fields, and blanks were added"),
        ):
            if rows := tuple(row for row in lines if row < size):
                at = listed([lines[row] for row in rows])
                yield Note(f"{counted(len(rows), 'row')} had {what} (line {at}).", rows)
