"""The steps of the search. Each improves the list or the bound, one turn of work at a time."""

import math
import time
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from submod_gui.core.arrays import IntArray
from submod_gui.core.best.bounds import Bounder
from submod_gui.core.best.branch_and_bound import branch_and_bound
from submod_gui.core.best.incumbent import Incumbent
from submod_gui.core.best.lagrangian import LagrangianBound
from submod_gui.core.best.local.annealing import Annealer
from submod_gui.core.best.local.candidate_pool import pool_around
from submod_gui.core.best.local.tabu_search import TabuSearch
from submod_gui.core.best.semidefinite import SemidefiniteBound
from submod_gui.core.best.spin_model import SpinModel, suits_spin_model
from submod_gui.core.best.starts import Start
from submod_gui.core.best.work_counter import WorkCounter
from submod_gui.core.oracle import Oracle
from submod_gui.monitor import Stopped
from submod_gui.slow_imports import preload

_PAYS = 0.1  # the share of the gap that a turn must promise to close
_DEMOTION = 4  # a turn that does not pay divides its step's share of the work by this
_LEAST_WORK = 0.005  # that a turn counts as, so that a step with nothing to do cannot take them all
_FIRST_CUTTING_TURNS = 4  # charged as one: duals from too few planes mislead every other step
_FIRST_CORE, _WIDEST_CORE = 60, 4000  # items that the integer programme decides on
_FIRST_NODES, _MOST_NODES = 40, 10**9
_KICKS_PER_TURN = 4  # fruitless kicks that end a tabu search, for each search so far
_LONGEST_TABU = 6  # in turns: a stop loses the search under way, and pools need renewing
_ANNEALED_FROM = 100  # picks: a shorter list is within the reach of the tabu search
_FIRST_SWEEPS, _FIRST_TURNS = 300, 2  # the first annealing run has at least so many of each
_FEWEST_SWEEPS = 15  # a shorter run is no better than Greedy
_LENGTHENING = 6  # of each run over the one before
_SWEEPS_PER_NODE = 40  # in the longest run; after that, restarts do more than slower cooling
_FINISHING = 40  # sweeps' time that is kept back from the deadline, to repair and check a list
_BOUND_TIME = 0.3  # the most of the time left that the semidefinite bound may take
_LARGE_GRAPH = 2000  # nodes, from which annealing does far more than the other steps
_DEFERRED = 10.0  # seconds of annealing after which those get a turn on such a graph
_PLANES_UP_TO = 20_000  # nodes, up to which cutting planes under limits are not put off
_EXHAUSTIBLE = 40  # items, past which no search ends in a person's patience


@dataclass
class SearchState:
    """What the steps of one search share."""

    oracle: Oracle
    incumbent: Incumbent
    bounder: Bounder
    work: WorkCounter
    rng: np.random.Generator
    turn: float
    """The work that a step should do at a time."""
    lead: IntArray | None = None
    """The programme's last list, which is a good start for a tabu search even if not the best."""

    deadline: float = math.inf
    """When a timed search ends, by `time.monotonic`."""
    slowness: float = 1.0
    """The real seconds that a second of counted work took in the last annealing run."""
    extended: bool = False
    """Whether the fixed work is done, and a timed search is going on past it."""

    @cached_property
    def spin_model(self) -> SpinModel:
        """For a sparse cut only."""
        assert self.work.quadratic is not None
        return SpinModel(self.work.quadratic, self.bounder.relaxation, self.oracle.monitor)

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    @property
    def gap(self) -> float:
        return self.bounder.bound - self.incumbent.value


class SearchStep(ABC):
    """A method that takes turns. One that stops closing the gap gets less of the work."""

    phase: str
    """The name under which its work is reported."""
    least_share: float
    """Its share of the work when it has long stopped paying, beside 1 for a step that pays."""

    def __init__(self, shared: SearchState) -> None:
        self._shared, self._share, self._promise = shared, 1.0, 0.0
        self.due = 0.0
        """Its work so far, each turn's over its share then. The step with the least goes next."""

    @property
    def pays(self) -> bool:
        """Whether another turn is expected to close a worthwhile share of the gap."""
        return self._promise > _PAYS * self._shared.gap

    def take_turn(self) -> None:
        shared = self._shared
        spent, gap = shared.work.spent, shared.gap
        shared.oracle.begin_phase(self.phase)
        promise = self._run()
        self._promise = gap - shared.gap if promise is None else promise
        self._share = 1.0 if self.pays else max(self._share / _DEMOTION, self.least_share)
        self.due += max(shared.work.spent - spent, _LEAST_WORK) / self._share

    @abstractmethod
    def _run(self) -> float | None:
        """Do a turn's work. Return what the next may close of the gap; None for as much again."""


