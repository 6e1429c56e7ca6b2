"""Joining a crowd to a table: who rated, played or chose which of its items.

Explicit ratings give each item a mean rating, a number of votes and a taste vector. Implicit
feedback (play counts, or bare pairs of a user and an item) gives a popularity in place of the mean.
"""

from dataclasses import dataclass, replace
from itertools import starmap

import numpy as np

from submod_gui.data.arrays import FloatArray, IntArray, numbered, rows_where, scale_to_unit_rows
from submod_gui.data.column import Column
from submod_gui.data.headings import meanings, words
from submod_gui.data.inference.profile import Kind, Profile, profiles_of
from submod_gui.data.items.catalogue import Catalogue
from submod_gui.data.joins.completion import complete, svd_vectors
from submod_gui.data.joins.matching import titles_and_years
from submod_gui.data.joins.title_index import TitleIndex
from submod_gui.data.notes import Note, counted
from submod_gui.data.table import Crowd, Ratings, Table, unused_name
from submod_gui.data.text import squash
from submod_gui.data.values.ids import id_key, id_scheme
from submod_gui.data.values.number_column import read_numbers
from submod_gui.data.values.years import split_title
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor

_MOST_COLUMNS = 12
_NOT_A_USER = frozenset({"vote", "rating", "audience", "count"})
_ITEM_MEANINGS = frozenset(
    {"id", "film", "book", "game", "song", "thing", "title", "name", "maker"}
)
_COUNT_WORDS = frozenset(
    {"play", "playcount", "listens", "scrobbles", "clicks", "purchases", "times", "hours"}
)


@dataclass(frozen=True)
class _Layout:
    user: Profile
    item: Profile
    rating: Profile | None
    """None for implicit feedback: play counts or bare pairs, which say only who chose what."""


def is_ratings(table: Table) -> bool:
    """Whether each row is one user's rating of one item."""
    return _explicit_layout(table) is not None


def _named_pair(
    table: Table, profiles: list[Profile], values: list[Profile]
) -> tuple[Profile, Profile] | None:
    """The columns of users and of items, found by their headings. `values` are neither."""
    others = [p for p in profiles if p not in values]
    users = [p for p in others if "user" in p.meanings and not p.meanings & _NOT_A_USER]
    items = [p for p in others if p.meanings & _ITEM_MEANINGS and p not in users]
    if not (users and items):
        return None
    # A column called just "id" numbers the ratings themselves, and "artist" may be a song's.
    item = min(items, key=lambda p: (squash(p.name) == "id", not p.is_id, "maker" in p.meanings))
    is_shared = _repeats(table, item) or (item.is_id and _repeats(table, users[0]))
    return (users[0], item) if is_shared else None


def _explicit_layout(table: Table) -> _Layout | None:
    if not 3 <= len(table.names) <= _MOST_COLUMNS:
        return None
    profiles = profiles_of(table)
    numeric = [p for p in profiles if p.kind in (Kind.NUMBER, Kind.FLAG) and p.numbers]
    ratings = [p for p in numeric if "rating" in p.meanings and not p.is_id]
    if ratings and (pair := _named_pair(table, profiles, ratings)):
        return _Layout(*pair, ratings[0])
    # Failing headings, the usual order: user, item, rating and perhaps a time.
    user, item, rating = profiles[:3]
    if len(profiles) > 4 or rating not in numeric or max(map(abs, rating.numbers)) > 100:
        return None
    if _is_count(rating) or not _is_unnamed_pair(table, user, item, item in numeric):
        return None
    return _Layout(user, item, rating)


def _is_unnamed_pair(table: Table, user: Profile, item: Profile, is_numbered: bool) -> bool:
    """Whether two columns hold users and items, going by their values."""
    if (user.meanings | item.meanings) & {"title", "year", "genre", "category", "date"}:
        return False
    is_coded = all(" " not in cell for cell in user.sample + item.sample)
    has_header = table.reading.header_row != 0
    is_shared = _repeats(table, item) or (is_numbered and not has_header)
    return is_coded and _repeats(table, user) and is_shared


