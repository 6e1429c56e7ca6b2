"""Strategies on top of the engine: repetition, double greedy, density search and sampling."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeVar

import numpy as np

from submod_gui.core.arrays import Items, indices
from submod_gui.core.engine import Outcome, grow, summed_costs
from submod_gui.core.oracle import Oracle, Path, Singles
from submod_gui.core.result import Trace, Trial

_At = TypeVar("_At", bound=float)
_NEXT_TO_NOTHING = 1e-30  # a free item's cost: it comes before any other, and still ranks by gain


@contextmanager
def _step(oracle: Oracle, number: int, count: int) -> Iterator[None]:
    """Report progress as step `number` of `count`."""
    whole = oracle.monitor
    oracle.monitor = whole.part(min(number / count, 1), min((number + 1) / count, 1))
    try:
        oracle.monitor.progress(0)
        yield
    finally:
        oracle.monitor = whole


def double_greedy(oracle: Oracle, items: Items, value: float | None, label: str) -> Trace:
    """Deterministic unconstrained maximisation over `items`, whose `value` may be known."""
    kept, rest = Path(oracle), indices(items)
    monotone = oracle.problem.monotone
    if value is None:
        value = 0.0 if monotone else oracle.solution(rest).value
    for number, item in enumerate(indices(items).tolist()):
        gain = oracle.gain(kept.solution, item)
        # Removal never helps a monotone objective, so it need not be asked about.
        removal = gain if monotone else oracle.removal_gain(rest, item, value)
        if gain >= removal - 1e-13 * abs(value):
            kept.add(item, gain)
            oracle.show(lambda: [kept.trace(label)])
        else:
            rest, value = rest[rest != item], value + removal
        oracle.monitor.progress((number + 1) / len(items))
    return kept.trace(label)


def repeat(
    oracle: Oracle,
    singles: Singles,
    rounds: int,
    epsilon: float = 0.0,
    density: float | None = None,
) -> Outcome:
    """Run the engine on what earlier rounds left, filtering each solution with double greedy."""
    outcome = Outcome([])
    for number in range(rounds):
        with _step(oracle, 2 * number, 2 * rounds):
            found = grow(oracle, singles, 1, epsilon, density)
        outcome.refused |= found.refused
        solution = replace(found.best, label=f"Round {number + 1}")
        outcome.traces.append(solution)
        with _step(oracle, 2 * number + 1, 2 * rounds):
            label = f"Round {number + 1}, filtered"
            filtered = double_greedy(oracle, solution.items, solution.value, label)
        if filtered.items != solution.items:
            outcome.traces.append(filtered)
        singles = singles.without(solution.items)
        if not len(singles.items):
            break
    return outcome


class _Trials:
    """Runs that differ in one parameter. The best one's solutions are kept."""

    def __init__(self, oracle: Oracle, parameter: str, count: int) -> None:
        self._oracle, self._parameter, self._count = oracle, parameter, count
        self._trials: list[Trial] = []
        self._best: Outcome | None = None

    def run(self, at: _At, algorithm: Callable[[_At], Outcome]) -> Outcome:
        oracle = self._oracle
        values, checks = oracle.value_calls, oracle.independence_calls
        with _step(oracle, len(self._trials), self._count):
            found = algorithm(at)
        values, checks = oracle.value_calls - values, oracle.independence_calls - checks
        value = found.best.value
        self._trials.append(Trial(self._parameter, at, value, values, checks, found.refused))
        if self._best is None or value > self._best.best.value * (1 + 1e-12):
            self._best = found
        return found

    def outcome(self) -> Outcome:
        assert self._best is not None
        refused = any(trial.refused for trial in self._trials)
        return Outcome(self._best.traces, refused, self._trials + self._best.trials)


def best_of(
    oracle: Oracle, parameter: str, values: Sequence[_At], algorithm: Callable[[_At], Outcome]
) -> Outcome:
    """The best of independent runs, one for each of `values`."""
    trials = _Trials(oracle, parameter, len(values))
    for value in values:
        trials.run(value, algorithm)
    return trials.outcome()


def search_density(
    oracle: Oracle,
    singles: Singles,
    algorithm: Callable[[float], Outcome],
    beta: float,
    delta: float,
) -> Outcome:
    """Binary search over density thresholds, steered by whether a budget refused an item."""
    costs = summed_costs(oracle, singles.items)
    if not costs.any():
        return algorithm(0.0)
    lowest = beta * float(singles.gains.max())
    densest = float((singles.gains[costs > 0] / costs[costs > 0]).max())
    low = 0
    high = math.ceil(math.log(max(singles.eligible, densest / lowest)) / math.log1p(delta))
    trials = _Trials(oracle, "density", high.bit_length() + 1)
    while high - low > 1:
        middle = (low + high + 1) // 2
        # The printed pseudocode moves the other way, which its own proof does not allow.
        if trials.run(lowest * (1 + delta) ** middle, algorithm).refused:
            low = middle
        else:
            high = middle
    if low == 0:  # any other lower end has been tried already
        trials.run(lowest, algorithm)
    return trials.outcome()


def bisect_density(
    oracle: Oracle,
    algorithm: Callable[[float], Outcome],
    span: tuple[float, float],
    delta: float,
    smoothing: float,
    offset: float,
) -> Outcome:
    """SPROUT++'s search: try the geometric mean of `span`, plus `offset`, until its ends meet.

    If a budget refused an item the lower end rises, and otherwise the upper end falls. An end
    moves 1/`smoothing` of the way to the mean. The ends have met within a factor 1 + `delta`.
    """
    low, high = 1.0, span[1] / span[0]  # relative to the lower end, so that nothing underflows
    halvings = math.log2(max(math.log(high) / math.log1p(delta), 2))
    trials = _Trials(oracle, "density", math.ceil(smoothing * halvings))
    while True:
        middle = math.sqrt(low * high)
        if trials.run(span[0] * middle + offset, algorithm).refused:
            low += (middle - low) / smoothing
        else:
            high -= (high - middle) / smoothing
        if high <= (1 + delta) * low:
            return trials.outcome()


def grow_by_density(oracle: Oracle, singles: Singles) -> Outcome:
    """Always take the item that adds most for its cost. With no budget, this is Greedy."""
    costs = summed_costs(oracle, singles.items)
    weights = 1 / np.maximum(costs, _NEXT_TO_NOTHING) if costs.any() else None
    return grow(oracle, singles, 1, weights=weights)


def sample_then_grow(oracle: Oracle, probability: float, rng: np.random.Generator) -> Outcome:
    """Run Greedy on a sample that holds each item with `probability`."""
    items = oracle.problem.candidates
    return grow(oracle, oracle.singles(items[rng.random(len(items)) < probability]), 1)


def pick_at_random(oracle: Oracle, rng: np.random.Generator) -> Outcome:
    """Visit the items in a random order, and take each that is allowed."""
    path, waiting = Path(oracle), rng.permutation(oracle.problem.candidates)
    batch = 1
    while len(waiting):
        allowed = oracle.allows(path.solution, waiting[:batch]).nonzero()[0]
        if len(allowed):
            item = int(waiting[allowed[0]])
            path.add(item, oracle.gain(path.solution, item))
            oracle.show(lambda: [path.trace("Random")])
            waiting, batch = waiting[allowed[0] + 1 :], 1
        else:
            waiting, batch = waiting[batch:], 1 if oracle.one_by_one else batch * 2
        oracle.monitor.progress(1 - len(waiting) / len(oracle.problem.candidates))
    return Outcome([path.trace("Random")])
