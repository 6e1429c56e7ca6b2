"""The bookkeeping of lazy greedy: one solution, with the last gain seen for each item."""

import math

import numpy as np

from submod_gui.core.arrays import FloatArray, IntArray
from submod_gui.core.oracle import Oracle, Path

GONE = -math.inf
"""Stands for the gain of an item that a solution can no longer take."""
CHECK_GROWTH = 3.0
"""How fast checks may outgrow gains, where most items are refused."""
_LOOK_AHEAD = 80  # contenders kept past those asked for, which spares the next searches


class LazySolution(Path):
    """One solution, with the last gain that it saw for each place in the engine's ground set."""

    def __init__(self, oracle: Oracle, exact: FloatArray, rounded: FloatArray) -> None:
        super().__init__(oracle)
        self.exact, self.seen = exact.copy(), rounded.copy()
        self.stale = np.zeros(len(rounded), dtype=np.bool_)  # seen on an earlier solution
        self.rounds = 0  # of asking since the last pick
        self.checks_per_gain = 1.0  # how many items it has lately checked to find one allowed
        self.top = (GONE, 0)  # the highest gain seen, and its negated place
        self._asked: list[IntArray] = []
        self._cutoff = math.inf
        if len(rounded):
            self.find_top()

    def find_top(self) -> None:
        """Set `top` from the gains seen so far."""
        place = int(self.seen.argmax())
        self.top = (self.seen.item(place), -place)

    def refresh(self, places: IntArray, rounded: FloatArray) -> None:
        """Record gains that were computed on the present solution."""
        self.seen[places], self.stale[places] = rounded, False
        self._asked.append(places)

    def age(self) -> None:
        """Mark every gain as stale, after a pick."""
        self.stale.fill(True)
        self.rounds, self._asked = 0, []
        self.checks_per_gain = min(self.checks_per_gain, CHECK_GROWTH)

    def forget(self, unused: FloatArray) -> None:
        """Discard the gains of all the items that are left, so that each is asked for again."""
        self.seen = np.where(unused == GONE, GONE, math.inf)

    def contenders(self, count: int) -> IntArray:
        """Places whose stale gain could win, or enough of them to hold the `count` highest."""
        floor = 0.0
        for places in self._asked:
            gains = self.seen[places]
            floor = max(floor, gains.item(gains.argmax()))
        if floor < self._cutoff < math.inf and len(few := self._stale_from(self._cutoff)) >= count:
            return few
        places = self._stale_from(floor)
        if len(places) > count + _LOOK_AHEAD:
            gains = self.seen[places]
            self._cutoff = np.partition(gains, -count - _LOOK_AHEAD).item(-count - _LOOK_AHEAD)
            return places[gains >= self._cutoff]
        return places

    def _stale_from(self, gain: float) -> IntArray:
        places = (self.seen >= gain).nonzero()[0]
        return places[self.stale[places]] if self._asked else places
