"""Upper bounds on the optimum, by Kelley's cutting-plane method on the linear relaxation."""

import math
from collections.abc import Iterable

import numpy as np

from submod_gui.core.arrays import FloatArray, IntArray, Items, indices
from submod_gui.core.best.work_counter import WorkCounter
from submod_gui.core.constraints import TOLERANCE
from submod_gui.core.objectives.base import LinearBound, Objective
from submod_gui.core.oracle import Oracle
from submod_gui.core.problem import Problem
from submod_gui.monitor import Monitor

CLOSED = 1e-5
"""The search ends once a list is within this share of the bound."""

_FEWEST_ROUNDS, _MOST_ROUNDS = 2, 8  # of linear upper bounds in one turn; the later ones add least
_LEAST_STEP = 0.05  # toward the relaxation's optimum, where steps start at about a third
_LEAST_SHARE = 1e-3  # an item that holds less is not worth its column in a linear upper bound
_LONG = 0.3  # a list of this share of the items is hardly held back by its limits
_RANKING = 60  # the work of ranking a pick for one target, in cells
_CORE, _NODES = 300, 50  # of the integer programme that `upper_bound` ends with


class Bounder:
    """Lowers the dual bound by adding cutting planes where the relaxation overrates most."""

    def __init__(self, oracle: Oracle, work: WorkCounter) -> None:
        from submod_gui.core.best.relaxation import Relaxation  # SciPy and HiGHS are slow to import

        self._oracle, self._work = oracle, work
        self.relaxation: Relaxation = Relaxation(oracle.problem, oracle.monitor, work)
        self._shares = np.zeros(oracle.problem.objective.size)
        self._rounds = 0
        everything = np.concatenate((indices(oracle.problem.pinned), oracle.problem.eligible))
        self._direct = oracle.problem.objective.value_limit(everything)
        self.add(self._gains_on(indices([])))

    @property
    def bound(self) -> float:
        """The lowest bound so far, with an allowance for the objective's rounding error."""
        allowance = self._oracle.problem.objective.precision
        return min(self.relaxation.bound + abs(self.relaxation.bound) * allowance, self._direct)

    def cap(self, bound: float) -> None:
        """Take in a bound that was proven without the relaxation."""
        self._direct = min(self._direct, bound)

    def closed_by(self, value: float) -> bool:
        """Whether a list of this `value` is near enough to the bound to end the search."""
        return value >= self.bound - CLOSED * abs(self.bound)

    def add(self, linear_bound: LinearBound) -> None:
        """Add a cutting plane, and solve the relaxation again."""
        self.relaxation.add(linear_bound)
        self._target = self.relaxation.solve()

    def tighten(self, picks: Items, value: float, seconds: float = math.inf) -> list[float]:
        """Add a few linear upper bounds, between a good list and the relaxation's own optimum.

        Gives the bound before each and after the last.
        """
        until, bounds = self._work.spent + seconds, [self.bound]
        for done in range(_MOST_ROUNDS):
            if self.closed_by(value) or (done >= _FEWEST_ROUNDS and self._work.spent > until):
                break
            if (linear_bound := self._near(self._next_shares(picks))) is None:
                break
            self.add(linear_bound)
            bounds.append(self.bound)
        return bounds

    def _next_shares(self, picks: Items) -> FloatArray:
        """Where to make the next plane: at the list, then at a running mean of the LP's optima."""
        problem, shares = self._oracle.problem, self._shares
        self._rounds += 1
        if self._rounds == 1 and len(picks):
            shares[indices(picks)] = 1.0
        elif (
            self._rounds == 2
            and not problem.monotone
            and len(picks) > _LONG * len(problem.eligible)
        ):
            shares = np.zeros(len(shares))
            shares[problem.eligible] = 0.5  # where a cut with no limit peaks
        else:
            step = max(_LEAST_STEP, 1 / (self._rounds + 1.5)) if shares.any() else 1.0
            shares *= 1 - step
            shares[self._target[0]] += step * self._target[1]
        shares[indices(problem.pinned)] = 1.0
        return shares

    def _near(self, shares: FloatArray) -> LinearBound | None:
        oracle, problem, work = self._oracle, self._oracle.problem, self._work
        support = (shares > _LEAST_SHARE).nonzero()[0]
        if not len(support):
            return None
        if linear_bound := problem.objective.linear_bound(support, shares[support], oracle.monitor):
            oracle.moves += len(linear_bound.slopes)  # each slope weighs one item in closed form
            work.gains(len(linear_bound.slopes), len(support))
            work.arrays(0, _RANKING * work.targets * len(support))
        elif problem.monotone and work.terms is None:
            linear_bound = self._gains_on(np.setdiff1d((shares > 0.5).nonzero()[0], problem.pinned))
        return linear_bound

    def _gains_on(self, picks: IntArray) -> LinearBound:
        """By submodularity, no item adds more than it does to the pins alone. If the objective is
        monotone, no list is worth more than any `picks` are with its own items' gains on them."""
        oracle, problem = self._oracle, self._oracle.problem
        solution = oracle.solution(picks) if len(picks) else oracle.empty
        others = np.setdiff1d(problem.eligible, picks, assume_unique=True)
        slopes = np.zeros(problem.objective.size)
        slopes[others] = oracle.gains(solution, others)
        self._work.gains(len(others) if len(picks) else 0, len(picks))
        return LinearBound(solution.value, slopes)


