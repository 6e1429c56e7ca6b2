"""Modular objectives, in which an item is worth the same in any list."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from submod_gui.core.arrays import FloatArray, IntArray, non_negative
from submod_gui.core.objectives.base import Objective, ObjectiveState
from submod_gui.core.objectives.terms import LinearTerm, Term
from submod_gui.core.objectives.weighted_sum import WeightedSum


class Sum(Objective):
    """Reward a list for the total of its items' values. The objective is modular and monotone.

    Parameters
    ----------
    values : array_like of shape (items,)
        What each item is worth. No value may be negative.

    Examples
    --------
    A knapsack problem:

    >>> from submod_gui import core
    >>> problem = core.Problem(core.Sum([6, 5, 4]), [core.Budget([4, 3, 2], 5)])
    >>> core.solve(problem).value
    9.0
    """

    monotone = True

    def __init__(self, values: ArrayLike) -> None:
        self._values = non_negative(values, "values")
        self.size = len(self._values)

    def start(self, items: IntArray) -> ObjectiveState:
        return _SumState(self._values, float(self._values[items].sum()))

    def value_limit(self, items: IntArray) -> float:
        return self.start(items).value

    def terms(self, held: IntArray, pool: IntArray) -> list[Term] | None:
        return [LinearTerm(1.0, self._values[pool])]


@dataclass(slots=True)
class _SumState(ObjectiveState):
    values: FloatArray
    value: float

    def gains(self, items: IntArray) -> FloatArray:
        return self.values[items]

    def plus(self, item: int, gain: float) -> ObjectiveState:
        return _SumState(self.values, self.value + gain)


class WithBonus(WeightedSum):
    """Another objective, plus a non-negative bonus for each chosen item."""

    def __init__(self, objective: Objective, bonus: ArrayLike) -> None:
        super().__init__(
            (1.0, objective), (1.0, Sum(non_negative(bonus, "bonuses", objective.size)))
        )
