"""The log-determinant of a determinantal point process (DPP), which rewards a varied list."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from submod_gui.core.arrays import FloatArray, IntArray, highest, indices
from submod_gui.core.objectives.base import LinearBound, Objective, ObjectiveState
from submod_gui.core.objectives.cholesky import CholeskyFactor
from submod_gui.core.objectives.similarity import GivenSimilarity, Similarity, as_similarity
from submod_gui.core.objectives.terms import LinearTerm, LogDetTerm, Term
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor

LOWEST_ALPHA, HIGHEST_ALPHA = 1e-6, 1e6
"""Outside this range, rounding error would swamp the gains."""
_MOST_DEFICIT = 0.5  # times 1/α: half of the deficit at which I + αK stops being positive definite
_WIDEST_SUPPORT = 1200  # of a linear bound: its eigenvectors take cubic time and cannot be stopped


class WorthAndLogDet(Objective):
    """`Σ worth + weight · log det(I + αK)`, for K the similarities within the list."""

    batch = 4096

    def __init__(
        self, similarity: Similarity, alpha: float, weight: float, worth: FloatArray
    ) -> None:
        self._similarity, self._alpha, self._weight, self._worth = similarity, alpha, weight, worth
        self.size = similarity.size
        self.precision = 1e-11 * max(alpha, 1 / alpha, 10)
        self._deficit = _checked_deficit(similarity, alpha)
        least_gain = worth.min() + weight * math.log1p(-alpha * self._deficit)
        self.monotone = self.non_negative = bool(least_gain >= 0)
        self._last_inverse = (indices([]), np.zeros(0))

    def start(self, items: IntArray) -> ObjectiveState:
        lower = self._lower(items)
        value = self._worth[items].sum() + 2 * self._weight * np.log(lower.diagonal()).sum()
        factor = CholeskyFactor.of(self._similarity, self._alpha, items, lower)
        return _LogDetState(self._worth, self._weight, factor, float(value))

    def removal_gain(self, items: IntArray, item: int, value: float) -> float:
        """One inverse serves every item of a list, and they are asked about in turn."""
        listed, diagonal = self._last_inverse
        if not np.array_equal(listed, items):
            diagonal = (np.linalg.inv(self._lower(items)) ** 2).sum(axis=0)
            self._last_inverse = (items.copy(), diagonal)
        return self._weight * math.log(diagonal[items == item][0]) - float(self._worth[item])

    def linear_bound(self, items: IntArray, shares: FloatArray, monitor: Monitor) -> LinearBound:
        """Bound the logarithm of each eigenvalue by a tangent.

        A list's log det is `Σ log(1 + αλ)` over the eigenvalues of `Σ φφᵀ` in the kernel's
        feature space, one for each pick. Each logarithm is under its tangent: at the fractional
        list's own eigenvalue along its strong directions, and at one level along all others.
        The tangents add up to a trace, which is linear in the list.
        """
        widest = highest(shares, _WIDEST_SUPPORT)
        items, shares = items[widest], shares[widest]
        root = np.sqrt(shares)
        # Adding the deficit to the diagonal can only raise the log-determinant.
        within = self._similarity.within(items) + self._deficit * np.eye(len(items))
        eigenvalues, directions = np.linalg.eigh(within * np.outer(root, root))
        level = _level(eigenvalues[::-1], float(shares.sum()))
        strong = eigenvalues > level
        basis = directions[:, strong] * root[:, None] / np.sqrt(eigenvalues[strong])
        slopes, slope = 1 / (1 + self._alpha * eigenvalues[strong]), 1 / (1 + self._alpha * level)

        def reduction(block: FloatArray) -> FloatArray:
            return np.asarray((block @ basis) ** 2 @ (slope - slopes))

        reductions = self._similarity.over_all(items, reduction, monitor)
        reductions[items] = reduction(within)
        offset = slope - 1 - math.log(slope)  # of a tangent, at λ = 0
        constant = float((slopes - 1 - np.log(slopes) - offset).sum())
        each = offset + self._alpha * (
            slope * (self._similarity.diagonal + self._deficit) - reductions
        )
        return LinearBound(self._weight * constant, self._worth + self._weight * each)

    def terms(self, held: IntArray, pool: IntArray) -> list[Term] | None:
        similarity = self._similarity
        rows = np.linalg.solve(self._lower(held), self._alpha * similarity.between(held, pool))
        left = np.eye(len(pool)) + self._alpha * similarity.within(pool) - rows.T @ rows
        return [LinearTerm(1.0, self._worth[pool]), LogDetTerm(self._weight, left)]

    def _lower(self, items: IntArray) -> FloatArray:
        matrix = np.eye(len(items)) + self._alpha * self._similarity.within(items)
        return np.asarray(np.linalg.cholesky(matrix), dtype=np.float64)


def _level(falling: FloatArray, picks: float) -> float:
    """The total of the weak eigenvalues, divided among the picks that have no strong one."""
    strong = np.arange(min(max(math.ceil(picks - 1e-6), 1), len(falling)))
    levels = falling[::-1].cumsum()[::-1][strong] / (picks - strong)
    return max(float(levels.min()), 1e-6)


class LogDeterminant(WorthAndLogDet):
    """Reward a list for picks that are unlike one another.

    `f(S) = log det(I + αK)`, for K the similarities within S. Up to a constant, this is the
    log-probability of S under a determinantal point process (DPP). The objective is monotone.

    Parameters
    ----------
    similarity : Similarity or array_like of shape (items, dimensions)
        An array is read as a vector for each item. A matrix from `Similarity.from_matrix` must be
        symmetric and positive semidefinite, apart from rounding.
    alpha : float, default 1
        α, from 1e-6 to 1e6. A higher value penalises similar picks more.

    Examples
    --------
    >>> from submod_gui import core
    >>> objective = core.LogDeterminant([[1, 0], [1, 0.1], [0, 1]])
    >>> core.solve(core.Problem(objective, [core.Size(2)]), "greedy").items
    (0, 2)
    """

    def __init__(self, similarity: Similarity | ArrayLike, alpha: float = 1.0) -> None:
        if not LOWEST_ALPHA <= alpha <= HIGHEST_ALPHA:
            raise InputError(
                f"alpha must be from {LOWEST_ALPHA:g} to {HIGHEST_ALPHA:g}, not {alpha}."
            )
        similarity = as_similarity(similarity)
        super().__init__(similarity, float(alpha), 1.0, np.zeros(similarity.size))


def _checked_deficit(similarity: Similarity, alpha: float) -> float:
    """A given matrix may fall a little short of positive semidefinite, as a rounded one does."""
    if isinstance(similarity, GivenSimilarity):
        columns = similarity.columns.array
        lopsided = abs(columns - columns.T).max() > 1e-9 * columns.max()
        if lopsided or similarity.deficit > _MOST_DEFICIT / alpha:
            fault = "symmetric" if lopsided else "positive semidefinite"
            raise InputError(
                f"The log-determinant that measures variety needs similarities that are {fault}, "
                "and these are not, or cannot be shown to be. "
                "Facility location and graph cut take any similarities."
            )
    return similarity.deficit


@dataclass(slots=True)
class _LogDetState(ObjectiveState):
    worth: FloatArray
    weight: float
    factor: CholeskyFactor
    value: float

    def gains(self, items: IntArray) -> FloatArray:
        return np.asarray(self.worth[items] + self.weight * np.log(self.factor.pivots(items)))

    def plus(self, item: int, gain: float) -> ObjectiveState:
        return _LogDetState(self.worth, self.weight, self.factor.plus(item), self.value + gain)