def reconciled(bound: float, value: float, objective: Objective) -> float | None:
    """The bound to report beside a list of this `value`.

    Where the two differ only by the objective's rounding error, it is the value. A list that is
    worth more than that disproves the bound, so there is none to report.
    """
    if value < bound - TOLERANCE * abs(value):
        return bound if bound < math.inf else None
    return value if value - bound <= objective.precision * abs(value) else None


def upper_bound(
    problem: Problem, near: Iterable[int] = (), *, monitor: Monitor | None = None
) -> float | None:
    """Return a value that no feasible list exceeds.

    It is the dual bound of a linear relaxation, tightened by a short integer programme, and never
    above the objective's trivial total. `best` reports a bound of its own, which is often lower.
    For a sparse cut with no limit, it is the semidefinite bound.

    Parameters
    ----------
    problem : Problem
        The objective, constraints and pins.
    near : iterable of int, optional
        A good list. Starting from one makes the bound tighter.
    monitor : Monitor, optional
        Can stop the work.

    Returns
    -------
    float or None
        None if the objective is estimated from a sample, or is seen not to be submodular.

    Examples
    --------
    >>> from submod_gui import core
    >>> round(core.upper_bound(core.Problem(core.Sum([1, 5, 3]), [core.Size(2)])), 6)
    8.0
    """
    if problem.objective.estimated:
        return None
    oracle = Oracle(problem, monitor or Monitor())
    if not len(problem.eligible):
        return oracle.empty.value
    picks = np.intersect1d(indices(list(near)), problem.eligible)
    work = WorkCounter(problem)
    bounder = Bounder(oracle, work)
    is_free = problem.unconstrained and not problem.has_minimums
    if is_free and work.quadratic and work.quadratic.links is not None:
        from submod_gui.core.best.semidefinite import SemidefiniteBound  # SciPy is slow to import
        from submod_gui.core.best.spin_model import SpinModel

        model = SpinModel(work.quadratic, bounder.relaxation, oracle.monitor)
        if (semidefinite := SemidefiniteBound(model, work)).cost < math.inf:
            bounder.cap(semidefinite.bound(oracle.monitor))
        return bounder.bound  # cutting planes are slow on such a cut, and far looser
    bounder.tighten(picks, problem.value((*problem.pinned, *picks.tolist())))
    bounder.relaxation.solve_integer(_CORE, _NODES, picks)
    oracle.monitor.check()
    return None if problem.objective.disproved else bounder.bound
