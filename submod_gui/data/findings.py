"""The notes on a table as a whole: what was guessed, and what looks odd but was kept."""

from collections.abc import Container

import numpy as np

from submod_gui.data.arrays import BoolArray, FloatArray, rows_where
from submod_gui.data.column import Column
from submod_gui.data.labels import Labels
from submod_gui.data.notes import Note, counted, listed, quoted
from submod_gui.data.roles import Profiles, Roles
from submod_gui.data.vocabulary import words
from submod_gui.monitor import Monitor


def on_titles(
    name: str | None, titles: Column, years: FloatArray | None, monitor: Monitor
) -> list[Note]:
    if name is None:
        return [Note("No column holds titles, so the items are named by their rows.")]
    hashes = np.fromiter(map(hash, titles.each(monitor)), np.int64, len(titles))
    blank = hashes == hash("")
    if years is not None:
        hashes += np.nan_to_num(years).astype(np.int64)
    repeated = ~blank
    repeated[np.unique(hashes, return_index=True)[1]] = False
    notes = []
    if rows := rows_where(blank):
        notes.append(Note(f"'{name}' is blank in {counted(len(rows), 'row')}.", rows))
    if rows := rows_where(repeated):
        what = "title" if years is None else "title and year"
        text = f"Kept {counted(len(rows), 'row')} with the same {what} as an earlier one"
        notes.append(Note(f"{text}, such as {quoted(titles[rows[0]])}.", rows))
    return notes


def on_misdated(roles: Roles, titles: Column, misdated: BoolArray) -> list[Note]:
    if not (rows := rows_where(misdated)):
        return []
    text = f"'{roles.year}' is years away from the title's year in {counted(len(rows), 'row')}"
    return [Note(f"{text}, such as {quoted(titles[rows[0]])}; the column is used.", rows)]


def on_guesses(
    roles: Roles, category_column: str | None, profiles: Profiles, given: Container[str]
) -> list[Note]:
    """The roles that no heading spelled out, and that were not `given`."""
    guesses = (
        ("title", roles.title, {"title", "name", "thing", "film", "book", "game", "song"}),
        ("year", roles.year if roles.year != roles.title else None, {"year", "release"}),
        ("categories", category_column, {"genre", "category"}),
        ("quality", roles.quality, {"rating", "vote"}),
    )
    return [
        Note(f"Guessed that '{name}' holds the {role}.")
        for role, name, meanings in guesses
        if name
        and name in profiles
        and role not in given
        and not meanings & profiles[name].meanings
    ]


def on_zeros(name: str, values: FloatArray, is_duration: bool) -> list[Note]:
    """No film is free or lasts no time: exports write 0 for what they do not know."""
    is_size = is_duration or {"budget", "revenue", "pages"} & set(words(name))
    rows = rows_where(values == 0) if is_size else ()
    text = f"'{name}' is 0 in {counted(len(rows), 'row')}, which may mean unknown; kept as 0."
    return [Note(text, rows)] if rows else []


def on_categories(roles: Roles, name: str | None, labels: Labels) -> list[Note]:
    notes = []
    if len(roles.categories) > 1:
        names = listed([quoted(one) for one in roles.categories])
        notes.append(Note(f"Took the categories from {len(roles.categories)} columns: {names}."))
    if rows := rows_where(np.diff(labels.indptr) == 0):
        notes.append(Note(f"'{name}' has no category in {counted(len(rows), 'row')}.", rows))
    return notes
