"""The one greedy engine: it grows ℓ disjoint solutions, lazily.

By submodularity a gain only falls as its solution grows, and a refused item stays refused. So
each solution remembers the last gain it saw for every item, and asks again only when that stale
gain could still win. It asks in batches that start small and grow, which keeps the counts close
to those of one-at-a-time evaluation. Where the oracle is not lazy, a solution forgets all of it
at each pick.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from operator import attrgetter

import numpy as np

from submod_gui.core.arrays import FloatArray, IntArray, comparable, highest, indices
from submod_gui.core.lazy_solution import CHECK_GROWTH, GONE, LazySolution
from submod_gui.core.oracle import Oracle, Path, Singles
from submod_gui.core.result import ParameterValue, Trace, Trial

_TOP = attrgetter("top")
_SORTED_UP_TO = 300  # fewer contenders are sorted; among more, selection is quicker
# A first batch has a gain for so many items: beside a call for each, it adds little to the counts.
_ITEMS_PER_GAIN, _LEAST_BATCH, _LARGEST_FIRST_BATCH = 400, 6, 20
_MOST_DOUBLINGS = 20  # of a batch, by when it holds any ground set
_SCAN_WIDTH, _SCAN_GROWTH = 256, 8  # a sweep looks near its cursor first, as the next take often is
_SCANNED_PER_CHECK = 16  # places that a sweep looks over to fill a batch
_ROUNDING = 1e-11  # what `comparable` may have taken off a gain


@dataclass
class Outcome:
    """The candidate solutions of a run."""

    traces: list[Trace]
    refused: bool = False
    trials: list[Trial] = field(default_factory=list)
    upper_bound: float | None = None

    @property
    def winner(self) -> int:
        """The first of the best."""
        return int(comparable(np.array([trace.value for trace in self.traces])).argmax())

    @property
    def best(self) -> Trace:
        return self.traces[self.winner]


@dataclass
class Run:
    """An outcome, with the parameters really used and what is proven for them."""

    outcome: Outcome
    parameters: dict[str, ParameterValue] = field(default_factory=dict)
    guarantee: float | None = None
    expected_guarantee: float | None = None


def grow(
    oracle: Oracle,
    singles: Singles,
    solutions: int,
    epsilon: float = 0.0,
    density: float | None = None,
    *,
    weights: FloatArray | None = None,
    discards: Callable[[], bool] | None = None,
) -> Outcome:
    """Grow `solutions` disjoint solutions, and offer the best single item beside them.

    `epsilon` above 0 takes items by a falling threshold. With a `density`, budgets are treated
    as in KnapsackSGS; without, as plain feasibility. With `weights`, one for each of `singles`,
    an item ranks by its gain times its weight. Where `discards()` is true, the item that won is
    thrown away instead of taken.
    """
    engine = _Engine(oracle, singles, solutions, density, weights, discards, best_first=epsilon > 0)
    if epsilon > 0:
        engine.take_by_threshold(epsilon)
    else:
        engine.take_greedily()
    outcome = Outcome(engine.traces(), engine.refused)
    if len(singles.items):
        top = int(comparable(singles.gains).argmax())
        alone = Path(oracle)
        if alone.solution.value + singles.gains[top] > outcome.best.value * (1 + 1e-12):
            alone.add(int(singles.items[top]), float(singles.gains[top]))
            outcome.traces.append(alone.trace("Best single item"))
    return outcome


def summed_costs(oracle: Oracle, items: IntArray) -> FloatArray:
    """Each item's costs, as shares of what the pins leave of each budget, added up."""
    pins = indices(oracle.pinned)
    costs = np.zeros(len(items))
    for budget in oracle.problem.budgets:
        left = budget.limit - float(budget.costs[pins].sum())
        if left > 0:
            costs += budget.costs[items] / left
    return costs


