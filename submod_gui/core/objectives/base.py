"""What the algorithms need from an objective.

It hands out *states*: immutable summaries of one list that answer questions about many items
at once. Adding an item gives a new state, so any number of solutions can share a start.
"""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from submod_gui.core.arrays import FloatArray, IntArray
from submod_gui.core.objectives.terms import Term
from submod_gui.monitor import Monitor


class ObjectiveState(ABC):
    """An objective at one set S. `value` is f(S)."""

    value: float

    @abstractmethod
    def gains(self, items: IntArray) -> FloatArray:
        """`f(S + u) - f(S)` for each of `items`, none of which is in S."""

    @abstractmethod
    def plus(self, item: int, gain: float) -> "ObjectiveState":
        """The state of S + item. `gain` is what `gains` gave for it."""


class LinearBound(NamedTuple):
    """A linear function that is nowhere under f: `f(T) ≤ constant + slopes[T].sum()`."""

    constant: float
    slopes: FloatArray


class Objective(ABC):
    """A submodular function of the items `0 … size - 1`."""

    size: int
    monotone: bool = False
    non_negative: bool = True
    """False where a list may be worth less than 0, in which case no guarantee is claimed."""
    batch: int = 8192
    """The most gains to ask for at once. 1 for an oracle that gains nothing from batches."""
    estimated: bool = False
    """Whether gains come from a sample, in which case no bound or guarantee is claimed."""
    precision: float = 1e-12
    """The relative rounding error that an upper bound must allow for."""
    copies: int = 1
    """Items come in runs of so many copies that are worth the same, as with a list in parts."""
    disproved: str = ""
    """A counterexample to its being submodular, or monotone as declared, once one has been seen."""

    @abstractmethod
    def start(self, items: IntArray) -> ObjectiveState:
        """The state of the set `items`."""

    def prepare(self, monitor: Monitor) -> None:  # noqa: B027
        """Do slow work that every algorithm shares."""

    def removal_gain(self, items: IntArray, item: int, value: float) -> float:
        """`f(items - item) - f(items)`, given the latter as `value`."""
        return self.start(items[items != item]).value - value

    def true_values(self, items: IntArray) -> FloatArray:
        """f of each prefix of `items`, with nothing estimated."""
        state, values = self.start(items[:0]), []
        for item in items[:, None]:
            state = state.plus(int(item[0]), float(state.gains(item)[0]))
            values.append(state.value)
        return np.array(values)

    def linear_bound(
        self, items: IntArray, shares: FloatArray, monitor: Monitor
    ) -> LinearBound | None:
        """A linear upper bound that is tight near the fractional list with `shares` of `items`."""
        return None

    def value_limit(self, items: IntArray) -> float:
        """A value that no list drawn from `items` exceeds, if one is quick to find; else inf."""
        return math.inf

    def terms(self, held: IntArray, pool: IntArray) -> list[Term] | None:
        """`f(held + T) - f(held)` in closed form, for the subsets T of a small `pool`, which may
        repeat items. Without it, local search asks the states and is slower."""
        return None

    def sketch(self) -> FloatArray | None:
        """Vectors that tell how alike the items are, where the objective alone knows that."""
        return None
