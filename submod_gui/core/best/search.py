"""`best`: an anytime search that starts from the paper's algorithms and proves its own gap."""

import math
import time
from contextlib import suppress
from functools import cached_property

import numpy as np

from submod_gui.core.best.bounds import Bounder, reconciled
from submod_gui.core.best.branch_and_bound import branch_and_bound
from submod_gui.core.best.feasibility import NoListFound, feasible_picks, find_conflict
from submod_gui.core.best.incumbent import Incumbent
from submod_gui.core.best.quadratic import SparseQuadratic, may_be_long
from submod_gui.core.best.starts import Start, fill, proven_start, shortlist
from submod_gui.core.best.work_counter import WorkCounter
from submod_gui.core.engine import Outcome, grow, summed_costs
from submod_gui.core.greedy.strategies import grow_by_density
from submod_gui.core.oracle import Oracle, Singles
from submod_gui.monitor import Stopped
from submod_gui.slow_imports import preload

_FIXED_SECONDS, _FIXED_GREEDYS = 0.3, 2  # fixed work: a moment, and more as Greedy takes longer
_QUEUE_SPEEDUP = 10  # of Greedy on a sparse quadratic, over the general engine
_FREE = 1e-30  # the cost of a free item, which then ranks first by density
_TURNS = 4  # in the fixed work, so that every step has one
_EXHAUSTED_UP_TO = 16  # so few items are always searched to the end
_FIRST_LIST_NODES, _FIRST_LIST_SECONDS = 2000, 1.0  # the least that meeting minimums is given


def search_best(oracle: Oracle, seconds: float | None, seed: int) -> tuple[Outcome, float | None]:
    """The best list found, and the ratio to the optimum that is proven for it."""
    search, user = _Search(oracle, seconds, seed), oracle.monitor
    incumbent = search.incumbent
    try:
        search.run()
    except Stopped:
        if not incumbent.traces:
            user.check()
            raise NoListFound from None
    outcome, ratio = Outcome(incumbent.traces), incumbent.ratio
    outcome.upper_bound = reconciled(search.bound, incumbent.value, oracle.problem.objective)
    if outcome.upper_bound is not None and incumbent.value > 0:
        ratio = min(ratio, outcome.upper_bound / incumbent.value)
    return outcome, ratio if ratio < math.inf else None


class _Search:
    def __init__(self, oracle: Oracle, seconds: float | None, seed: int) -> None:
        self._oracle, self._problem, self._seed = oracle, oracle.problem, seed
        self._seconds, self._started = seconds, time.monotonic()
        self._whole = oracle.monitor
        self._work = WorkCounter(oracle.problem)
        self._bounder: Bounder | None = None
        self.incumbent = Incumbent(oracle, self._work)

    @property
    def bound(self) -> float:
        if self.incumbent.optimal:
            return self.incumbent.value
        return self._bounder.bound if self._bounder else math.inf

    @cached_property
    def _long_form(self) -> SparseQuadratic | None:
        """The objective, where lists may be too long for the general engine and it is sparse."""
        quick = may_be_long(self._problem) and not self._oracle.one_by_one
        return self._work.quadratic if quick else None

    def run(self) -> None:
        oracle, problem, incumbent = self._oracle, self._problem, self.incumbent
        oracle.monitor = self._whole.part(0, 0.05 if self._seconds else 0.2)
        oracle.begin_phase("Greedy")
        long = self._long_form
        singles = oracle.singles()
        greedy = Outcome([long.greedy(oracle)]) if long else grow(oracle, singles, 1)
        incumbent.start_from(greedy, "Greedy")
        self._work.picks(len(greedy.best.items))
        self._work.gains(oracle.value_calls, len(greedy.best.items) // 2)
        greedy_cost = self._work.spent
        if len(problem.eligible) <= _EXHAUSTED_UP_TO:
            self._exhaust(singles)
            return
        if not incumbent.traces:
            self._meet_minimums(singles)
        if self._seconds is not None:  # the first list is made however short the time
            self._whole = self._whole.until(self._started + self._seconds)
        oracle.monitor = self._whole.silenced()
        has_all = problem.monotone and len(incumbent.picks) == len(problem.eligible)
        if has_all or problem.longest == 0:
            incumbent.optimal = True
            return
        self._report(0.2)
        if problem.budgets:
            oracle.begin_phase("Density greedy")
            if long:
                costs = np.maximum(summed_costs(oracle, long.items), _FREE)
                dense = Outcome([long.greedy(oracle, 1 / costs)])
            else:
                dense = grow_by_density(oracle, singles)
            incumbent.start_from(dense, "Density greedy")
        self._improve(proven_start(oracle, singles, greedy), greedy_cost)

    def _exhaust(self, singles: Singles) -> None:
        if not self.incumbent.traces and all(limit.vectorised for limit in self._problem.system):
            with suppress(NoListFound):  # with no list to beat, nothing would be pruned
                self._meet_minimums(singles)
        self._oracle.begin_phase("Exhaustive search")
        for _ in branch_and_bound(self._oracle, self.incumbent):
            pass
        if not self.incumbent.traces:
            raise find_conflict(self._problem, self._whole)

    def _meet_minimums(self, singles: Singles) -> None:
        oracle, eligible = self._oracle, self._problem.eligible
        oracle.begin_phase("Meeting minimums")
        solution = fill(oracle, oracle.empty, shortlist(oracle, singles))
        if solution is None:
            monitor, nodes = self._whole, _FIRST_LIST_NODES
            if self._seconds is not None:
                deadline = time.monotonic() + max(self._seconds, _FIRST_LIST_SECONDS)
                monitor, nodes = monitor.until(deadline), 10**9
            picks = feasible_picks(self._problem, monitor, nodes)
            if picks is None:
                raise find_conflict(self._problem, self._whole)
            solution = oracle.solution(picks)
        if not self._long_form:  # the later steps lengthen such a list far more quickly
            solution = fill(oracle, solution, np.setdiff1d(eligible, solution.items)) or solution
        if self.incumbent.offer(solution.items, "Minimums first") is None:
            raise NoListFound

    def _improve(self, start: Start, greedy_cost: float) -> None:
        """The steps take turns, and one that does not pay waits longer for its next.

        With fixed work it gets no other. A timed search does the same work first, and goes on.
        """
        preload("submod_gui.core.best.steps", self._whole)  # it needs SciPy
        from submod_gui.core.best.steps import SearchState, steps_for

        incumbent, work = self.incumbent, self._work
        first_cost = greedy_cost / _QUEUE_SPEEDUP if self._long_form else greedy_cost
        fixed, work.spent = _FIXED_SECONDS + _FIXED_GREEDYS * first_cost, 0.0
        self._oracle.begin_phase("Upper bound")
        self._bounder = bounder = Bounder(self._oracle, work)
        rng = np.random.default_rng(self._seed)
        shared = SearchState(self._oracle, incumbent, bounder, work, rng, fixed / _TURNS)
        if self._seconds is not None:
            shared.deadline = self._started + self._seconds
        steps = steps_for(shared, start, greedy_cost)
        while not (incumbent.optimal or bounder.closed_by(incumbent.value)):
            paying = [s for s in steps if not s.due or (s.pays and work.spent < fixed)]
            shared.extended = shared.extended or not paying
            if shared.extended and self._seconds is None:
                return
            step = min(steps if shared.extended else paying, key=lambda step: step.due)
            self._report(0.2 + 0.8 * work.spent / fixed)
            step.take_turn()

    def _report(self, fraction: float) -> None:
        if self._seconds:
            fraction = (time.monotonic() - self._started) / self._seconds
        self._whole.progress(fraction, "Improving the list")
