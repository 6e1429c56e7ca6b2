"""Finding the rows of two tables that are the same item, by id or by title and year."""

import math
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import numpy as np

from submod_gui.data.arrays import IntArray
from submod_gui.data.column import Column
from submod_gui.data.headings import meanings, words
from submod_gui.data.items.catalogue import Catalogue
from submod_gui.data.joins.episodes import episode_rows, may_be_same_work
from submod_gui.data.joins.title_index import TitleIndex, title_parts
from submod_gui.data.text import is_placeholder, squash
from submod_gui.data.values.ids import id_key, id_scheme
from submod_gui.data.values.terms import terms_of
from submod_gui.data.values.years import split_title
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor

# For each row of one table, the rows of the other that it matches.
Matches = list[tuple[int, ...]]

_OTHER_TITLE = re.compile("(?:original|alternative|english)(?:title|titel|name)s?|alsoknownas|aka")
_COMPARED_TITLES = 200
_TRIED_WITHOUT_YEAR = 2_000


def matching_rows(
    catalogue: Catalogue, other: Catalogue, monitor: Monitor | None = None
) -> IntArray:
    """The rows of `catalogue` that appear in `other`."""
    return np.array(sorted(set().union(*matches(other, catalogue, monitor))), np.int64)


def matches(left: Catalogue, right: Catalogue, monitor: Monitor | None = None) -> Matches:
    """Find the items of one table in another, by a shared id or else by title and year.

    Parameters
    ----------
    left, right : Catalogue
        The items to look for, and those to look among.
    monitor : Monitor, optional
        Hears of progress, and can stop the work.

    Returns
    -------
    list of tuple of int
        For each row of `left`, the rows of `right` that are the same item, most votes first.
    """
    return match_rows(left, right, None, monitor or Monitor())[0]


def match_rows(
    left: Catalogue, right: Catalogue, on: tuple[str, str] | None, monitor: Monitor
) -> tuple[Matches, tuple[str, str] | None]:
    """The matches, and the id columns that gave them, if any did."""
    if on is not None:
        found = _by_id(left.table.cells(on[0]), right.table.cells(on[1]), monitor)
    else:
        found, on = _by_shared_id(left, right, monitor.part(0, 0.2))
        if left.roles.title and right.roles.title:
            _add_by_title(left, right, found, on, monitor.part(0.2, 1))
        elif on is None:
            raise InputError(
                f"'{left.table.name}' and '{right.table.name}' share no id column, and do not "
                "both have titles. Name the columns to match with 'on'."
            )
    if right.roles.votes:
        fewer_votes = -np.nan_to_num(right.numbers(right.roles.votes))
        found = [tuple(sorted(rows, key=fewer_votes.item)) for rows in found]
    return found, on


def _by_shared_id(
    left: Catalogue, right: Catalogue, monitor: Monitor
) -> tuple[Matches, tuple[str, str] | None]:
    have_titles = all(c.roles.title and c.roles.title not in c.id_columns for c in (left, right))
    for pair in _shared_ids(left, right):
        found = _by_id(left.table.cells(pair[0]), right.table.cells(pair[1]), monitor)
        if any(found) and (not have_titles or _titles_agree(left, right, found, pair)):
            return found, pair
    return [()] * left.size, None


def _add_by_title(
    left: Catalogue, right: Catalogue, found: Matches, on: tuple[str, str] | None, monitor: Monitor
) -> None:
    """Fill in the rows that no id matched, unless their ids, makers or types say they differ."""
    if all(found):
        return
    index = TitleIndex(titles_and_years(right, monitor.part(0, 0.5)), other_titles(right))
    others, may_be_same = other_titles(left), may_be_same_work(left, right)
    # Each edition of a book has its own ISBN and year, so there the author decides.
    makers = [c.table.cells(c.maker_column) for c in (left, right) if c.maker_column]
    ids = (left.table.cells(on[0]), right.table.cells(on[1])) if on else ()
    if on and id_scheme(on[0]).startswith("isbn"):
        ids = ()

    def find(row: int, title: str, year: float) -> tuple[int, ...]:
        for name in (title, *others.get(row, ())):
            rows = index.find(name, year)
            if len(makers) == 2:
                by_maker = partial(_by_maker, makers[0][row], makers[1])
                rows = by_maker(rows) or by_maker(index.find(name, math.nan))
            if ids and id_key(ids[0][row]):
                rows = [other for other in rows if not id_key(ids[1][other])]
            if rows := [other for other in rows if may_be_same(row, other)]:
                return tuple(rows)
        return ()

    for row, (title, year) in enumerate(titles_and_years(left, monitor.part(0.5, 0.9))):
        found[row] = found[row] or find(row, title, year)
    if _year_spoils(left, right, found, lambda row: find(row, left.titles[row], math.nan)):
        for row, title in enumerate(left.titles.each(monitor.part(0.9, 1))):
            found[row] = find(row, title, math.nan) or found[row]


