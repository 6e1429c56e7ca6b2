"""Tabu search: always make the best add, drop or swap, but none that undoes a recent move."""

import math

import numpy as np

from submod_gui.core.arrays import BoolArray, FloatArray, IntArray, highest, indices
from submod_gui.core.best.local.moves import moves_among
from submod_gui.core.best.local.penalties import Penalties
from submod_gui.core.best.work_counter import WorkCounter
from submod_gui.core.oracle import Oracle

_SWAP_CELLS = 150_000  # looked at for one move; a long list offers only its weakest items
# The mean tabu tenure in moves: a few, plus one for each ten picks where limits only count items.
# Under budgets and totals, the oscillating penalties already keep the search from cycling.
_TENURE_OUT, _TENURE_IN, _TENURE_PER_PICK = 3, 1, 0.1
_STRETCHES = (-2, 1.5)  # powers of 2: tenures are stretched at random, to search closely and widely
# Fruitless moves before a kick: the least, and more for each pick with swaps, or item without.
_PATIENCE, _SWAP_PATIENCE, _FLIP_PATIENCE = 30, 0.7, 20
_MOST_REFUSALS = 2000  # by a plain function, for one move; then the weakest item is dropped
_KICKED = 0.2  # the most of the list that a kick drops
# In what a usual item is worth:
_TOLERATED = 0.05  # going on from a list this much worse leads out of a local optimum
_NOISE, _JITTER = 1e-9, 1e-10  # the latter breaks ties at random


