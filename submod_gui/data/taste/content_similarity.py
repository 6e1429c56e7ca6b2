"""How alike items are in themselves: by their features, and by the rare labels that they share."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Protocol

import numpy as np

from submod_gui.data.arrays import FloatArray, IntArray
from submod_gui.data.headings import meanings, stem
from submod_gui.data.items.catalogue import Catalogue
from submod_gui.data.taste.opinions import Opinion
from submod_gui.data.values.labels import Labels
from submod_gui.monitor import Monitor

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_IDF_POWER = 0.6  # at 1, one shared studio outweighs every genre
_LABEL_COUNT_POWER = 0.25  # one of a large cast counts for less than a lone director
_DESCRIPTIVE = frozenset({"people", "tags", "genre", "category", "kind"})
_OTHER_LABEL_WEIGHT = 0.5  # the weight of other labels, such as a publisher or a certificate
_MOST_COLUMNS = 16
_SAMPLE = 200
_TINY = 1e-9


class Features(Protocol):
    """Similarities, as `core.Similarity` gives them."""

    def between(self, rows: IntArray, columns: IntArray) -> FloatArray: ...

    def over_all(
        self, columns: IntArray, digest: Callable[[FloatArray], FloatArray], monitor: Monitor
    ) -> FloatArray: ...


class ContentSimilarity:
    """Near 0 for two items taken at random, and about 1 for twins.

    The features are narrowed for speed, which blurs just what a fan goes by: one author, one
    director. So labels give half of it, in full. They alone tell of an item that the table lacks.
    """

    def __init__(
        self,
        catalogue: Catalogue,
        features: Features | None,
        label_columns: Sequence[str],
        monitor: Monitor,
    ) -> None:
        self._features, self._typical, self._span = features, 0.0, 1.0
        if features:
            some = np.unique(np.linspace(0, catalogue.size - 1, _SAMPLE).astype(np.int64))
            block = features.between(some, some)
            self._typical = float(block.mean())
            self._span = max(float(block.max()) - self._typical, _TINY)
        self._labels = _LabelVectors(catalogue, label_columns[:_MOST_COLUMNS], monitor)
        self.is_known = bool(features or self._labels.rows.data.any())

    def between(self, some: Sequence[Opinion], others: Sequence[Opinion]) -> FloatArray:
        alike: FloatArray = (self._labels.of(some) @ self._labels.of(others).T).toarray()
        if self._features:
            rows, columns = _rows(some), _rows(others)
            similar = self._features.between(rows.clip(0), columns.clip(0))
            alike += (similar - self._typical) / self._span * np.outer(rows >= 0, columns >= 0)
        return alike / 2

    def to(self, some: Sequence[Opinion], weights: FloatArray, monitor: Monitor) -> FloatArray:
        """Every item's likeness to `some`, summed by each column of `weights`."""
        alike: FloatArray = np.asarray(self._labels.rows @ (self._labels.of(some).T @ weights))
        rows = _rows(some)
        if self._features and (here := rows >= 0).any():
            scaled = weights[here] / self._span
            alike += self._features.over_all(
                rows[here], lambda block: (block - self._typical) @ scaled, monitor
            )
        return alike / 2


def _rows(opinions: Sequence[Opinion]) -> IntArray:
    return np.array([one.rows[0] if one.rows else -1 for one in opinions], np.int64)


class _LabelVectors:
    """`rows` has each item's labels, weighted by their rarity, at a length of about 1."""

    def __init__(self, catalogue: Catalogue, columns: Sequence[str], monitor: Monitor) -> None:
        from scipy import sparse  # slow to import

        families = defaultdict(list)  # an actor is the same under Star1 and Star2
        for name in columns:
            families[("people" in meanings(name) and stem(name)) or name].append(name)
        self._families: list[tuple[int, Labels]] = []
        parts, rarities, shared = [sparse.csr_array((catalogue.size, 1))], [np.zeros(1)], [[False]]
        for names in families.values():
            labels = catalogue.joint_labels(names, monitor)
            self._families.append((sum(map(len, rarities)), labels))
            is_descriptive = (
                names[0] == catalogue.category_column or meanings(names[0]) & _DESCRIPTIVE
            )
            rarity = np.log(catalogue.size / np.maximum(labels.counts, 1)) ** _IDF_POWER
            rarities.append(rarity if is_descriptive else _OTHER_LABEL_WEIGHT * rarity)
            shared.append((labels.counts > 1).tolist())
            held = np.diff(labels.indptr)
            weights = rarities[-1][labels.indices] / np.repeat(held, held) ** _LABEL_COUNT_POWER
            entries = weights, labels.indices, labels.indptr
            parts.append(sparse.csr_array(entries, (catalogue.size, len(rarity))))
        self._rarity, vectors = np.concatenate(rarities), sparse.hstack(parts, format="csr")
        # A label that one item has must not dilute those that link it to others. And an item of
        # which little is told must not be the twin of all that share that little.
        lengths = np.sqrt(vectors.power(2) @ np.concatenate(shared))
        self._usual = float(np.median(lengths)) or 1.0
        self.rows = sparse.csr_array(vectors / np.maximum(lengths, self._usual)[:, None])

    def of(self, opinions: Sequence[Opinion]) -> "csr_array[np.float64]":
        from scipy import sparse

        rows = _rows(opinions)
        found = [
            (at, start + place)
            for at, opinion in enumerate(opinions)
            for name in opinion.labels
            for start, labels in self._families
            if (place := labels.find(name)) is not None
        ]
        at, places = np.array(found, np.int64).reshape(-1, 2).T
        shape = len(opinions), len(self._rarity)
        named = sparse.csr_array((self._rarity[places], (at, places)), shape)
        lengths = np.maximum(np.sqrt(named.power(2).sum(axis=1)), self._usual)
        return sparse.csr_array(self.rows[rows] * (rows >= 0)[:, None] + named / lengths[:, None])
