"""The Lagrangian bound for facility location and coverage, where each target takes its best pick.

Give each target a multiplier, its level. A list is worth at most the sum of the levels, plus what
each pick offers the targets above their levels. That is a linear upper bound for any levels.
Cutting planes taken at fractional lists converge slowly on these objectives, so the levels are
optimised directly, by the subgradient method.
"""

import numpy as np

from submod_gui.core.arrays import FloatArray, IntArray, indices
from submod_gui.core.best.local.moves import widest_pool
from submod_gui.core.best.relaxation import Relaxation
from submod_gui.core.best.work_counter import WorkCounter
from submod_gui.core.objectives.base import LinearBound
from submod_gui.core.objectives.terms import LinearTerm, MaxTerm, Term
from submod_gui.core.oracle import Oracle

_SMOOTHING = 0.3  # the share of the newest subgradient in the direction, against zigzags
_FIRST_RATE, _LEAST_RATE = 0.5, 1e-3  # of the step that would close the gap
_PATIENCE, _COOLING = 12, 0.6  # so many steps with no lower bound, and the rate falls so
_TABLE_GAINS = 8  # the work of an item's column of the table, in gains


class LagrangianBound:
    """Keeps its levels from one linear upper bound to the next."""

    def __init__(self, oracle: Oracle, relaxation: Relaxation, work: WorkCounter) -> None:
        self._oracle, self._relaxation, self._work = oracle, relaxation, work
        self._width = widest_pool(work)
        self._levels: FloatArray | None = None
        self._rate = _FIRST_RATE
        self.linear_bound_cost = _TABLE_GAINS * len(relaxation.items) * work.gain_cost(0)

    @staticmethod
    def suit(terms: list[Term] | None) -> bool:
        return [type(term) for term in terms or () if not isinstance(term, LinearTerm)] == [MaxTerm]

    def linear_bound(self, picks: IntArray, value: float, seconds: float) -> LinearBound | None:
        """A linear upper bound, after `seconds` of subgradient steps toward `picks`' `value`."""
        relaxation, base = self._relaxation, self._oracle.empty.value
        pool = relaxation.promising(self._width, picks)
        if (found := self._tables(relaxation.items[pool])) is None:
            return None
        if self._levels is None:
            offers = np.pad(found[0][:, np.isin(pool, relaxation.places(picks))], ((0, 0), (2, 0)))
            self._levels = np.sort(offers, axis=1)[:, -2:].mean(axis=1)
        duals = (relaxation.slopes - relaxation.reduced_gains)[pool]
        self._levels = levels = self._lowered(self._levels, *found, duals, value - base, seconds)
        slopes = np.zeros(self._oracle.problem.objective.size)
        for start in range(0, len(relaxation.items), self._width):
            self._oracle.monitor.check()
            items = relaxation.items[start : start + self._width]
            if (found := self._tables(items)) is None:
                return None
            slopes[items] = np.maximum(found[0] - levels[:, None], 0).sum(axis=0) + found[1]
            self._oracle.moves += len(items)
        return LinearBound(base + float(levels.sum()), slopes)

    def _tables(self, items: IntArray) -> tuple[FloatArray, FloatArray] | None:
        """What each item offers each target, and what it is worth besides."""
        problem = self._oracle.problem
        if (terms := problem.objective.terms(indices(problem.pinned), items)) is None:
            return None
        self._work.gains(_TABLE_GAINS * len(items), 0)
        offers = next(term.weight * term.table for term in terms if isinstance(term, MaxTerm))
        besides = (term.weight * term.table for term in terms if isinstance(term, LinearTerm))
        return offers, sum(besides, np.zeros(len(items)))

    def _lowered(
        self,
        levels: FloatArray,
        table: FloatArray,
        besides: FloatArray,
        duals: FloatArray,
        target: float,
        seconds: float,
    ) -> FloatArray:
        """The limits count as one budget here, each weighted by its dual."""
        offers, until = np.ascontiguousarray(table.T), self._work.spent + seconds
        reach, raised = offers.max(axis=0), np.empty_like(offers)
        best, lowest, idle, direction = levels, np.inf, 0, np.zeros(len(levels))
        while self._work.spent < until and self._rate > _LEAST_RATE:
            self._oracle.monitor.check()
            self._work.arrays(35, 2 * offers.size)
            self._oracle.moves += len(offers)
            slopes = np.maximum(offers, levels, out=raised).sum(axis=1) - levels.sum() + besides
            shares = _packed(slopes, duals, self._relaxation.dual_room)
            bound, idle = float(levels.sum() + slopes @ shares), idle + 1
            if bound < lowest:
                best, lowest, idle = levels, bound, 0
            elif idle % _PATIENCE == 0:
                self._rate *= _COOLING
            taken = shares.nonzero()[0]
            surplus = shares[taken] @ (offers[taken] > levels) - 1
            surplus[(levels <= 0) & (surplus < 0)] = 0.0
            direction += _SMOOTHING * (surplus - direction)
            length = float(direction @ (direction * reach))
            if bound <= target or length == 0:
                break
            step = self._rate * (bound - target) / length
            levels = np.clip(levels + step * direction * reach, 0, None)
        self._rate = min(4 * self._rate, _FIRST_RATE)  # the next pool and duals will differ
        return best


def _packed(worth: FloatArray, costs: FloatArray, room: float) -> FloatArray:
    """The shares of the items that are worth most within `room`."""
    shares = ((costs <= 0) & (worth > 0) | (costs < 0)).astype(np.float64)
    paid = ((costs > 0) & (worth > 0)).nonzero()[0]
    paid = paid[np.argsort(-worth[paid] / costs[paid])]
    left = room - costs @ shares - (np.cumsum(costs[paid]) - costs[paid])
    shares[paid] = np.clip(left / costs[paid], 0, 1)
    return shares
