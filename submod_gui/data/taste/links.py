"""The links that a person would see between a pick and a like: a series, a maker or a subject."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from submod_gui.data.arrays import IntArray
from submod_gui.data.headings import meanings, words
from submod_gui.data.items.catalogue import Catalogue
from submod_gui.data.taste.label_index import LabelIndex, is_descriptive, telling_columns
from submod_gui.data.taste.opinions import Opinion, first_rows
from submod_gui.monitor import Monitor

_VISIBLE = 0.45
"""The least overlap of subjects that counts as a link: the IDF-weighted cosine of their labels."""
_TELLING_IDF = 0.38
"""The overlap is scaled by the shared labels' total IDF over this share of the highest possible,
from ⅓ to 2. So "Drama" alone is no link, and rare labels count for more."""
_COMPANIES = frozenset({"studio", "studios", "companies"})
_MOST_NAMED = 3


class Link(NamedTuple):
    """What an item has in common with a like: `shared` names it, rarest first."""

    like: Opinion
    shared: tuple[str, ...]


class LinkFinder:
    """Finds the likes that can honestly be given as the reason for a pick.

    Parameters
    ----------
    catalogue : Catalogue
    series : ndarray of int
        A number for each row, shared by the parts of one series.
    monitor : Monitor
    """

    def __init__(self, catalogue: Catalogue, series: IntArray, monitor: Monitor) -> None:
        self._series = series
        makers = [
            name
            for name in telling_columns(catalogue)
            if name in (catalogue.maker_column, catalogue.creator_column)
            or ("people" in meanings(name) and not _COMPANIES & set(words(name)))
        ]
        subjects = [c for c in catalogue.label_columns if is_descriptive(catalogue, c)]
        columns = list(dict.fromkeys([*subjects, *makers]))
        self._index = index = LabelIndex(catalogue, columns, monitor)
        main = {catalogue.maker_column, catalogue.creator_column}
        self._is_maker = np.array([c in main for c in index.columns], bool)[index.column_of]
        self._is_subject = np.array([c in subjects for c in index.columns], bool)[index.column_of]
        self._telling = _TELLING_IDF * np.log(catalogue.size + 1)
        self._idf = np.log(catalogue.size / np.maximum(index.counts, 1))

    def links(self, row: int, likes: Sequence[Opinion]) -> list[Link]:
        """Those of `likes` that the item at `row` is visibly like, the strongest link first."""
        index, subjects = self._index, self._idf * self._is_subject
        own, theirs = index.matrix[[row]].indices, index.of(likes)
        shared = theirs[:, own].toarray()
        lengths = np.sqrt(subjects[own].sum() * (theirs @ subjects))
        overlap = shared @ subjects[own] / np.maximum(lengths, 1e-9)
        overlap *= np.clip(shared @ subjects[own] / self._telling, 1 / 3, 2)
        rows = first_rows(likes)
        is_sequel = (rows >= 0) & (self._series[rows] == self._series[row])
        # A shared maker is a link alone. A shared actor makes half of one.
        people = shared @ np.where(self._is_maker, 1, ~self._is_subject / 2)[own]
        strengths = overlap + _VISIBLE * np.minimum(people, 1) + is_sequel
        by_rarity = np.argsort(-self._idf[own], kind="stable")
        found = []
        for at in np.argsort(-strengths, kind="stable")[: (strengths >= _VISIBLE).sum()].tolist():
            names = [index.names[own[place]] for place in by_rarity if shared[at, place]]
            names = ["a series"] * bool(is_sequel[at]) + list(dict.fromkeys(names))
            found.append(Link(likes[at], tuple(names[:_MOST_NAMED])))
        return found
