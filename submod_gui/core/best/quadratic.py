"""Objectives that are sparse quadratics in the 0/1 choices: sums, and cuts of sparse graphs.

An item's gain then changes only when one of its few neighbours is picked. That lets lists of tens
of thousands of items be grown here, annealed in `local.annealing` and bounded in `semidefinite`.
"""

import heapq
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from submod_gui.core.arrays import FloatArray, IntArray, comparable, indices
from submod_gui.core.constraints import Size
from submod_gui.core.constraints.base import ConstraintState
from submod_gui.core.objectives.base import Objective
from submod_gui.core.objectives.graph_cut import Cut, GraphCut
from submod_gui.core.objectives.links import MatrixLinks
from submod_gui.core.objectives.modular import Sum, WithBonus
from submod_gui.core.objectives.weighted_sum import WeightedSum
from submod_gui.core.oracle import Oracle
from submod_gui.core.problem import Problem
from submod_gui.core.result import Trace

if TYPE_CHECKING:
    from scipy import sparse

LONG_LIST = 1000
"""The length past which a list needs methods whose work for a pick does not grow with n."""

_FEWEST_NODES = 200  # a smaller graph is left to the tabu search
_DENSEST = 0.1  # the share of all pairs that may be linked
_NOISE = 1e-14  # of an item's first gain: a gain under this is what rounding has left of 0
_POPS_PER_CHECK = 256
_FEWEST_IN_ROUND = 0.002  # of the items; taking fewer is quicker one at a time


@dataclass(frozen=True)
class SparseQuadratic:
    """`f(pins + x) = constant + linear · x - xᵀ links x / 2`, over a problem's eligible `items`.

    `links` is symmetric and non-negative with an empty diagonal, or None for a sum.
    """

    items: IntArray
    constant: float
    linear: FloatArray
    links: "sparse.csr_array | None"

    @classmethod
    def of(cls, problem: Problem) -> "SparseQuadratic | None":
        """The problem's objective in this form, or None if it has no such form."""
        items, parts = problem.eligible, _pairwise_parts(problem.objective)
        if parts is None or len(items) < _FEWEST_NODES:
            return None
        links = None
        if parts:
            from scipy import sparse  # slow to import

            first, *others = (weight * sparse.csr_array(array) for weight, array in parts)
            links = sum(others, first)[items][:, items]
            links = sparse.csr_array(links - sparse.diags_array(links.diagonal()))
            links.eliminate_zeros()
        linear = problem.base.gains(items)
        return cls(items, problem.base.value, linear, links if links is None or links.nnz else None)

    def trace(self, oracle: Oracle, picks: IntArray, label: str) -> Trace:
        """The trace of a list, in the order in which Greedy would take its items."""
        listed = np.isin(self.items, picks)
        places = self._take_freely(oracle, np.where(listed, self.linear, -np.inf))[0]
        listed[places] = False  # what gains nothing comes last
        places = np.concatenate((places, listed.nonzero()[0]))
        gains = self.linear[places]
        if self.links is not None:
            within = self.links[places][:, places].tocoo()
            row, column = within.coords
            gains = gains - np.bincount(row, within.data * (column < row), len(places))
        values = _running_totals(self.constant, gains)
        return Trace(
            label, tuple(self.items[places].tolist()), values, (oracle.calls,) * len(values)
        )

    def greedy(self, oracle: Oracle, weights: FloatArray | None = None) -> Trace:
        """Greedy's list, with items ranked by gain, or by gain times their `weights`.

        Gains are kept up to date in closed form, so each look at one counts as a move.
        """
        problem, gains = oracle.problem, self.linear.copy()
        if problem.budgets or not all(isinstance(limit, Size) for limit in problem.system):
            states = oracle.empty.system + oracle.empty.budgets
            places, taken = self._take_in_turn(oracle, gains, weights, states)
        else:  # under a size alone, Greedy's list is the start of its list under no limit
            places, taken = self._take_freely(oracle, gains)
            places, taken = places[: problem.longest], taken[: problem.longest]
        values = _running_totals(self.constant, taken)
        items = tuple(self.items[places].tolist())
        return Trace("Greedy", items, values, (oracle.calls,) * len(values))

    def _take_freely(self, oracle: Oracle, gains: FloatArray) -> tuple[IntArray, FloatArray]:
        """The places that Greedy takes under no limit, in order, and their gains."""
        parts = self._take_in_rounds(oracle, gains), self._take_in_turn(oracle, gains, None, [])
        places, taken = (np.concatenate(part) for part in zip(*parts, strict=True))
        order = np.lexsort((places, -comparable(taken)))
        return places[order], taken[order]

    def _take_in_rounds(self, oracle: Oracle, gains: FloatArray) -> tuple[IntArray, FloatArray]:
        """Take at once every item that outranks its neighbours, as Greedy would sooner or later.

        Stops when a round takes few. `gains` are lowered in place, to -inf for the items taken.
        """
        taken, noise = np.zeros(len(gains)), _NOISE * np.abs(self.linear)
        first = second = indices([])
        if self.links is not None:
            first, second = (ends.astype(np.intp) for ends in self.links.tocoo().coords)
            first, second = first[first < second], second[first < second]
        while count := np.count_nonzero(waiting := gains > noise):
            oracle.monitor.check()
            oracle.moves += int(count)
            kept, ranks = waiting[first] & waiting[second], comparable(gains)
            first, second = first[kept], second[kept]
            waiting[np.where(ranks[first] >= ranks[second], second, first)] = False
            winners = waiting.nonzero()[0]
            taken[winners], gains[winners] = gains[winners], -np.inf
            if self.links is not None:
                gains -= self.links[winners].sum(axis=0)
            if len(winners) < _FEWEST_IN_ROUND * len(gains):
                break
        return taken.nonzero()[0], taken[taken > 0]

    def _take_in_turn(
        self,
        oracle: Oracle,
        gains: FloatArray,
        weights: FloatArray | None,
        states: list[ConstraintState],
    ) -> tuple[IntArray, FloatArray]:
        """Lazy Greedy on a priority queue, within the limits that `states` stand for."""
        noise, factors = _NOISE * np.abs(self.linear), np.ones(len(gains))
        factors = factors if weights is None else weights
        waiting = (gains > noise).nonzero()[0]
        ranks = -comparable(gains * factors)[waiting]
        queue = list(zip(ranks.tolist(), waiting.tolist(), gains[waiting].tolist(), strict=True))
        heapq.heapify(queue)
        links, longest = self.links, oracle.problem.longest
        picks: dict[int, float] = {}
        while queue and len(picks) < longest:
            oracle.moves += 1
            if oracle.moves % _POPS_PER_CHECK == 0:
                oracle.monitor.progress(len(picks) / longest)
            _, place, seen = heapq.heappop(queue)
            if (gain := gains.item(place)) != seen:
                if gain > noise.item(place):
                    heapq.heappush(queue, (-gain * factors.item(place), place, gain))
                continue
            if states:
                oracle.independence_calls += 1
                item = self.items[place : place + 1]
                if not all(state.allows(item)[0] for state in states):
                    continue
                states = [state.plus(item.item()) for state in states]
            picks[place] = gain
            if links is not None:
                span = slice(links.indptr.item(place), links.indptr.item(place + 1))
                np.subtract.at(gains, links.indices[span], links.data[span])
        return indices(list(picks)), np.array(list(picks.values()))


