"""The one limit on how long a list may be."""

import numpy as np

from submod_gui.core import Problem
from submod_gui.core.arrays import indices
from submod_gui.data import counted
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor

LONGEST_LIST = 5_000
"""Past this, rules that were left too loose would start many minutes of work."""


class TooLong(InputError):
    def __init__(self, noun: tuple[str, str], everything: int | None = None) -> None:
        outcome = f"With these rules, the list would be more than {counted(LONGEST_LIST, *noun)}"
        if everything:
            outcome = f"With no limit, the list would be all {counted(everything, *noun)}"
        super().__init__(
            f"{outcome}. A list holds at most {LONGEST_LIST:,}. Set a list size or a budget."
        )


def runs_long(problem: Problem, monitor: Monitor) -> bool:
    """Whether a list that takes all it may, in a seeded random order, passes the limit."""
    room = LONGEST_LIST - len(problem.pinned)
    if problem.longest <= room:
        return False
    states = [one.start(indices(problem.pinned)) for one in (*problem.system, *problem.budgets)]
    waiting = np.random.default_rng(0).permutation(problem.eligible)
    for _ in range(room + 1):
        monitor.check()
        if not all(state.allows(waiting[:1]).all() for state in states):
            for state in states:
                waiting = waiting[state.allows(waiting)]
        if not len(waiting):
            return False
        states, waiting = [state.plus(int(waiting[0])) for state in states], waiting[1:]
    return True
