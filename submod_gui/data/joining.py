"""Adding the columns of a second table to the rows that they describe."""

import math
import re
from collections.abc import Iterable, Iterator
from itertools import repeat

import numpy as np

from submod_gui.data.arrays import IntArray
from submod_gui.data.catalogue import Catalogue
from submod_gui.data.column import Column
from submod_gui.data.notes import Note, counted, quoted
from submod_gui.data.profile import profile_column
from submod_gui.data.quantities import ambiguous_example, decimal_evidence
from submod_gui.data.table import Table, find_name, unused_name
from submod_gui.data.text import fold, is_placeholder, squash
from submod_gui.data.titles import TitleIndex, title_parts
from submod_gui.data.vocabulary import words
from submod_gui.data.years import split_title
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor

# For each row of one table, the rows of the other that it matches.
Matches = list[tuple[int, ...]]

_NUMBERED_ID = re.compile(r"(?:tt)?0*(\d+)(?:[.,]0+)?|.*imdb\.com/title/tt0*(\d+)\b.*")
_IMDB_HEADINGS = frozenset({"const", "tconst", "imdbid", "imdbtitleid", "imdbconst"})
_GENERAL_HEADINGS = frozenset(
    {("id",), ("item",), ("item", "id"), ("itemid",), ("column",), ("key",)}
)
_COMPARED_TITLES = 200


def id_key(cell: str) -> str:
    """What spellings of one id have in common: `tt0114709`, `0114709` and `114709.0`."""
    text = fold(cell).strip()
    if match := _NUMBERED_ID.fullmatch(text):
        return match[1] or match[2]
    return "" if is_placeholder(text) else " ".join(text.split())


def id_scheme(heading: str) -> str:
    """Whose ids a column holds, by its heading; empty for a heading as general as `id`."""
    if squash(heading) in _IMDB_HEADINGS:
        return "imdb"
    return "" if words(heading) in _GENERAL_HEADINGS else squash(heading)


def join_tables(
    table: Table, other: Table, on: tuple[str, str] | None = None, monitor: Monitor | None = None
) -> Table:
    """`table` with the columns of `other`, matched by `on`, a shared id, or title and year."""
    monitor = monitor or Monitor()
    left = Catalogue(table, monitor=monitor.part(0, 0.2))
    right = Catalogue(other, monitor=monitor.part(0.2, 0.4))
    if on is not None:
        on = find_name("column", on[0], table.names), find_name("column", on[1], other.names)
    matches, on = _match(left, right, on, monitor.part(0.4, 0.8, "Matching"))
    basis = (
        f"'{on[0]}'"
        if on
        else "title and year"
        if left.roles.year and right.roles.year
        else "title"
    )
    if not any(matches):
        raise InputError(f"No row of '{table.name}' matches one of '{other.name}' by {basis}.")

    repeated = {on[1] if on else None}
    if left.roles.title and (left.roles.year or right.roles.year != right.roles.title):
        repeated.add(right.roles.title)
    if left.roles.year and right.roles.year and not on:
        repeated.add(right.roles.year)
    chosen = [_best_known(rows, right) for rows in matches]
    taken = {name.casefold() for name in table.names}
    columns: dict[str, Column] = {}
    for name in (name for name in other.names if name not in repeated):
        heading = f"{name} ({other.name})" if name.casefold() in taken else name
        cells = _cells_for(table, right, name, monitor)
        picked = ("" if row is None else cells[row] for row in chosen)
        columns[unused_name(heading, {*table.names, *columns})] = Column.of(picked, monitor)
    if not columns:
        raise InputError(f"'{other.name}' has no column that '{table.name}' lacks.")
    return table.extended(columns, _join_notes(left, other.name, matches, basis), monitor)


def matching_rows(
    catalogue: Catalogue, other: Catalogue, monitor: Monitor | None = None
) -> IntArray:
    """The rows of `catalogue` that appear in `other`."""
    matches, _ = _match(other, catalogue, None, monitor or Monitor())
    return np.array(sorted(set().union(*matches)), np.int64)


