"""Items that would repeat a like or a better pick: editions, remakes and more by one maker."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from submod_gui.data.arrays import BoolArray, FloatArray, IntArray, numbered
from submod_gui.data.items.catalogue import Catalogue
from submod_gui.data.series import find_series, is_omnibus, work_of_each_row
from submod_gui.data.series.titles import BREAK, content_words, head, plain_titles
from submod_gui.data.taste.label_index import first_makers, is_language, language_key
from submod_gui.monitor import Monitor

_SAME_MAKER = 0.6
"""Each further item by one author, artist or director keeps this share of its score."""
_SAME_WORK = 1e-4
"""Another edition or a remake keeps this share of its score, for when nothing else is left."""
_MOST_RANKS = 6  # a rule may ask for a whole list by one maker
_MOST_SOUGHT = 100
_FEWEST_USES, _SHORTEST_NAME = 3, 8


class Repeats:
    """Knows which rows of a table are one work, of one series or by one maker.

    Parameters
    ----------
    catalogue : Catalogue
    fame : ndarray
        The edition of a work with the most is the one that is offered.
    monitor : Monitor

    Attributes
    ----------
    works, series, makers : ndarray of int
        A number for each row, shared by the editions of a work, by the parts of a series, and by
        the works of one author, artist or director.
    """

    def __init__(self, catalogue: Catalogue, fame: FloatArray, monitor: Monitor) -> None:
        self.works, self.makers = work_of_each_row(catalogue, monitor), first_makers(catalogue)
        ids = find_series(catalogue, monitor).ids
        series = np.where(ids >= 0, ids, ids.max() + 1 + self.works)
        _, firsts, self.series = np.unique(series, return_index=True, return_inverse=True)
        self._maker_of_series = self.makers[firsts]
        self._is_best_edition = _ranks(fame, self.works) == 0
        self._remakes = np.arange(catalogue.size)
        if catalogue.noun[0] == "film":  # two wines may share a name, and be quite different
            titles = enumerate(catalogue.titles.each(monitor))
            self._remakes = numbered(title or str(row) for row, title in titles)[1]
        self._is_books, self._languages = catalogue.noun[0] == "book", _languages(catalogue)
        self._titles: list[str] = []
        if catalogue.noun[0] in ("book", "game"):
            self._titles = plain_titles(catalogue.titles, catalogue.size, monitor)

    def editions(self, rows: Sequence[int]) -> BoolArray:
        """The rows that are the same work as one of `rows`."""
        return _sharing(self.works, rows)

    def near(self, rows: Sequence[int]) -> BoolArray:
        """The rows of the same series as one of `rows`, or by the same maker."""
        return _sharing(self.series, rows) | _sharing(self.makers, rows)

    def versions_factor(self, liked: Sequence[int]) -> FloatArray:
        """A factor for each row that is low for a lesser edition, or for a version of a like.

        A book or game that quotes a like's name, and is not a later part, is a study guide, a
        retelling or a spin-off. An omnibus by a liked author most likely holds the liked book. A
        book in another language than the likes is a translation that the person may not read.
        """
        is_version = ~self._is_best_edition
        if not (self._titles and liked):
            return np.where(is_version, _SAME_WORK, 1.0)
        names = {head(self._titles[row]) for row in liked[:_MOST_SOUGHT]}
        # A short name is too common to go by: "It" and "Emma" are in many titles.
        telling = {name for name in names if len(name) >= _SHORTEST_NAME}
        telling |= self._brands(_sharing(self.series, liked[:_MOST_SOUGHT]))
        quotes = np.fromiter(map(_finder(telling), self._titles), np.bool_)
        if self._is_books:
            is_version |= ~_sharing(self._languages, liked)
            holds_a_name = _finder(names)
            for row in np.flatnonzero(_sharing(self.makers, liked)).tolist():
                is_version[row] |= is_omnibus(self._titles[row])
                quotes[row] |= bool(holds_a_name(self._titles[row]))
        is_version |= quotes & ~_sharing(self.series, liked)
        return np.where(is_version, _SAME_WORK, 1.0)

    def rank_factor(self, scores: FloatArray) -> FloatArray:
        """A factor for each row that falls if a better row has its maker, or is a remake of it.

        A series has one rank among its maker's works, since the series rule may allow any part.
        """
        best = np.zeros(len(self._maker_of_series))
        np.maximum.at(best, self.series, scores)
        by_maker = _SAME_MAKER ** np.minimum(_ranks(best, self._maker_of_series), _MOST_RANKS)
        return by_maker[self.series] * np.where(_ranks(scores, self._remakes), _SAME_WORK, 1)

    def _brands(self, members: BoolArray) -> set[str]:
        """Pairs of words that are mostly in these rows' titles, as "Settlers of" is in Catan's."""
        words = (self._titles[row].split() for row in np.flatnonzero(members).tolist())
        uses = Counter(" ".join(pair) for one in words for pair in set(pairwise(one)))
        return {
            phrase
            for phrase, count in uses.most_common(_MOST_SOUGHT)
            if count >= _FEWEST_USES and BREAK not in phrase and content_words(phrase)
            if 2 * count >= sum(phrase in title for title in self._titles)
        }


def _finder(phrases: set[str]) -> Callable[[str], object]:
    """A test of whether a title has any of `phrases` as whole words."""
    choices = "|".join(map(re.escape, filter(None, phrases))) or "(?!)"
    return re.compile(rf"\b(?:{choices})\b").search


def _languages(catalogue: Catalogue) -> IntArray:
    """A number for each row's language. An unknown one counts as the table's commonest."""
    column = next(filter(is_language, catalogue.label_columns), None)
    if column is None:
        return np.zeros(catalogue.size, np.int64)
    cells, places = numbered(catalogue.table.cells(column))
    keys = [language_key(cell) for cell in cells]
    usual = keys[np.bincount(places).argmax()]
    return numbered(key or usual for key in keys)[1][places]


def _sharing(numbers: IntArray, rows: Sequence[int]) -> BoolArray:
    return np.isin(numbers, numbers[list(rows)])


def _ranks(scores: FloatArray, groups: IntArray) -> IntArray:
    """Each score's place within its group, from 0 for the highest."""
    ranks = np.zeros(len(scores), np.int64)
    shared = np.flatnonzero(np.bincount(groups)[groups] > 1)
    order = shared[np.lexsort((-scores[shared], groups[shared]))]
    ranks[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return ranks
