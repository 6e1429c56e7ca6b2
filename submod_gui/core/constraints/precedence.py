"""A precedence constraint: an item may be picked only along with another."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from submod_gui.core.arrays import BoolArray, IntArray, indices
from submod_gui.core.constraints.base import Constraint, ConstraintState, Rows


class Precedence(Constraint):
    """Each item u in `needs` may be in a list only if `needs[u]` is too.

    Dropping an item can break it, so it counts as having minimums.

    Parameters
    ----------
    needs : mapping of int to int
    """

    has_minimums = True

    def __init__(self, needs: Mapping[int, int]) -> None:
        self._needs = dict(needs)
        self._later, self._earlier = indices(list(needs)), indices(list(needs.values()))

    def k(self, eligible: IntArray) -> int:
        return 0

    def start(self, items: IntArray) -> ConstraintState:
        return _PrecedenceState(self._needs, frozenset(items.tolist()))

    def rows(self, items: IntArray) -> Rows:
        """x[u] − x[needs[u]] ≤ 0, or x[u] ≤ 0 where `needs[u]` is not among `items`."""
        highest = max(one.max(initial=0) for one in (items, self._later, self._earlier))
        place = np.full(highest + 1, -1)
        place[items] = np.arange(len(items))
        later, earlier = place[self._later], place[self._earlier]
        later, earlier = later[later >= 0], earlier[later >= 0]
        each, is_here = np.arange(len(later)), earlier >= 0
        return Rows(
            np.concatenate((each, each[is_here])),
            np.concatenate((later, earlier[is_here])),
            np.repeat((1.0, -1.0), (len(each), int(is_here.sum()))),
            np.zeros(len(each)),
        )


@dataclass(slots=True)
class _PrecedenceState(ConstraintState):
    needs: dict[int, int]
    held: frozenset[int]

    def allows(self, items: IntArray) -> BoolArray:
        return np.ones(len(items), dtype=np.bool_)

    def plus(self, item: int) -> ConstraintState:
        return _PrecedenceState(self.needs, self.held | {item})

    def wanted(self, items: IntArray) -> BoolArray | None:
        missing = {self.needs[item] for item in self.held if item in self.needs} - self.held
        return np.isin(items, list(missing)) if missing else None
