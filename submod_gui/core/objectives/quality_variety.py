"""The default objective: good items that are unlike one another."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from submod_gui.core.arrays import FloatArray, IntArray, highest, indices, non_negative, share
from submod_gui.core.objectives.base import LinearBound, Objective, ObjectiveState
from submod_gui.core.objectives.cholesky import CholeskyFactor
from submod_gui.core.objectives.similarity import GivenSimilarity, Similarity, as_similarity
from submod_gui.core.objectives.terms import LinearTerm, LogDetTerm, Term
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor

_LOG_11 = math.log(11)
_HEAVIEST = 2.0  # times the median length. Uncapped, one boxed set takes a whole budget of pages
_MOST_DEFICIT = 0.05  # half of that at which I + 10 K would stop being positive definite
_WIDEST_SUPPORT = (
    1200  # of a linear upper bound, whose eigenvectors take cubic time and cannot be stopped
)


class QualityVariety(Objective):
    """`(1 - variety) Σ quality + variety · log det(I + 10 K) / log 11`.

    With `weight`, a length for each item, an item counts in proportion to its length: with w that
    over the median, and at most 2, it adds `(w - 1)((1 - variety) quality + variety)` more.
    A length of 0 or NaN is unknown, and counts as the median.
    """

    batch = 4096
    precision = 1e-10

    def __init__(
        self,
        similarity: Similarity | ArrayLike,
        quality: ArrayLike | None = None,
        variety: float = 0.5,
        weight: ArrayLike | None = None,
    ) -> None:
        self._similarity = as_similarity(similarity)
        self.size = self._similarity.size
        variety = share(variety, "variety")
        if quality is None:
            quality, variety = np.zeros(self.size), 1.0
        self._worth = (1 - variety) * non_negative(quality, "qualities", self.size)
        if weight is not None:
            self._worth += (_relative_lengths(weight, self.size) - 1) * (self._worth + variety)
        self._weight = variety / _LOG_11
        self._deficit = _checked_deficit(self._similarity)
        least_gain = self._worth.min() + self._weight * math.log1p(-10 * self._deficit)
        self.monotone = self.non_negative = bool(least_gain >= 0)
        self._last_inverse = (indices([]), np.zeros(0))

    def start(self, items: IntArray) -> ObjectiveState:
        lower = self._lower(items)
        value = self._worth[items].sum() + 2 * self._weight * np.log(lower.diagonal()).sum()
        factor = CholeskyFactor.of(self._similarity, items, lower)
        return _VarietyState(self._worth, self._weight, factor, float(value))

    def removal_gain(self, items: IntArray, item: int, value: float) -> float:
        """One inverse serves every item of a list, and they are asked about in turn."""
        listed, diagonal = self._last_inverse
        if not np.array_equal(listed, items):
            diagonal = (np.linalg.inv(self._lower(items)) ** 2).sum(axis=0)
            self._last_inverse = (items.copy(), diagonal)
        return self._weight * math.log(diagonal[items == item][0]) - float(self._worth[item])

    def linear_bound(self, items: IntArray, shares: FloatArray, monitor: Monitor) -> LinearBound:
        """Pay once for the directions that such lists share; then each item adds less.

        A list's log det is `Σ log(1 + 10 λ)` over the eigenvalues of `Σ φφᵀ` in the kernel's
        feature space, one for each pick. Each logarithm is under its tangent: at the fractional
        list's own eigenvalue along its strong directions, and at one level along all others.
        The tangents add up to a trace, which is linear in the list.
        """
        widest = highest(shares, _WIDEST_SUPPORT)
        items, shares = items[widest], shares[widest]
        root = np.sqrt(shares)
        # Making up the deficit only raises a log det.
        within = self._similarity.within(items) + self._deficit * np.eye(len(items))
        strengths, directions = np.linalg.eigh(within * np.outer(root, root))
        level = _level(strengths[::-1], float(shares.sum()))
        strong = strengths > level
        basis = directions[:, strong] * root[:, None] / np.sqrt(strengths[strong])
        slopes, slope = 1 / (1 + 10 * strengths[strong]), 1 / (1 + 10 * level)

        def sparing(block: FloatArray) -> FloatArray:
            return np.asarray((block @ basis) ** 2 @ (slope - slopes))

        spared = self._similarity.over_all(items, sparing, monitor)
        spared[items] = sparing(within)
        offset = slope - 1 - math.log(slope)  # of a tangent, at λ = 0
        constant = float((slopes - 1 - np.log(slopes) - offset).sum())
        each = offset + 10 * (slope * (self._similarity.diagonal + self._deficit) - spared)
        return LinearBound(self._weight * constant, self._worth + self._weight * each)

    def terms(self, held: IntArray, pool: IntArray) -> list[Term] | None:
        similarity = self._similarity
        rows = np.linalg.solve(self._lower(held), 10 * similarity.between(held, pool))
        left = np.eye(len(pool)) + 10 * similarity.within(pool) - rows.T @ rows
        return [LinearTerm(1.0, self._worth[pool]), LogDetTerm(self._weight, left)]

    def _lower(self, items: IntArray) -> FloatArray:
        matrix = np.eye(len(items)) + 10 * self._similarity.within(items)
        return np.asarray(np.linalg.cholesky(matrix), dtype=np.float64)


def _level(falling: FloatArray, picks: float) -> float:
    """What the weak eigenvalues come to for each pick that the strong ones leave over."""
    strong = np.arange(min(max(math.ceil(picks - 1e-6), 1), len(falling)))
    levels = falling[::-1].cumsum()[::-1][strong] / (picks - strong)
    return max(float(levels.min()), 1e-6)


def _relative_lengths(weight: ArrayLike, size: int) -> FloatArray:
    given = np.asarray(weight, dtype=np.float64)
    lengths = non_negative(np.where(np.isnan(given), 0.0, given), "weights", size)
    if not (known := lengths > 0).any():
        return np.ones(size)
    return np.where(known, np.minimum(lengths / np.median(lengths[known]), _HEAVIEST), 1.0)


def _checked_deficit(similarity: Similarity) -> float:
    """A given matrix may fall a little short of positive semidefinite, as a rounded one does."""
    if isinstance(similarity, GivenSimilarity):
        columns = similarity.columns.array
        lopsided = abs(columns - columns.T).max() > 1e-9 * columns.max()
        if lopsided or similarity.deficit > _MOST_DEFICIT:
            fault = "symmetric" if lopsided else "positive semidefinite"
            raise InputError(
                f"Variety needs similarities that are {fault}, and these are not, or cannot be "
                "shown to be. Facility location and graph cut take any similarities."
            )
    return similarity.deficit


@dataclass(slots=True)
class _VarietyState(ObjectiveState):
    worth: FloatArray
    weight: float
    factor: CholeskyFactor
    value: float

    def gains(self, items: IntArray) -> FloatArray:
        return np.asarray(self.worth[items] + self.weight * np.log(self.factor.pivots(items)))

    def plus(self, item: int, gain: float) -> ObjectiveState:
        return _VarietyState(self.worth, self.weight, self.factor.plus(item), self.value + gain)
