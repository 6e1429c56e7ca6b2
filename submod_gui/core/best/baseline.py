"""The baseline: the mean value of random feasible lists."""

import statistics

import numpy as np

from submod_gui.core.arrays import IntArray, indices
from submod_gui.core.best.local.tabu_search import TabuSearch
from submod_gui.core.best.work_counter import WorkCounter
from submod_gui.core.constraints.base import ConstraintState
from submod_gui.core.objectives.modular import Sum
from submod_gui.core.oracle import Oracle
from submod_gui.core.problem import Problem
from submod_gui.core.threads import single_threaded_blas
from submod_gui.monitor import Monitor

_MOST_LISTS = 24
_PICKS = 300  # in all the lists: long ones differ less, so fewer of them do
_WINDOW = 512  # items of the shuffled order that are looked at together
_REPAIRS, _REPAIR_SECONDS = 3, 0.03  # where minimums make every draw fail


def baseline(problem: Problem, *, seed: int = 0, monitor: Monitor | None = None) -> float | None:
    """Return the mean value of random feasible lists, against which to judge a list's value.

    Up to 24 lists are drawn, each as long as the limits allow. With no limit, an objective that is
    not monotone gets half of the items, since all of them together may be worth nothing.

    Parameters
    ----------
    problem : Problem
        The objective, constraints and pins.
    seed : int, default 0
        Seeds the draws.
    monitor : Monitor, optional
        Can stop the work.

    Returns
    -------
    float or None
        None if no random list could be made to meet the minimums.

    Examples
    --------
    >>> from submod_gui import core
    >>> core.baseline(core.Problem(core.Sum([2, 2, 2]), [core.Size(2)]))
    4.0
    """
    monitor, rng = monitor or Monitor(), np.random.default_rng(seed)
    draws: list[IntArray] = []
    lists: list[IntArray] = []
    while len(draws) < _MOST_LISTS and sum(map(len, draws)) < _PICKS:
        picks, met = _drawn(problem, rng, monitor)
        draws.append(picks)
        lists += [] if met is None else [picks[:met]]
    if not lists and len(problem.eligible):
        repaired = (_repaired(problem, picks, rng, monitor) for picks in draws[:_REPAIRS])
        lists = [picks for picks in repaired if picks is not None]
    with single_threaded_blas():
        values = [problem.value((*problem.pinned, *picks.tolist())) for picks in lists]
    return statistics.fmean(values) if values else None


def _drawn(
    problem: Problem, rng: np.random.Generator, monitor: Monitor
) -> tuple[IntArray, int | None]:
    """Take allowed items in a random order, those first that help toward most unmet minimums.

    Gives them, and how many there were when they last met every minimum.
    """
    waiting = rng.permutation(problem.eligible)
    if problem.unconstrained and not problem.has_minimums:
        return waiting, len(waiting) if problem.monotone else len(waiting) // 2
    pins = indices(problem.pinned)
    states = [constraint.start(pins) for constraint in (*problem.system, *problem.budgets)]
    picks: list[int] = []
    first = _WINDOW if all(limit.vectorised for limit in problem.system) else 1
    window, more, met = waiting[:0], first, None
    while True:
        monitor.check()
        window = _allowed(states, window)
        masks = [mask for state in states if (mask := state.wanted(window)) is not None]
        met = met if masks else len(picks)
        helps = np.sum(masks, axis=0) if masks else np.ones(len(window))
        if len(picks) == problem.longest or not (len(window) or len(waiting)):
            return indices(picks), met
        if len(waiting) and not helps.any():
            window, waiting = np.concatenate((window, waiting[:more])), waiting[more:]
            more *= 2
            continue
        place = int(helps.argmax())
        picks.append(int(window[place]))
        states = [state.plus(picks[-1]) for state in states]
        window, more = np.delete(window, place), first


def _allowed(states: list[ConstraintState], items: IntArray) -> IntArray:
    for state in states:
        items = items[state.allows(items)]
    return items


def _repaired(
    problem: Problem, picks: IntArray, rng: np.random.Generator, monitor: Monitor
) -> IntArray | None:
    """Make `picks` feasible by a short tabu search in which all items are worth about the same."""
    worth = Sum(1 + rng.random(problem.objective.size))
    chance = Problem(worth, problem.constraints, pinned=problem.pinned)
    pool = np.union1d(picks, rng.permutation(problem.eligible)[:_WINDOW])
    found = TabuSearch(Oracle(chance, monitor), picks, pool, WorkCounter(chance), rng).run(
        _REPAIR_SECONDS, 2
    )
    kept = found is not None and problem.is_feasible((*problem.pinned, *found.tolist()))
    return found if kept else None
