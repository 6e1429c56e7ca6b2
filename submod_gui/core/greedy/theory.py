"""The paper's default parameters and approximation ratios.

Every proposition in the paper has the same form. The *loss* counts how many items of the optimum
one pick can displace. ℓ solutions can *reach* a certain share of the optimum. The approximation
ratio is the loss divided by that share.
"""

import math

from submod_gui.core.constraints import Size
from submod_gui.core.problem import Problem

USM_RATIO = 3
GREEDY_SHARE = 1 - 1 / math.e
"""Nemhauser, Wolsey and Fisher's share of the optimum, for a monotone objective and a size."""


def only_a_size(problem: Problem) -> bool:
    """Whether nothing but its length limits a list of the eligible items."""
    others = (c.k(problem.eligible) for c in problem.system if not isinstance(c, Size))
    return not (problem.budgets or any(others))


def greedy_ratio(problem: Problem) -> float | None:
    """Plain Greedy's ratio where there is no budget: e/(e - 1) under a size alone, else k + 1."""
    if not problem.monotone:
        return None
    return 1 / GREEDY_SHARE if only_a_size(problem) else problem.k + 1


def simultaneous_solutions(problem: Problem, m: int) -> int:
    """The theorems' ℓ for the simultaneous algorithms, given `m` budgets handled by density."""
    if not problem.extendible:
        return 1 if problem.monotone else math.floor(2 + math.sqrt(problem.k + 2 * m + 2))
    if problem.monotone:
        return problem.k + 1
    return max(math.ceil(math.sqrt(1 + 2 * m)), problem.k) + 1


def repeated_solutions(problem: Problem, m: int) -> int:
    """The theorems' number of rounds for the repeated algorithms."""
    if problem.monotone:
        return 1
    return math.floor(1 + math.sqrt(2 * (problem.k + 2 * m + 1) / USM_RATIO))


def simultaneous_loss(problem: Problem, solutions: int) -> float:
    """The paper's p + 1."""
    k = problem.k
    return 1 + (max(k, solutions - 1) if problem.extendible else k + solutions - 1)


def repeated_loss(problem: Problem, solutions: int) -> float:
    """The loss of so many rounds, each of which is filtered by double greedy."""
    return problem.k + 1 + USM_RATIO * (solutions - 1) / 2


def _reachable(monotone: bool, solutions: int, epsilon: float) -> float:
    return (1 - epsilon) * (1 - epsilon - (0 if monotone else 1 / solutions))


def ratio(problem: Problem, loss: float, solutions: int, epsilon: float) -> float | None:
    """The approximation ratio, or None where the theorem proves nothing."""
    reachable = _reachable(problem.monotone, solutions, epsilon)
    return loss / reachable if reachable > 1e-12 else None


def beta(problem: Problem, loss: float, solutions: int, epsilon: float) -> float:
    """The density search's β. Where the theorem's is not positive, the monotone one is used."""
    proven = ratio(problem, loss + 2 * problem.m, solutions, epsilon)
    monotone = 2 * _reachable(True, solutions, epsilon) / (loss + 2 * problem.m)
    return 2 / proven if proven else monotone


def sampling_probability(problem: Problem) -> float:
    """The probability at which SampleGreedy's ratio is proven."""
    return 1 / (problem.k + 1)


def sampling_ratio(problem: Problem, probability: float) -> float | None:
    """SampleGreedy's ratio, which holds only in expectation."""
    proven = problem.extendible and not problem.budgets
    if not (proven and math.isclose(probability, sampling_probability(problem))):
        return None
    return problem.k + 1 if problem.monotone else (problem.k + 1) ** 2 / problem.k
