"""How alike two items are: a kernel on their vectors, or a matrix that the caller gives."""

import functools
import warnings
from collections.abc import Callable
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from submod_gui.core.arrays import FloatArray, IntArray, Items, finite, indices
from submod_gui.core.objectives.cover import Cover, MatrixCover, VectorCover
from submod_gui.core.objectives.matrices import Matrix, deficit, is_sparse
from submod_gui.core.objectives.metrics import Cosine, Metric, euclidean, unit_rows
from submod_gui.core.objectives.sampling import Sample, SampledCover
from submod_gui.core.objectives.tiles import Kernel, Targets
from submod_gui.core.threads import on_all_cores
from submod_gui.errors import InputError, unknown
from submod_gui.monitor import Monitor

EXACT_UP_TO = 20_000
"""Sums over more distinct vectors than this are estimated, unless `exact` is asked for."""

_METRICS: dict[str, Callable[[FloatArray, float], Metric]] = {
    "cosine": Cosine,
    "euclidean": euclidean,
}
_CELLS_AT_ONCE = 100_000


class Similarity:
    """How alike any two items are, from 0 to 1, computed from a vector for each item.

    With the cosine metric, `s(x, y) = exp(-σ² (1 - cos(x, y)))`, which is the paper's formula.
    With the Euclidean metric, `s(x, y) = exp(-σ² ‖x - y‖² / 2)`, the Gaussian kernel. The two
    agree on vectors of length 1. No n×n matrix is needed, and objectives that are given the same
    `Similarity` share their slow preparation.

    Parameters
    ----------
    vectors : array_like of shape (items, dimensions)
        A row of finite numbers for each item.
    sigma : float, default 1
        σ, above 0 and at most 100. A higher value makes fewer items look alike.
    metric : {"cosine", "euclidean"}, default "cosine"
        The cosine compares only directions. Euclidean distance also tells apart points that lie
        in one direction. It takes the vectors as they are, so scale them or set σ to make
        σ times a typical distance about 1.
    targets : array_like of shape (targets, dimensions), optional
        The points that `FacilityLocation` should cover, if they are not the items themselves.
    exact : bool, default False
        Compute sums over more than 20,000 distinct vectors exactly, instead of from a sample.

    Attributes
    ----------
    size : int
        The number of items.

    Examples
    --------
    >>> from submod_gui import core
    >>> points = [[1, 0], [3, 0]]
    >>> float(core.Similarity(points).within([0, 1])[0, 1])
    1.0
    >>> round(float(core.Similarity(points, metric="euclidean").within([0, 1])[0, 1]), 3)
    0.135
    """

    target_count: int | None = None
    """The number of targets, or None where the targets are the items themselves."""

    def __init__(
        self,
        vectors: ArrayLike,
        sigma: float = 1.0,
        *,
        metric: Literal["cosine", "euclidean"] = "cosine",
        targets: ArrayLike | None = None,
        exact: bool = False,
    ) -> None:
        if not 0 < sigma <= 100:
            raise InputError(f"sigma must be above 0 and at most 100, not {sigma}.")
        if metric not in _METRICS:
            raise unknown("metric", metric, _METRICS)
        points = _checked_vectors(vectors)
        self.size = len(points)
        if targets is not None:
            points = np.vstack((points, _checked_targets(targets, points.shape[1])))
            self.target_count = len(points) - self.size
        self._metric = _METRICS[metric](points, float(sigma) ** 2)
        self._exact = exact
        self._last_weighted: tuple[FloatArray, Targets] | None = None

    @staticmethod
    def from_matrix(
        matrix: Any, distance: bool = False, *, rows: Literal["items", "targets"] | None = None
    ) -> "Similarity":
        """Take the similarities from a matrix instead of computing them.

        Parameters
        ----------
        matrix : array_like or SciPy sparse array
            Numbers of at least 0. In a square matrix, row i and column j says how well item j
            stands for item i, and the diagonal is used as given. Any other matrix has a row for
            each item and a column for each target, and suits only `FacilityLocation`.
        distance : bool, default False
            Whether the numbers are distances. A distance d becomes the similarity `max(d) - d`.
            A pair that a sparse matrix does not store has similarity 0 either way.
        rows : {"items", "targets"}, optional
            What the rows are, in a matrix between items and separate targets. Say this if the
            two might be equal in number, because that matrix would be read as a square one.

        Returns
        -------
        Similarity

        Examples
        --------
        >>> from submod_gui import core
        >>> depots_by_shops = [[1, 2, 9], [8, 7, 1]]
        >>> core.Similarity.from_matrix(depots_by_shops, distance=True).size
        2
        """
        if rows not in (None, "items", "targets"):
            raise unknown("value of rows", rows, ("items", "targets"))
        given = Matrix.checked(matrix, "distances" if distance else "similarities")
        if not given.shape[1]:
            raise InputError("The matrix needs at least one column.")
        is_square = rows is None and given.shape[0] == given.shape[1]
        if distance:
            given = _nearness(matrix, given, is_square)
        if is_square:
            return GivenSimilarity(given)
        return TargetMatrix(Matrix.of(given.array.T) if rows == "targets" else given)

    @property
    def points(self) -> FloatArray:
        """A point for each item, near to those of similar items. Maps are drawn from these."""
        return self._metric.points[: self.size]

    @property
    def unit(self) -> FloatArray:
        """`points`, each scaled to length 1."""
        return unit_rows(self.points)

    @functools.cached_property
    def diagonal(self) -> FloatArray:
        """Each item's similarity to itself."""
        return np.ones(self.size)

    @property
    def deficit(self) -> float:
        """What must be added to the diagonal to make the matrix positive semidefinite."""
        return 0.0

    @property
    def estimated(self) -> bool:
        """Whether sums over all the items come from a sample."""
        return self.sample is not None

    @property
    def precision(self) -> float:
        """A generous limit on the relative rounding error of a sum over all the items."""
        return self._kernel.precision

    def between(self, rows: Items | slice, columns: Items) -> FloatArray:
        """The similarity of each item of `rows` to each different item of `columns`.

        For an item with itself, use `within`.
        """
        rows = slice(*rows.indices(self.size)) if isinstance(rows, slice) else indices(rows)
        block = self._metric.exponents(rows, indices(columns))
        return np.exp(block, out=block)

    def within(self, items: Items) -> FloatArray:
        """The square matrix of similarities among `items`."""
        block = self.between(items, items)
        np.fill_diagonal(block, self.diagonal[indices(items)])
        return block

    def over_all(
        self, columns: IntArray, digest: Callable[[FloatArray], FloatArray], monitor: Monitor
    ) -> FloatArray:
        """Apply `digest` to every item's similarities to `columns`, a block of rows at a time."""

        def part(rows: slice) -> FloatArray:
            block = self.between(rows, columns)
            own = ((columns >= rows.start) & (columns < rows.stop)).nonzero()[0]
            block[columns[own] - rows.start, own] = self.diagonal[columns[own]]
            return digest(block)

        return self._in_blocks(part, len(columns), monitor)

    def nearest(self, picks: Items, monitor: Monitor | None = None) -> tuple[IntArray, FloatArray]:
        """Find the pick that stands for each item.

        Parameters
        ----------
        picks : sequence of int
            At least one item. Of equally similar picks, the first is taken.
        monitor : Monitor, optional
            Lets another thread stop the work.

        Returns
        -------
        nearest : ndarray of int
            For each item, the most similar of `picks`. A pick stands for itself.
        similarity : ndarray of float
            Each item's similarity to that pick.
        """
        if not len(picks := indices(picks)):
            raise InputError("An empty list has no pick that could stand for an item.")
        columns = picks

        def part(rows: slice) -> FloatArray:
            block = self._log_between(rows, columns)
            return np.column_stack((block.argmax(axis=1), np.exp(block.max(axis=1))))

        places, similarity = self._in_blocks(part, len(picks), monitor or Monitor()).T
        nearest = picks[places.astype(np.intp)]
        nearest[picks], similarity[picks] = picks, self.diagonal[picks]
        return nearest, similarity

    def column_sums(self, monitor: Monitor) -> FloatArray:
        """`Σᵢ s(i, j)` over all targets, for every item j."""
        return self._evenly_weighted.column_sums(monitor)

    def no_cover(self, weights: FloatArray | None = None) -> Cover:
        """The cover of the empty list, over targets with these `weights`."""
        targets = self._evenly_weighted if weights is None else self._weighted(weights)
        if isinstance(targets, Sample):
            return SampledCover(targets, VectorCover(targets.whole), VectorCover(targets))
        return VectorCover(targets)

    @property
    def sample(self) -> Sample | None:
        """The sample from which sums are estimated, if they are."""
        if self._exact or len(self._metric.points) <= EXACT_UP_TO:
            return None
        return targets if isinstance(targets := self._evenly_weighted, Sample) else None

    def _log_between(self, rows: slice, columns: IntArray) -> FloatArray:
        """The logarithms still rank pairs so far apart that their similarities round to 0."""
        return self._metric.exponents(rows, columns)

    def _in_blocks(
        self, part: Callable[[slice], FloatArray], width: int, monitor: Monitor
    ) -> FloatArray:
        step = max(64, _CELLS_AT_ONCE // max(width, 1))

        def block(start: int) -> FloatArray:
            monitor.check()
            return part(slice(start, min(start + step, self.size)))

        return np.concatenate(list(on_all_cores(block, range(0, self.size, step))))

    def _targets(self, weights: FloatArray) -> Targets:
        """The targets, or a sample of them where there are too many pairs."""
        kernel = self._kernel
        whole = Targets.of(kernel, np.append(np.zeros(len(kernel.group) - len(weights)), weights))
        count = len(whole.items)
        is_large = count > EXACT_UP_TO // 4 and count * kernel.item_groups > EXACT_UP_TO**2
        return Sample(whole) if is_large and not self._exact else whole

    def _weighted(self, weights: FloatArray) -> Targets:
        """The last targets are kept, because a change of rules builds the same objective again."""
        last = self._last_weighted
        if last is None or not np.array_equal(last[0], weights):
            last = self._last_weighted = (weights, self._targets(weights))
        return last[1]

    @functools.cached_property
    def _evenly_weighted(self) -> Targets:
        return self._targets(np.ones(self.target_count or self.size))

    @functools.cached_property
    def _kernel(self) -> Kernel:
        return Kernel(self._metric, self.size)


class GivenSimilarity(Similarity):
    """Similarities among the items that are read from a square matrix."""

    sample = None
    precision = 1e-12

    def __init__(self, matrix: Matrix) -> None:
        self.columns = matrix.transposed()
        """Row j is how well j stands for each item."""
        self.size = matrix.shape[0]

    @functools.cached_property
    def mutual(self) -> Matrix:
        """The mean of `s(i, j)` and `s(j, i)`."""
        return self.columns.symmetric_part()

    @functools.cached_property
    def points(self) -> FloatArray:
        return unit_rows(self.mutual.sketch())

    @functools.cached_property
    def diagonal(self) -> FloatArray:
        return np.array(self.columns.array.diagonal())

    @functools.cached_property
    def deficit(self) -> float:
        return deficit(self.mutual, np.ones(self.size))

    def between(self, rows: Items | slice, columns: Items) -> FloatArray:
        wanted = rows if isinstance(rows, slice) else indices(rows)
        return self.columns.block(indices(columns), wanted).T

    def column_sums(self, monitor: Monitor) -> FloatArray:
        return self.columns.row_sums

    def no_cover(self, weights: FloatArray | None = None) -> Cover:
        return MatrixCover.empty(self.columns, weights)

    def _log_between(self, rows: slice, columns: IntArray) -> FloatArray:
        with np.errstate(divide="ignore"):
            return np.log(self.between(rows, columns))


class TargetMatrix(Similarity):
    """Similarities that are read from a matrix of items by targets.

    The matrix does not compare items with one another. For maps and orderings, two items count
    as alike when they serve the same targets.
    """

    sample = None
    precision = 1e-12

    def __init__(self, matrix: Matrix) -> None:
        self._matrix = matrix
        self.size, self.target_count = matrix.shape

    @functools.cached_property
    def _metric(self) -> Metric:  # type: ignore[override]
        return Cosine(self._matrix.sketch(), 1.0)

    def column_sums(self, monitor: Monitor) -> FloatArray:
        return self._matrix.row_sums

    def no_cover(self, weights: FloatArray | None = None) -> Cover:
        return MatrixCover.empty(self._matrix, weights)


def _nearness(given: Any, distances: Matrix, is_square: bool) -> Matrix:
    """`max(d) - d`. A pair that a sparse matrix does not store is far apart, not at distance 0."""
    longest = float(distances.array.max())
    if not is_sparse(given):
        return Matrix.of(longest - distances.array)
    from scipy import sparse

    nearness = sparse.csr_array(given, dtype=np.float64, copy=True)
    nearness.sum_duplicates()
    own = nearness.diagonal()
    nearness.data = longest - nearness.data
    if not is_square:
        return Matrix.of(nearness)
    return Matrix.of(nearness + sparse.diags_array(longest - own - nearness.diagonal()))


def _checked_vectors(given: ArrayLike) -> FloatArray:
    advice = "Use Similarity.from_matrix for similarities or distances, and Cut for a graph."
    if is_sparse(given):
        raise InputError(f"Feature vectors must be a dense array. {advice}")
    vectors = finite(given, "feature vectors", dimensions=2)
    if 0 in vectors.shape:
        raise InputError("The feature vectors need at least one row and one column.")
    if (
        2 < len(vectors) == vectors.shape[1]
        and np.count_nonzero(vectors) > np.count_nonzero(vectors.diagonal())  # not one-hot vectors
        and np.allclose(vectors, vectors.T, atol=0)
    ):
        message = f"A square symmetric array is being read as one feature vector to a row. {advice}"
        warnings.warn(message, stacklevel=3)
    return vectors


def _checked_targets(given: ArrayLike, dimensions: int) -> FloatArray:
    targets = finite(given, "target vectors", dimensions=2)
    if not len(targets) or targets.shape[1] != dimensions:
        raise InputError(
            f"The target vectors need at least one row and the items' {dimensions} columns, "
            f"not {len(targets)}×{targets.shape[1]}."
        )
    return targets


def as_similarity(source: Similarity | ArrayLike) -> Similarity:
    """`source`, or the default similarity of its vectors, for an objective on pairs of items."""
    similarity = source if isinstance(source, Similarity) else Similarity(source)
    if similarity.target_count is not None:
        raise InputError(
            "This objective compares the items with one another, so it needs a row and a column "
            f"for each item, not {similarity.size}×{similarity.target_count}. Only facility "
            "location takes similarities between items and separate targets."
        )
    return similarity
