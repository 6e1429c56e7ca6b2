"""What a person thinks of the items that they know, and reading that from their own export."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from submod_gui.data.arrays import FloatArray, IntArray
from submod_gui.data.headings import meanings, words
from submod_gui.data.items.catalogue import Catalogue
from submod_gui.data.joins.matching import matches
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor

# A person's mean score counts as a mild liking: they did choose the item.
_AT_MEAN, _PER_DEVIATION = 0.4, 0.7
_WEIGHTS = (-1.0, 1.5)
_LEAST_SPREAD = 0.1  # of the scale, so that among nines and tens a nine is no dislike
_SCALES = (1, 5, 10, 20, 100)


class Opinion(NamedTuple):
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
    name: str
    opinions: tuple[Opinion, ...]
    misses: tuple[str, ...]
    """The titles that were not found, best liked first."""
    column: str | None
    """Where the scores are. With none, every row is a like."""

    @property
    def summary(self) -> str:
        if self.opinions:
            return f"{len(self.opinions):,} {'rated' if self.column else 'taken as likes'}"
        return "Nothing in it matches" if self.misses else "It has no scores"


def first_rows(opinions: Sequence[Opinion]) -> IntArray:
    """Each opinion's row in the table, or -1 where the table lacks the item."""
    return np.array([one.rows[0] if one.rows else -1 for one in opinions], np.int64)


def opinion_of(catalogue: Catalogue, rows: tuple[int, ...], weight: float) -> Opinion:
    crowd = catalogue.table.crowd
    item = int(crowd.item_of_row[rows[0]]) if crowd else -1
    return Opinion(catalogue.titles[rows[0]], rows, item, weight)


def read_export(
    export: Catalogue, catalogue: Catalogue, lender: Catalogue | None, monitor: Monitor
) -> Export:
    """`lender` lent the table its crowd, and so knows what someone has seen that it lacks."""
    column = _score_column(export)
    weights = np.ones(export.size) if column is None else _weights(export, column)
    found = matches(export, catalogue, monitor)
    lent = matches(export, lender, monitor) if lender else [()] * export.size
    opinions: dict[object, Opinion] = {}  # of two opinions of one item, the last counts
    misses: dict[str, float] = {}
    for row in np.flatnonzero(~np.isnan(weights)).tolist():
        weight = float(weights[row])
        if found[row]:
            opinions[found[row]] = opinion_of(catalogue, found[row], weight)
        elif lender and lent[row]:
            labels = (n for c in lender.label_columns for n in lender.labels(c).of(lent[row][0]))
            seen = opinion_of(lender, lent[row], weight)
            opinions[lender, lent[row]] = seen._replace(rows=(), labels=tuple(labels))
        else:
            misses[dated_title(export, row)] = weight
    missed = tuple(sorted(misses, key=lambda title: -misses[title]))
    return Export(export.table.name, tuple(opinions.values()), missed, column)


def dated_title(catalogue: Catalogue, row: int) -> str:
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
        for name in export.table.names:
            if words(name) == ("exclusive", "shelf"):
                weights[[cell.strip() == "read" for cell in export.table.cells(name)]] = 0.0
    if len(given := scores[rated := ~np.isnan(scores)]):
        highest = float(np.abs(given).max())
        scale = next((top for top in _SCALES if highest <= top), highest)
        deviations = (given - given.mean()) / max(float(given.std()), _LEAST_SPREAD * scale)
        weights[rated] = np.clip(_AT_MEAN + _PER_DEVIATION * deviations, *_WEIGHTS)
    return weights
