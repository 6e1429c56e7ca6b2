"""Counts work from array sizes, not the clock, so that a search always ends at the same list."""

from functools import cached_property

from submod_gui.core.best.quadratic import SparseQuadratic
from submod_gui.core.objectives.terms import MaxTerm, Term
from submod_gui.core.problem import Problem

# In seconds on an ordinary core. Only their rough sizes matter.
_CALL, _CELL = 2e-6, 0.8e-9  # of NumPy, and for each number in it
_PICK = 1e-4  # growing a solution by an item
_PLAIN_GAIN = 1.5e-5  # from a plain function
_GAIN, _PER_PICK, _PER_TARGET = 1e-7, 1.5e-8, 2e-9  # from any other objective
_SHORT = 100  # picks, past which a sparse quadratic's gain gets no dearer


class WorkCounter:
    """The seconds that the steps so far should have taken."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.spent = 0.0

    @cached_property
    def terms(self) -> list[Term] | None:
        """The objective's terms for one item, which tell what kind it is."""
        some = self._problem.eligible[:1]
        return self._problem.objective.terms(some[:0], some) if len(some) else None

    @cached_property
    def quadratic(self) -> SparseQuadratic | None:
        """The objective as a sparse quadratic, if it is one."""
        return SparseQuadratic.of(self._problem)

    @cached_property
    def targets(self) -> int:
        """The number of targets that a gain is summed over, as in facility location; else 0."""
        return sum(len(term.table) for term in self.terms or () if isinstance(term, MaxTerm))

    def gain_cost(self, length: int) -> float:
        """What one gain takes, on a list of this `length`."""
        objective = self._problem.objective
        if objective.batch == 1:
            return _PLAIN_GAIN
        if length > _SHORT and self.quadratic:
            length = _SHORT
        return _GAIN + (_PER_PICK * length + _PER_TARGET * self.targets) / objective.copies

    def gains(self, count: int, length: int) -> None:
        """Count so many marginal gains on a list of this `length`."""
        self.spent += count * self.gain_cost(length)

    def picks(self, count: int) -> None:
        """Count growing a solution by so many items."""
        self.spent += count * _PICK

    def arrays(self, calls: int, cells: int) -> None:
        """Count so many NumPy calls, on so many numbers in all."""
        self.spent += self.cost(calls, cells)

    @staticmethod
    def cost(calls: int, cells: int) -> float:
        """What so many NumPy calls take, on so many numbers in all."""
        return calls * _CALL + cells * _CELL
