"""Penalties for broken linear limits, which let the tabu search pass through infeasible lists."""

import math

import numpy as np

from submod_gui.core.arrays import BoolArray, FloatArray, IntArray
from submod_gui.core.constraints.base import Constraint
from submod_gui.core.constraints.rounding import exact_slack, inexact_rows
from submod_gui.core.problem import Problem

_USUAL_PENALTY = 0.3  # for a usual item's use of a limit, in what a usual item is worth
_ADAPTING = 1.3  # the factor by which weights move at each step
_DRIFT = 1e-13  # of a row's largest numbers: what a running total may be off by
_SKEW = 10  # the most that a row's usual coefficient is above its geometric mean
_RANGE = 1e3  # and how far they may, either way


class Penalties:
    """The linear limits on a pool beside the `held` items, and a penalty weight for each.

    A weight grows while its limit is broken, and all shrink while the list is feasible. The search
    so oscillates across the boundary, where the best lists are (strategic oscillation). That is how
    one item comes to replace two. `unit` is what a usual item is worth.
    """

    def __init__(
        self, problem: Problem, held: IntArray, pool: IntArray, chosen: BoolArray, unit: float
    ) -> None:
        self.opaque: list[Constraint] = []
        """The constraints that have no linear form, and so are never broken."""
        blocks = [np.zeros((1, len(pool)))]  # row 0 is for padding
        highs, lows = [np.zeros(1)], [np.zeros(1)]
        for constraint in (*problem.system, *problem.budgets):
            rows = constraint.rows(np.concatenate((pool, held)))
            if rows is None:
                self.opaque.append(constraint)
                continue
            count, free = len(rows.upper), rows.column < len(pool)
            upper, low = exact_slack(rows.row[~free], rows.coefficient[~free], rows.upper)
            breakable = np.bincount(rows.row, np.maximum(rows.coefficient, 0) * free, count) > upper
            kept = free & breakable[rows.row]
            blocks.append(np.zeros((np.count_nonzero(breakable), len(pool))))
            cells = ((np.cumsum(breakable) - 1)[rows.row[kept]], rows.column[kept])
            np.add.at(blocks[-1], cells, rows.coefficient[kept])
            highs.append(upper[breakable])
            lows.append(low[breakable])
        self._matrix = matrix = np.concatenate(blocks)
        self._upper = np.concatenate(highs), np.concatenate(lows)
        # A running total drifts, which must not make a list that is exactly at a limit look
        # infeasible. So it gets a margin, and `keeps_exactly` decides the close cases.
        row, column = matrix.nonzero()
        self._inexact = inexact_rows(row, matrix[row, column], len(matrix))
        largest = np.abs(matrix).max(axis=1, initial=0.0) + np.abs(self._upper[0])
        self._margin = _DRIFT * largest * self._inexact
        self._excess = matrix @ chosen - self._upper[0] - self._margin

        # Each item's few rows, padded to one `depth`, so that no step costs rows times items.
        used = matrix != 0
        self.depth = int(used.sum(axis=0).max(initial=0))
        first = np.argsort(~used, axis=0, kind="stable")[: self.depth]
        self._amounts = np.take_along_axis(matrix, first, axis=0)
        self._rows = np.where(self._amounts != 0, first, 0)
        self._changes = np.where(chosen, -self._amounts, self._amounts)
        entries = np.maximum(used.sum(axis=1), 1)
        logs = np.bincount(row, np.log(np.abs(matrix[row, column])), len(matrix))
        # One huge coefficient must not make the use of all the others look like nothing.
        sizes = np.minimum(np.abs(matrix).sum(axis=1) / entries, _SKEW * np.exp(logs / entries))
        self._usual = _USUAL_PENALTY * unit / np.where(sizes > 0, sizes, 1.0)
        self._range = self._usual / _RANGE, self._usual * _RANGE
        # Where limits only count, one swap does what crossing them would, so the climb is strict.
        self._strict = self.only_counts = bool(np.isin(self._amounts, (0, 1, -1)).all())
        self._weights = (self._range[1] if self._strict else self._usual).copy()

    def end_strict_start(self) -> None:
        """Lower the weights from the prohibitive ones that kept the first climb feasible."""
        if self._strict:
            self._weights, self._strict = self._usual.copy(), False

    def flip(self, place: int, adding: bool) -> None:
        """Update the totals for adding or dropping an item."""
        if self.depth:
            self._excess += self._matrix[:, place] if adding else -self._matrix[:, place]
            self._changes[:, place] *= -1

    def adapt(self) -> bool:
        """Move the weights a step, and tell whether the list keeps every limit."""
        if not self.depth:
            return True
        broken = self._excess > 0
        kept = not broken.any()
        if self._strict:
            return kept
        if kept:
            self._weights /= _ADAPTING
        else:
            self._weights[broken] *= _ADAPTING
        np.minimum(np.maximum(self._weights, self._range[0]), self._range[1], out=self._weights)
        return kept

    def keeps_exactly(self, chosen: BoolArray) -> bool:
        """Confirm, in exact arithmetic, a list that `adapt` has just found feasible."""
        high, low = self._upper
        for row in (self._inexact & (self._excess > -2 * self._margin)).nonzero()[0].tolist():
            if math.fsum((*self._matrix[row, chosen].tolist(), -high[row], -low[row])) > 0:
                return False
        return True

    def flip_penalties(self) -> FloatArray:
        """How much the penalty grows by adding or dropping each item."""
        excess = self._excess[self._rows]
        more = np.maximum(excess + self._changes, 0) - np.maximum(excess, 0)
        return np.asarray(np.einsum("ij,ij->j", more, self._weights[self._rows]))

    def reliefs(self, outs: IntArray) -> FloatArray:
        """For each of `outs`, a row of how much dropping it cuts each item's penalty to join."""
        rows, amounts = self._rows[:, outs].T, self._amounts[:, outs].T
        weights = self._weights[rows] * np.sign(amounts)
        low, high = np.minimum(amounts, 0), np.maximum(amounts, 0)
        excess = self._matrix[rows]
        excess += self._excess[rows][:, :, None]
        # The same as np.clip, which is slower with arrays for its limits.
        np.minimum(np.maximum(excess, low[:, :, None], out=excess), high[:, :, None], out=excess)
        reliefs: FloatArray = (weights[:, None, :] @ excess)[:, 0]
        reliefs -= (weights * low).sum(axis=1, keepdims=True)
        return reliefs
