"""The built-in objectives."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from submod_gui.core.arrays import FloatArray, IntArray, finite
from submod_gui.core.coverage import Coverage
from submod_gui.core.interfaces import Ceiling, Objective, ObjectiveState
from submod_gui.core.similarity import Similarity
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor

_LOG_11 = math.log(11)


def _similarity(source: Similarity | ArrayLike) -> Similarity:
    return source if isinstance(source, Similarity) else Similarity(source)


def _column_totals(
    similarity: Similarity, items: IntArray, change: Callable[[FloatArray], FloatArray]
) -> FloatArray:
    """For each of `items`, the exact sum over all rows of its similarity after `change`."""
    parts = similarity.over_all(items, lambda b: change(b).sum(axis=0, keepdims=True), Monitor())
    return np.asarray(parts.sum(axis=0))


def _non_negative(values: ArrayLike, what: str, size: int | None = None) -> FloatArray:
    array = finite(values, what)
    if (array < 0).any():
        raise InputError(f"The {what} must not be negative.")
    if size is not None and len(array) != size:
        raise InputError(f"There are {len(array)} {what} for {size} items.")
    return array


def _share(value: float, name: str) -> float:
    if not 0 <= value <= 1:
        raise InputError(f"{name} must be between 0 and 1, not {value}.")
    return float(value)


class Sum(Objective):
    """The total of non-negative `values`."""

    monotone = True

    def __init__(self, values: ArrayLike) -> None:
        self._values = _non_negative(values, "values")
        self.size = len(self._values)

    def start(self, items: IntArray) -> ObjectiveState:
        return _SumState(self._values, float(self._values[items].sum()))


@dataclass(slots=True)
class _SumState(ObjectiveState):
    values: FloatArray
    value: float

    def gains(self, items: IntArray) -> FloatArray:
        return self.values[items]

    def plus(self, item: int, gain: float) -> ObjectiveState:
        return _SumState(self.values, self.value + gain)


class GraphCut(Objective):
    """The paper's objective: similarity to all items, less `penalty` (λ) times that within."""

    def __init__(self, similarity: Similarity | ArrayLike, penalty: float = 1.0) -> None:
        self._similarity = _similarity(similarity)
        self._penalty = _share(penalty, "lambda")
        self.size = self._similarity.size
        self.monotone = penalty <= 0.5
        self.estimated = self._similarity.estimated
        self.precision = self._similarity.precision

    def prepare(self, monitor: Monitor) -> None:
        self._similarity.column_sums(monitor)

    @property
    def _sums(self) -> FloatArray:
        return self._similarity.column_sums(Monitor())

    @cached_property
    def _alone(self) -> FloatArray:
        return (self._sums - self._penalty) / self.size

    def start(self, items: IntArray) -> ObjectiveState:
        inner = sum(
            self._similarity.between(items[start : start + 256], items).sum()
            for start in range(0, len(items), 256)
        )
        inner += self._similarity.self_excess[items].sum()
        value = (self._sums[items].sum() - self._penalty * inner) / self.size
        weight, vectors = 2 * self._penalty / self.size, self._similarity.unit[items]
        return _CutState(self._similarity, self._alone, weight, vectors, float(value))

    def removal_gain(self, items: IntArray, item: int, value: float) -> float:
        others = self._similarity.between([item], items[items != item]).sum()
        return float(self._penalty * (2 * others + 1) - self._sums[item]) / self.size

    def true_values(self, items: IntArray) -> FloatArray:
        sums = _column_totals(self._similarity, items, lambda block: block)
        inner = 2 * np.tril(self._similarity.within(items), -1).sum(axis=1) + 1
        return np.asarray(np.cumsum(sums - self._penalty * inner) / self.size)

    def ceiling(self, items: IntArray, shares: FloatArray, monitor: Monitor) -> Ceiling:
        """The similarity is positive semidefinite, so f is concave and under its tangents."""
        pull = self._similarity.over_all(items, lambda block: block @ shares, monitor)
        constant = self._penalty * float(pull[items] @ shares) / self.size
        return Ceiling(constant, (self._sums - 2 * self._penalty * pull) / self.size)


