"""Limits on how many items a list holds, and on which."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from submod_gui.core.arrays import BoolArray, IntArray, Items, indices
from submod_gui.core.constraints.base import Constraint, ConstraintState, Rows, checked_limit


class Size(Constraint):
    """A cardinality constraint: a list holds at most `limit` items, pins included.

    Parameters
    ----------
    limit : int
        The most items, at least 0.
    """

    def __init__(self, limit: int) -> None:
        self.longest = self.limit = int(checked_limit(limit, "The size limit"))

    def k(self, eligible: IntArray) -> int:
        return 1

    def start(self, items: IntArray) -> ConstraintState:
        return _SizeState(self.limit - len(items))

    def keeps(self, items: Items) -> bool:
        return len(items) <= self.limit

    def rows(self, items: IntArray) -> Rows:
        return Rows.single(np.ones(len(items)), float(self.limit))


@dataclass(slots=True)
class _SizeState(ConstraintState):
    room: int

    def allows(self, items: IntArray) -> BoolArray:
        none = np.zeros(len(items), dtype=np.bool_)
        return ~none if self.room > 0 else none

    def plus(self, item: int) -> ConstraintState:
        return _SizeState(self.room - 1)


class Only(Constraint, ConstraintState):
    """Restricts a list to some of the items.

    Parameters
    ----------
    allowed : array_like of bool
        For each item, whether it may be chosen.
    """

    def __init__(self, allowed: ArrayLike) -> None:
        self.allowed = np.asarray(allowed, dtype=np.bool_)
        self.size = len(self.allowed)

    def k(self, eligible: IntArray) -> int:
        return 0

    def start(self, items: IntArray) -> ConstraintState:
        return self

    def keeps(self, items: Items) -> bool:
        return bool(self.allowed[indices(items)].all())

    def allows(self, items: IntArray) -> BoolArray:
        return self.allowed[items]

    def plus(self, item: int) -> ConstraintState:
        return self


class Together(Constraint):
    """A list holds all of some items, or none of them. Only `best` accepts it.

    Parameters
    ----------
    items : iterable of int
        The items that go together.
    """

    has_minimums = True

    def __init__(self, items: Iterable[int]) -> None:
        self.items = np.unique(indices(list(items)))

    def k(self, eligible: IntArray) -> int:
        return 0

    def start(self, items: IntArray) -> ConstraintState:
        return _TogetherState(frozenset(self.items.tolist()), int(np.isin(items, self.items).sum()))

    def rows(self, items: IntArray) -> Rows:
        """`xᵢ ≤ xⱼ` round a cycle of the members; or `xᵢ ≤ 0`, if one is not among `items`."""
        places = np.isin(items, self.items).nonzero()[0]
        count, each = len(places), np.arange(len(places))
        if count < len(self.items):
            return Rows(each, places, np.ones(count), np.zeros(count))
        pairs = np.concatenate((places, np.roll(places, 1)))
        return Rows(np.tile(each, 2), pairs, np.repeat((1.0, -1.0), count), np.zeros(count))


@dataclass(slots=True)
class _TogetherState(ConstraintState):
    members: frozenset[int]
    held: int

    def allows(self, items: IntArray) -> BoolArray:
        return np.ones(len(items), dtype=np.bool_)

    def plus(self, item: int) -> ConstraintState:
        return _TogetherState(self.members, self.held + 1) if item in self.members else self

    def wanted(self, items: IntArray) -> BoolArray | None:
        return np.isin(items, list(self.members)) if 0 < self.held < len(self.members) else None
