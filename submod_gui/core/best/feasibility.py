"""Finding any list that meets every minimum, or the limits that rule every list out."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress

import numpy as np

from submod_gui.core.arrays import IntArray, indices
from submod_gui.core.best.enumeration import TooManyLists, nearly_feasible_lists
from submod_gui.core.constraints.base import Constraint
from submod_gui.core.objectives.base import LinearBound
from submod_gui.core.objectives.modular import Sum
from submod_gui.core.problem import Conflict, Limit, Problem
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor

_POOLS = (100, 1000, 20_000)
"""How many items the integer programme is given, in turn. Most lists are found among the first."""
_FIRST_NODES = 200  # of the integer programme, before the lists are enumerated
_ENUMERATED_UP_TO = 1000  # items that help toward a minimum


class NoListFound(InputError):
    """`best` found no list that meets the minimums, and no proof that there is none.

    More `seconds`, or a looser limit, may give one.
    """

    def __init__(self) -> None:
        super().__init__(
            "No list that keeps every rule was found in time, though one may exist. "
            "Search longer, or loosen a limit."
        )


def feasible_picks(
    problem: Problem, monitor: Monitor, nodes: int = _FIRST_NODES
) -> IntArray | None:
    """Picks that meet every minimum, or None where it is proven that none do."""
    from submod_gui.core.best.relaxation import Relaxation  # SciPy and HiGHS are slow to import

    if problem.is_feasible(problem.pinned):
        return problem.eligible[:0]
    useful = _useful(problem)
    if not len(useful):
        return None
    # With nothing to gain, a dual bound under 0 proves that every list falls short somewhere.
    relaxation = Relaxation(problem, monitor)
    relaxation.add(LinearBound(0.0, np.zeros(problem.objective.size)))
    relaxation.solve()
    if relaxation.bound < 0:
        return None

    def keeps_all(picks: IntArray) -> bool:
        return problem.is_feasible((*problem.pinned, *picks.tolist()))

    for most_nodes in sorted({min(nodes, _FIRST_NODES), nodes}):
        for count in _POOLS:
            whole = count >= len(useful)
            pool = useful if whole else np.intersect1d(relaxation.promising(count), useful)
            picks, bound = relaxation.pack(pool, np.zeros(len(pool)), most_nodes)
            monitor.check()
            if keeps_all(picks):
                return picks
            if whole and bound == -math.inf:
                return None
            if whole:
                break
        if most_nodes <= _FIRST_NODES and len(useful) <= _ENUMERATED_UP_TO:
            uses, upper = relaxation.dense_rows(useful)
            with suppress(TooManyLists):
                lists = nearly_feasible_lists(uses, upper, problem.longest, monitor)
                return next(filter(keeps_all, (problem.eligible[useful[x]] for x in lists)), None)
    raise NoListFound


def _useful(problem: Problem) -> IntArray:
    """The places of the eligible items that help toward some limit. Others can only do harm."""
    everything = np.concatenate((problem.eligible, indices(problem.pinned)))
    helps = np.zeros(len(everything), dtype=np.bool_)
    for constraint in problem.system:
        if constraint.has_minimums:
            rows = constraint.rows(everything)
            helps[slice(None) if rows is None else rows.column[rows.coefficient < 0]] = True
    return helps[: len(problem.eligible)].nonzero()[0]


def has_list(
    size: int, constraints: Iterable[Constraint], pinned: Iterable[int], monitor: Monitor
) -> bool | None:
    """Whether any list keeps these constraints and pins. None if a short search cannot tell."""
    try:
        problem = Problem(Sum(np.zeros(size)), constraints, pinned=pinned)
        return feasible_picks(problem, monitor) is not None
    except Conflict:
        return False
    except NoListFound:
        return None


def find_conflict(problem: Problem, monitor: Monitor) -> Conflict:
    """For an infeasible problem, an irreducible set of limits and pins that conflict."""
    always = [constraint for constraint in problem.constraints if not constraint.parts()]
    causes: list[Limit | int] = [Limit(c, part) for c in problem.constraints for part in c.parts()]
    causes += problem.pinned

    def impossible(kept: Sequence[Limit | int]) -> bool:
        parts: dict[Constraint, list[Hashable]] = {}
        for limit in kept:
            if isinstance(limit, Limit):
                parts.setdefault(limit.constraint, []).append(limit.part)
        constraints = [constraint.keeping(some) for constraint, some in parts.items()]
        pins = [cause for cause in kept if isinstance(cause, int)]
        return has_list(problem.objective.size, always + constraints, pins, monitor) is False

    needed = _irreducible([], causes, impossible)
    limits = [cause for cause in needed if isinstance(cause, Limit)]
    return Conflict(limits, [cause for cause in needed if isinstance(cause, int)])


def _irreducible(
    given: list[Limit | int],
    causes: list[Limit | int],
    impossible: Callable[[Sequence[Limit | int]], bool],
) -> list[Limit | int]:
    """QuickXplain: the few `causes` that, with `given`, are impossible, found by halving."""
    if given and impossible(given):
        return []
    if len(causes) == 1:
        return causes
    first, second = causes[: len(causes) // 2], causes[len(causes) // 2 :]
    from_second = _irreducible(given + first, second, impossible)
    return _irreducible(given + from_second, first, impossible) + from_second
