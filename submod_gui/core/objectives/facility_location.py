"""Facility location and weighted coverage: every target should be served by some pick."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from submod_gui.core.arrays import FloatArray, IntArray, non_negative
from submod_gui.core.objectives.base import LinearBound, Objective, ObjectiveState
from submod_gui.core.objectives.cover import Cover, MatrixCover
from submod_gui.core.objectives.matrices import Matrix
from submod_gui.core.objectives.sampling import SampledCover
from submod_gui.core.objectives.similarity import Similarity
from submod_gui.core.objectives.terms import LinearTerm, MaxTerm, Term
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor

_PAIRS_AT_ONCE = 16_000_000  # a few hundredths of a second, so that a stop is noticed
_LARGEST_TABLE = 20_000_000  # cells of a closed form


class Covering(Objective):
    """`scale` times the weighted sum, over the targets, of the best that any pick gives each."""

    monotone = True

    def __init__(self, size: int, empty: Cover, scale: float) -> None:
        self.size, self.empty, self.scale = size, empty, scale
        self.batch = max(32, _PAIRS_AT_ONCE // max(len(empty.levels), 1))

    def prepare(self, monitor: Monitor) -> None:
        self.empty.prepare(monitor)

    def value_limit(self, items: IntArray) -> float:
        return self.empty.total_limit(items) * self.scale

    def start(self, items: IntArray) -> ObjectiveState:
        cover, total = self.empty.plus(items)
        return _CoverState(self, cover, total * self.scale)

    def linear_bound(self, items: IntArray, shares: FloatArray, monitor: Monitor) -> LinearBound:
        """Any cover gives a linear upper bound: its own total, plus what each item adds to it."""
        cover = self.empty.shared(items, shares)
        slopes = []
        for start in range(0, self.size, self.batch):
            monitor.check()
            slopes.append(cover.excess(np.arange(start, min(start + self.batch, self.size))))
        total = float(cover.levels @ cover.weights)
        # An excess that was rounded to 0 must not make the bound too low.
        return LinearBound(
            total * self.scale, np.maximum(np.concatenate(slopes), cover.noise) * self.scale
        )

    def terms(self, held: IntArray, pool: IntArray) -> list[Term] | None:
        if len(self.empty.levels) * len(pool) > _LARGEST_TABLE:
            return None
        cover, _ = self.empty.plus(held)
        table = cover.rows(pool)
        table -= cover.levels
        np.maximum(table, 0, out=table)
        table *= cover.weights
        nearest = MaxTerm(self.scale, np.ascontiguousarray(table.T))
        return [nearest, LinearTerm(self.scale, cover.apart(pool))]


class FacilityLocation(Covering):
    """Reward a list for having a pick that is similar to every target.

    f(S) is the weighted mean, over the targets, of the similarity to the nearest pick. The
    targets are the items themselves, unless the similarity has targets of its own. The
    objective is monotone.

    Parameters
    ----------
    similarity : Similarity or array_like of shape (items, dimensions)
        An array is read as a vector for each item. For separate targets, pass
        `Similarity(vectors, targets=...)`, or `Similarity.from_matrix` of items by targets.
    weights : array_like of shape (targets,), optional
        How much each target counts. A weight of 0 leaves a target out. The default is 1 for each.

    Notes
    -----
    Similarities are cached in at most 512 MB, or in as many megabytes as the environment
    variable SUBMOD_CACHE_MB says. Those that do not fit are computed when they are needed.

    Examples
    --------
    Three clusters lie on a line, and each gets a pick.

    >>> from submod_gui import core
    >>> points = [[0], [1], [2], [10], [11], [12], [20], [21], [22]]
    >>> similarity = core.Similarity(points, metric="euclidean")
    >>> problem = core.Problem(core.FacilityLocation(similarity), [core.Size(3)])
    >>> sorted(core.solve(problem, "greedy").items)
    [1, 4, 7]

    Pick the one item that best serves two targets, of which the second counts more.

    >>> toward = core.Similarity(points, metric="euclidean", targets=[[0], [22]])
    >>> objective = core.FacilityLocation(toward, weights=[1, 3])
    >>> core.solve(core.Problem(objective, [core.Size(1)]), "greedy").items
    (8,)
    """

    def __init__(
        self, similarity: Similarity | ArrayLike, weights: ArrayLike | None = None
    ) -> None:
        if not isinstance(similarity, Similarity):
            similarity = Similarity(similarity)
        count = similarity.target_count or similarity.size
        relative = None if weights is None else _relative_weights(weights, count)
        total = count if relative is None else float(relative.sum())
        super().__init__(similarity.size, similarity.no_cover(relative), 1 / total)
        self.estimated, self.precision = isinstance(self.empty, SampledCover), similarity.precision


def _relative_weights(given: ArrayLike, count: int) -> FloatArray:
    """The weights as shares of the largest, so that none overflows single precision."""
    weights = non_negative(given, "weights")
    if len(weights) != count:
        raise InputError(f"There are {len(weights)} weights for {count} targets.")
    if not weights.any():
        raise InputError("Every target has a weight of 0, so there is nothing to cover.")
    return np.asarray(weights / weights.max())


class WeightedCoverage(Covering):
    """Reward a list for the total weight of the elements that it covers.

    An element counts once, however many picks cover it. The objective is monotone.

    Parameters
    ----------
    incidence : array_like or SciPy sparse array of shape (items, elements)
        An item covers the elements where its row is above 0.
    weights : array_like of shape (elements,), optional
        What each element is worth. The default is 1 for each.

    Warns
    -----
    UserWarning
        If `incidence` has entries other than 0 and 1, because their sizes are ignored. For
        graded coverage use `FacilityLocation` on `Similarity.from_matrix`, or `FeatureBased`.

    Examples
    --------
    >>> from submod_gui import core
    >>> objective = core.WeightedCoverage([[1, 1, 0], [0, 1, 0], [0, 0, 1]], weights=[1, 2, 5])
    >>> result = core.solve(core.Problem(objective, [core.Size(2)]), "greedy")
    >>> result.items, result.value
    ((2, 0), 8.0)
    """

    def __init__(self, incidence: Any, weights: ArrayLike | None = None) -> None:
        given = Matrix.checked(incidence, "incidences")
        size, elements = given.shape
        worth = np.ones(elements) if weights is None else non_negative(weights, "weights")
        if len(worth) != elements:
            raise InputError(f"There are {len(worth)} weights for {elements} elements.")
        covers = given.array > 0
        if graded := int((given.array != covers).sum()):
            warnings.warn(
                f"WeightedCoverage counts every entry above 0 as 1, which changes {graded:,} of "
                "these. For graded coverage, use FacilityLocation(Similarity.from_matrix(matrix, "
                "rows='items')) or FeatureBased. To keep this meaning, pass `matrix > 0`.",
                stacklevel=2,
            )
        self._covers = Matrix.of(covers * worth)
        super().__init__(size, MatrixCover.empty(self._covers, None), 1.0)

    def sketch(self) -> FloatArray:
        return self._covers.sketch()


@dataclass(slots=True)
class _CoverState(ObjectiveState):
    objective: Covering
    cover: Cover
    value: float

    def gains(self, items: IntArray) -> FloatArray:
        if self.value == 0:
            return self.objective.empty.first_excess(items) * self.objective.scale
        return self.cover.excess(items) * self.objective.scale

    def plus(self, item: int, gain: float) -> ObjectiveState:
        cover, added = self.cover.plus(np.array([item]))
        return _CoverState(self.objective, cover, self.value + added * self.objective.scale)
