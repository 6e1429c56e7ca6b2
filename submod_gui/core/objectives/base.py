"""The interface between an objective and the algorithms: `Objective` and `ObjectiveState`."""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from submod_gui.core.arrays import FloatArray, IntArray
from submod_gui.core.objectives.terms import Term
from submod_gui.monitor import Monitor


class ObjectiveState(ABC):
    """An immutable summary of one list S, which gives the marginal gains of many items at once.

    Adding an item gives a new state, so that any number of solutions can share a start. See
    `Objective` for an example.

    Attributes
    ----------
    value : float
        f(S).
    """

    value: float

    @abstractmethod
    def gains(self, items: IntArray) -> FloatArray:
        """The marginal gain `f(S + u) - f(S)` of each of `items`, none of which is in S."""

    @abstractmethod
    def plus(self, item: int, gain: float) -> "ObjectiveState":
        """The state of S + item. `gain` is what `gains` gave for it."""


class LinearBound(NamedTuple):
    """A linear upper bound: `f(T) ≤ constant + slopes[T].sum()` for every list T."""

    constant: float
    slopes: FloatArray


class Objective(ABC):
    """A submodular function of the items `0 … size - 1`, and the base class for your own.

    `SetFunction` wraps a plain function and is simpler. Subclass this and `ObjectiveState` when
    gains can be computed faster in batches or from a running summary. A subclass must set `size`
    and define `start`. The other methods are optional, and make `best` faster or its bound tighter.

    Attributes
    ----------
    size : int
        The number of items.
    monotone : bool, default False
        Whether adding an item never lowers the value. Guarantees and bounds rely on this.

    Examples
    --------
    The square root of the list's length:

    >>> import numpy as np
    >>> from submod_gui import core
    >>> class RootState(core.ObjectiveState):
    ...     def __init__(self, count):
    ...         self.count, self.value = count, count**0.5
    ...     def gains(self, items):
    ...         return np.full(len(items), (self.count + 1) ** 0.5 - self.value)
    ...     def plus(self, item, gain):
    ...         return RootState(self.count + 1)
    >>> class Root(core.Objective):
    ...     size, monotone = 10, True
    ...     def start(self, items):
    ...         return RootState(len(items))
    >>> core.solve(core.Problem(Root(), [core.Size(4)]), "greedy").value
    2.0
    """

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
    """How many consecutive items stand for one original. A list in parts has one for each part."""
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
        """The exact value of each prefix of `items`, even where gains are estimated."""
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
        """`f(held + T) - f(held)` as a sum of closed-form terms, for the subsets T of `pool`.

        The pool is small and may repeat items. With None, the tabu search asks the states for
        gains instead, which is slower.
        """
        return None

    def sketch(self) -> FloatArray | None:
        """A vector for each item, by which maps and explanations can tell similar items.

        It is for objectives with data of their own, such as a graph. None means that the table's
        features should be used.
        """
        return None
