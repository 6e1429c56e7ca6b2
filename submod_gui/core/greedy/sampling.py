"""Greedy with a random step: the best of a random few, or a random one of the best few."""

import math

import numpy as np

from submod_gui.core.arrays import IntArray, comparable, highest
from submod_gui.core.engine import Outcome
from submod_gui.core.greedy.strategies import pick_at_random
from submod_gui.core.oracle import Oracle, Path

_FIRST_BATCH = 4  # gains asked for beyond those that must be; it doubles, as the engine's does


class _Ranker(Path):
    """A solution that finds the best among any items, lazily, from the gains that it last saw."""

    def __init__(self, oracle: Oracle) -> None:
        super().__init__(oracle)
        size = oracle.problem.objective.size
        self._exact, self._seen = np.zeros(size), np.full(size, math.inf)
        self._stale = np.ones(size, dtype=np.bool_)

    def best(self, items: IntArray, count: int) -> IntArray:
        """The `count` allowed `items` that add most, best first, without any that add nothing."""
        oracle, extra = self._oracle, _FIRST_BATCH
        self._ask(items[self._seen[items] == math.inf])
        while True:
            items = items[self._seen[items] > 0]
            top = self._highest(items, count)
            if not len(stale := top[self._stale[top]]):
                return top
            if oracle.one_by_one:
                self._ask(stale[:1])
            else:
                self._ask(self._highest(items[self._stale[items]], len(stale) + extra))
                extra *= 2

    def take(self, item: int, label: str) -> None:
        self.add(item, self._exact.item(item))
        self._stale.fill(True)
        if not self._oracle.lazy:
            self._seen.fill(math.inf)
        self._oracle.show(lambda: [self.trace(label)])

    def _highest(self, items: IntArray, count: int) -> IntArray:
        top = items[highest(self._seen[items], count)]
        return top[np.argsort(-self._seen[top], kind="stable")]

    def _ask(self, items: IntArray) -> None:
        self._seen[items], self._stale[items] = 0.0, False
        items = items[self._oracle.allows(self.solution, items)]
        self._exact[items] = gains = self._oracle.gains(self.solution, items)
        self._seen[items] = comparable(gains)


def _rounds(oracle: Oracle, rng: np.random.Generator) -> int:
    """The number of rounds r: the size limit, or without one the length of a random full list."""
    problem = oracle.problem
    if problem.unconstrained or any(one.longest < math.inf for one in problem.system):
        return problem.longest
    return len(pick_at_random(oracle, rng).best.items)


def best_of_a_few(oracle: Oracle, epsilon: float, rng: np.random.Generator) -> Outcome:
    """StochasticGreedy: r times, the best of ⌈(n/r) ln(1/ε)⌉ items drawn from those left."""
    path, left, rounds = _Ranker(oracle), oracle.problem.eligible, _rounds(oracle, rng)
    few = math.ceil(len(left) / max(rounds, 1) * -math.log(epsilon))
    for done in range(rounds):
        oracle.monitor.progress(done / rounds)
        drawn = np.sort(rng.choice(left, min(few, len(left)), replace=False))
        for item in path.best(drawn, 1).tolist():
            path.take(item, "Solution")
            left = left[left != item]
    return Outcome([path.trace("Solution")])


def one_of_the_best(oracle: Oracle, rng: np.random.Generator) -> Outcome:
    """RandomGreedy: r times, one of the r best. If fewer add anything, it may take none."""
    path, left, rounds = _Ranker(oracle), oracle.problem.eligible, _rounds(oracle, rng)
    for done in range(rounds):
        oracle.monitor.progress(done / rounds)
        top = path.best(left, rounds)
        if (place := int(rng.integers(rounds))) < len(top):
            path.take(top.item(place), "Solution")
            left = left[left != top[place]]
    return Outcome([path.trace("Solution")])
