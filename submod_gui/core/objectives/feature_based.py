"""Feature-based objectives: a concave function of each feature's total over the list."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from submod_gui.core.arrays import FloatArray, IntArray, indices, non_negative
from submod_gui.core.objectives.base import LinearBound, Objective, ObjectiveState
from submod_gui.core.objectives.matrices import Matrix
from submod_gui.core.objectives.terms import ConcaveTerm, Term
from submod_gui.errors import InputError, unknown
from submod_gui.monitor import Monitor

_TINY = 1e-300  # keeps 0/0 out of a square root's gain and slope
_ENTRIES_AT_ONCE = 4_000_000  # a few hundredths of a second, so that Stop is noticed
_MOST_TERM_FEATURES = 256  # with more, local search is quicker when it asks for gains


class _Concave(NamedTuple):
    """A rising concave function g with g(0) = 0."""

    at: np.ufunc
    slope: Callable[[FloatArray], FloatArray]
    gain: Callable[[FloatArray, FloatArray], FloatArray]
    """`g(total + added) - g(total)`, in a form that loses no digits when `added` is small."""


_CONCAVE = {
    "sqrt": _Concave(
        np.sqrt,
        lambda total: 0.5 / np.sqrt(total + _TINY),
        lambda total, added: added / (np.sqrt(total + added) + (np.sqrt(total) + _TINY)),
    ),
    "log": _Concave(
        np.log1p,
        lambda total: 1 / (1 + total),
        lambda total, added: np.log1p(added / (1 + total)),
    ),
}


class FeatureBased(Objective):
    """Reward a list for having plenty of every feature, with diminishing returns on each.

    `f(S) = Σⱼ weights[j] · g(Σ_{u∈S} matrix[u, j])`, for a concave function g. The feature of
    which the list has least gains most from the next pick. If the columns are people's scores,
    the list is therefore fair to every person. The objective is monotone.

    Parameters
    ----------
    matrix : array_like or SciPy sparse array of shape (items, features)
        How much of each feature each item has. No entry may be negative.
    concave : {"sqrt", "log"}, default "sqrt"
        The function g: the square root, or log(1 + x), which evens the features out more.
    weights : array_like of shape (features,), optional
        How much each feature counts. The default is 1 for each.

    Examples
    --------
    Two members score three films. The first two films have the highest totals, but they would
    leave the second member with nothing.

    >>> from submod_gui import core
    >>> objective = core.FeatureBased([[9, 0], [7, 0], [0, 4]])
    >>> result = core.solve(core.Problem(objective, [core.Size(2)]), "greedy")
    >>> result.items, result.value
    ((0, 2), 5.0)
    """

    monotone = True

    def __init__(
        self,
        matrix: Any,
        concave: Literal["sqrt", "log"] = "sqrt",
        weights: ArrayLike | None = None,
    ) -> None:
        if concave not in _CONCAVE:
            raise unknown("concave function", concave, _CONCAVE)
        self._matrix, self._concave = Matrix.checked(matrix, "feature values"), concave
        self.size, features = self._matrix.shape
        self._weights = np.ones(features) if weights is None else non_negative(weights, "weights")
        if len(self._weights) != features:
            raise InputError(f"There are {len(self._weights)} weights for {features} features.")
        entries_per_item = 1 + self._matrix.array.size // self.size
        self.batch = min(self.batch, max(32, _ENTRIES_AT_ONCE // entries_per_item))

    def start(self, items: IntArray) -> ObjectiveState:
        return self._state(self._totals(items))

    def linear_bound(self, items: IntArray, shares: FloatArray, monitor: Monitor) -> LinearBound:
        """Bound each g by its tangent at the fractional list's total t.

        Beyond t the tangent is replaced by g itself. Less its intercept, the result is still
        concave and 0 at 0, so its value at a sum is at most the sum of its values. That makes
        the bound tighter, and finite where t is 0 and the square root is infinitely steep.
        """
        g, totals = self._g, self._matrix.blend(items, shares)
        slopes = g.slope(totals)
        intercepts = g.at(totals) - slopes * totals

        def bound(values: FloatArray, columns: IntArray | slice) -> FloatArray:
            tangent = np.minimum(values, totals[columns]) * slopes[columns]
            return np.where(values > totals[columns], g.at(values) - intercepts[columns], tangent)

        parts = []
        for start in range(0, self.size, self.batch):
            monitor.check()
            rows = np.arange(start, min(start + self.batch, self.size))
            parts.append(self._matrix.mapped_sums(rows, bound, self._weights))
        return LinearBound(float(self._weights @ intercepts), np.concatenate(parts))

    def value_limit(self, items: IntArray) -> float:
        return self.start(items).value

    def terms(self, held: IntArray, pool: IntArray) -> list[Term] | None:
        if len(self._weights) > _MOST_TERM_FEATURES:
            return None
        table = np.ascontiguousarray(self._matrix.block(pool, slice(None)).T)
        return [ConcaveTerm(1.0, table, self._weights, self._totals(held), self._g.at)]

    def sketch(self) -> FloatArray:
        return self._matrix.sketch()

    @property
    def _g(self) -> _Concave:
        return _CONCAVE[self._concave]  # looked up by name, so that the objective can be pickled

    def _totals(self, items: IntArray) -> FloatArray:
        return self._matrix.blend(items, np.ones(len(items)))

    def _state(self, totals: FloatArray) -> "_FeatureState":
        value = float(self._weights @ self._g.at(totals))
        return _FeatureState(self, totals, value)

    def _gains(self, totals: FloatArray, items: IntArray) -> FloatArray:
        gain = self._g.gain
        return self._matrix.mapped_sums(
            items, lambda values, columns: gain(totals[columns], values), self._weights
        )


@dataclass(slots=True)
class _FeatureState(ObjectiveState):
    objective: FeatureBased
    totals: FloatArray  # of each feature, over the list
    value: float

    def gains(self, items: IntArray) -> FloatArray:
        return self.objective._gains(self.totals, items)

    def plus(self, item: int, gain: float) -> ObjectiveState:
        return self.objective._state(self.totals + self.objective._totals(indices([item])))
