"""Facility location: every item has a pick that is like it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from submod_gui.core.arrays import FloatArray, IntArray, non_negative
from submod_gui.core.objectives.base import LinearBound, Objective, ObjectiveState
from submod_gui.core.objectives.cover import Cover, MatrixCover
from submod_gui.core.objectives.matrices import Matrix
from submod_gui.core.objectives.similarity import Similarity, as_similarity
from submod_gui.core.objectives.terms import LinearTerm, MaxTerm, Term
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor

_PAIRS_AT_ONCE = 16_000_000  # a few hundredths of a second, so that a stop is noticed
_LARGEST_TABLE = 20_000_000  # cells of a closed form


class Covering(Objective):
    """`scale` times the sum, over an audience, of the best that any pick gives each member."""

    monotone = True

    def __init__(self, size: int, empty: Cover, scale: float) -> None:
        self.size, self.empty, self.scale = size, empty, scale
        self.batch = max(32, _PAIRS_AT_ONCE // max(len(empty.levels), 1))

    def first_gains(self, items: IntArray) -> FloatArray:
        return self.empty.excess(items) * self.scale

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
        return LinearBound(total * self.scale, np.concatenate(slopes) * self.scale)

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
    """The mean, over all items, of the similarity to the nearest chosen one."""

    def __init__(self, similarity: Similarity | ArrayLike) -> None:
        self._similarity = similarity = as_similarity(similarity)
        super().__init__(similarity.size, similarity.no_cover(), 1 / similarity.size)
        self.estimated, self.precision = similarity.estimated, similarity.precision

    def prepare(self, monitor: Monitor) -> None:
        self._similarity.column_sums(monitor)

    def first_gains(self, items: IntArray) -> FloatArray:
        return (
            self.empty.checked(items, self._similarity.column_sums(Monitor())[items]) * self.scale
        )


class WeightedCoverage(Covering):
    """The weight of the elements that a list covers.

    `incidence`, dense or SciPy sparse, has a row for each item and a column for each element.
    An item covers the elements where its row is not 0. `weights` are 1 unless given.
    """

    def __init__(self, incidence: Any, weights: ArrayLike | None = None) -> None:
        covers = Matrix.checked(incidence, "incidences")
        size, elements = covers.shape
        worth = np.ones(elements) if weights is None else non_negative(weights, "weights")
        if len(worth) != elements:
            raise InputError(f"There are {len(worth)} weights for {elements} elements.")
        self._covers = Matrix.of((covers.array > 0) * worth)
        super().__init__(size, MatrixCover(self._covers, np.zeros(elements)), 1.0)

    def sketch(self) -> FloatArray:
        return self._covers.sketch()


@dataclass(slots=True)
class _CoverState(ObjectiveState):
    objective: Covering
    cover: Cover
    value: float

    def gains(self, items: IntArray) -> FloatArray:
        if self.value == 0:
            return self.objective.first_gains(items)
        return self.cover.excess(items) * self.objective.scale

    def plus(self, item: int, gain: float) -> ObjectiveState:
        cover, added = self.cover.plus(np.array([item]))
        return _CoverState(self.objective, cover, self.value + added * self.objective.scale)
