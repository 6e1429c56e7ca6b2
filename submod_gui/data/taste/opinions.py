"""What a person thinks of the items that they know, and reading that from their own export."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from submod_gui.data.arrays import BoolArray, FloatArray, IntArray
from submod_gui.data.headings import meanings, words
from submod_gui.data.items.catalogue import Catalogue
from submod_gui.data.joins.episodes import episode_rows
from submod_gui.data.joins.matching import matches
from submod_gui.data.notes import counted
from submod_gui.data.text import squash
from submod_gui.data.values.labels import is_yes
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor

# A person's mean score counts as a mild liking: they did choose the item.
_AT_MEAN, _PER_DEVIATION = 0.4, 0.7
_WEIGHTS = (-1.0, 1.5)
_LEAST_SPREAD = 0.1  # of the scale, so that among nines and tens a nine is no dislike
_SCALES = (1, 5, 10, 20, 100)
_DONE = frozenset(
    {"read", "watched", "seen", "viewed", "played", "completed", "finished", "dropped"}
    | {"gelesen", "gesehen", "lu", "vu", "leido", "visto", "letto"}
)
_WATCHLIST = re.compile("watchlist|wishlist|towatch|toread|backlog")


class Opinion(NamedTuple):
    """What one person thinks of one item."""

    title: str
    rows: tuple[int, ...]
    """The item's rows in the table, best known first. Empty if only the crowd knows it."""
    item: int
    """Its number in the crowd's ratings, or -1."""
    weight: float
    """About 1 for a favourite, 0 for an item that is merely known, and below 0 for a dislike."""
    labels: tuple[str, ...] = ()
    """Its genres, makers and so on, where it has no row to tell them."""


class Export(NamedTuple):
    """A person's own file of ratings or viewings, matched to the table."""

    name: str
    opinions: tuple[Opinion, ...]
    misses: tuple[str, ...]
    """The titles that were not found, best liked first."""
    column: str | None
    """Where the scores are. With none, every row is a like."""
    catalogue: Catalogue
    """The file as it was read."""
    episodes: int = 0
    """How many rows were passed over as episodes of television."""
    also_seen: tuple[Opinion, ...] = ()
    """Items with no score that another table of the same archive lists as watched."""

    @property
    def summary(self) -> str:
        """How the file was matched, in a sentence or two for the For card."""
        found, total = len(self.opinions), len(self.opinions) + len(self.misses)
        seen = sum(not one.weight for one in self.opinions) + len(self.also_seen)
        if not (total or self.episodes):
            return "It has no scores."
        basis = "" if self.column or not found else ", all taken as likes"
        told = [f"{found:,} of {total:,} matched{basis}." if total else "Nothing matched."]
        told += [f"{seen:,} with no score left out as seen."] * bool(seen)
        told += [f"{counted(self.episodes, 'episode')} passed over."] * bool(self.episodes)
        return " ".join(told)


def first_rows(opinions: Sequence[Opinion]) -> IntArray:
    """Each opinion's row in the table, or -1 where the table lacks the item."""
    return np.array([one.rows[0] if one.rows else -1 for one in opinions], np.int64)


def opinion_of(catalogue: Catalogue, rows: tuple[int, ...], weight: float) -> Opinion:
    """An opinion of the item at `rows` of the table."""
    crowd = catalogue.table.crowd
    item = int(crowd.item_of_row[rows[0]]) if crowd else -1
    return Opinion(catalogue.titles[rows[0]], rows, item, weight)


