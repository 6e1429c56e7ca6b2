"""A weighted sum of objectives."""

from dataclasses import dataclass, replace

import numpy as np

from submod_gui.core.arrays import FloatArray, IntArray, indices, non_negative
from submod_gui.core.objectives.base import LinearBound, Objective, ObjectiveState
from submod_gui.core.objectives.terms import Term
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor


class WeightedSum(Objective):
    """`Σ weight · objective` over `parts`, each of which is a (weight, objective).

    Put the slowest objective first. When an item is picked, its gain is computed again under each
    of the others, and the first one's is found by subtraction.
    """

    def __init__(self, *parts: tuple[float, Objective]) -> None:
        non_negative([weight for weight, _ in parts], "weights of a blend")
        self.parts = [(float(weight), part) for weight, part in parts if weight]
        objectives = [part for _, part in self.parts]
        if len({part.size for part in objectives}) != 1:
            raise InputError("A blend needs objectives of one size, and a weight above 0.")
        self.size = objectives[0].size
        self.monotone = all(part.monotone for part in objectives)
        self.non_negative = all(part.non_negative for part in objectives)
        self.batch = min(part.batch for part in objectives)
        self.estimated = any(part.estimated for part in objectives)
        self.precision = max(part.precision for part in objectives)

    def prepare(self, monitor: Monitor) -> None:
        for _, part in self.parts:
            part.prepare(monitor)

    def start(self, items: IntArray) -> ObjectiveState:
        return _WeightedSumState.of([(weight, part.start(items)) for weight, part in self.parts])

    def removal_gain(self, items: IntArray, item: int, value: float) -> float:
        (first_weight, first), *others = self.parts
        gain = 0.0
        for weight, part in others:
            own = part.start(items).value
            gain += weight * part.removal_gain(items, item, own)
            value -= weight * own
        return gain + first_weight * first.removal_gain(items, item, value / first_weight)

    def linear_bound(
        self, items: IntArray, shares: FloatArray, monitor: Monitor
    ) -> LinearBound | None:
        linear_bounds = [part.linear_bound(items, shares, monitor) for _, part in self.parts]
        if not any(linear_bounds):
            return None
        constant, slopes = 0.0, np.zeros(self.size)
        for (weight, part), linear_bound in zip(self.parts, linear_bounds, strict=True):
            if linear_bound is None:  # no item adds more than it does alone
                empty = part.start(items[:0])
                linear_bound = LinearBound(empty.value, empty.gains(np.arange(self.size)))
            constant += weight * linear_bound.constant
            slopes += weight * linear_bound.slopes
        return LinearBound(constant, slopes)

    def value_limit(self, items: IntArray) -> float:
        return sum(weight * part.value_limit(items) for weight, part in self.parts)

    def terms(self, held: IntArray, pool: IntArray) -> list[Term] | None:
        found = []
        for weight, part in self.parts:
            if (terms := part.terms(held, pool)) is None:
                return None
            found += [replace(term, weight=weight * term.weight) for term in terms]
        return found

    def sketch(self) -> FloatArray | None:
        return self.parts[0][1].sketch()


@dataclass(slots=True)
class _WeightedSumState(ObjectiveState):
    parts: list[tuple[float, ObjectiveState]]
    value: float

    @classmethod
    def of(cls, parts: list[tuple[float, ObjectiveState]]) -> "_WeightedSumState":
        return cls(parts, sum(weight * state.value for weight, state in parts))

    def gains(self, items: IntArray) -> FloatArray:
        return np.asarray(sum(weight * state.gains(items) for weight, state in self.parts))

    def plus(self, item: int, gain: float) -> ObjectiveState:
        (first_weight, first), *others = self.parts
        grown = []
        for weight, state in others:
            own = float(state.gains(indices([item]))[0])
            grown.append((weight, state.plus(item, own)))
            gain -= weight * own
        return self.of([(first_weight, first.plus(item, gain / first_weight)), *grown])