def _year_spoils(
    left: Catalogue, right: Catalogue, found: Matches, by_title: Callable[[int], tuple[int, ...]]
) -> bool:
    """Whether titles alone match far more rows, as when a year is that of watching.

    Remakes match by title alone too. So a column that is headed as a year is only given up where
    most rows are at stake.
    """
    if not (left.roles.year and right.roles.year):
        return False
    rows = np.flatnonzero(~episode_rows(left))
    rows = rows[:: 1 + len(rows) // _TRIED_WITHOUT_YEAR].tolist()
    matched = sum(bool(found[row]) for row in rows)
    gained = sum(bool(by_title(row)) for row in rows if not found[row])
    is_named = all(
        c.roles.year == c.roles.title or meanings(c.roles.year or "") & {"year", "release"}
        for c in (left, right)
    )
    return gained >= max(3 * matched, max(5, len(rows) / 2) if is_named else 3)


def _by_maker(maker: str, makers: Column, rows: list[int]) -> list[int]:
    """The rows whose maker shares a name with `maker`: "Austen, Jane" is "Jane Austen"."""

    def names(text: str) -> set[str]:
        return set() if is_placeholder(text) else set(terms_of(text)) or {squash(text)}

    wanted = names(maker)
    return [row for row in rows if not (wanted and (own := names(makers[row]))) or wanted & own]


def other_titles(catalogue: Catalogue) -> dict[int, list[str]]:
    """Original and alternative titles, by row."""
    found: dict[int, list[str]] = {}
    for name in catalogue.table.names:
        if name != catalogue.roles.title and _OTHER_TITLE.fullmatch(squash(name)):
            for row, cell in enumerate(catalogue.table.cells(name)):
                if cell:
                    found.setdefault(row, []).extend(cell.split(" / "))
    return found


def titles_and_years(catalogue: Catalogue, monitor: Monitor) -> Iterator[tuple[str, float]]:
    """Each row's title and year, with NaN for no year."""
    years = [math.nan] * catalogue.size if catalogue.years is None else catalogue.years.tolist()
    return zip(catalogue.titles.each(monitor), years, strict=True)


def _shared_ids(left: Catalogue, right: Catalogue) -> list[tuple[str, str]]:
    """Pairs of columns that may hold the same ids, the likeliest first."""

    def ids(catalogue: Catalogue) -> list[str]:
        named = [
            name
            for name, profile in catalogue.profiles.items()
            if words(name)[-1:] == ("id",) or profile.id_scheme == "imdb"
        ]
        return list(dict.fromkeys((*catalogue.id_columns, *named)))

    same, loose = [], []
    for a, b in product(ids(left), ids(right)):
        schemes = left.profiles[a].id_scheme, right.profiles[b].id_scheme
        if not (a in left.id_columns or b in right.id_columns or schemes == ("imdb", "imdb")):
            continue
        if schemes[0] == schemes[1]:
            same.append((a, b))
        elif not all(schemes) and "user" not in words(b):
            loose.append((a, b))
    return same + loose


def _by_id(left: Column, right: Column, monitor: Monitor) -> Matches:
    rows: dict[str, tuple[int, ...]] = {}
    for row, cell in enumerate(right.each(monitor.part(0, 0.5))):
        if (key := id_key(cell)) and len(found := rows.get(key, ())) < 1_000:
            rows[key] = (*found, row)
    return [rows.get(id_key(cell), ()) for cell in left.each(monitor.part(0.5, 1))]


def _titles_agree(left: Catalogue, right: Catalogue, found: Matches, on: tuple[str, str]) -> bool:
    """Whether rows matched by id have like titles. Two tables may number items differently."""
    if (
        left.profiles[on[0]].id_scheme
        == right.profiles[on[1]].id_scheme
        in ("imdb", "isbn", "isbn13")
    ):
        return True  # one scheme everywhere, though titles may be translated

    def start(title: str) -> str:
        return squash(title_parts(split_title(title[:300])[0])[0])[:8]

    pairs = [(row, rows[0]) for row, rows in enumerate(found) if rows]
    pairs = pairs[:: 1 + len(pairs) // _COMPARED_TITLES]
    return sum(start(left.titles[a]) == start(right.titles[b]) for a, b in pairs) > len(pairs) / 2