def _is_count(profile: Profile) -> bool:
    is_named = profile.meanings & {"audience", "count"} or _COUNT_WORDS & set(words(profile.name))
    return bool(is_named and profile.kind is Kind.NUMBER and not profile.is_id)


def _implicit_layout(table: Table) -> _Layout | None:
    if not 2 <= len(table.names) <= _MOST_COLUMNS:
        return None
    profiles = profiles_of(table)
    if pair := _named_pair(table, profiles, list(filter(_is_count, profiles))):
        return _Layout(*pair, None)
    user, item = profiles[:2]
    fits = len(profiles) <= 4 and _is_unnamed_pair(table, user, item, item.kind is Kind.NUMBER)
    return _Layout(user, item, None) if fits else None


def _values(table: Table, layout: _Layout, monitor: Monitor) -> FloatArray:
    """Each row's rating. Implicit feedback is 1, or NaN where a count says "never"."""
    if rating := layout.rating:
        return read_numbers("", table.cells(rating.name), rating.style, monitor).values
    others = (name for name in table.names if name not in (layout.user.name, layout.item.name))
    count = next(filter(_is_count, profiles_of(table, others)), None)
    if count is None:
        return np.ones(table.size)
    counts = read_numbers("", table.cells(count.name), count.style, monitor).values
    return np.where(counts > 0, 1.0, np.nan)


def _repeats(table: Table, profile: Profile) -> bool:
    start = next(table.cells(profile.name).chunks(Monitor()))
    return len(set(start)) < 0.98 * len(start)


def add_ratings(table: Table, ratings: Table, monitor: Monitor | None = None) -> Table:
    """Join a crowd to a table.

    Parameters
    ----------
    table : Table
        The items.
    ratings : Table
        A user and an item in each row, with a rating, a count such as plays, or neither.
    monitor : Monitor, optional
        Takes progress, and can stop the work.

    Returns
    -------
    Table
        `table` with its `crowd`, and the columns Rating (or Popularity), Votes and Taste.
    """
    monitor = monitor or Monitor()
    layout = _explicit_layout(ratings) or _implicit_layout(ratings)
    if layout is None:
        raise InputError(
            f"'{ratings.name}' is not a table of ratings: it needs a user and an item in each "
            "row, under headings such as userId and itemId, and may have a rating or a count."
        )
    (user_names, users), (item_names, items) = (
        numbered(map(str.strip, ratings.cells(key.name).each(monitor.part(start, start + 0.1))))
        for key, start in ((layout.user, 0), (layout.item, 0.1))
    )
    values = _values(ratings, layout, monitor.part(0.2, 0.25))
    key, item_of_row = _find_items(table, layout.item.name, item_names, monitor.part(0.25, 0.3))
    if not (item_of_row >= 0).any():
        raise InputError(
            f"No '{layout.item.name}' in '{ratings.name}' is an id or a title in '{table.name}'."
        )
    usable = ~np.isnan(values)
    for names, codes in ((user_names, users), (item_names, items)):
        if "" in names:
            usable &= codes != names.index("")
    unusable = len(values) - int(usable.sum())
    # Of a user's ratings of one item, the last counts.
    kept = np.flatnonzero(usable)[::-1]
    kept = kept[np.unique(users[kept] * len(item_names) + items[kept], return_index=True)[1]]
    if not len(kept):
        raise InputError(f"No row of '{ratings.name}' has a user, an item and a rating.")
    users, items, values = users[kept], items[kept], values[kept]

    shape = len(user_names), len(item_names) + 1  # the extra item stands for the unrated rows
    votes = np.bincount(items, minlength=shape[1])[item_of_row]
    decimal, fitting = table.reading.decimal or ".", monitor.part(0.3, 0.95)
    if layout.rating:
        vectors = complete(users, items, values, shape, monitor=fitting).item_vectors
        sums = np.bincount(items, values, shape[1]).astype(np.float64)[item_of_row]
        cells = rating_cells(sums, votes, vectors[item_of_row], decimal, monitor)
        noun, taken_from = "rating", "mean ratings"
    else:
        vectors = svd_vectors(users, items, shape, fitting)
        popularity = 100 * np.log1p(votes) / np.log1p(max(votes.max(), 1))
        cells = rating_cells(popularity * votes, votes, vectors[item_of_row], decimal, monitor)
        cells = {"Popularity": cells.pop("Rating"), **cells}
        noun, taken_from = "like", "popularity"
    taken = {name.title() for name in table.names}
    columns = {
        unused_name(f"{name} ({ratings.name})" if name in taken else name, table.names): column
        for name, column in cells.items()
    }
    amounts = f"{counted(len(values), noun)} by {counted(len(user_names), 'user')}"
    source = f"{amounts} in '{ratings.name}', matched by '{key}'"
    notes = [Note(f"Took {taken_from}, votes and taste vectors from {source}.")]
    if rows := rows_where(votes == 0):
        notes.append(
            Note(
                f"Nobody {'rated' if layout.rating else 'chose'} {counted(len(rows), 'item')}.",
                rows,
            )
        )
    for count, what in (
        (unusable, "with no user, item or number"),
        (ratings.size - unusable - len(values), "that the same user gave again later"),
        (int((~np.isin(items, item_of_row)).sum()), f"of items that are not in '{table.name}'"),
    ):
        if count:
            notes.append(Note(f"Left out {counted(count, noun)} {what}."))
    raw = Ratings(users.astype(np.int32), items.astype(np.int32), values.astype(np.float32))
    return replace(table.extended(columns, notes), crowd=Crowd(lambda: raw, item_of_row))


