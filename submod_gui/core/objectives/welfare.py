"""An objective that serves several people, or several interests, in turn."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from submod_gui.core.arrays import FloatArray, IntArray, finite, non_negative
from submod_gui.core.objectives.base import LinearBound, Objective, ObjectiveState
from submod_gui.core.objectives.terms import ConcaveTerm, Term
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor


class Welfare(Objective):
    """`Σₚ weights[p] · log(1 + Σ_{u∈S} scores[u, p])`: a row for each item, a column a person.

    Whoever has least so far gains most from a pick. The larger the scores, the more so.
    """

    monotone = True

    def __init__(self, scores: ArrayLike, weights: ArrayLike | None = None) -> None:
        self._scores = np.ascontiguousarray(finite(scores, "scores", dimensions=2))
        if (self._scores < 0).any():
            raise InputError("The scores must not be negative.")
        self.size, people = self._scores.shape
        self._weights = np.ones(people) if weights is None else non_negative(weights, "weights")
        if len(self._weights) != people:
            raise InputError(f"There are {len(self._weights)} weights for {people} people.")

    def start(self, items: IntArray) -> ObjectiveState:
        return _WelfareState.at(self._scores, self._weights, 1 + self._scores[items].sum(axis=0))

    def linear_bound(self, items: IntArray, shares: FloatArray, monitor: Monitor) -> LinearBound:
        """Each logarithm's tangent, at what the fractional list gives that person."""
        levels = 1 + shares @ self._scores[items]
        constant = float(self._weights @ (np.log(levels) + 1 / levels - 1))
        return LinearBound(constant, self._scores @ (self._weights / levels))

    def terms(self, held: IntArray, pool: IntArray) -> list[Term]:
        table = (self._scores[pool] / (1 + self._scores[held].sum(axis=0))).T
        return [ConcaveTerm(1.0, table, self._weights)]


@dataclass(slots=True)
class _WelfareState(ObjectiveState):
    scores: FloatArray
    weights: FloatArray
    levels: FloatArray  # what is inside each logarithm
    value: float

    @classmethod
    def at(cls, scores: FloatArray, weights: FloatArray, levels: FloatArray) -> "_WelfareState":
        return cls(scores, weights, levels, float(weights @ np.log(levels)))

    def gains(self, items: IntArray) -> FloatArray:
        return np.asarray(np.log1p(self.scores[items] / self.levels) @ self.weights)

    def plus(self, item: int, gain: float) -> ObjectiveState:
        return self.at(self.scores, self.weights, self.levels + self.scores[item])
