"""The pairwise weights that a cut objective subtracts, from feature vectors or from a matrix."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from submod_gui.core.arrays import FloatArray, IntArray
from submod_gui.core.objectives.matrices import Matrix, deficit, is_sparse, totals
from submod_gui.core.objectives.similarity import Similarity
from submod_gui.monitor import Monitor

_ROWS_AT_ONCE = 256


class Links(ABC):
    """A symmetric, non-negative weight for each pair of different items."""

    most_recent: int
    """The number of picks from which one `totals_for_all` is cheaper than repeated `totals`."""

    @abstractmethod
    def totals(self, picks: IntArray, items: IntArray) -> FloatArray:
        """For each of `items`, its links to `picks`, none of which it is."""

    @abstractmethod
    def totals_for_all(self, picks: IntArray) -> FloatArray:
        """For every item, its links to the `picks` other than itself."""

    @abstractmethod
    def among(self, picks: IntArray) -> FloatArray:
        """For each of `picks`, its links to the others."""

    @abstractmethod
    def block(self, items: IntArray) -> FloatArray:
        """The links between `items`, as a matrix whose diagonal means nothing."""

    @abstractmethod
    def lower_bound(
        self, items: IntArray, shares: FloatArray, monitor: Monitor
    ) -> tuple[float, FloatArray]:
        """The constant and slopes of a linear lower bound on the sum of a list's links.

        It is made to be tight near the fractional list that holds `shares` of `items`.
        """


def _tangent(
    items: IntArray, shares: FloatArray, sums: FloatArray, diagonal: FloatArray
) -> tuple[float, FloatArray]:
    """The tangent bound, for links L such that L + D is positive semidefinite, D being `diagonal`.

    A list's links sum to `(xᵀ(L + D)x - Dx) / 2`, which is convex and so above its tangents.
    `sums` is `(L + D)x` at the point of contact.
    """
    return -float(sums[items] @ shares) / 2, sums - diagonal / 2


class VectorLinks(Links):
    """Links that are computed from feature vectors when they are needed."""

    most_recent = 128

    def __init__(self, similarity: Similarity) -> None:
        self._similarity = similarity

    def totals(self, picks: IntArray, items: IntArray) -> FloatArray:
        return np.asarray(np.add.reduce(self._similarity.between(picks, items)))

    def totals_for_all(self, picks: IntArray) -> FloatArray:
        sums = self._similarity.over_all(picks, lambda block: block.sum(axis=1), Monitor())
        sums[picks] -= 1.0
        return sums

    def among(self, picks: IntArray) -> FloatArray:
        sums = np.empty(len(picks))
        for start in range(0, len(picks), _ROWS_AT_ONCE):
            block = self._similarity.between(picks[start : start + _ROWS_AT_ONCE], picks)
            np.fill_diagonal(block[:, start:], 0.0)
            sums[start : start + _ROWS_AT_ONCE] = block.sum(axis=1)
        return sums

    def block(self, items: IntArray) -> FloatArray:
        return self._similarity.within(items)

    def lower_bound(
        self, items: IntArray, shares: FloatArray, monitor: Monitor
    ) -> tuple[float, FloatArray]:
        sums = self._similarity.over_all(items, lambda block: block @ shares, monitor)
        return _tangent(items, shares, sums, self._similarity.diagonal)


class MatrixLinks(Links):
    """Links that are read from a symmetric matrix, dense or sparse."""

    most_recent = 1

    def __init__(self, symmetric: Matrix) -> None:
        self.matrix = symmetric
        self._diagonal: FloatArray = symmetric.array.diagonal()

    @cached_property
    def matrix_density(self) -> float:
        """The share of the matrix's entries that are not 0."""
        array = self.matrix.array
        stored = array.nnz if is_sparse(array) else np.count_nonzero(array)
        return float(stored / len(self._diagonal) ** 2)

    def totals(self, picks: IntArray, items: IntArray) -> FloatArray:
        return self.totals_for_all(picks)[items]

    def totals_for_all(self, picks: IntArray) -> FloatArray:
        sums = self.matrix.blend(picks, np.ones(len(picks)))
        sums[picks] -= self._diagonal[picks]
        return sums

    def among(self, picks: IntArray) -> FloatArray:
        return self.totals_for_all(picks)[picks]

    def block(self, items: IntArray) -> FloatArray:
        return self.matrix.block(items, items)

    def lower_bound(
        self, items: IntArray, shares: FloatArray, monitor: Monitor
    ) -> tuple[float, FloatArray]:
        """The higher of the tangent bound, for dense lists, and McCormick's, for sparse ones."""
        sums = self.matrix.blend(items, shares)
        sums[items] += self._shift[items] * shares
        tangent = _tangent(items, shares, sums, self._diagonal + self._shift)
        bounds = (self._by_link(items, shares), tangent)
        return max(bounds, key=lambda bound: bound[0] + bound[1][items] @ shares)

    @cached_property
    def _shift(self) -> FloatArray:
        """What makes the matrix positive semidefinite, on its diagonal. It goes by degree, so that
        the hubs of a graph do not set it for every node."""
        degrees = np.where(self.matrix.row_sums > 0, self.matrix.row_sums, 1.0)
        return deficit(self.matrix, degrees) * self.matrix.row_sums

    def _by_link(self, items: IntArray, shares: FloatArray) -> tuple[float, FloatArray]:
        """McCormick's bound: for each link, the higher of `xᵢxⱼ ≥ 0` and `xᵢxⱼ ≥ xᵢ + xⱼ - 1`."""
        held = np.zeros(len(self._diagonal))
        held[items] = shares
        slopes = np.zeros(len(held))
        for start in range(0, len(items), _ROWS_AT_ONCE):
            rows = items[start : start + _ROWS_AT_ONCE]
            places, others, weights = self.matrix.entries(rows)
            inside = (held[rows[places]] + held[others] > 1 + 1e-9) & (rows[places] != others)
            slopes[rows] = totals(places, weights * inside, len(rows))
        return -float(slopes.sum()) / 2, slopes