def _best_known(rows: tuple[int, ...], catalogue: Catalogue) -> int | None:
    """Of several matches, the one with the most votes, or else the first."""
    if len(rows) > 1 and catalogue.roles.votes:
        return rows[
            int(np.nan_to_num(catalogue.numbers(catalogue.roles.votes)[list(rows)]).argmax())
        ]
    return rows[0] if rows else None


def _cells_for(table: Table, right: Catalogue, name: str, monitor: Monitor) -> list[str]:
    """A column's cells, respelled where `table` would read their decimal mark otherwise."""
    cells = list(right.table.cells(name).each(monitor.part(0.8, 0.8)))
    if name not in right.numeric_columns or name == right.year_column:
        return cells
    profile = profile_column(right.table, name)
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


def _match(
    left: Catalogue, right: Catalogue, on: tuple[str, str] | None, monitor: Monitor
) -> tuple[Matches, tuple[str, str] | None]:
    """The matches, and the id columns that gave them, if any did."""
    if on is not None:
        return _by_id(left.table.cells(on[0]), right.table.cells(on[1]), monitor), on
    have_titles = all(c.roles.title and c.roles.title not in c.id_columns for c in (left, right))
    for pair in _shared_ids(left, right):
        matches = _by_id(left.table.cells(pair[0]), right.table.cells(pair[1]), monitor)
        if any(matches) and (not have_titles or _titles_agree(left, right, matches, pair)):
            return matches, pair
    if not (left.roles.title and right.roles.title):
        raise InputError(
            f"'{left.table.name}' and '{right.table.name}' share no id column, and do not both "
            "have titles. Name the columns to match with 'on'."
        )
    index = TitleIndex(_titles_and_years(right, monitor.part(0, 0.5)))
    return [
        tuple(index.find(*item)) for item in _titles_and_years(left, monitor.part(0.5, 1))
    ], None


def _titles_and_years(catalogue: Catalogue, monitor: Monitor) -> Iterator[tuple[str, float]]:
    years: Iterable[float] = (
        repeat(math.nan) if catalogue.years is None else catalogue.years.tolist()
    )
    for row, item in enumerate(zip(catalogue.titles, years, strict=False)):
        if row % 256 == 0:
            monitor.progress(row / catalogue.size)
        yield item


def _shared_ids(left: Catalogue, right: Catalogue) -> list[tuple[str, str]]:
    """Pairs of columns that may hold the same ids, the likeliest first."""

    def ids(catalogue: Catalogue) -> list[str]:
        named = [name for name in catalogue.table.names if words(name)[-1:] == ("id",)]
        return list(dict.fromkeys((*catalogue.id_columns, *named)))

    pairs = [
        (a, b)
        for a in ids(left)
        for b in ids(right)
        if a in left.id_columns or b in right.id_columns
    ]
    same = [(a, b) for a, b in pairs if id_scheme(a) == id_scheme(b)]
    loose = [
        (a, b) for a, b in pairs if not (id_scheme(a) and id_scheme(b)) and "user" not in words(b)
    ]
    return list(dict.fromkeys(same + loose))


def _by_id(left: Column, right: Column, monitor: Monitor) -> Matches:
    rows: dict[str, tuple[int, ...]] = {}
    for row, cell in enumerate(right.each(monitor.part(0, 0.5))):
        if (key := id_key(cell)) and len(found := rows.get(key, ())) < 1_000:
            rows[key] = (*found, row)
    return [rows.get(id_key(cell), ()) for cell in left.each(monitor.part(0.5, 1))]


def _titles_agree(left: Catalogue, right: Catalogue, matches: Matches, on: tuple[str, str]) -> bool:
    """Two tables can both have an `id` and number their items quite differently."""
    if id_scheme(on[0]) == id_scheme(on[1]) in ("imdb", "isbn", "isbn13"):
        return True  # one scheme everywhere, though titles may be translated

    def start(title: str) -> str:
        return squash(title_parts(split_title(title[:300])[0])[0])[:8]

    pairs = [(row, found[0]) for row, found in enumerate(matches) if found]
    pairs = pairs[:: 1 + len(pairs) // _COMPARED_TITLES]
    return sum(start(left.titles[a]) == start(right.titles[b]) for a, b in pairs) > len(pairs) / 2
