"""Trying every list that could be better, by branch and bound."""

from collections.abc import Iterator

import numpy as np

from submod_gui.core.arrays import IntArray
from submod_gui.core.best.incumbent import Incumbent
from submod_gui.core.oracle import Oracle, Solution


def branch_and_bound(oracle: Oracle, incumbent: Incumbent) -> Iterator[None]:
    """Offer the best list of all to `incumbent`. Pauses at each list, so that it can take turns."""

    def branch(solution: Solution, items: IntArray, room: int) -> Iterator[None]:
        if solution.value > incumbent.to_beat and solution.meets_minimums:
            incumbent.offer(solution.items, "Exhaustive search")
        yield
        items = items[oracle.allows(solution, items)]
        gains = oracle.gains(solution, items)
        order = np.argsort(-gains, kind="stable")
        items, gains = items[order], gains[order]
        for place, (item, gain) in enumerate(zip(items.tolist(), gains.tolist(), strict=True)):
            most = gain + np.maximum(gains[place + 1 : place + room], 0).sum()
            if solution.value + most <= incumbent.to_beat:
                return
            yield from branch(solution.plus(item, gain), items[place + 1 :], room - 1)

    yield from branch(oracle.empty, oracle.problem.eligible, oracle.problem.longest)
    incumbent.optimal = True