def rating_cells(
    sums: FloatArray, votes: IntArray, vectors: FloatArray, decimal: str, monitor: Monitor
) -> dict[str, Column]:
    """The columns Rating, Votes and Taste as text, from each row's total, count and vector."""
    means = (
        f"{total / count:.2f}".replace(".", decimal) if count else ""
        for total, count in zip(sums.tolist(), votes.tolist(), strict=True)
    )
    unit = scale_to_unit_rows(vectors.copy()).round(3) + 0.0  # adding 0 turns -0 into 0
    tastes = (str(vector.tolist()) if vector.any() else "" for vector in unit)
    return {
        "Rating": Column.of(means, monitor),
        "Votes": Column.of(map(str, votes.tolist()), monitor),
        "Taste": Column.of(tastes, monitor),
    }


def _find_items(
    table: Table, heading: str, names: list[str], monitor: Monitor
) -> tuple[str, IntArray]:
    """The column of `table` that names the rated items, and which item each row is, or -1."""
    catalogue = Catalogue(table, monitor=monitor.part(0, 0.5))
    monitor = monitor.part(0.5, 1)
    places = {key: at for at, name in enumerate(names) if (key := id_key(name))}
    scheme = id_scheme(heading)
    ids = [*catalogue.id_columns, *(name for name in table.names[:1] if not id_scheme(name))]
    columns = [name for name in table.names if scheme and id_scheme(name) == scheme] or [
        name for name in ids if not (scheme and id_scheme(name)) or "id" not in meanings(heading)
    ]
    choices = {
        name: [places.get(id_key(cell), -1) for cell in table.cells(name).each(monitor)]
        for name in columns
    }
    if (title := catalogue.roles.title) and not all(key.isdecimal() for key in places):
        index = TitleIndex((name, split_title(name)[1]) for name in names)
        found = starmap(index.find, titles_and_years(catalogue, monitor))
        choices[title] = [rows[0] if rows else -1 for rows in found]
    best = min(choices, key=lambda name: choices[name].count(-1), default="")
    return best, np.array(choices.get(best, []), np.int64)
