"""The linear relaxation: the limits as rows, and linear upper bounds on the objective.

The solver only ever sees a small pool of the items. Bounds are then worked out here from its
duals, over every item, so they hold whatever the pool was and however the solver ended.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from submod_gui.core.arrays import BoolArray, FloatArray, IntArray, Items, highest, indices
from submod_gui.core.best.highs import FEASIBLE, ProgramSolution, maximise
from submod_gui.core.best.work_counter import WorkCounter
from submod_gui.core.objectives.base import LinearBound
from submod_gui.core.problem import Problem
from submod_gui.monitor import Monitor

_POOL = 150  # items that the pool starts with, and that may join it at a time
_MOST_JOININGS = 40
# In best single gains:
_SHORTFALL_PENALTY = 1e4  # of missing a minimum by one, which keeps every pool solvable
_NOTHING, _SOLVER_GAP = 1e-7, 1e-6  # a profit or share that is rounding, and a bound's


class IntegerSolution(NamedTuple):
    """The best integer solution found, if any, and its value under the linear upper bounds."""

    picks: IntArray | None
    worth: float
    finished: bool


class Relaxation:
    """Variables are places in `items`, the problem's eligible items."""

    def __init__(self, problem: Problem, monitor: Monitor, work: WorkCounter | None = None) -> None:
        self.items, self._monitor, self._work = (
            problem.eligible,
            monitor,
            work or WorkCounter(problem),
        )
        self._pins = indices(problem.pinned)
        everything = np.concatenate((self.items, self._pins))
        blocks, uppers = [sparse.coo_array((0, len(everything)))], [np.zeros(0)]
        for constraint in (*problem.system, *problem.budgets):
            monitor.check()
            if rows := constraint.rows(everything):
                entries = (rows.coefficient, (rows.row, rows.column))
                blocks.append(sparse.coo_array(entries, shape=(len(rows.upper), len(everything))))
                uppers.append(rows.upper)
        matrix = sparse.csc_array(sparse.vstack(blocks, format="csc"))
        self._upper = np.concatenate(uppers) - matrix[:, len(self.items) :].sum(axis=1)
        self._matrix = matrix[:, : len(self.items)]
        self._constants: list[float] = []
        self._slopes: list[FloatArray] = []
        self._scale = 1.0
        self._pool = self._used = indices([])

        self.bound = math.inf
        """No list is worth more."""
        self.slopes = np.zeros(len(self.items))
        """The blend of the linear upper bounds that gave the lowest priced bound."""
        self.reduced_gains = np.zeros(len(self.items))
        """Those slopes, less the price of the limits that each item uses."""
        self.dual_room = 0.0
        """The price of all that the limits allow."""
        self._constant, self._dual_bound = 0.0, math.inf

    def add(self, linear_bound: LinearBound) -> None:
        slopes = linear_bound.slopes[self.items]
        if not self._slopes:
            self._scale = float(np.abs(slopes).max(initial=0.0)) or 1.0
            self._pool = highest(slopes, _POOL)
        self._constants.append(linear_bound.constant + float(linear_bound.slopes[self._pins].sum()))
        self._slopes.append(slopes)

    def places(self, items: Items) -> IntArray:
        return np.searchsorted(self.items, indices(items))

    def solve(self) -> tuple[IntArray, FloatArray]:
        """Lower the bound, and give the best fractional list as items and their shares."""
        pool, shares = self._pool, np.zeros(len(self._pool))
        for _ in range(_MOST_JOININGS):
            shares, blend, duals = self._solve_pool(pool)
            reduced_gains = self._bound_from_duals(blend, duals)
            reduced_gains[pool] = -np.inf
            joining = highest(reduced_gains, max(_POOL, len(pool) // 2))
            joining = joining[reduced_gains[joining] > _NOTHING * self._scale]
            if not len(joining):
                break
            pool, shares = np.concatenate((pool, joining)), np.pad(shares, (0, len(joining)))
        used = shares > _NOTHING
        self._used = pool[used]
        self._pool = np.union1d(
            self._used, highest(self.reduced_gains, len(self._used) + 2 * _POOL)
        )
        return self.items[self._used], shares[used]

    def promising(self, count: int, also: Items = ()) -> IntArray:
        """The places of the items most likely to be in a good list."""
        return np.union1d(
            np.union1d(highest(self.reduced_gains, count), self._pool), self.places(also)
        )

    def core(self, count: int, picks: Items) -> IntArray:
        """The places that the duals do not settle: the `count` on which they say least, and those
        on which they differ from `picks` or from the fractional list."""
        taken = self._taken.nonzero()[0]
        disputed = (np.setxor1d(taken, other) for other in (self.places(picks), self._used))
        return np.unique(np.concatenate((highest(-np.abs(self.reduced_gains), count), *disputed)))

    @property
    def _taken(self) -> BoolArray:
        return self.reduced_gains > _NOTHING * self._scale

    def solve_integer(self, count: int, nodes: int, picks: Items) -> IntegerSolution:
        """The best whole list under `slopes` that differs from `picks` only in such a core.

        This may lower the bound too.
        """
        core, taken, listed = self.core(count, picks), self._taken, self.places(picks)
        taken[core] = False
        answer = self._pack(core, self.slopes[core], nodes, taken, np.isin(core, listed))
        inside = float(self.slopes @ taken) + (answer.bound + _SOLVER_GAP) * self._scale
        # A list that goes against the duals on an item falls short by its profit or loss.
        loss = np.delete(np.where(taken, self.reduced_gains, -self.reduced_gains), core).min(
            initial=np.inf
        )
        outside = self._dual_bound - max(float(loss), 0.0)
        if (bound := max(self._constant + inside, outside)) > -math.inf:  # or there is no list
            self.bound = min(self.bound, bound)
        if answer.values is None:
            return IntegerSolution(None, -math.inf, False)
        taken[core] = answer.values > 0.5
        worth = self._constant + float(self.slopes @ taken)
        return IntegerSolution(self.items[taken], worth, answer.finished)

    def pack(self, pool: IntArray, worth: FloatArray, nodes: int) -> tuple[IntArray, float]:
        """The items of `pool` worth most together, and a bound on that: -inf if no list fits."""
        answer = self._pack(pool, worth, nodes, np.zeros(len(self.items), dtype=np.bool_))
        taken = pool[:0] if answer.values is None else pool[answer.values > 0.5]
        return self.items[taken], answer.bound * self._scale

    def _pack(
        self,
        pool: IntArray,
        worth: FloatArray,
        nodes: int,
        kept: BoolArray,
        start: BoolArray | None = None,
    ) -> ProgramSolution:
        left = self._upper - self._matrix @ kept
        rows, row, column, amounts = self._rows_for(pool, left)
        if not len(pool):
            fits = bool((left >= -FEASIBLE).all())
            return ProgramSolution(
                worth if fits else None, left[rows], 0.0 if fits else -math.inf, True, 0
            )
        matrix = sparse.csc_array((amounts, (row, column)), shape=(len(rows), len(pool)))
        ranges, costs = np.tile((0.0, 1.0), (len(pool), 1)), worth / self._scale
        answer = maximise(costs, matrix, left[rows], ranges, self._monitor, nodes, start)
        self._work.spent += answer.seconds
        return answer

    def _rows_for(
        self, pool: IntArray, upper: FloatArray
    ) -> tuple[IntArray, IntArray, IntArray, FloatArray]:
        """The rows that some list from `pool` breaks, and their entries: row, column, amount."""
        matrix = self._matrix[:, pool]
        breakable = np.bincount(matrix.indices, np.maximum(matrix.data, 0), len(upper)) > upper
        kept = breakable[matrix.indices]
        row = (np.cumsum(breakable) - 1)[matrix.indices[kept]]
        column = np.repeat(np.arange(len(pool)), np.diff(matrix.indptr))[kept]
        return breakable.nonzero()[0], row, column, matrix.data[kept]

    def _solve_pool(self, pool: IntArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Maximise a last variable that is under every linear upper bound, less penalties."""
        rows, row, column, amounts = self._rows_for(pool, self._upper)
        short = (self._upper[rows] < 0).nonzero()[0]
        linear_bounds = np.zeros((len(self._slopes), len(pool) + len(short) + 1))
        linear_bounds[:, : len(pool)] = [slopes[pool] / -self._scale for slopes in self._slopes]
        linear_bounds[:, -1] = 1.0
        linear_bound, variable = linear_bounds.nonzero()
        row = np.concatenate((row, short, len(rows) + linear_bound))
        column = np.concatenate((column, len(pool) + np.arange(len(short)), variable))
        amounts = np.concatenate(
            (amounts, -np.ones(len(short)), linear_bounds[linear_bound, variable])
        )
        shape = (len(rows) + len(linear_bounds), linear_bounds.shape[1])
        counts = (len(pool), len(short), 1)
        answer = maximise(
            np.repeat((0.0, -_SHORTFALL_PENALTY, 1.0), counts),
            sparse.csc_array((amounts, (row, column)), shape=shape),
            np.concatenate((self._upper[rows], np.array(self._constants) / self._scale)),
            np.repeat([(0.0, 1.0), (0.0, np.inf), (-np.inf, np.inf)], counts, axis=0),
            self._monitor,
        )
        self._monitor.check()
        self._work.spent += answer.seconds
        self._work.arrays(300, 20 * len(self.items) + 3 * self._matrix.nnz)
        duals = np.zeros(len(self._upper))
        duals[rows] = answer.duals[: len(rows)] * self._scale
        blend = answer.duals[len(rows) :]
        blend = blend / blend.sum() if blend.any() else np.full(len(blend), 1 / len(blend))
        shares = np.zeros(len(pool)) if answer.values is None else answer.values[: len(pool)]
        return shares, blend, duals

    def _bound_from_duals(self, blend: FloatArray, duals: FloatArray) -> FloatArray:
        """Weak duality: any mix of linear upper bounds with non-negative duals is a bound."""
        slopes = np.zeros(len(self.items))
        for share, linear_bound in zip(blend, self._slopes, strict=True):
            if share:
                slopes += share * linear_bound
        constant, room = float(blend @ self._constants), float(duals @ self._upper)
        reduced_gains: FloatArray = slopes - self._matrix.T @ duals
        bound = constant + room + float(np.maximum(reduced_gains, 0).sum())
        if bound <= self._dual_bound:
            self._dual_bound, self._constant, self.dual_room = bound, constant, room
            self.slopes, self.reduced_gains = slopes, reduced_gains.copy()
            self.bound = min(self.bound, bound)
        return reduced_gains
