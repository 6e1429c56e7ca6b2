"""What the algorithms need from an objective and from a constraint.

Both hand out *states*: immutable summaries of one list that answer questions about many items
at once. Adding an item gives a new state, so any number of solutions can share a start.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Hashable
from typing import NamedTuple

import numpy as np

from submod_gui.core.arrays import BoolArray, FloatArray, IntArray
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


class Ceiling(NamedTuple):
    """A linear function that is nowhere under f: `f(T) ≤ constant + slopes[T].sum()`."""

    constant: float
    slopes: FloatArray


class Objective(ABC):
    """A non-negative submodular function of the items `0 … size - 1`."""

    size: int
    monotone: bool = False
    batch: int = 8192
    """The most gains to ask for at once. 1 for an oracle that gains nothing from batches."""
    estimated: bool = False
    """Whether gains come from a sample, in which case no bound or guarantee is claimed."""
    precision: float = 1e-12
    """The relative rounding error that an upper bound must allow for."""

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
        return np.array([self.start(items[: end + 1]).value for end in range(len(items))])

    def ceiling(self, items: IntArray, shares: FloatArray, monitor: Monitor) -> Ceiling | None:
        """A ceiling that is tight near the fractional list holding `shares` of `items`."""
        return None


class ConstraintState(ABC):
    """A constraint at one allowed set S."""

    @abstractmethod
    def allows(self, items: IntArray) -> BoolArray:
        """Whether S + u keeps every upper limit, for each of `items`."""

    @abstractmethod
    def plus(self, item: int) -> "ConstraintState":
        """The state of S + item."""

    def wanted(self, items: IntArray) -> BoolArray | None:
        """Which of `items` count toward a minimum that S misses. None when it misses none."""
        return None


class Rows(NamedTuple):
    """Linear limits `A x ≤ upper`, with A given entry by entry."""

    row: IntArray
    column: IntArray
    coefficient: FloatArray
    upper: FloatArray

    @classmethod
    def single(cls, coefficients: FloatArray, upper: float) -> "Rows":
        column = coefficients.nonzero()[0]
        return cls(np.zeros_like(column), column, coefficients[column], np.array([upper]))


class Constraint(ABC):
    """A rule that a list must keep."""

    size: int | None = None
    """The number of items that it describes, if it holds data on them."""
    extendible: bool = True
    """True for a k-extendible system, False for one only known to be a k-system."""
    vectorised: bool = True
    has_minimums: bool = False

    @abstractmethod
    def k(self, eligible: IntArray) -> int:
        """Its k on the `eligible` items; 0 where it only rules items out."""

    @abstractmethod
    def start(self, items: IntArray) -> ConstraintState:
        """The state of the allowed set `items`."""

    def rows(self, items: IntArray) -> Rows | None:
        """Linear limits that every allowed list keeps, with a column for each of `items`."""
        return None

    def parts(self) -> list[Hashable]:
        """Keys for the limits in it that can be lifted one by one."""
        return [None]

    def keeping(self, parts: Collection[Hashable]) -> "Constraint":
        """This constraint with only some of its parts."""
        return self
