"""The oracle through which every algorithm reaches a problem, so that each call is counted."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np

from submod_gui.core.arrays import BoolArray, FloatArray, IntArray, Items, indices
from submod_gui.core.checking import GainChecker, is_unproven
from submod_gui.core.constraints.base import ConstraintState
from submod_gui.core.functions import OracleError
from submod_gui.core.objectives.base import ObjectiveState
from submod_gui.core.problem import Problem
from submod_gui.core.result import Phase, Trace
from submod_gui.monitor import Monitor


@dataclass(slots=True)
class Solution:
    """The picks made on top of the pins. Its items never change."""

    items: tuple[int, ...]
    objective: ObjectiveState
    system: list[ConstraintState]
    budgets: list[ConstraintState]
    cleared: set[int] = field(default_factory=set)
    """The items that a user's own independence oracle has allowed beside it so far."""

    @property
    def value(self) -> float:
        """The objective's value for the pins and the picks."""
        return self.objective.value

    def plus(self, item: int, gain: float) -> "Solution":
        """A new solution, which also holds `item`. `gain` is what the oracle gave for it."""
        return Solution(
            (*self.items, item),
            self.objective.plus(item, gain),
            [state.plus(item) for state in self.system],
            [state.plus(item) for state in self.budgets],
        )

    def affords(self, items: IntArray) -> BoolArray:
        """The budget check, which is arithmetic and no oracle call."""
        fits = np.ones(len(items), dtype=np.bool_)
        for state in self.budgets:
            fits &= state.allows(items)
        return fits

    def wanted(self, items: IntArray) -> BoolArray | None:
        """Which of `items` help toward an unmet minimum; None when all are met."""
        masks = [mask for state in self.system if (mask := state.wanted(items)) is not None]
        return np.logical_or.reduce(masks) if masks else None

    @property
    def meets_minimums(self) -> bool:
        """Whether no minimum is still unmet."""
        return self.wanted(indices([])) is None


@dataclass(frozen=True)
class Singles:
    """The items that can be chosen alone with a positive gain, and those gains."""

    items: IntArray
    gains: FloatArray
    eligible: int
    """The size of the ground set, whatever the gains: the paper's n."""

    def without(self, items: Items) -> "Singles":
        kept = ~np.isin(self.items, items)
        return Singles(self.items[kept], self.gains[kept], self.eligible - len(items))


class Path:
    """A solution as it grows, recording its trace."""

    def __init__(self, oracle: "Oracle") -> None:
        self._oracle = oracle
        self.solution = oracle.empty
        self._values, self._calls = [self.solution.value], [oracle.calls]

    def add(self, item: int, gain: float) -> None:
        """Pick `item`, whose `gain` the oracle has given."""
        if item in self.solution.cleared:
            self._oracle.cleared.add(hash(frozenset(self._oracle.members(self.solution)) | {item}))
        self.solution = self.solution.plus(item, gain)
        self._values.append(self.solution.value)
        self._calls.append(self._oracle.calls)

    def trace(self, label: str) -> Trace:
        """The growth so far, under the name `label`."""
        return Trace(label, self.solution.items, tuple(self._values), tuple(self._calls))


