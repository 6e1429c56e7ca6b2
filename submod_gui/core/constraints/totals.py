"""Limits on a sum over the list: at most, as a budget, or at least."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from submod_gui.core.arrays import BoolArray, FloatArray, IntArray, Items, finite, indices
from submod_gui.core.constraints.base import Constraint, ConstraintState, Rows, checked_limit
from submod_gui.core.constraints.rounding import TOLERANCE, ExactSum, storage_error
from submod_gui.errors import InputError

_NO_LIMIT = 1e200  # a larger budget is as good as none, and would overflow when scaled
_ASSUMED_OFFSET = 1000.0  # for the weights of a mean whose caller did not give the offset


class Budget(Constraint):
    """A knapsack constraint: the costs of the chosen items total at most `limit`.

    Only rounding error is forgiven. The total may exceed the limit by less than 1e-15 of it, so
    0.1 + 0.2 fits in 0.3, while 600,000,000.50 + 400,000,000.25 does not fit in 1,000,000,000.

    Parameters
    ----------
    costs : array_like
        A cost of at least 0 for each item. An item that costs NaN is never chosen.
    limit : float, default 1.0
        The most that a list may cost.
    offset : float, default 0.0
        The number that was subtracted from each value to make its cost, if any. Each chosen
        item with a fractional cost is then also forgiven 5e-16 of this number.

    Examples
    --------
    >>> from submod_gui import core
    >>> problem = core.Problem(core.Sum([5, 4, 6]), [core.Budget([0.1, 0.2, 0.3], 0.3)])
    >>> core.solve(problem).items
    (0, 1)
    """

    def __init__(self, costs: ArrayLike, limit: float = 1.0, *, offset: float = 0.0) -> None:
        given = np.asarray(costs, dtype=np.float64)
        if given.ndim != 1 or (given < 0).any():
            raise InputError("Costs must be one number of at least 0 for each item.")
        self.costs = np.where(np.isnan(given), np.inf, given)
        self.limit = checked_limit(limit, "A budget")
        self.offset = float(finite([offset], "offsets")[0])
        self.size = len(given)
        errors = storage_error(np.where(np.isfinite(given), given, 0.0), self.offset)
        self._least_costs = np.maximum(self.costs - errors, 0.0)
        self._capacity = min(self.limit, _NO_LIMIT) * (1 + TOLERANCE / 2)

    def k(self, eligible: IntArray) -> int:
        return 0

    def start(self, items: IntArray) -> ConstraintState:
        return _BudgetState(self._least_costs, self._left_by(items))

    def keeps(self, items: Items) -> bool:
        return self._left_by(indices(items)).high >= 0

    def rows(self, items: IntArray) -> Rows:
        # An item that can never fit needs only a finite cost that says so.
        costs = np.minimum(self._least_costs[items], 2 * self._capacity + 1)
        return Rows.single(costs, self._capacity)

    def _left_by(self, items: IntArray) -> ExactSum:
        return ExactSum.of((self._capacity, *(-self._least_costs[items]).tolist()))


@dataclass(slots=True)
class _BudgetState(ConstraintState):
    costs: FloatArray
    left: ExactSum

    def allows(self, items: IntArray) -> BoolArray:
        return self.costs[items] <= max(self.left.rounded_down, 0.0)

    def plus(self, item: int) -> ConstraintState:
        return _BudgetState(self.costs, self.left.plus(-self.costs.item(item)))


class AtLeast(Constraint):
    """The weights of the chosen items total at least `least`. Only `best` accepts it.

    A mean of at least m is `AtLeast(values - m, 0, offset=m)`. Negating the weights and the limit
    gives "at most" for values of either sign.

    Only rounding error is forgiven: less than 5e-16 of the sum of the absolute values of `least`
    and the chosen weights.

    Parameters
    ----------
    weights : array_like
        A finite number for each item, of either sign.
    least : float
        The smallest total allowed, of either sign.
    offset : float, optional
        The number that was subtracted from each value to make its weight. Each chosen item with
        a fractional weight is then also forgiven 5e-16 of this number. If it is not given and
        `least` is 0, as for a mean, it is taken to be 1,000 times the weight, and at most 1,000.

    Examples
    --------
    The best pair whose mean rating is at least 7.2:

    >>> import numpy as np
    >>> from submod_gui import core
    >>> mean = core.AtLeast(np.array([7.1, 7.3, 5.0]) - 7.2, 0, offset=7.2)
    >>> core.solve(core.Problem(core.Sum([2, 1, 3]), [core.Size(2), mean])).items
    (0, 1)
    """

    has_minimums = True

    def __init__(self, weights: ArrayLike, least: float, *, offset: float | None = None) -> None:
        self.weights = finite(weights, "weights")
        self.least = float(finite([least], "least totals")[0])
        self.size = len(self.weights)
        offsets = finite([offset or 0.0], "offsets")
        if offset is None and self.least == 0:
            offsets = _ASSUMED_OFFSET * np.minimum(np.abs(self.weights), 1.0)
        self._most_weights = self.weights + storage_error(self.weights, offsets)
        self._floor = self.least - TOLERANCE / 2 * abs(self.least)

    def k(self, eligible: IntArray) -> int:
        return 0

    def start(self, items: IntArray) -> ConstraintState:
        surplus = ExactSum.of((-self._floor, *self._most_weights[items].tolist()))
        return _AtLeastState(self._most_weights, surplus)

    def keeps(self, items: Items) -> bool:
        return True

    def rows(self, items: IntArray) -> Rows:
        return Rows.single(-self._most_weights[items], -self._floor)


@dataclass(slots=True)
class _AtLeastState(ConstraintState):
    weights: FloatArray
    surplus: ExactSum

    def allows(self, items: IntArray) -> BoolArray:
        return np.ones(len(items), dtype=np.bool_)

    def plus(self, item: int) -> ConstraintState:
        return _AtLeastState(self.weights, self.surplus.plus(self.weights.item(item)))

    def wanted(self, items: IntArray) -> BoolArray | None:
        return self.weights[items] > 0 if self.surplus.high < 0 else None
