"""Lists to start from: the paper's for each kind of problem, and one that meets minimums."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from submod_gui.core.arrays import IntArray, comparable, highest
from submod_gui.core.engine import Outcome, grow
from submod_gui.core.greedy import strategies, theory
from submod_gui.core.oracle import Oracle, Singles, Solution

_STEP = 0.1  # ε and δ, as those algorithms have them by default
_DENSITIES = 8  # that a density search usually tries
_SHORTLISTED = 1000  # for each reason: a pick among so few takes no time
_FIRST_BATCH = 16  # of gains asked for again, to find the highest


class Start(NamedTuple):
    """One of the paper's algorithms, ready to run, with its proven approximation ratio."""

    label: str
    run: Callable[[], Outcome]
    ratio: float | None
    lists: float
    """Its work, in runs of Greedy."""


def proven_start(oracle: Oracle, singles: Singles, greedy: Outcome) -> Start:
    """The algorithm with the paper's strongest ratio for this kind of problem."""
    problem = oracle.problem
    count = theory.simultaneous_solutions(problem, problem.m)
    loss = theory.simultaneous_loss(problem, count)
    if problem.budgets:
        beta = theory.beta(problem, loss, count, _STEP)
        at_density = partial(grow, oracle, singles, count, _STEP)
        run = partial(strategies.search_density, oracle, singles, at_density, beta, _STEP)
        ratio = theory.ratio(problem, loss + 2 * problem.m, count, _STEP)
        return Start("DensitySearchSGS", run, ratio and ratio / (1 - _STEP), _DENSITIES * count)
    if problem.monotone:
        ratio = theory.ratio(problem, theory.simultaneous_loss(problem, 1), 1, 0.0)
        return Start("Greedy", lambda: greedy, ratio, 0)
    if problem.unconstrained:
        usm = partial(strategies.double_greedy, oracle, problem.eligible, None, "")
        lists = len(problem.eligible) / max(len(greedy.best.items), 1)
        return Start("USM", lambda: Outcome([usm()]), theory.USM_RATIO, lists)
    ratio = theory.ratio(problem, loss, count, 0.0)
    return Start("SimultaneousGreedys", partial(grow, oracle, singles, count), ratio, count)


def shortlist(oracle: Oracle, singles: Singles) -> IntArray:
    """Items enough for a first list: the best, the best for each minimum, and some of all sorts."""
    eligible = oracle.problem.eligible
    masks = [state.wanted(singles.items) for state in oracle.empty.system]
    scores = [singles.gains, *(singles.gains * mask for mask in masks if mask is not None)]
    best = (singles.items[highest(score, _SHORTLISTED)] for score in scores)
    return np.unique(np.concatenate((eligible[:: 1 + len(eligible) // _SHORTLISTED], *best)))


def fill(oracle: Oracle, solution: Solution, pool: IntArray) -> Solution | None:
    """Add greedily from `pool`: first what most unmet minimums need, then whatever gains.

    Gives the last list on the way that met every minimum, since an added item can break one.
    """
    seen, met = np.full(len(pool), np.inf), None
    while True:
        allowed = oracle.allows(solution, pool)
        pool, seen = pool[allowed], seen[allowed]
        masks = [mask for state in solution.system if (mask := state.wanted(pool)) is not None]
        met = met if masks else solution
        helps = np.sum(masks, axis=0) if masks else np.ones(len(pool))
        if not helps.any():
            return met
        # A gain only falls, so the highest of those seen needs asking again until it is fresh.
        choices, count = (helps == helps.max()).nonzero()[0], _FIRST_BATCH
        stale = np.ones(len(pool), dtype=np.bool_)
        while stale[top := int(choices[comparable(seen[choices]).argmax()])]:
            asked = choices[stale[choices]]
            asked = asked[highest(seen[asked], count)]
            seen[asked], stale[asked] = oracle.gains(solution, pool[asked]), False
            count *= 2
        if not masks and seen[top] <= 0:
            return met
        solution = solution.plus(int(pool[top]), float(seen[top]))
        pool, seen = np.delete(pool, top), np.delete(seen, top)
