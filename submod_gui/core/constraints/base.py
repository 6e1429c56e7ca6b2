"""What the algorithms need from a constraint. Like an objective, it hands out immutable states."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Hashable
from typing import NamedTuple

import numpy as np

from submod_gui.core.arrays import BoolArray, FloatArray, IntArray, Items, indices
from submod_gui.core.constraints.rounding import exact_slack
from submod_gui.errors import InputError


def checked_limit(value: float, what: str) -> float:
    """`value`, or an error that calls it `what` if it is not a finite number of at least 0."""
    if not (math.isfinite(value) and value >= 0):
        raise InputError(f"{what} must be a number of at least 0, not {value}.")
    return value


class ConstraintState(ABC):
    """A constraint at one allowed set S."""

    @abstractmethod
    def allows(self, items: IntArray) -> BoolArray:
        """Whether S + u keeps every upper limit, for each of `items`."""

    @abstractmethod
    def plus(self, item: int) -> "ConstraintState":
        """The state of S + item."""

    def wanted(self, items: IntArray) -> BoolArray | None:
        """Which of `items` help toward a limit that S breaks but a longer list could keep.

        None when there is no such limit.
        """
        return None


class Rows(NamedTuple):
    """The one form of a linear limit: `A x ≤ upper`, with A given entry by entry.

    Bounds, conflicts and explanations are all worked out from it.
    """

    row: IntArray
    column: IntArray
    coefficient: FloatArray
    upper: FloatArray
    part_of: Callable[[int], Hashable] = lambda row: None
    """The part of its constraint that a row stands for."""

    @classmethod
    def single(cls, coefficients: FloatArray, upper: float) -> "Rows":
        """One row, from a coefficient for every column."""
        column = coefficients.nonzero()[0]
        return cls(np.zeros_like(column), column, coefficients[column], np.array([upper]))

    def broken(self) -> list[Hashable]:
        """The parts that a list of all its columns breaks."""
        slack = exact_slack(self.row, self.coefficient, self.upper)[0]
        return list(dict.fromkeys(map(self.part_of, (slack < 0).nonzero()[0].tolist())))


class Constraint(ABC):
    """A rule that a list must keep."""

    size: int | None = None
    """The number of items that it describes, if it holds data on them."""
    extendible: bool = True
    """True for a k-extendible system, False for one only known to be a k-system."""
    vectorised: bool = True
    has_minimums: bool = False
    """Whether dropping an item can break it, which the paper's algorithms do not allow for."""
    longest: float = math.inf
    """The most items that it allows, if that is plain."""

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
        """Keys for the limits in it that can be lifted one by one; none if it always holds."""
        return [None]

    def keeping(self, parts: Collection[Hashable]) -> "Constraint":
        """This constraint with only some of its parts."""
        return self

    def keeps(self, items: Items) -> bool:
        """Whether `items` keep every upper limit."""
        state = self.start(indices([]))
        for item in indices(items).tolist():
            if not state.allows(indices([item]))[0]:
                return False
            state = state.plus(item)
        return True

    def holds_for(self, items: Items) -> bool:
        """Whether `items` keep every limit, the minimums too."""
        return self.keeps(items) and self.start(indices(items)).wanted(indices([])) is None

    def broken_by(self, items: Items) -> list[Hashable]:
        """The parts that `items` break."""
        if self.holds_for(items):
            return []
        rows = self.rows(indices(items))
        return (rows and rows.broken()) or [None]

    def completed_by(self, items: IntArray, others: IntArray) -> BoolArray:
        """Which of `others`, added to `items`, gives a list that keeps every limit."""
        allowed = self.start(items).allows(others)
        rows = self.rows(np.concatenate((others, items))) if self.has_minimums else None
        if rows is None:
            return allowed
        new = rows.column < len(others)
        room, low = exact_slack(rows.row[~new], rows.coefficient[~new], rows.upper)
        room = np.where(low < 0, np.nextafter(room, -np.inf), room)
        before = room[rows.row[new]] < 0
        change = (room[rows.row[new]] < rows.coefficient[new]) * 1.0 - before
        broken = (room < 0).sum() + np.bincount(rows.column[new], change, len(others))
        return np.asarray(allowed & (broken == 0))