def read_export(
    export: Catalogue,
    catalogue: Catalogue,
    lender: Catalogue | None,
    monitor: Monitor,
    chosen: Mapping[str, object] | None = None,
) -> Export:
    """Match a person's own file to the table, and turn its scores into opinions.

    Parameters
    ----------
    export : Catalogue
        The person's file.
    catalogue : Catalogue
        The table that the list is made from.
    lender : Catalogue or None
        The joined table that the crowd came with. It may know items that `catalogue` lacks.
    monitor : Monitor
    chosen : mapping, optional
        The roles that the user chose for the file. A "quality" there names the scores.

    Returns
    -------
    Export
    """
    chosen = chosen or {}
    column = export.roles.quality if "quality" in chosen else _score_column(export)
    weights = np.ones(export.size) if column is None else _weights(export, column)
    is_episode, episodes = episode_rows(export), 0
    found = matches(export, catalogue, monitor)
    lent = matches(export, lender, monitor) if lender else [()] * export.size
    opinions: dict[object, Opinion] = {}  # of two opinions of one item, the last counts
    misses: dict[str, float] = {}
    for row in np.flatnonzero(~np.isnan(weights)).tolist():
        weight = float(weights[row])
        if not weight and (found[row] in opinions or (lender, lent[row]) in opinions):
            continue  # a second viewing with no score leaves the first one's
        if found[row]:
            opinions[found[row]] = opinion_of(catalogue, found[row], weight)
        elif lender and lent[row]:
            labels = (n for c in lender.label_columns for n in lender.labels(c).of(lent[row][0]))
            seen = opinion_of(lender, lent[row], weight)
            opinions[lender, lent[row]] = seen._replace(rows=(), labels=tuple(labels))
        elif is_episode[row]:
            episodes += 1
        else:
            misses[dated_title(export, row)] = weight
    missed = tuple(sorted(misses, key=lambda title: -misses[title]))
    if column != export.roles.quality:  # so that it is shown with the person's own scores
        with suppress(InputError):
            export = Catalogue(export.table, {**chosen, "quality": column, "votes": None}, monitor)
    return Export(export.table.name, tuple(opinions.values()), missed, column, export, episodes)


def dated_title(catalogue: Catalogue, row: int) -> str:
    """A row's title with its year, such as "Heat (1995)"."""
    title, years = catalogue.titles[row], catalogue.years
    if years is None or np.isnan(years[row]) or catalogue.roles.year == catalogue.roles.title:
        return title
    return f"{title} ({years[row]:.0f})"


def _score_column(export: Catalogue) -> str | None:
    """The person's own scores, and not the public's, which such exports also hold."""
    roles = export.roles
    for name in export.table.names:
        if {"personal", "rating"} <= meanings(name) and not meanings(name) & {"date", "remark"}:
            return name
    if roles.quality:
        return None if roles.votes or "mean" in meanings(roles.quality) else roles.quality
    taken = (export.year_column, export.duration_column, roles.votes)
    others = [name for name in export.numeric_columns if name not in taken]
    is_plain = len(others) == 1 and not meanings(others[0]) & {"position", "other", "audience"}
    return others[0] if is_plain else None


def _weights(export: Catalogue, column: str) -> FloatArray:
    """Each score on its giver's own scale; NaN for an item that they do not know yet."""
    scores, weights = np.full(export.size, np.nan), np.full(export.size, np.nan)
    with suppress(InputError):  # a watchlist has the column, but nothing in it
        scores = export.numbers(column)
    if words(column) == ("my", "rating"):  # Goodreads, where 0 is no rating
        scores = np.where(scores == 0, np.nan, scores)
    weights[_seen_rows(export, has_scores=not np.isnan(scores).all())] = 0.0
    if len(given := scores[rated := ~np.isnan(scores)]):
        highest = float(np.abs(given).max())
        scale = next((top for top in _SCALES if highest <= top), highest)
        deviations = (given - given.mean()) / max(float(given.std()), _LEAST_SPREAD * scale)
        weights[rated] = np.clip(_AT_MEAN + _PER_DEVIATION * deviations, *_WEIGHTS)
    return weights


def _seen_rows(export: Catalogue, has_scores: bool) -> BoolArray:
    """The rows that the person has seen, scored or not. On a watchlist they have not."""
    table = export.table
    for name in table.names:
        if "status" in meanings(name):
            return np.array([squash(cell) in _DONE for cell in table.cells(name)])
    for name in table.names:
        if _DONE.intersection(words(name)) and export.is_yes_or_no(name):
            return np.array([is_yes(cell) for cell in table.cells(name)])
    is_diary = any(_DONE.intersection(words(name)) for name in table.names)
    is_watchlist = _WATCHLIST.search(squash(table.name)) or ("position",) in map(words, table.names)
    return np.full(export.size, is_diary or (has_scores and not is_watchlist))