@dataclass(slots=True)
class _CutState(ObjectiveState):
    similarity: Similarity
    base: FloatArray  # gains with the penalties of all picks but the recent
    weight: float
    recent: FloatArray  # those picks' vectors
    value: float

    def gains(self, items: IntArray) -> FloatArray:
        gains = self.base[items]
        if len(self.recent):
            gains -= self.weight * np.add.reduce(self.similarity.to(self.recent, items))
        gains[np.abs(gains) < 1e-14] = 0.0
        return gains

    def plus(self, item: int, gain: float) -> ObjectiveState:
        similarity, base = self.similarity, self.base
        recent = np.concatenate((self.recent, similarity.unit[item : item + 1]))
        if len(recent) % 128 == 0:  # so that a gain's cost does not grow with a long list
            parts = np.array_split(np.arange(len(base)), 1 + len(base) // 2048)
            totals = [similarity.to(recent, part).sum(axis=0) for part in parts]
            base, recent = base - self.weight * np.concatenate(totals), recent[:0]
        return _CutState(similarity, base, self.weight, recent, self.value + gain)


class QualityVariety(Objective):
    """`(1 - variety) Σ quality + variety · log det(I + 10 K) / log 11`."""

    monotone = True
    batch = 4096
    precision = 1e-10

    def __init__(
        self,
        similarity: Similarity | ArrayLike,
        quality: ArrayLike | None = None,
        variety: float = 0.5,
    ) -> None:
        self._similarity = _similarity(similarity)
        self.size = self._similarity.size
        variety = _share(variety, "variety")
        if quality is None:
            quality, variety = np.zeros(self.size), 1.0
        self._worth = (1 - variety) * _non_negative(quality, "qualities", self.size)
        self._weight = variety / _LOG_11

    def start(self, items: IntArray) -> ObjectiveState:
        factor = np.linalg.cholesky(np.eye(len(items)) + 10 * self._similarity.within(items))
        value = self._worth[items].sum() + 2 * self._weight * np.log(factor.diagonal()).sum()
        inverse = np.asarray(np.linalg.inv(factor), dtype=np.float64)
        return _VarietyState(
            self._similarity, self._worth, self._weight, items, inverse, float(value)
        )

    def ceiling(self, items: IntArray, shares: FloatArray, monitor: Monitor) -> Ceiling:
        """Pay once for the directions that such lists share; then each item adds less.

        For any positive operator B on the kernel's feature space, `log det(I + 10 Σ φφᵀ)` is at
        most `log det(I + B) + Σ log(1 + 10 φᵀ(I + B)⁻¹φ)`. B is taken along the leading
        eigenvectors of the list, to a level that about minimises this.
        """
        root = np.sqrt(shares)
        strengths, directions = np.linalg.eigh(
            self._similarity.within(items) * np.outer(root, root)
        )
        level = 1.0
        for _ in range(20):
            level = 0.1 + float(np.minimum(strengths, level).sum() / shares.sum())
        strong = strengths > level
        strengths, directions = strengths[strong], directions[:, strong]
        basis = directions * root[:, None] / np.sqrt(strengths)
        covered = self._similarity.over_all(
            items, lambda block: (block @ basis) ** 2 @ (1 - level / strengths), monitor
        )
        constant = self._weight * float(np.log(strengths / level).sum())
        return Ceiling(constant, self._worth + self._weight * np.log(11 - 10 * covered))


@dataclass(slots=True)
class _VarietyState(ObjectiveState):
    similarity: Similarity
    worth: FloatArray
    weight: float
    items: IntArray
    inverse: FloatArray  # of the Cholesky factor of I + 10 K, grown by a row for each pick
    value: float

    def gains(self, items: IntArray) -> FloatArray:
        rows = self.inverse @ self.similarity.between(self.items, items)
        left = np.maximum(11 - 100 * np.einsum("ij,ij->j", rows, rows), 1.0)
        return np.asarray(self.worth[items] + self.weight * np.log(left))

    def plus(self, item: int, gain: float) -> ObjectiveState:
        count = len(self.items)
        row = 10 * self.inverse @ self.similarity.between(self.items, [item])[:, 0]
        pivot = math.sqrt(max(11 - float(row @ row), 1.0))
        inverse = np.zeros((count + 1, count + 1))
        inverse[:count, :count] = self.inverse
        inverse[count, :count] = row @ self.inverse / -pivot
        inverse[count, count] = 1 / pivot
        items = np.concatenate((self.items, (item,)))
        return replace(self, items=items, inverse=inverse, value=self.value + gain)


class FacilityLocation(Objective):
    """The mean, over all items, of the similarity to the nearest chosen one."""

    monotone = True

    def __init__(self, similarity: Similarity | ArrayLike) -> None:
        self._similarity = _similarity(similarity)
        self.size = self._similarity.size
        self.estimated = self._similarity.estimated
        self.precision = self._similarity.precision
        self.batch = max(32, 16_000_000 // len(self._similarity.audience[0]))

    def prepare(self, monitor: Monitor) -> None:
        if not self.estimated:
            self._similarity.column_sums(monitor)

    def start(self, items: IntArray) -> ObjectiveState:
        cover = np.zeros(len(self._similarity.audience[0]))
        return _CoverState(Coverage(self._similarity, cover), 0.0).covering(items)

    def true_values(self, items: IntArray) -> FloatArray:
        nearest = partial(np.maximum.accumulate, axis=1)
        return _column_totals(self._similarity, items, nearest) / self.size

    def ceiling(self, items: IntArray, shares: FloatArray, monitor: Monitor) -> Ceiling:
        """Any cover gives a ceiling: its own mean, plus what each item adds to it.

        Each item is covered at the similarity where the shares nearest to it pass one whole.
        """
        block = self._similarity.between(self._similarity.audience[0], items)
        order = np.argsort(-block, axis=1)
        reached = (np.cumsum(shares[order], axis=1) <= 1 + 1e-9).sum(axis=1)
        everyone = np.arange(len(block))
        cover = block[everyone, order[everyone, np.minimum(reached, len(items) - 1)]]
        mean = float(cover @ self._similarity.audience[1]) / self.size
        state = _CoverState(Coverage(self._similarity, cover), mean)
        slopes = []
        for start in range(0, self.size, self.batch):
            monitor.check()
            slopes.append(state.gains(np.arange(start, min(start + self.batch, self.size))))
        return Ceiling(mean, np.concatenate(slopes))


@dataclass(slots=True)
class _CoverState(ObjectiveState):
    coverage: Coverage
    value: float

    def gains(self, items: IntArray) -> FloatArray:
        similarity = self.coverage.similarity
        if self.value == 0 and not similarity.estimated:
            return similarity.column_sums(Monitor())[items] / similarity.size
        return (self.coverage.excess(items) + similarity.self_excess[items]) / similarity.size

    def plus(self, item: int, gain: float) -> ObjectiveState:
        return self.covering(np.array([item]))

    def covering(self, items: IntArray) -> "_CoverState":
        similarity, cover = self.coverage.similarity, self.coverage.cover
        rows, weights = similarity.audience
        for start in range(0, len(items), 64):
            block = similarity.between(items[start : start + 64], rows)
            cover = np.maximum(cover, block.max(axis=0))
        added = (cover - self.coverage.cover) @ weights + similarity.self_excess[items].sum()
        value = self.value + float(added) / similarity.size
        return _CoverState(self.coverage.raised_to(cover), value)


class WithBonus(Objective):
    """Another objective, plus a non-negative bonus for each chosen item."""

    def __init__(self, objective: Objective, bonus: ArrayLike) -> None:
        self._inner = objective
        self._bonus = _non_negative(bonus, "bonuses", objective.size)
        self.size, self.monotone, self.batch = objective.size, objective.monotone, objective.batch
        self.estimated, self.precision = objective.estimated, objective.precision

    def prepare(self, monitor: Monitor) -> None:
        self._inner.prepare(monitor)

    def start(self, items: IntArray) -> ObjectiveState:
        inner = self._inner.start(items)
        return _BonusState(inner, self._bonus, inner.value + float(self._bonus[items].sum()))

    def removal_gain(self, items: IntArray, item: int, value: float) -> float:
        inner_value = value - float(self._bonus[items].sum())
        return self._inner.removal_gain(items, item, inner_value) - float(self._bonus[item])

    def true_values(self, items: IntArray) -> FloatArray:
        return self._inner.true_values(items) + np.cumsum(self._bonus[items])

    def ceiling(self, items: IntArray, shares: FloatArray, monitor: Monitor) -> Ceiling | None:
        inner = self._inner.ceiling(items, shares, monitor)
        return inner and Ceiling(inner.constant, inner.slopes + self._bonus)


@dataclass(slots=True)
class _BonusState(ObjectiveState):
    inner: ObjectiveState
    bonus: FloatArray
    value: float

    def gains(self, items: IntArray) -> FloatArray:
        return self.inner.gains(items) + self.bonus[items]

    def plus(self, item: int, gain: float) -> ObjectiveState:
        bonus = float(self.bonus[item])
        inner = self.inner.plus(item, gain - bonus)
        return _BonusState(inner, self.bonus, self.value + inner.value - self.inner.value + bonus)
