"""The linear relaxation, and the dual bound that comes from it.

The constraints are rows, and the objective is replaced by the least of several linear upper
bounds. HiGHS solves this for a small pool of items, which grows by column generation. The bound
is then computed here from its duals, over every item and with a margin for rounding. By weak
duality it holds whatever the pool was and however inexact the duals are.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from submod_gui.core.arrays import (
    BoolArray,
    FloatArray,
    IntArray,
    Items,
    highest,
    indices,
    joined_ranges,
)
from submod_gui.core.best.highs import Entries, ProgramSolution, maximise
from submod_gui.core.best.integer_programme import BinaryProgramme
from submod_gui.core.best.work_counter import WorkCounter
from submod_gui.core.constraints.rounding import exact_slack
from submod_gui.core.objectives.base import LinearBound
from submod_gui.core.problem import Problem
from submod_gui.monitor import Monitor

_POOL = 150  # items that the pool starts with, and the fewest that may join it at a time
_MOST_JOININGS = 40
_ROUNDING = 2.0**-47  # of the terms of a sum, more than adding them can lose
_WIDEST_RANGE = 1e9  # a row is scaled so that no coefficient is larger
# As shares of the best single gain:
_SHORTFALL_PENALTY = 1e4  # for missing a minimum by one, which keeps every pool's LP feasible
_NOTHING = 1e-7  # a reduced gain, or an item's share, that counts as 0


class IntegerSolution(NamedTuple):
    """The best integer solution found, if any, and its value under the linear upper bounds."""

    picks: IntArray | None
    worth: float
    finished: bool


class Relaxation:
    """The relaxation of one problem. Its variables are places in `items`, the eligible items."""

    def __init__(self, problem: Problem, monitor: Monitor, work: WorkCounter | None = None) -> None:
        self.items, self._monitor = problem.eligible, monitor
        self._work = work or WorkCounter(problem)
        self._pins = indices(problem.pinned)
        self._with_pins, self._limits = _scaled_rows(problem, monitor)
        matrix = self._with_pins[:, : len(self.items)] if problem.pinned else self._with_pins
        self._uses = matrix.T  # a row for each item
        self._magnitudes = abs(self._uses) if (matrix.data < 0).any() else self._uses
        self._upper = self._slack(np.zeros(len(self.items), dtype=np.bool_))[0]
        self._constants: list[float] = []
        self._slopes: list[FloatArray] = []
        self._scale = 1.0
        self._pool = self._used = indices([])

        self.bound = math.inf
        """No list is worth more."""
        self.slopes = np.zeros(len(self.items))
        """The blend of the linear upper bounds that gave the lowest dual bound."""
        self.reduced_gains = np.zeros(len(self.items))
        """Those slopes, less each item's use of the limits times their duals."""
        self.dual_room = 0.0
        """What the limits allow, times their duals."""
        self._constant, self._dual_bound = 0.0, math.inf

    def add(self, linear_bound: LinearBound) -> None:
        """Add a cutting plane. It counts from the next `solve`."""
        slopes = linear_bound.slopes[self.items]
        if not self._slopes:
            self._scale = float(np.abs(slopes).max(initial=0.0)) or 1.0
            self._pool = highest(slopes, _POOL)
        constant, pinned = linear_bound.constant, linear_bound.slopes[self._pins]
        margin = _ROUNDING * (abs(constant) + float(np.abs(pinned).sum()))
        self._constants.append(constant + float(pinned.sum()) + margin)
        self._slopes.append(slopes)

    def places(self, items: Items) -> IntArray:
        """The variables of these eligible items."""
        return np.searchsorted(self.items, indices(items))

    def solve(self) -> tuple[IntArray, FloatArray]:
        """Lower the bound, and return the best fractional list as items and their shares."""
        if len(self._slopes) == 1 and not len(self._upper):  # there is nothing to trade off
            self._bound_from_duals(np.ones(1), self._upper)
            self._used = self._taken.nonzero()[0]
            self._pool = np.union1d(self._pool, self._used)
            return self.items[self._used], np.ones(len(self._used))
        pool, shares = self._pool, np.zeros(len(self._pool))
        for _ in range(_MOST_JOININGS):
            shares, blend, duals = self._solve_pool(pool)
            reduced = self._bound_from_duals(blend, duals)
            reduced[pool] = -np.inf
            joining = highest(reduced, max(_POOL, len(pool) // 2))
            joining = joining[reduced[joining] > _NOTHING * self._scale]
            if not len(joining):
                break
            pool, shares = np.concatenate((pool, joining)), np.pad(shares, (0, len(joining)))
        used = shares > _NOTHING
        self._used = pool[used]
        likely = highest(self.reduced_gains, len(self._used) + 2 * _POOL)
        self._pool = np.union1d(self._used, likely)
        return self.items[self._used], shares[used]

    def promising(self, count: int, also: Items = ()) -> IntArray:
        """The places of the items most likely to be in a good list."""
        likely = np.union1d(highest(self.reduced_gains, count), self._pool)
        return np.union1d(likely, self.places(also))

    def core(self, count: int, picks: Items) -> IntArray:
        """The places that the duals leave in doubt.

        They are the `count` with a reduced gain nearest to 0, and those where its sign disagrees
        with `picks` or with the fractional list.
        """
        taken = self._taken.nonzero()[0]
        disputed = (np.setxor1d(taken, other) for other in (self.places(picks), self._used))
        return np.unique(np.concatenate((highest(-np.abs(self.reduced_gains), count), *disputed)))

    @property
    def _taken(self) -> BoolArray:
        return self.reduced_gains > _NOTHING * self._scale

    def solve_integer(self, count: int, nodes: int, picks: Items) -> IntegerSolution:
        """Find the best list under `slopes` that differs from `picks` only in the `core`.

        This may lower the bound too.
        """
        core, taken, listed = self.core(count, picks), self._taken, self.places(picks)
        taken[core] = False
        answer = self._pack(core, self.slopes[core], nodes, taken, np.isin(core, listed))
        fixed = self.slopes[taken]
        inside = float(fixed.sum() + _ROUNDING * np.abs(fixed).sum()) + answer.bound
        # Outside the core, going against an item's reduced gain loses that much of the dual bound.
        losses = np.where(taken, self.reduced_gains, -self.reduced_gains)
        outside = self._dual_bound - max(float(np.delete(losses, core).min(initial=np.inf)), 0.0)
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
        return self.items[taken], answer.bound

    def breakable_limits(self) -> tuple[sparse.csc_array, FloatArray]:
        """The rows that some list breaks, with a column for every item, and their limits."""
        rows, (row, column, amounts) = self._breakable_rows(np.arange(len(self.items)))
        shape = (len(rows), len(self.items))
        return sparse.csc_array((amounts, (row, column)), shape=shape), self._upper[rows]

    def dense_rows(self, pool: IntArray) -> tuple[FloatArray, FloatArray]:
        """What each item of `pool` uses of the limits that it matters to, and those limits."""
        rows, (row, column, amounts) = self._breakable_rows(pool)
        uses = np.zeros((len(pool), len(rows) + 1))  # a last, idle limit, so that there is one
        uses[column, row] = amounts
        return uses, np.append(self._upper[rows], 0.0)

    def _pack(
        self,
        pool: IntArray,
        worth: FloatArray,
        nodes: int,
        kept: BoolArray,
        start: BoolArray | None = None,
    ) -> ProgramSolution:
        programme = BinaryProgramme(worth, self._columns(pool), *self._slack(kept))
        answer = programme.solve(self._monitor, nodes, start)
        self._work.spent += answer.seconds
        return answer

    def _slack(self, kept: BoolArray) -> tuple[FloatArray, FloatArray]:
        """What the pins and the `kept` items leave of each limit, exactly."""
        pins = len(self.items) + np.arange(len(self._pins))
        used = self._columns(np.concatenate((kept.nonzero()[0], pins)))
        return exact_slack(used.row, used.amount, self._limits)

    def _columns(self, places: IntArray) -> Entries:
        """The limits' entries for these places, whose columns are numbered from 0."""
        matrix = self._with_pins
        starts = matrix.indptr[places].astype(np.intp)
        column, at = joined_ranges(starts, matrix.indptr[places + 1] - starts)
        return Entries(matrix.indices[at].astype(np.intp), column, matrix.data[at])

    def _breakable_rows(self, pool: IntArray) -> tuple[IntArray, Entries]:
        """The rows that some list from `pool` breaks, and their entries, numbered among them."""
        (row, column, amounts), upper = self._columns(pool), self._upper
        breakable = np.bincount(row, np.maximum(amounts, 0), len(upper)) > upper
        kept, renumbered = breakable[row], breakable.cumsum() - 1
        return breakable.nonzero()[0], Entries(renumbered[row[kept]], column[kept], amounts[kept])

    def _solve_pool(self, pool: IntArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Maximise a last variable that is under every linear upper bound, less penalties.

        Returns the items' shares, the duals of the linear upper bounds, and those of the limits.
        """
        rows, limits = self._breakable_rows(pool)
        short = (self._upper[rows] < 0).nonzero()[0]
        planes = np.zeros((len(self._slopes), len(pool) + len(short) + 1))
        planes[:, : len(pool)] = [slopes[pool] / -self._scale for slopes in self._slopes]
        planes[:, -1] = 1.0
        plane, variable = planes.nonzero()
        shortfalls = (short, len(pool) + np.arange(len(short)), -np.ones(len(short)))
        under_planes = (len(rows) + plane, variable, planes[plane, variable])
        counts = (len(pool), len(short), 1)
        answer = maximise(
            np.repeat((0.0, -_SHORTFALL_PENALTY, 1.0), counts),
            Entries.joined((limits, shortfalls, under_planes)),
            np.concatenate((self._upper[rows], np.array(self._constants) / self._scale)),
            np.repeat([(0.0, 1.0), (0.0, np.inf), (-np.inf, np.inf)], counts, axis=0),
            self._monitor,
        )
        self._monitor.check()
        self._work.spent += answer.seconds
        self._work.arrays(300, 20 * len(self.items) + 3 * self._uses.nnz)
        duals = np.zeros(len(self._upper))
        duals[rows] = answer.duals[: len(rows)] * self._scale
        blend = answer.duals[len(rows) :]
        blend = blend / blend.sum() if blend.any() else np.full(len(blend), 1 / len(blend))
        shares = np.zeros(len(pool)) if answer.values is None else answer.values[: len(pool)]
        return shares, blend, duals

    def _bound_from_duals(self, blend: FloatArray, duals: FloatArray) -> FloatArray:
        """Lower the bound by weak duality, which holds for any blend and non-negative duals.

        Returns the reduced gains. Each sum is raised by what rounding may have taken off it.
        """
        slopes, sizes = np.zeros(len(self.items)), self._magnitudes @ duals
        for share, plane in zip(blend, self._slopes, strict=True):
            if share:
                slopes += share * plane
                sizes += share * np.abs(plane)
        constant, room = float(blend @ self._constants), float(duals @ self._upper)
        reduced: FloatArray = slopes - self._uses @ duals + _ROUNDING * sizes
        margin = _ROUNDING * float(duals @ np.abs(self._upper))
        bound = constant + room + margin + float(np.maximum(reduced, 0).sum())
        if bound <= self._dual_bound:
            self._dual_bound, self._constant, self.dual_room = bound, constant, room
            self.slopes, self.reduced_gains = slopes, reduced.copy()
            self.bound = min(self.bound, bound)
        return reduced


def _scaled_rows(problem: Problem, monitor: Monitor) -> tuple[sparse.csc_array, FloatArray]:
    """Every linear limit, with a column for each eligible item and then for each pin.

    Each row is divided by a power of 2, which is exact, to bring its usual coefficient near 1.
    """
    everything = np.concatenate((problem.eligible, indices(problem.pinned)))
    blocks, uppers = [Entries(everything[:0], everything[:0], np.zeros(0))], [np.zeros(0)]
    for constraint in (*problem.system, *problem.budgets):
        monitor.check()
        if rows := constraint.rows(everything):
            count, sizes = len(rows.upper), np.abs(rows.coefficient)
            powers, largest = np.log2(np.where(sizes > 0, sizes, 1.0)), np.full(count, -1000.0)
            np.maximum.at(largest, rows.row, powers)
            entries = np.maximum(np.bincount(rows.row, minlength=count), 1)
            usual = np.bincount(rows.row, powers, count) / entries
            scales = np.exp2(np.round(np.maximum(usual, largest - math.log2(_WIDEST_RANGE))))
            first = sum(map(len, uppers))
            blocks.append(
                Entries(first + rows.row, rows.column, rows.coefficient / scales[rows.row])
            )
            uppers.append(rows.upper / scales)
    row, column, amounts = Entries.joined(blocks)
    upper = np.concatenate(uppers)
    return sparse.csc_array((amounts, (row, column)), shape=(len(upper), len(everything))), upper