class Oracle:
    """Answers and counts one run's questions about a problem, and checks for a stop at each.

    Parameters
    ----------
    problem : Problem
        The problem that is asked about.
    monitor : Monitor
        A question raises `Stopped` once this has been stopped.
    on_traces : callable, optional
        Called with the solutions so far, and whether the best of them is a finished list.
    """

    def __init__(
        self,
        problem: Problem,
        monitor: Monitor,
        on_traces: Callable[[Sequence[Trace], bool], None] | None = None,
    ) -> None:
        self.problem, self.monitor = problem, monitor
        self.value_calls = self.independence_calls = 0
        self.moves = 0
        """Changes to a list that were weighed in closed form. They are not oracle calls."""
        self._phases: dict[str, Phase] = {}
        self._phase: str | None = None
        self.batch = problem.objective.batch
        self._asks_function = not all(c.vectorised for c in problem.system)
        self.one_by_one = self.batch == 1 or self._asks_function
        self.lazy = True
        """Whether a gain that was seen on a shorter list may stand in for the present one."""
        self.pinned = problem.pinned
        self.cleared: set[int] = set()
        """The hashes of the lists that a user's independence oracle allowed as they grew."""
        self._checker = GainChecker(problem.objective) if is_unproven(problem.objective) else None
        self._on_traces = on_traces
        self._shown_at = time.monotonic()
        self.empty = self._solution((), problem.base)

    @property
    def calls(self) -> int:
        """The value and independence calls so far."""
        return self.value_calls + self.independence_calls

    @property
    def phases(self) -> tuple[Phase, ...]:
        """The counts so far by phase, or nothing if the algorithm has named no phase."""
        self._close_phase()
        return tuple(self._phases.values())

    def begin_phase(self, name: str) -> None:
        """Count all further work under `name`, which may have been used before."""
        self._close_phase()
        self._phase = name

    def _close_phase(self) -> None:
        """Give the present phase whatever the other phases do not account for."""
        if self._phase is not None:
            others = [phase for phase in self._phases.values() if phase.name != self._phase]
            self._phases[self._phase] = Phase(
                self._phase,
                self.value_calls - sum(phase.value_calls for phase in others),
                self.independence_calls - sum(phase.independence_calls for phase in others),
                self.moves - sum(phase.moves for phase in others),
            )

    def members(self, solution: Solution) -> tuple[int, ...]:
        """All of a solution's items, the pins first."""
        return self.pinned + solution.items

    @contextmanager
    def pinning(self, item: int, gain: float) -> Iterator[None]:
        """Treat `item`, which adds `gain` to the pins, as one more of them."""
        before = self.pinned, self.empty
        self.pinned = (*self.pinned, item)
        self.empty = replace(self.empty.plus(item, gain), items=())
        try:
            yield
        finally:
            self.pinned, self.empty = before

    def gains(self, solution: Solution, items: Items) -> FloatArray:
        """What each of `items` would add to `solution`, which holds none of them."""
        items = indices(items)
        if len(items) > self.batch:
            starts = range(0, len(items), self.batch)
            return np.concatenate([self.gains(solution, items[s : s + self.batch]) for s in starts])
        self.monitor.check()
        if not len(items):
            return np.zeros(0)
        self.value_calls += len(items)
        gains = np.ascontiguousarray(solution.objective.gains(items), dtype=np.float64)
        if gains.shape != items.shape or np.count_nonzero(np.isfinite(gains)) < len(gains):
            raise OracleError("The objective must give one finite gain for each item asked about.")
        if self._checker:
            self._checker.see(self.members(solution), solution.value, items, gains)
        return gains

    def gain(self, solution: Solution, item: int) -> float:
        """What `item` would add to `solution`, for one value call."""
        return float(self.gains(solution, indices([item]))[0])

    def allows(self, solution: Solution, items: Items, *, budgets: bool = True) -> BoolArray:
        """Whether each of `items` could join `solution` and keep every upper limit."""
        items = indices(items)
        if self.one_by_one and len(items) > 1:
            answers = [self.allows(solution, item, budgets=budgets) for item in items[:, None]]
            return np.concatenate(answers)
        self.monitor.check()
        self.independence_calls += len(items)
        states = solution.system + solution.budgets if budgets else solution.system
        if not states or not len(items):
            return np.ones(len(items), dtype=np.bool_)
        allowed = states[0].allows(items)
        for state in states[1:]:
            allowed = allowed & state.allows(items)
        if self._asks_function and allowed[0]:
            solution.cleared.add(items.item())
        return allowed

    def singles(self, items: IntArray | None = None) -> Singles:
        """Check each of `items`, by default all candidates, and get its gain on the pins alone."""
        items = self.problem.candidates if items is None else items
        items = items[self.allows(self.empty, items)]
        gains = self.gains(self.empty, items)
        return Singles(items[gains > 0], gains[gains > 0], len(items))

    def solution(self, items: Items) -> Solution:
        """The solution of an allowed set, for one value call."""
        self.monitor.check()
        self.value_calls += 1
        picks = tuple(indices(items).tolist())
        state = self.problem.objective.start(indices(self.pinned + picks))
        return self._solution(picks, state)

    def removal_gain(self, items: IntArray, item: int, value: float) -> float:
        """The change in value from dropping `item` from the picks `items`, worth `value`."""
        self.monitor.check()
        self.value_calls += 1
        everything = np.concatenate((indices(self.pinned), items))
        return self.problem.objective.removal_gain(everything, item, value)

    def show(self, traces: Callable[[], Sequence[Trace]]) -> None:
        """Offer the traces so far for live display, a few times a second at most."""
        if self._on_traces and time.monotonic() - self._shown_at > 0.1:
            self._on_traces(traces(), False)
            self._shown_at = time.monotonic()

    def announce(self, traces: Sequence[Trace]) -> None:
        """Report that the best of `traces` is a whole list, better than any before."""
        if self._on_traces:
            self._on_traces(traces, True)
        self._shown_at = float("inf")  # half-grown solutions are of no interest after this

    def _solution(self, picks: tuple[int, ...], state: ObjectiveState) -> Solution:
        everything = indices(self.pinned + picks)
        system = [constraint.start(everything) for constraint in self.problem.system]
        return Solution(picks, state, system, [b.start(everything) for b in self.problem.budgets])