class _Engine:
    def __init__(
        self,
        oracle: Oracle,
        singles: Singles,
        solutions: int,
        density: float | None,
        weights: FloatArray | None,
        discards: Callable[[], bool] | None,
        best_first: bool,
    ) -> None:
        self._oracle, self._wanted, self._eligible = oracle, solutions, singles.eligible
        order: IntArray | slice = slice(None)
        if best_first:  # any fixed visiting order is valid, and this one gives better lists
            order = np.argsort(-comparable(singles.gains), kind="stable")
        self._items, self._gains = singles.items[order], singles.gains[order]
        self._weights = None if weights is None else weights[order]
        self._knapsack, self._discards = density is not None, discards
        first_batch = max(len(self._items) // _ITEMS_PER_GAIN, _LEAST_BATCH)
        self._first_batch = min(first_batch, _LARGEST_FIRST_BATCH)
        self._needed = comparable(density * summed_costs(oracle, self._items)) if density else None
        self._unused = self._ranks(slice(None), self._gains)
        self._top_gain = float(comparable(self._gains).max(initial=0.0))
        self.refused = False
        # Empty solutions are all alike, so only one is kept open at a time.
        self._growers = [LazySolution(oracle, self._gains, self._unused)]
        self._picks = 0

    def traces(self) -> list[Trace]:
        started = [grower for grower in self._growers if grower.solution.items] or self._growers
        return [grower.trace(f"Solution {number}") for number, grower in enumerate(started, 1)]

    def take_greedily(self) -> None:
        while True:
            grower = max(self._growers, key=_TOP)
            gain, place = grower.top[0], -grower.top[1]
            if gain == GONE:
                return
            if gain == math.inf:
                forgotten = (grower.seen == gain).nonzero()[0]
                self._evaluate(grower, self._check(grower, forgotten))
            elif grower.stale[place]:
                self._ask_about_top(grower, place)
            elif self._take(grower, place):
                for other in self._growers:
                    if other.top[1] == -place:
                        other.find_top()
                continue
            grower.find_top()

    def take_by_threshold(self, epsilon: float) -> None:
        last = self._top_gain * epsilon / max(self._eligible, 1)
        step, level = math.log1p(-epsilon), 0
        while (threshold := self._top_gain * math.exp(step * level)) > last:
            self._sweep(threshold * (1 - _ROUNDING))
            left = min(max(grower.seen.max() for grower in self._growers), self._top_gain)
            if left <= 0:
                return
            # Thresholds that no remembered gain reaches would take nothing.
            level = max(level + 1, math.floor(math.log(left / self._top_gain) / step))

    def _sweep(self, threshold: float) -> None:
        """Visit every pair in order, and take those that reach `threshold`."""
        cursor, nowhere = 0, len(self._items)
        upcoming: dict[LazySolution, int] = {}
        while True:
            for grower in self._growers:
                if grower not in upcoming:
                    upcoming[grower] = self._next_reaching(grower, cursor, threshold)
            grower = min(self._growers, key=upcoming.__getitem__)
            cursor = upcoming.pop(grower)
            if cursor == nowhere:
                return
            if grower.stale[cursor]:
                self._ask_from(grower, cursor, threshold)
            elif self._take(grower, cursor):
                upcoming = {other: place for other, place in upcoming.items() if place != cursor}

    def _next_reaching(self, grower: LazySolution, cursor: int, threshold: float) -> int:
        width = _SCAN_WIDTH
        while cursor < len(self._items):
            reaching = grower.seen[cursor : cursor + width] >= threshold
            if reaching[first := int(reaching.argmax())]:
                return cursor + first
            cursor, width = cursor + width, width * _SCAN_GROWTH
        return len(self._items)

    def _batch_sizes(self, grower: LazySolution) -> tuple[int, int]:
        if self._oracle.one_by_one:
            return 1, 1
        rounds = min(grower.rounds, _MOST_DOUBLINGS)
        grower.rounds += 1
        gains = min(self._first_batch << rounds, self._oracle.batch)
        return int(gains * grower.checks_per_gain), gains

    def _ask_from(self, grower: LazySolution, cursor: int, threshold: float) -> None:
        checks, gains = self._batch_sizes(grower)
        span = slice(cursor, cursor + _SCANNED_PER_CHECK * checks)
        places = ((grower.seen[span] >= threshold) & grower.stale[span]).nonzero()[0] + cursor
        self._evaluate(grower, self._check(grower, places[:checks])[:gains])

    def _ask_about_top(self, grower: LazySolution, top: int) -> None:
        checks, gains = self._batch_sizes(grower)
        places = indices([top]) if checks == 1 else grower.contenders(checks)
        if len(places) <= _SORTED_UP_TO:
            places = places[(-grower.seen[places]).argsort(kind="stable")[:checks]]
            places = self._check(grower, places)[:gains]
        else:
            places = self._check(grower, places[highest(grower.seen[places], checks)])
            places = places[highest(grower.seen[places], gains)]
        self._evaluate(grower, places)

    def _check(self, grower: LazySolution, places: IntArray) -> IntArray:
        # Once E is set, nothing can be learned from an item that the budgets refuse.
        budgets = self.refused or not self._knapsack
        allowed = self._oracle.allows(grower.solution, self._items[places], budgets=budgets)
        passed = places[allowed]
        seen = (len(places) + 0.1) / (len(passed) + 0.1)  # finite even where none passed
        grower.checks_per_gain = min(seen, CHECK_GROWTH * grower.checks_per_gain, len(self._items))
        if len(passed) < len(places):
            grower.seen[places[~allowed]] = GONE
        return passed

    def _evaluate(self, grower: LazySolution, places: IntArray) -> None:
        if not len(places):
            return
        grower.exact[places] = gains = self._oracle.gains(grower.solution, self._items[places])
        grower.refresh(places, self._ranks(places, gains))

    def _ranks(self, places: IntArray | slice, gains: FloatArray) -> FloatArray:
        """The `gains` at `places` as they are compared, without those that are too low to take."""
        rounded = comparable(gains if self._weights is None else gains * self._weights[places])
        rounded[rounded <= 0] = GONE
        if self._needed is not None:
            rounded[rounded < self._needed[places]] = GONE
        return rounded

    def _take(self, grower: LazySolution, place: int) -> bool:
        """Add a pair that passed the independence, gain and density tests, if budgets allow.

        Says whether the item has left the pool.
        """
        if self._knapsack and not grower.solution.affords(self._items[place : place + 1])[0]:
            self.refused = True
            grower.seen[place] = GONE
            return False
        self._unused[place] = GONE
        for other in self._growers:
            other.seen[place] = GONE
        if self._discards and self._discards():
            return True
        was_empty = not grower.solution.items
        grower.add(int(self._items[place]), float(grower.exact[place]))
        grower.age()
        if not self._oracle.lazy:
            grower.forget(self._unused)
        if was_empty and len(self._growers) < self._wanted:
            self._growers.append(LazySolution(self._oracle, self._gains, self._unused))
        self._picks += 1
        expected = self._wanted * min(self._oracle.problem.longest, len(self._items))
        self._oracle.monitor.progress(self._picks / expected)
        self._oracle.show(self.traces)
        return True
