"""The notes on a table as a whole: what was guessed, and what looks odd but was kept."""

from collections.abc import Container, Iterator

import numpy as np

from submod_gui.data.arrays import rows_where
from submod_gui.data.headings import words
from submod_gui.data.items.columns import ParsedColumns
from submod_gui.data.notes import Note, counted, listed, quoted


def on_titles(columns: ParsedColumns) -> Iterator[Note]:
    """Notes on titles that are missing, repeated, or at odds with the year."""
    name, titles, years = columns.roles.title, columns.titles, columns.years
    if name is None:
        yield Note("No column holds titles, so the items are named by their rows.")
        return
    hashes = columns.title_hashes.copy()
    blank = hashes == hash("")
    if years is not None:
        hashes += np.nan_to_num(years).astype(np.int64)
    repeated = ~blank & (np.diff(np.sort(hashes)) == 0).any()  # sorting alone is far quicker
    if repeated.any():
        repeated[np.unique(hashes, return_index=True)[1]] = False
    if rows := rows_where(blank):
        yield Note(f"'{name}' is blank in {counted(len(rows), 'row')}.", rows)
    if rows := rows_where(repeated):
        what = "title" if years is None else "title and year"
        text = f"Kept {counted(len(rows), 'row')} with the same {what} as an earlier one"
        yield Note(f"{text}, such as {quoted(titles[rows[0]])}.", rows)
    if columns.misdated is not None and (rows := rows_where(columns.misdated)):
        text = f"is years away from the title's year in {counted(len(rows), 'row')}"
        example = f"such as {quoted(titles[rows[0]])}"
        yield Note(f"'{columns.roles.year}' {text}, {example}; the column is used.", rows)


def on_guesses(columns: ParsedColumns, given: Container[str]) -> Iterator[Note]:
    """The roles that no heading spelled out, and that were not `given`."""
    roles = columns.roles
    for role, name, meanings in (
        ("title", roles.title, {"title", "name", "thing", "film", "book", "game", "song"}),
        ("year", roles.year if roles.year != roles.title else None, {"year", "release"}),
        ("categories", columns.category_column, {"genre", "category"}),
        ("quality", roles.quality, {"rating", "vote"}),
    ):
        profile = columns.profiles.get(name or "")
        if (
            profile
            and role not in given
            and role not in columns.table.roles
            and not meanings & profile.meanings
        ):
            is_unsure = role == "quality" and not profile.meanings & {"mean", "popularity", "votes"}
            is_unsure |= role == "title" and profile.distinct <= 0.5
            yield Note(f"Guessed that '{name}' holds the {role}.", decisive=is_unsure)


def on_quality(columns: ParsedColumns, given: Container[str]) -> Iterator[Note]:
    """The note that no rating was found, unless the user said that there is none."""
    if columns.roles.quality is None and "quality" not in given:
        text = "No column of ratings was found, so every item counts as equally good."
        yield Note(text, decisive=True)


def on_zeros(columns: ParsedColumns, name: str, is_length: bool) -> Iterator[Note]:
    """No film is free or lasts no time: exports write 0 for what they do not know."""
    is_size = is_length or {"budget", "revenue"} & set(words(name))
    if is_size and (rows := rows_where(columns.numbers(name) == 0)):
        what = "is taken to mean unknown" if is_length else "may mean unknown; kept as 0"
        yield Note(f"'{name}' is 0 in {counted(len(rows), 'row')}, which {what}.", rows)


def on_categories(columns: ParsedColumns) -> Iterator[Note]:
    """Notes on where the categories come from, and on items with none."""
    if len(names := [quoted(name) for name in columns.roles.categories]) > 1:
        yield Note(f"Took the categories from {len(names)} columns: {listed(names)}.")
    if columns.statuses:
        yield Note(f"Statuses such as to-read in {listed(names)} are not taken as categories.")
    if columns.categories and (rows := rows_where(np.diff(columns.categories.indptr) == 0)):
        text = f"has no category in {counted(len(rows), 'row')}"
        yield Note(f"'{columns.category_column}' {text}.", rows)
