"""A least gap between any two picks."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from submod_gui.core.arrays import (
    BoolArray,
    FloatArray,
    IntArray,
    Items,
    finite,
    indices,
    joined_ranges,
)
from submod_gui.core.constraints.base import (
    Constraint,
    ConstraintState,
    Rows,
    checked_limit,
)
from submod_gui.core.constraints.rounding import TOLERANCE


class Spacing(Constraint):
    """The values of any two chosen items differ by at least `gap`.

    Only rounding error is forgiven: under 1e-15 of the gap, and where values have fractions, two
    units in their last binary place.

    Parameters
    ----------
    values : array_like
        A number for each item, such as its year. An item with NaN is never chosen.
    gap : float
        The least difference, at least 0.

    Examples
    --------
    >>> from submod_gui import core
    >>> years = core.Spacing([1990, 1991, 1995], 5)
    >>> core.solve(core.Problem(core.Sum([2, 3, 2]), [years])).items
    (0, 2)
    """

    def __init__(self, values: ArrayLike, gap: float) -> None:
        self.values = np.asarray(values, dtype=np.float64)
        finite(self.values[~np.isnan(self.values)], "values to space")
        self.gap = checked_limit(gap, "The gap")
        self.size = len(self.values)
        # A large value with a fraction is stored only to its last place, which may exceed
        # the tolerance: timestamps a tenth of a second apart are an example.
        known = np.nan_to_num(self.values)
        last_places = 2 * np.spacing(np.abs(known) + self.gap) * (known % 1 != 0).any()
        self._rounding = np.minimum(last_places, self.gap / 4)
        self._least = self.gap * (1 - TOLERANCE) - self._rounding

    def k(self, eligible: IntArray) -> int:
        values = self.values[eligible]
        whole = self.gap <= 1 and bool((values == np.round(values)).all())
        return 0 if self.gap == 0 else 1 if whole else 2

    def start(self, items: IntArray) -> ConstraintState:
        taken = np.concatenate(([-np.inf], np.sort(self.values[items]), [np.inf]))
        return _SpacingState(self.values, self._least, taken)

    def keeps(self, items: Items) -> bool:
        ordered = indices(items)[np.argsort(self.values[indices(items)])]
        values, least = self.values[ordered], self._least[ordered]
        far_enough = np.diff(values) >= np.minimum(least[:-1], least[1:])
        return bool(far_enough.all() and not np.isnan(values).any())

    def rows(self, items: IntArray) -> Rows:
        """At most one item from each window narrower than the gap."""
        order = np.argsort(self.values[items], kind="stable")
        values = self.values[items][order]
        starts = np.unique(values, return_index=True)[1]
        ends = np.searchsorted(
            values, (values + (self._least - self._rounding)[items][order])[starts]
        )
        widest = (ends > np.concatenate(([0], ends[:-1]))) & (ends - starts > 1)
        starts, ends = starts[widest], ends[widest]
        # Leaving windows out keeps the rows valid, and their size linear in the items.
        stride = 1 + int((ends - starts).sum()) // (12 * len(items) + 200_000)
        starts, lengths = starts[::stride], (ends - starts)[::stride]
        row, place = joined_ranges(starts, lengths)
        return Rows(row, order[place], np.ones(len(row)), np.ones(len(starts)))


@dataclass(slots=True)
class _SpacingState(ConstraintState):
    values: FloatArray
    least: FloatArray  # for each item
    taken: FloatArray  # sorted, between -inf and inf

    def allows(self, items: IntArray) -> BoolArray:
        values = self.values[items]
        above = self.taken[:-1].searchsorted(values)
        nearest = np.minimum(values - self.taken[above - 1], self.taken[above] - values)
        return nearest >= self.least[items]

    def plus(self, item: int) -> ConstraintState:
        taken = np.sort(np.concatenate((self.taken, (self.values[item],))))
        return _SpacingState(self.values, self.least, taken)
