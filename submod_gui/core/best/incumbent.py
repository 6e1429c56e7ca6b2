"""The best lists so far. Whatever a step finds is checked here before it counts."""

import math
from dataclasses import replace

import numpy as np

from submod_gui.core.arrays import IntArray, Items, comparable, indices
from submod_gui.core.best.quadratic import LONG_LIST
from submod_gui.core.best.work_counter import WorkCounter
from submod_gui.core.engine import Outcome, grow
from submod_gui.core.objectives.base import Objective
from submod_gui.core.oracle import Oracle, Path
from submod_gui.core.result import Trace

# A list that is better by less than these shares of the value is no better.
_NOISE_PER_ITEM = 2.0**-52  # for an objective in double precision
_MOST_NOISE = 1e-10
_SHORT = 100  # picks, up to which the general engine puts a list in order quickly enough


class Incumbent:
    """The best feasible list so far, with the lists that it replaced."""

    def __init__(self, oracle: Oracle, work: WorkCounter) -> None:
        self._oracle, self._work = oracle, work
        self.user_monitor = oracle.monitor.silenced()
        """Stops when the user asks, but not at the deadline."""
        self.traces: list[Trace] = []
        """Each list that was better than all before it."""
        self.ratio = math.inf
        """The optimum is at most this many times `value`, by one of the paper's theorems."""
        self.optimal = False

    @property
    def value(self) -> float:
        return self.traces[-1].value if self.traces else -math.inf

    @property
    def picks(self) -> IntArray:
        return indices(self.traces[-1].items)

    @property
    def to_beat(self) -> float:
        """What a list must exceed to be better by more than rounding."""
        if not self.traces:
            return -math.inf
        noise = _NOISE_PER_ITEM * (4 + len(self.traces[-1].items))
        if self._oracle.problem.objective.precision > Objective.precision:
            noise = _MOST_NOISE
        return self.value + noise * abs(self.value)

    def start_from(self, outcome: Outcome, label: str) -> None:
        """Keep what one of the paper's algorithms grew, if it is better and meets the minimums."""
        best, oracle = outcome.best, self._oracle
        if best.value > self.to_beat and (
            not oracle.problem.has_minimums or oracle.solution(best.items).meets_minimums
        ):
            self._keep(replace(best, label=label))

    def offer(self, picks: Items, label: str) -> float | None:
        """Keep `picks` if they are better. Gives their value, or None if they break a limit."""
        oracle = self._oracle
        running, oracle.monitor = (
            oracle.monitor,
            self.user_monitor,
        )  # what the deadline cut short counts
        try:
            if not self._keeps_limits(indices(picks)):
                return None
            value, calls = oracle.solution(picks).value, oracle.value_calls
            if value > self.to_beat and len(picks) > _SHORT and (form := self._work.quadratic):
                self._keep(form.trace(oracle, indices(picks), label))
            elif value > self.to_beat:
                self._keep(self._in_greedy_order(indices(picks), label))
                self._work.picks(len(picks))
            self._work.gains(len(picks) + oracle.value_calls - calls, len(picks))
            return value
        finally:
            oracle.monitor = running

    def _keeps_limits(self, picks: IntArray) -> bool:
        oracle = self._oracle
        states = [*oracle.empty.system, *oracle.empty.budgets]
        if len(picks) > LONG_LIST and all(limit.vectorised for limit in oracle.problem.system):
            oracle.independence_calls += 1
            self._work.arrays(20 * len(states), 100 * len(states) * len(picks))
            return oracle.problem.is_feasible((*oracle.pinned, *picks.tolist()))
        self._work.arrays(5 * len(states) * len(picks), 0)
        for item in picks[:, None]:
            oracle.monitor.check()
            oracle.independence_calls += 1
            if not all(state.allows(item)[0] for state in states):
                return False
            states = [state.plus(item.item()) for state in states]
        return all(state.wanted(picks[:0]) is None for state in states)

    def _keep(self, trace: Trace) -> None:
        # The winner of an outcome is the first of the traces that agree to 11 digits.
        while self.traces and np.diff(comparable(np.array([self.value, trace.value]))) <= 0:
            self.traces.pop()
        self.traces.append(trace)
        self._oracle.announce(self.traces)

    def _in_greedy_order(self, picks: IntArray, label: str) -> Trace:
        """A list's trace with its largest gains first, as if Greedy had picked it."""
        oracle = self._oracle
        grown = grow(oracle, oracle.singles(np.sort(picks)), 1).traces[0]
        if len(grown.items) == len(picks):
            return replace(grown, label=label)
        path = Path(oracle)  # Greedy leaves out what gains nothing, but a minimum may need it
        for item in (*grown.items, *np.setdiff1d(picks, grown.items).tolist()):
            path.add(item, oracle.gain(path.solution, item))
        return path.trace(label)
