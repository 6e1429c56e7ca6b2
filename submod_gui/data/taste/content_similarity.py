"""Content-based similarity: how alike items are by their features and their labels."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Protocol, cast

import numpy as np

from submod_gui.data.arrays import FloatArray, IntArray
from submod_gui.data.headings import meanings
from submod_gui.data.items.catalogue import Catalogue
from submod_gui.data.taste.label_index import LabelIndex, first_makers, is_descriptive
from submod_gui.data.taste.opinions import Opinion, first_rows
from submod_gui.monitor import Monitor

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_OTHER_LABEL_WEIGHT = 0.25
"""What a publisher or a certificate counts for, against a genre or a maker that is as rare."""
_FEW_LABELS = 3
_SAMPLE = 200
_TINY = 1e-9


class Features(Protocol):
    """Similarities between rows, as `core.Similarity` gives them."""

    def between(self, rows: IntArray, columns: IntArray) -> FloatArray: ...

    def over_all(
        self, columns: IntArray, digest: Callable[[FloatArray], FloatArray], monitor: Monitor
    ) -> FloatArray: ...


class ContentSimilarity:
    """A sum of two similarities, each near 0 for a random pair of items and about 1 for twins.

    One is the list's own feature similarity. Its vectors are reduced for speed, which loses rare
    labels such as one author. So the other is the cosine of full label vectors, weighted by
    inverse document frequency (IDF). That one also works for a liked item that the table lacks.

    Many tables of books say nothing of what a book is about. There the makers are compared
    instead: authors whom the same publishers print tend to write the same kind of book.

    Parameters
    ----------
    catalogue : Catalogue
    features : Features or None
    label_columns : sequence of str
    monitor : Monitor

    Attributes
    ----------
    is_known : bool
        Whether the table has anything to compare items by.
    goes_by_maker : bool
        Whether it names authors or artists, but has no genres, descriptions or crowd.
    """

    def __init__(
        self,
        catalogue: Catalogue,
        features: Features | None,
        label_columns: Sequence[str],
        monitor: Monitor,
    ) -> None:
        index = LabelIndex(catalogue, label_columns, monitor)
        subjects = catalogue.category_column, catalogue.description_column, catalogue.table.crowd
        self.goes_by_maker = catalogue.maker_column in index.columns and not any(subjects)
        self._labels = (_MakerProfiles if self.goes_by_maker else _LabelVectors)(catalogue, index)
        features = None if self.goes_by_maker else features
        self._features, self._typical, self._span = features, 0.0, 1.0
        if features:
            some = np.unique(np.linspace(0, catalogue.size - 1, _SAMPLE).astype(np.int64))
            block = features.between(some, some)
            self._typical = float(block.mean())
            self._span = max(float(block.max()) - self._typical, _TINY)
            if catalogue.table.crowd:  # features then partly repeat the crowd, so count for half
                self._span *= 2
        self.is_known = bool(features or self._labels.rows.data.any())

    def between(self, some: Sequence[Opinion], others: Sequence[Opinion]) -> FloatArray:
        """The similarity of each item of `some` to each item of `others`."""
        alike: FloatArray = (self._labels.of(some) @ self._labels.of(others).T).toarray()
        if self._features:
            rows, columns = first_rows(some), first_rows(others)
            similar = self._features.between(rows.clip(0), columns.clip(0))
            alike += (similar - self._typical) / self._span * np.outer(rows >= 0, columns >= 0)
        return alike

    def to(self, some: Sequence[Opinion], weights: FloatArray, monitor: Monitor) -> FloatArray:
        """Every row's similarity to the items of `some`, summed by each column of `weights`."""
        alike: FloatArray = np.asarray(self._labels.rows @ (self._labels.of(some).T @ weights))
        rows = first_rows(some)
        if self._features and (here := rows >= 0).any():
            scaled = weights[here] / self._span
            alike += self._features.over_all(
                rows[here], lambda block: (block - self._typical) @ scaled, monitor
            )
        return alike


class _LabelVectors:
    """`rows` has each row's labels, weighted by the square root of their IDF, at about length 1."""

    def __init__(self, catalogue: Catalogue, index: LabelIndex) -> None:
        self._index = index
        counts_fully = np.array(
            [is_descriptive(catalogue, c) or "people" in meanings(c) for c in index.columns], bool
        )
        idf = np.log(catalogue.size / np.maximum(index.counts, 1))
        self._squares = idf * np.where(counts_fully[index.column_of], 1, _OTHER_LABEL_WEIGHT)
        self._usual_length = float(np.median(self._weighted(index.matrix)[1])) or 1.0
        self.rows = self._scaled(index.matrix)

    def of(self, opinions: Sequence[Opinion]) -> "csr_array[np.float64]":
        return self._scaled(self._index.of(opinions))

    def _weighted(self, held: "csr_array[np.float64]") -> tuple[FloatArray, FloatArray]:
        """The weight of each entry of `held`, and the length of each row."""
        index, size = self._index, held.shape[0]
        rows = np.repeat(np.arange(size), np.diff(held.indptr))
        cells = rows * len(index.columns) + index.column_of[held.indices]
        # One of a large cast counts for less than a lone director.
        squares = self._squares[held.indices] / np.sqrt(np.bincount(cells)[cells])
        # A label that only one item has links it to nothing, so it is left out of the length.
        lengths = np.bincount(rows, squares * (index.counts[held.indices] > 1), size) ** 0.5
        return np.sqrt(squares), np.asarray(lengths, np.float64)

    def _scaled(self, held: "csr_array[np.float64]") -> "csr_array[np.float64]":
        weights, lengths = self._weighted(held)
        scaled = held.copy()
        # With a floor on the length, an item with one label is not the twin of all that share it.
        floored = np.maximum(lengths, self._usual_length)
        scaled.data = weights / np.repeat(floored, np.diff(held.indptr))
        return scaled


class _MakerProfiles:
    """`rows` has each row's first maker, and the labels of all that maker's works by TF-IDF."""

    def __init__(self, catalogue: Catalogue, index: LabelIndex) -> None:
        from scipy import sparse  # slow to import

        self._index, makers = index, first_makers(catalogue)
        works = sparse.csr_array((np.ones(catalogue.size), (makers, np.arange(catalogue.size))))
        counts = (works @ index.matrix).sqrt()
        users = np.bincount(counts.indices, minlength=counts.shape[1])
        place = index.columns.index(str(catalogue.maker_column))
        is_maker = index.column_of == place
        profiles = counts * (np.log(works.shape[0] / np.maximum(users, 1)) * ~is_maker)
        lengths = np.maximum(np.sqrt((profiles * profiles).sum(axis=1)), _TINY)
        # One publisher says little about an author, however many of their books it prints.
        spread = np.asarray((profiles > 0).sum(axis=1))
        trust, self._makers = spread / (spread + _FEW_LABELS), is_maker
        profiles = sparse.csr_array(profiles * (trust / lengths)[:, None])[makers]
        # Only its first maker counts: the others are often editors of an anthology or a guide.
        named, own = index.first_labels(place)
        firsts = sparse.csr_array((np.ones(len(named)), (named, own)), profiles.shape)
        self.rows = sparse.csr_array(profiles + firsts)

    def of(self, opinions: Sequence[Opinion]) -> "csr_array[np.float64]":
        """All of a like's makers count. An item that the table lacks has nothing else."""
        rows = first_rows(opinions)
        profiles = self.rows[rows] * ~self._makers * (rows >= 0)[:, None]
        return cast("csr_array[np.float64]", profiles + self._index.of(opinions) * self._makers)
