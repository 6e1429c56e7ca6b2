"""A list in the CSV that Letterboxd's importer reads (letterboxd.com/about/importing-data).

It is for that program and not for a spreadsheet, so no cell is guarded against formulas.
"""

import re
from collections.abc import Sequence

from submod_gui.core import Result
from submod_gui.data import Catalogue, Table, natural_order
from submod_gui.study.files.sharing.page import one_line, title_and_year
from submod_gui.study.recipe import Recipe
from submod_gui.study.results.programme import Programme

_OTHER_NAMES = re.compile(r"( \([^()]+\))+$")
_WHOLE = r"0*([1-9]\d{0,8})(?:\.0)?"
_IMDB = r"(?:https?://(?:\w+\.)?imdb\.com/(?:\w+/)?title/)?tt(\d{7,})(?:[/?].*)?"
_TMDB = r"https?://(?:www\.)?themoviedb\.org/movie/(\d+)\S*"
_LETTERBOXD = r"(https?://(?:boxd\.it|letterboxd\.com)/\S+)"


def letterboxd_csv(catalogue: Catalogue, recipe: Recipe, result: Result) -> bytes:
    """Ids match exactly. Without one, the importer guesses from the title, year and directors."""
    parts = Programme.of(catalogue, recipe, result).parts
    rows = [row for part in parts for row in part.rows]
    named = [title_and_year(catalogue, row) for row in rows]
    ids = {"imdbID": _imdb_id, "tmdbID": _tmdb_id, "LetterboxdURI": _address}
    optional = {
        "Directors": _directors(catalogue, rows),
        **{header: [find(catalogue.table, row) for row in rows] for header, find in ids.items()},
        # A comma would make two tags of one.
        "Tags": [part.name.replace(",", " ") for part in parts for _ in part.rows],
    }
    columns = {
        "Title": [natural_order(_OTHER_NAMES.sub("", title)) for title, _ in named],
        "Year": ["" if year is None else str(year) for _, year in named],
        **{header: cells for header, cells in optional.items() if any(cells)},
    }
    lines = (
        ",".join(map(_quoted, line)) for line in (columns, *zip(*columns.values(), strict=True))
    )
    return "".join(f"{line}\n" for line in lines).encode(errors="replace")


def _directors(catalogue: Catalogue, rows: Sequence[int]) -> list[str]:
    name = catalogue.creator_column
    if name is None or "direct" not in name.casefold():
        return []
    return [", ".join(catalogue.labels(name).of(row)) for row in rows]


def _imdb_id(table: Table, row: int) -> str:
    number = _found(table, row, _IMDB) or _found(table, row, _WHOLE, r"imdb.?id$")
    return number and f"tt{number:0>7}"


def _tmdb_id(table: Table, row: int) -> str:
    return _found(table, row, _TMDB) or _found(table, row, _WHOLE, r"tmdb.?id$")


def _address(table: Table, row: int) -> str:
    return _found(table, row, _LETTERBOXD)


def _found(table: Table, row: int, shape: str, heading: str = "") -> str:
    """The id in the first cell of this shape, under a heading like this one. Empty for none."""
    names = (name for name in table.names if re.search(heading, name, re.IGNORECASE))
    matches = (re.fullmatch(shape, table.cell(name, row).strip()) for name in names)
    return next((match[1] for match in matches if match), "")


def _quoted(cell: str) -> str:
    """The importer wants a backslash before a quotation mark, where most CSV doubles it."""
    cell = one_line(cell)
    return '"' + re.sub(r'["\\]', r"\\\g<0>", cell) + '"' if re.search(r'[",\\]', cell) else cell