class _CuttingPlanes(SearchStep):
    """Tightens the relaxation, whose duals also choose the other steps' candidates."""

    phase = "Upper bound"
    least_share = 1 / 16

    def _run(self) -> float | None:
        shared, incumbent, work = self._shared, self._shared.incumbent, self._shared.work
        if shared.oracle.problem.objective.estimated:  # they only guide the other steps
            shared.bounder.tighten(incumbent.picks, incumbent.value, 0)
            self.due = math.inf
            return 0.0
        until, turns = work.spent + shared.turn, 1 if self.due else _FIRST_CUTTING_TURNS
        bounds = shared.bounder.tighten(incumbent.picks, incumbent.value, turns * shared.turn)
        if not self.due:
            work.spent = min(work.spent, until)
        # The first rounds gain most, so the last two tell what more would do.
        return bounds[-3:][0] - bounds[-1]


class _IntegerProgramme(SearchStep):
    """An integer programme over a core of items, which widens each time it is solved."""

    phase = "Integer programme"
    least_share = 1 / 32

    def __init__(self, shared: SearchState) -> None:
        super().__init__(shared)
        self._core, self._nodes = _FIRST_CORE, _FIRST_NODES

    def _run(self) -> float | None:
        shared, incumbent = self._shared, self._shared.incumbent
        relaxation = shared.bounder.relaxation
        found = relaxation.solve_integer(self._core, self._nodes, incumbent.picks)
        is_solved = found.finished and self._core >= len(relaxation.items)
        if found.finished:
            self._core = min(2 * self._core, _WIDEST_CORE)
        else:
            self._nodes = min(2 * self._nodes, _MOST_NODES)
        if (
            found.picks is None
            or (value := incumbent.offer(found.picks, "Integer programme")) is None
        ):
            return None
        shared.lead = found.picks
        # It is the right tool where the gap comes from rounding, not from a loose relaxation.
        return shared.gap if found.worth - value < shared.gap / 2 and not is_solved else None


class _ProvenAlgorithm(SearchStep):
    """Runs the paper's algorithm once, unless it is slow and the bound already proves more."""

    least_share = 1.0

    def __init__(self, shared: SearchState, start: Start, greedy_cost: float) -> None:
        super().__init__(shared)
        self._start, self._cost = start, start.lists * greedy_cost
        self.phase = start.label

    def _run(self) -> float | None:
        shared, incumbent, start = self._shared, self._shared.incumbent, self._start
        problem = shared.oracle.problem
        ratio = start.ratio if problem.objective.non_negative and not problem.has_minimums else None
        if self._cost < shared.turn or (ratio and shared.bounder.bound > ratio * incumbent.value):
            incumbent.start_from(start.run(), start.label)
            incumbent.ratio = ratio or math.inf
            shared.work.spent += min(self._cost, shared.turn)
        self.due = math.inf
        return 0.0