class TabuSearch:
    """A search among the items of `pool`, from the list `start`, whose other items are held."""

    def __init__(
        self,
        oracle: Oracle,
        start: IntArray,
        pool: IntArray,
        work: WorkCounter,
        rng: np.random.Generator,
    ) -> None:
        self._oracle, self._pool, self._work, self._rng = oracle, pool, work, rng
        self._held, self._chosen = np.setdiff1d(start, pool), np.isin(pool, start)
        self._fixed = np.concatenate((indices(oracle.problem.pinned), self._held))
        self._moves = moves_among(oracle, self._held, pool, self._chosen, work)
        sizes = np.abs(self._moves.slopes())
        listed = int(np.count_nonzero(self._chosen))
        self._unit = float(sizes @ self._chosen / max(listed, 1) or sizes.max() or 1.0)
        self._penalties = Penalties(oracle.problem, self._fixed, pool, self._chosen, self._unit)
        self._swaps = bool(self._penalties.depth or self._penalties.opaque)
        few = min(listed, len(pool) - listed)
        more = _TENURE_PER_PICK * few if self._penalties.only_counts else 0
        self._tenures = min(few, _TENURE_OUT + more), min(few / 4, _TENURE_IN + more)
        self._period = _PATIENCE + few
        self._patience = _PATIENCE + (
            _SWAP_PATIENCE * few if self._swaps else _FLIP_PATIENCE * len(pool)
        )
        self._signs = np.where(self._chosen, -1.0, 1.0)
        self._tabu = self._unit * _JITTER * rng.random(len(pool))  # -inf where an item is tabu
        self._freed_at: dict[int, list[int]] = {}
        self._step, self._improved_at, self._best_at, self._stretch = 0, 0, 0, 1.0

    @property
    def was_climbing(self) -> bool:
        """Whether its best list came late, so that more work may well find a better."""
        return 2 * self._best_at > self._step

    def run(self, seconds: float, kicks: int) -> IntArray | None:
        """Return the best feasible list found, or None.

        Each descent ends with a kick, as in iterated local search. The run ends after `seconds` of
        counted work, or after so many `kicks` in a row that found nothing better.
        """
        until = self._work.spent + seconds
        best, highest_value, home, fruitless = None, -math.inf, self._chosen.copy(), 0
        while True:
            found, value = self._descend(until)
            fruitless += 1
            if value > highest_value + _NOISE * self._unit:
                best, highest_value, self._best_at, fruitless = found, value, self._improved_at, 0
            if found is not None and value >= highest_value - _TOLERATED * self._unit:
                home = found
            if fruitless > kicks or self._is_over(until):
                return None if best is None else np.concatenate((self._held, self._pool[best]))
            self._kick(home)

    def _is_over(self, until: float) -> bool:
        return self._work.spent > until or self._oracle.monitor.stopped

    def _descend(self, until: float) -> tuple[BoolArray | None, float]:
        """Move until patience runs out. Gives the best list met that keeps the limits."""
        best, highest_value, self._improved_at = None, -math.inf, self._step
        while True:
            if (
                self._penalties.adapt()
                and (value := self._moves.value()) > highest_value + _NOISE * self._unit
                and self._penalties.keeps_exactly(self._chosen)
            ):
                best, highest_value, self._improved_at = self._chosen.copy(), value, self._step
            if self._step > self._improved_at:
                self._penalties.end_strict_start()
            if self._step - self._improved_at > self._patience or self._is_over(until):
                return best, highest_value
            self._step += 1
            if self._step % self._period == 0:
                self._stretch = 2 ** self._rng.uniform(*_STRETCHES)
            self._free(self._freed_at.pop(self._step, []))
            for place in self._best_move():
                self._flip(place)
                self._hold(place)

    def _kick(self, home: BoolArray) -> None:
        """Go back to a good list, less a random part of it."""
        listed, target = self._rng.permutation(home.nonzero()[0]), home.copy()
        dropped = listed[: self._rng.integers(1, 3 + int(_KICKED * len(listed)))]
        target[dropped] = False
        for place in (target != self._chosen).nonzero()[0].tolist():
            self._flip(place)
        while self._freed_at:
            self._free(self._freed_at.popitem()[1])
        for place in dropped.tolist():
            self._hold(place, len(dropped))

    def _flip(self, place: int) -> None:
        self._chosen[place] = adding = not self._chosen[place]
        self._signs[place] = -1.0 if adding else 1.0
        self._moves.flip(place)
        self._penalties.flip(place, adding)
        self._work.arrays(3, len(self._pool))

    def _hold(self, place: int, more: int = 0) -> None:
        moves = 2 * self._rng.random() * self._stretch * self._tenures[self._chosen.item(place)]
        self._freed_at.setdefault(self._step + 2 + more + int(moves), []).append(place)
        self._tabu[place] = -math.inf

    def _free(self, places: list[int]) -> None:
        for place in places:
            self._tabu[place] = self._unit * _JITTER * self._rng.random()

    def _best_move(self) -> tuple[int, ...]:
        penalties, width = self._penalties, len(self._pool)
        gains = self._moves.slopes() * self._signs
        gains += self._tabu
        self._work.arrays(4, 4 * width)
        if not self._swaps:
            place = int(gains.argmax())
            return (place,) if gains[place] > -math.inf else ()

        flips = gains - penalties.flip_penalties()
        outs = (self._chosen & (gains > -math.inf)).nonzero()[0]
        outs = outs[highest(flips[outs], max(1, _SWAP_CELLS // (width * (penalties.depth + 1))))]
        scores = np.empty((len(outs) + 1, width))  # the flips, then each of `outs` for each item
        scores[0] = flips
        if len(outs):
            np.add(self._moves.overlaps(outs), penalties.reliefs(outs), out=scores[1:])
            scores[1:] += np.where(self._chosen, -math.inf, flips)
            scores[1:] += gains[outs, None]
        self._work.arrays(50, scores.size * (6 + 4 * penalties.depth))
        return self._best_allowed(scores, outs)

    def _best_allowed(self, scores: FloatArray, outs: IntArray) -> tuple[int, ...]:
        for _ in range(_MOST_REFUSALS):
            row, place = divmod(int(scores.argmax()), scores.shape[1])
            if scores[row, place] == -math.inf:
                return ()
            move = (int(outs[row - 1]), place) if row else (place,)
            if self._chosen[place] or not self._penalties.opaque or self._opaque_allow(move):
                return move
            scores[row, place] = -math.inf
        return (int(outs[scores[0, outs].argmax()]),) if len(outs) else ()

    def _opaque_allow(self, move: tuple[int, ...]) -> bool:
        self._oracle.monitor.check()
        self._oracle.independence_calls += 1
        self._work.arrays(10, 0)
        rest = self._chosen.copy()
        rest[list(move)] = False
        items, new = np.concatenate((self._fixed, self._pool[rest])), self._pool[[move[-1]]]
        return all(limit.start(items).allows(new)[0] for limit in self._penalties.opaque)
