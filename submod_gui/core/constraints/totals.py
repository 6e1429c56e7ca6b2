"""Limits on a sum over the list: at most, as a budget, or at least."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from submod_gui.core.arrays import BoolArray, FloatArray, IntArray, finite
from submod_gui.core.constraints.base import (
    TOLERANCE,
    Constraint,
    ConstraintState,
    Rows,
    checked_limit,
)
from submod_gui.errors import InputError


class Budget(Constraint):
    """The `costs` of the chosen items total at most `limit`. An item costing NaN is left out."""

    def __init__(self, costs: ArrayLike, limit: float = 1.0) -> None:
        given = np.asarray(costs, dtype=np.float64)
        if given.ndim != 1 or (given < 0).any():
            raise InputError("Costs must be one number of at least 0 for each item.")
        self.costs = np.where(np.isnan(given), np.inf, given)
        self.limit = checked_limit(limit, "A budget")
        self.size = len(given)

    def k(self, eligible: IntArray) -> int:
        return 0

    def room(self, items: IntArray) -> float:
        return self.limit * (1 + TOLERANCE) - float(self.costs[items].sum())

    def start(self, items: IntArray) -> ConstraintState:
        return _BudgetState(self.costs, max(self.room(items), 0.0))

    def rows(self, items: IntArray) -> Rows:
        return Rows.single(self.costs[items] / (self.limit or 1.0), 1 + TOLERANCE)


@dataclass(slots=True)
class _BudgetState(ConstraintState):
    costs: FloatArray
    room: float

    def allows(self, items: IntArray) -> BoolArray:
        return self.costs[items] <= self.room

    def plus(self, item: int) -> ConstraintState:
        return _BudgetState(self.costs, self.room - self.costs[item])


class AtLeast(Constraint):
    """The `weights` of the chosen items total at least `least`. Either may be negative.

    A mean of at least m is a total of `values - m` of at least 0, and negating both gives "at
    most" for values of either sign.
    """

    has_minimums = True

    def __init__(self, weights: ArrayLike, least: float) -> None:
        self.weights = finite(weights, "weights")
        self.least = float(finite([least], "least totals")[0])
        self.size = len(self.weights)
        sizes = np.abs(self.weights[self.weights != 0])
        # The median, as one huge weight must not hide what the usual ones add up to.
        self._scale = float(np.median(sizes)) if len(sizes) else 1.0
        self._floor = self.least - TOLERANCE * max(abs(self.least), self._scale)

    def k(self, eligible: IntArray) -> int:
        return 0

    def start(self, items: IntArray) -> ConstraintState:
        return _AtLeastState(self.weights, self._floor - float(self.weights[items].sum()))

    def rows(self, items: IntArray) -> Rows:
        return Rows.single(self.weights[items] / -self._scale, self._floor / -self._scale)


@dataclass(slots=True)
class _AtLeastState(ConstraintState):
    weights: FloatArray
    owed: float

    def allows(self, items: IntArray) -> BoolArray:
        return np.ones(len(items), dtype=np.bool_)

    def plus(self, item: int) -> ConstraintState:
        return _AtLeastState(self.weights, self.owed - self.weights[item])

    def wanted(self, items: IntArray) -> BoolArray | None:
        return self.weights[items] > 0 if self.owed > 0 else None