def may_be_long(problem: Problem) -> bool:
    """Whether the size limit and the budgets leave room for more than `LONG_LIST` picks."""
    if problem.longest <= LONG_LIST:
        return False
    for budget in problem.budgets:
        cheapest = np.partition(budget.costs[problem.eligible], LONG_LIST)[: LONG_LIST + 1]
        if cheapest.sum() + budget.costs[indices(problem.pinned)].sum() > budget.limit:
            return False
    return True


def _running_totals(start: float, gains: FloatArray) -> tuple[float, ...]:
    """Added in extended precision where there is any, as a long list's errors would pile up."""
    totals = np.cumsum(np.concatenate(([start], gains)), dtype=np.longdouble)
    return tuple(totals.astype(np.float64).tolist())


def _pairwise_parts(objective: Objective) -> list[tuple[float, Any]] | None:
    """The matrices, each with its weight, of what pairs of picks lose. None unless all are sparse.

    Types are matched exactly, because a user's subclass may define another function.
    """
    if type(objective) is Sum:
        return []
    if type(objective) in (Cut, GraphCut) and isinstance(objective, GraphCut):
        links = objective.links
        if isinstance(links, MatrixLinks) and links.matrix_density <= _DENSEST:
            return [(objective.pair_cost, links.matrix.array)]
    if type(objective) in (WeightedSum, WithBonus) and isinstance(objective, WeightedSum):
        found = []
        for weight, part in objective.parts:
            if (parts := _pairwise_parts(part)) is None:
                return None
            found += [(weight * own, array) for own, array in parts]
        return found
    return None
