"""Small tables for the tests to read."""

import csv
import io
from collections.abc import Iterable, Sequence

import numpy as np

from submod_gui.data import Catalogue, Table, read_text

HEADER = ["Title", "Year", "Genres", "Rating", "Votes", "Runtime"]
FILMS = [
    ["Amélie", "2001", "Comedy, Romance", "8.3", "780000", "122"],
    ["1917", "2019", "Drama, War", "8.2", "640000", "119"],
    ["Good Night, and Good Luck", "2005", "Drama", "7.4", "100000", "93"],
    ["Léon", "1994", "Action, Drama", "8.5", "1200000", "110"],
    ["Heat", "1995", "Action, Crime", "8.3", "700000", "170"],
    ["Up", "2009", "Animation, Comedy", "8.3", "1100000", "96"],
]


def as_csv(rows: Iterable[Sequence[object]], **dialect) -> str:
    text = io.StringIO()
    csv.writer(text, **{"lineterminator": "\n", **dialect}).writerows(rows)
    return text.getvalue()


FILMS_CSV = as_csv([HEADER, *FILMS])


def rows_of(table: Table) -> list[list[str]]:
    return [list(row) for row in zip(*map(table.cells, table.names), strict=True)]


def catalogue_of(text: str, **overrides) -> Catalogue:
    return Catalogue(read_text(text), overrides)


def with_column(heading: str, cells: Sequence[str], delimiter: str = ",") -> Catalogue:
    rows = [[f"Item {chr(65 + number % 26)}{number}", cell] for number, cell in enumerate(cells)]
    return catalogue_of(as_csv([["Title", heading], *rows], delimiter=delimiter))


def note_with(holder: Table | Catalogue, words: str):
    """The one note that has these words."""
    (note,) = [note for note in holder.notes if words in note.text]
    return note


def cosines(matrix: np.ndarray) -> np.ndarray:
    lengths = np.linalg.norm(matrix, axis=1, keepdims=True)
    unit = matrix / np.where(lengths > 0, lengths, 1)
    return unit @ unit.T
