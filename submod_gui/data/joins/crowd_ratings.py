"""Mean ratings, votes and taste vectors from a table of who rated what."""

from dataclasses import dataclass, replace
from itertools import starmap

import numpy as np

from submod_gui.data.arrays import FloatArray, IntArray, numbered, rows_where, scale_to_unit_rows
from submod_gui.data.column import Column
from submod_gui.data.headings import meanings
from submod_gui.data.inference.profile import Kind, Profile, profile_column
from submod_gui.data.items.catalogue import Catalogue
from submod_gui.data.joins.completion import complete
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
_ITEM_MEANINGS = frozenset({"id", "film", "book", "game", "song", "thing", "title", "name"})


@dataclass(frozen=True)
class _Layout:
    user: Profile
    item: Profile
    rating: Profile


def is_ratings(table: Table) -> bool:
    """Whether each row is one user's rating of one item."""
    return _layout(table) is not None


def _layout(table: Table) -> _Layout | None:
    if not 3 <= len(table.names) <= _MOST_COLUMNS:
        return None
    profiles = [profile_column(table, name) for name in table.names]
    numeric = [p for p in profiles if p.kind in (Kind.NUMBER, Kind.FLAG) and p.numbers]
    ratings = [p for p in numeric if "rating" in p.meanings and not p.is_id]
    users = [p for p in profiles if "user" in p.meanings and not p.meanings & _NOT_A_USER]
    items = [p for p in profiles if p.meanings & _ITEM_MEANINGS and p not in users + ratings]
    if ratings and users and items:
        # A column called just "id" numbers the ratings themselves.
        item = min(items, key=lambda p: (squash(p.name) == "id", not p.is_id))
        if _repeats(table, item) or (item.is_id and _repeats(table, users[0])):
            return _Layout(users[0], item, ratings[0])
    # Failing headings, the usual order: user, item, rating and perhaps a time.
    user, item, rating = profiles[:3]
    if len(profiles) > 4 or rating not in numeric or max(map(abs, rating.numbers)) > 100:
        return None
    if (user.meanings | item.meanings) & {"title", "year", "genre", "category", "date"}:
        return None
    is_coded = all(" " not in cell for cell in user.sample + item.sample)
    fits = is_coded and _repeats(table, user) and (_repeats(table, item) or item in numeric)
    is_named = table.reading.header_row != 0
    return _Layout(user, item, rating) if fits and (not is_named or _repeats(table, item)) else None


def _repeats(table: Table, profile: Profile) -> bool:
    start = next(table.cells(profile.name).chunks(Monitor()))
    return len(set(start)) < 0.98 * len(start)


def add_ratings(table: Table, ratings: Table, monitor: Monitor | None = None) -> Table:
    """`table` with each item's mean rating, number of votes and taste vector."""
    monitor = monitor or Monitor()
    layout = _layout(ratings)
    if layout is None:
        raise InputError(
            f"'{ratings.name}' is not a table of ratings: it needs a user, an item and a rating "
            "in each row, under headings such as userId, itemId and rating."
        )
    (user_names, users), (item_names, items) = (
        numbered(map(str.strip, ratings.cells(key.name).each(monitor.part(start, start + 0.1))))
        for key, start in ((layout.user, 0), (layout.item, 0.1))
    )
    column = ratings.cells(layout.rating.name)
    values = read_numbers("", column, layout.rating.style, monitor.part(0.2, 0.25)).values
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
    model = complete(users, items, values, shape, monitor=monitor.part(0.3, 0.95))
    votes = np.bincount(items, minlength=shape[1])[item_of_row]
    sums = np.bincount(items, values, shape[1]).astype(np.float64)[item_of_row]
    cells = rating_cells(
        sums, votes, model.item_vectors[item_of_row], table.reading.decimal or ".", monitor
    )
    taken = {name.title() for name in table.names}
    columns = {
        unused_name(f"{name} ({ratings.name})" if name in taken else name, table.names): column
        for name, column in cells.items()
    }
    amounts = f"{counted(len(values), 'rating')} by {counted(len(user_names), 'user')}"
    source = f"{amounts} in '{ratings.name}', matched by '{key}'"
    notes = [Note(f"Took mean ratings, votes and taste vectors from {source}.")]
    if rows := rows_where(votes == 0):
        notes.append(Note(f"Nobody rated {counted(len(rows), 'item')}.", rows))
    for count, what in (
        (unusable, "with no user, item or number"),
        (ratings.size - unusable - len(values), "that the same user gave again later"),
        (int((~np.isin(items, item_of_row)).sum()), f"of items that are not in '{table.name}'"),
    ):
        if count:
            notes.append(Note(f"Left out {counted(count, 'rating')} {what}."))
    raw = Ratings(users.astype(np.int32), items.astype(np.int32), values.astype(np.float32))
    return replace(table.extended(columns, notes), crowd=Crowd(lambda: raw, item_of_row))


def rating_cells(
    sums: FloatArray, votes: IntArray, vectors: FloatArray, decimal: str, monitor: Monitor
) -> dict[str, Column]:
    """The three columns that ratings give, as text."""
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
