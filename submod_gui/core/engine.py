"""The greedy engine behind nearly every algorithm: it grows ℓ disjoint solutions at once.

It uses lazy evaluation (Minoux's accelerated greedy). By submodularity a gain only falls as its
solution grows, and a refused item stays refused. So each solution remembers the last gain it saw
for every item, and asks again only when that stale gain could still be the highest. It asks in
batches that start small and double, which keeps the counts of oracle calls close to those of
one-at-a-time evaluation. With laziness off, a solution forgets its gains at each pick.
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
# A first batch has one gain for every so many items, which adds little to the count of calls.
_ITEMS_PER_GAIN, _LEAST_BATCH, _LARGEST_FIRST_BATCH = 400, 6, 20
_MOST_DOUBLINGS = 20  # of a batch, by when it holds any ground set
_SCAN_WIDTH, _SCAN_GROWTH = 256, 8  # a sweep looks near its cursor first, as the next take often is
_SCANNED_PER_CHECK = 16  # places that a sweep looks over to fill a batch
_ROUNDING = 1e-11  # what `comparable` may have taken off a gain


@dataclass
class Outcome:
    """The candidate solutions of a run, and whether a budget `refused` an item (the paper's E)."""

    traces: list[Trace]
    refused: bool = False
    trials: list[Trial] = field(default_factory=list)
    upper_bound: float | None = None

    @property
    def winner(self) -> int:
        """The position of the best trace. A tie goes to the first."""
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
        self._solutions = [LazySolution(oracle, self._gains, self._unused)]
        self._picks = 0

    def traces(self) -> list[Trace]:
        started = [
            candidate for candidate in self._solutions if candidate.solution.items
        ] or self._solutions
        return [
            candidate.trace(f"Solution {number}") for number, candidate in enumerate(started, 1)
        ]

    def take_greedily(self) -> None:
        while True:
            candidate = max(self._solutions, key=_TOP)
            gain, place = candidate.top[0], -candidate.top[1]
            if gain == GONE:
                return
            if gain == math.inf:
                forgotten = (candidate.seen == gain).nonzero()[0]
                self._evaluate(candidate, self._check(candidate, forgotten))
            elif candidate.stale[place]:
                self._ask_about_top(candidate, place)
            elif self._take(candidate, place):
                for other in self._solutions:
                    if other.top[1] == -place:
                        other.find_top()
                continue
            candidate.find_top()

    def take_by_threshold(self, epsilon: float) -> None:
        last = self._top_gain * epsilon / max(self._eligible, 1)
        step, level = math.log1p(-epsilon), 0
        while (threshold := self._top_gain * math.exp(step * level)) > last:
            self._sweep(threshold * (1 - _ROUNDING))
            left = min(max(candidate.seen.max() for candidate in self._solutions), self._top_gain)
            if left <= 0:
                return
            # Thresholds that no remembered gain reaches would take nothing.
            level = max(level + 1, math.floor(math.log(left / self._top_gain) / step))

    def _sweep(self, threshold: float) -> None:
        """Visit every pair in order, and take those that reach `threshold`."""
        cursor, nowhere = 0, len(self._items)
        upcoming: dict[LazySolution, int] = {}
        while True:
            for candidate in self._solutions:
                if candidate not in upcoming:
                    upcoming[candidate] = self._next_reaching(candidate, cursor, threshold)
            candidate = min(self._solutions, key=upcoming.__getitem__)
            cursor = upcoming.pop(candidate)
            if cursor == nowhere:
                return
            if candidate.stale[cursor]:
                self._ask_from(candidate, cursor, threshold)
            elif self._take(candidate, cursor):
                upcoming = {other: place for other, place in upcoming.items() if place != cursor}

    def _next_reaching(self, candidate: LazySolution, cursor: int, threshold: float) -> int:
        width = _SCAN_WIDTH
        while cursor < len(self._items):
            reaching = candidate.seen[cursor : cursor + width] >= threshold
            if reaching[first := int(reaching.argmax())]:
                return cursor + first
            cursor, width = cursor + width, width * _SCAN_GROWTH
        return len(self._items)

    def _batch_sizes(self, candidate: LazySolution) -> tuple[int, int]:
        if self._oracle.one_by_one:
            return 1, 1
        rounds = min(candidate.rounds, _MOST_DOUBLINGS)
        candidate.rounds += 1
        gains = min(self._first_batch << rounds, self._oracle.batch)
        return int(gains * candidate.checks_per_gain), gains

    def _ask_from(self, candidate: LazySolution, cursor: int, threshold: float) -> None:
        checks, gains = self._batch_sizes(candidate)
        span = slice(cursor, cursor + _SCANNED_PER_CHECK * checks)
        places = ((candidate.seen[span] >= threshold) & candidate.stale[span]).nonzero()[0] + cursor
        self._evaluate(candidate, self._check(candidate, places[:checks])[:gains])

    def _ask_about_top(self, candidate: LazySolution, top: int) -> None:
        checks, gains = self._batch_sizes(candidate)
        places = indices([top]) if checks == 1 else candidate.contenders(checks)
        if len(places) <= _SORTED_UP_TO:
            places = places[(-candidate.seen[places]).argsort(kind="stable")[:checks]]
            places = self._check(candidate, places)[:gains]
        else:
            places = self._check(candidate, places[highest(candidate.seen[places], checks)])
            places = places[highest(candidate.seen[places], gains)]
        self._evaluate(candidate, places)

    def _check(self, candidate: LazySolution, places: IntArray) -> IntArray:
        # Once one item has been refused by a budget, others can be dropped at this early check.
        budgets = self.refused or not self._knapsack
        allowed = self._oracle.allows(candidate.solution, self._items[places], budgets=budgets)
        passed = places[allowed]
        seen = (len(places) + 0.1) / (len(passed) + 0.1)  # finite even where none passed
        candidate.checks_per_gain = min(
            seen, CHECK_GROWTH * candidate.checks_per_gain, len(self._items)
        )
        if len(passed) < len(places):
            candidate.seen[places[~allowed]] = GONE
        return passed

    def _evaluate(self, candidate: LazySolution, places: IntArray) -> None:
        if not len(places):
            return
        candidate.exact[places] = gains = self._oracle.gains(
            candidate.solution, self._items[places]
        )
        candidate.refresh(places, self._ranks(places, gains))

    def _ranks(self, places: IntArray | slice, gains: FloatArray) -> FloatArray:
        """The `gains` at `places` as they are compared, without those that are too low to take."""
        rounded = comparable(gains if self._weights is None else gains * self._weights[places])
        rounded[rounded <= 0] = GONE
        if self._needed is not None:
            rounded[rounded < self._needed[places]] = GONE
        return rounded

    def _take(self, candidate: LazySolution, place: int) -> bool:
        """Add a pair that passed the independence, gain and density tests, if budgets allow.

        Says whether the item has left the pool.
        """
        if self._knapsack and not candidate.solution.affords(self._items[place : place + 1])[0]:
            self.refused = True
            candidate.seen[place] = GONE
            return False
        self._unused[place] = GONE
        for other in self._solutions:
            other.seen[place] = GONE
        if self._discards and self._discards():
            return True
        was_empty = not candidate.solution.items
        candidate.add(int(self._items[place]), float(candidate.exact[place]))
        candidate.age()
        if not self._oracle.lazy:
            candidate.forget(self._unused)
        if was_empty and len(self._solutions) < self._wanted:
            self._solutions.append(LazySolution(self._oracle, self._gains, self._unused))
        self._picks += 1
        expected = self._wanted * min(self._oracle.problem.longest, len(self._items))
        self._oracle.monitor.progress(self._picks / expected)
        self._oracle.show(self.traces)
        return True