class _LocalSearch(SearchStep):
    """Runs the tabu search on a fresh pool of candidates at each turn."""

    phase = "Tabu search"
    least_share = 1 / 2

    def __init__(self, shared: SearchState) -> None:
        super().__init__(shared)
        self._taken = 0

    def _run(self) -> float | None:
        shared, start = self._shared, self._shared.incumbent.picks
        self._taken += 1
        if shared.lead is not None and self._taken % 3 == 0:
            start, shared.lead = shared.lead, None
        pool = pool_around(shared.oracle, shared.bounder.relaxation, start, shared.work, shared.rng)
        tabu = TabuSearch(shared.oracle, start, pool, shared.work, shared.rng)
        turns = min(1 + self._taken // 3, _LONGEST_TABU)
        found = tabu.run(turns * shared.turn, self._taken * _KICKS_PER_TURN)
        if found is not None:
            shared.incumbent.offer(found, "Local search")
        return shared.gap if tabu.was_climbing else None


class _Lagrangian(SearchStep):
    """Adds a cutting plane from the Lagrangian bound."""

    phase = "Upper bound"
    least_share = 1 / 16

    def __init__(self, shared: SearchState) -> None:
        super().__init__(shared)
        self._levels = LagrangianBound(shared.oracle, shared.bounder.relaxation, shared.work)
        if self._levels.linear_bound_cost > 2 * shared.turn:  # then it waits for a longer search
            self.due = self._levels.linear_bound_cost

    def _run(self) -> float | None:
        shared, incumbent = self._shared, self._shared.incumbent
        seconds = max(shared.turn, self._levels.linear_bound_cost)
        if linear_bound := self._levels.linear_bound(incumbent.picks, incumbent.value, seconds):
            shared.bounder.add(linear_bound)
        return None


class _Annealing(SearchStep):
    """Ever longer annealing runs. The last is fitted to the time that is left."""

    phase = "Annealing"
    least_share = 1.0

    def __init__(self, shared: SearchState) -> None:
        super().__init__(shared)
        self._length = 0.0

    @cached_property
    def _annealer(self) -> Annealer:
        shared = self._shared
        preload("scipy.sparse.csgraph", shared.oracle.monitor)
        # A run times itself, and must be allowed to finish its list at the deadline.
        monitor = shared.incumbent.user_monitor
        return Annealer(shared.oracle, shared.spin_model, shared.work, shared.rng, monitor)

    def _run(self) -> float | None:
        shared, work, sweep = self._shared, self._shared.work, self._annealer.sweep_cost
        first = max(_FIRST_SWEEPS * sweep, _FIRST_TURNS * shared.turn)
        longest = max(_SWEEPS_PER_NODE * len(shared.spin_model.items) * sweep, first)
        length = self._length = min(_LENGTHENING * self._length, longest) or first
        seconds = shared.seconds_left - _FINISHING * sweep * shared.slowness
        if seconds < _FEWEST_SWEEPS * sweep * shared.slowness:
            raise Stopped  # no other step could finish in so little time either
        # Where no longer run could follow this one, one slow run does better than two.
        following = _LENGTHENING if shared.extended else 2
        if (1 + following) * length * shared.slowness > seconds:
            length = longest
        spent, started = work.spent, time.monotonic()

        def progress() -> float:
            elapsed = time.monotonic() - started
            return max((work.spent - spent) / length, elapsed / seconds)

        sweeps = min(length, seconds / shared.slowness) / sweep
        if (found := self._annealer.run(progress, sweeps)) is not None:
            shared.incumbent.offer(found, "Annealing")
        shared.slowness = (time.monotonic() - started) / (work.spent - spent)
        return 0.0


class _Semidefinite(SearchStep):
    """Runs once, after annealing has found multipliers for the limits, if there is time."""

    phase = "Upper bound"
    least_share = 1.0

    def _run(self) -> float | None:
        shared, self.due = self._shared, math.inf
        bound = SemidefiniteBound(shared.spin_model, shared.work)
        if bound.cost * shared.slowness < _BOUND_TIME * shared.seconds_left:
            shared.bounder.cap(bound.bound(shared.oracle.monitor))
        return 0.0


class _Exhaustive(SearchStep):
    """Runs branch and bound, a turn's worth of lists at a time."""

    phase = "Exhaustive search"
    least_share = 1.0

    def __init__(self, shared: SearchState) -> None:
        super().__init__(shared)
        self._lists = branch_and_bound(shared.oracle, shared.incumbent)

    def _run(self) -> float | None:
        work = self._shared.work
        until = work.spent + self._shared.turn
        for _ in self._lists:
            work.picks(1)
            if work.spent > until:
                break
        return None


def steps_for(shared: SearchState, start: Start, greedy_cost: float) -> list[SearchStep]:
    """The steps that suit a problem, in the order of their first turns."""
    paper = _ProvenAlgorithm(shared, start, greedy_cost)
    planes, programme, tabu = (
        _CuttingPlanes(shared),
        _IntegerProgramme(shared),
        _LocalSearch(shared),
    )
    steps = [planes, programme, paper, tabu]
    picks, problem = len(shared.incumbent.picks), shared.oracle.problem
    if (picks >= _ANNEALED_FROM or problem.has_minimums) and suits_spin_model(problem, shared.work):
        steps[:0] = [_Annealing(shared), _Semidefinite(shared)]
        if len(problem.eligible) >= _LARGE_GRAPH and picks >= _ANNEALED_FROM:
            programme.due = tabu.due = _DEFERRED
            if problem.unconstrained or len(problem.eligible) > _PLANES_UP_TO:
                planes.due = _DEFERRED
    if LagrangianBound.suit(shared.work.terms) and not shared.oracle.problem.objective.estimated:
        steps.append(_Lagrangian(shared))
    if len(shared.oracle.problem.eligible) <= _EXHAUSTIBLE:
        steps.append(_Exhaustive(shared))
    return steps
