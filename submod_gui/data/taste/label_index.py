"""The labels of several columns, such as genres and directors, as one sparse matrix."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from submod_gui.data.arrays import IntArray
from submod_gui.data.headings import meanings, stem, words
from submod_gui.data.items.catalogue import Catalogue
from submod_gui.data.taste.opinions import Opinion, first_rows
from submod_gui.data.values.labels import label_key
from submod_gui.monitor import Monitor

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_MOST_COLUMNS = 16
_DESCRIPTIVE = frozenset({"tags", "genre", "category", "kind"})
_LANGUAGE = frozenset({"language", "languages", "lang", "sprache", "langue", "idioma", "lingua"})


def is_descriptive(catalogue: Catalogue, column: str) -> bool:
    """Whether a column says what items are about, as genres, themes and tags do."""
    return column == catalogue.category_column or bool(meanings(column) & _DESCRIPTIVE)


def telling_columns(catalogue: Catalogue) -> list[str]:
    """The label columns, but without a full cast where another column names the leads."""
    columns = catalogue.label_columns
    has_leads = any("starring" in words(name) for name in columns)
    return [name for name in columns if not (has_leads and "cast" in words(name))]


def is_language(column: str) -> bool:
    """Whether a column's heading says that it holds languages."""
    return bool(_LANGUAGE & set(words(column)))


def language_key(name: str) -> str:
    """A key that "en-US", "eng" and "English" share."""
    return label_key(name)[:2]


def first_makers(catalogue: Catalogue) -> IntArray:
    """A number from 0 for each row, shared by rows with the same author, artist or director."""
    makers = -1 - np.arange(catalogue.size)
    if catalogue.creator_column:
        named, firsts = catalogue.labels(catalogue.creator_column).firsts()
        makers[named] = firsts
    return np.unique(makers, return_inverse=True)[1]


class LabelIndex:
    """Which rows have which labels.

    Parameters
    ----------
    catalogue : Catalogue
    columns : sequence of str
        Label columns. Numbered columns of people, such as Star1 and Star2, are taken as one.
    monitor : Monitor

    Attributes
    ----------
    matrix : csr_array
        Rows by labels, with 1 where a row has a label.
    names : list of str
        Each label's name.
    columns : list of str
        The columns, with only the first of each numbered run.
    column_of : ndarray of int
        Each label's place in `columns`.
    counts : ndarray
        How many rows have each label.
    """

    def __init__(self, catalogue: Catalogue, columns: Sequence[str], monitor: Monitor) -> None:
        from scipy import sparse  # slow to import

        runs = defaultdict(list)
        for name in columns[:_MOST_COLUMNS]:
            runs[("people" in meanings(name) and stem(name)) or name].append(name)
        self.columns = [names[0] for names in runs.values()]
        self._labels = [catalogue.joint_labels(names, monitor) for names in runs.values()]
        self.names = [name for labels in self._labels for name in labels.names]
        widths = np.array([len(labels.names) for labels in self._labels], np.int64)
        self._starts = (np.cumsum(widths) - widths).tolist()
        self.column_of: IntArray = np.repeat(np.arange(len(widths)), widths)
        blocks = [
            sparse.csr_array(
                (np.ones(len(one.indices)), one.indices, one.indptr), (catalogue.size, width)
            )
            for one, width in zip(self._labels, widths.tolist(), strict=True)
        ]
        empty = sparse.csr_array((catalogue.size, 0))
        self.matrix = sparse.csr_array(sparse.hstack([empty, *blocks], format="csr"))
        self.counts = np.bincount(self.matrix.indices, minlength=len(self.names))

    def first_labels(self, place: int) -> tuple[IntArray, IntArray]:
        """The rows that have a label in the column at `place`, and the first label of each."""
        rows, firsts = self._labels[place].firsts()
        return rows, self._starts[place] + firsts

    def of(self, opinions: Sequence[Opinion]) -> "csr_array[np.float64]":
        """Opinions by labels. An item that the table lacks is looked up by its labels' names."""
        from scipy import sparse

        rows = first_rows(opinions)
        if (rows >= 0).all():
            return self.matrix[rows]
        found = {
            (at, start + place)
            for at, opinion in enumerate(opinions)
            for name in opinion.labels
            for start, labels in zip(self._starts, self._labels, strict=True)
            if (place := labels.find(name)) is not None
        }
        at, places = np.array(sorted(found), np.int64).reshape(-1, 2).T
        named = sparse.csr_array((np.ones(len(at)), (at, places)), (len(opinions), len(self.names)))
        held = sparse.csr_array(self.matrix[rows] * (rows >= 0)[:, None] + named)
        held.eliminate_zeros()
        return held
