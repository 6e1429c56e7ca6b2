"""What every add, drop and swap within a pool of items is worth, kept up as the list changes.

Items are places in the pool. A swap of `out` for `other` is worth
`slopes[other] - slopes[out] + overlaps[out, other]`.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from submod_gui.core.arrays import BoolArray, FloatArray, IntArray
from submod_gui.core.best.work_counter import WorkCounter
from submod_gui.core.objectives.terms import (
    ConcaveTerm,
    LinearTerm,
    LogDetTerm,
    MaxTerm,
    PairwiseTerm,
    Term,
)
from submod_gui.core.oracle import Oracle

# The widest pools, by what a move costs: a row, a row for each pick, or a gain for every item.
_WIDEST, _WIDEST_LOG_DET, _WIDEST_BY_ORACLE = 2000, 700, 120
_NEAREST_CELLS = 1_500_000


class Moves(ABC):
    """The values of all moves from the present list."""

    @abstractmethod
    def value(self) -> float:
        """What the list is worth, give or take a constant."""

    @abstractmethod
    def slopes(self) -> FloatArray:
        """What each item adds to the rest of the list, whether it is in the list or not."""

    @abstractmethod
    def overlaps(self, outs: IntArray) -> FloatArray:
        """For each of `outs`, a row of what more each outside item would add without it."""

    @abstractmethod
    def flip(self, place: int) -> None:
        """Add an outside item, or drop a listed one."""


def moves_among(
    oracle: Oracle, held: IntArray, pool: IntArray, chosen: BoolArray, work: WorkCounter
) -> Moves:
    """The moves from the list of the pins, the `held` picks and the `chosen` of `pool`."""
    problem = oracle.problem
    terms = problem.objective.terms(np.array((*problem.pinned, *held), dtype=np.intp), pool)
    if terms is None:
        return _OracleMoves(oracle, held, pool, chosen, work)
    work.gains(4 * len(pool), len(held))
    work.arrays(0, 10 * sum(term.table.size for term in terms))
    return _ClosedFormMoves(oracle, terms, chosen, work)


def widest_pool(work: WorkCounter) -> int:
    """The most items among which moves stay quick."""
    if work.terms is None:
        return _WIDEST_BY_ORACLE
    widest = (
        _WIDEST_LOG_DET if any(isinstance(term, LogDetTerm) for term in work.terms) else _WIDEST
    )
    return max(min(widest, _NEAREST_CELLS // max(work.targets, 1)), _WIDEST_BY_ORACLE)


class _Tracked(ABC):
    """One term, with its `slopes` at the present list."""

    slopes: FloatArray

    @abstractmethod
    def overlaps(self, outs: IntArray) -> FloatArray: ...

    @abstractmethod
    def flip(self, place: int, adding: bool) -> None: ...


class _TrackedPairwise(_Tracked):
    """Subtracts an item's row of pairwise losses from the slopes when it joins."""

    def __init__(self, term: Term, chosen: BoolArray, work: WorkCounter) -> None:
        self._losses = term.weight * term.table
        np.fill_diagonal(self._losses, 0.0)
        self.slopes = -self._losses[chosen].sum(axis=0)

    def overlaps(self, outs: IntArray) -> FloatArray:
        return self._losses[outs]

    def flip(self, place: int, adding: bool) -> None:
        if adding:
            self.slopes -= self._losses[place]
        else:
            self.slopes += self._losses[place]


class _TrackedLogDet(_Tracked):
    """The table, swept on the list as in stepwise regression; only the list's rows are kept.

    The diagonal then holds what an outside item multiplies the determinant by, and for a listed
    item minus what dropping it does.
    """

    def __init__(self, term: Term, chosen: BoolArray, work: WorkCounter) -> None:
        self._table, self._weight, self._work = term.table, term.weight, work
        self._picks = picks = chosen.nonzero()[0]
        inverse = np.linalg.inv(term.table[np.ix_(picks, picks)])
        self._rows = inverse @ term.table[picks]
        self._diagonal = term.table.diagonal() - (self._rows * term.table[picks]).sum(axis=0)
        self._rows[:, picks], self._diagonal[picks] = -inverse, -inverse.diagonal()
        self._read()

    def _read(self) -> None:
        self._ratios = np.abs(self._diagonal)
        self.slopes = np.log(self._ratios) * np.copysign(self._weight, self._diagonal)

    def overlaps(self, outs: IntArray) -> FloatArray:
        shared = self._rows[self._picks.searchsorted(outs)]
        shared *= shared
        shared /= self._ratios[outs, None] * self._ratios
        self._work.arrays(10, 8 * shared.size)
        return np.asarray(self._weight * np.log1p(shared, out=shared))

    def flip(self, place: int, adding: bool) -> None:
        picks, rows, pivot = self._picks, self._rows, self._diagonal.item(place)
        at = int(picks.searchsorted(place))
        if adding:
            row = self._table[place] - self._table[place, picks] @ rows
            row[picks] = rows[:, place]
            picks = np.concatenate((picks[:at], (place,), picks[at:]))
            rows = np.concatenate((rows[:at], row[None], rows[at:]))
        else:
            row = rows[at]
            picks = np.concatenate((picks[:at], picks[at + 1 :]))
            rows = np.concatenate((rows[:at], rows[at + 1 :]))
        rows -= np.dot(row[picks, None], row[None] / pivot)
        rows[:, place] = row[picks] / abs(pivot)
        self._diagonal -= row * row / pivot
        self._diagonal[place] = -1 / pivot
        if adding:
            rows[at] = row / pivot
            rows[at, place] = -1 / pivot
        self._picks, self._rows = picks, rows
        self._read()
        self._work.arrays(24, 3 * rows.size)


class _TrackedMax(_Tracked):
    """Sums over the targets, by each target's best and second-best pick.

    A move changes those for few targets, so only their part of the sums is redone.
    """

    def __init__(self, term: Term, chosen: BoolArray, work: WorkCounter) -> None:
        self._table = table = term.weight * term.table[term.table.any(axis=1)]
        self._chosen, self._work = chosen.copy(), work
        targets, width = table.shape
        self._best, self._second = np.zeros(targets), np.zeros(targets)
        self._owner = np.zeros(targets, dtype=np.intp)
        self.slopes, self._overlaps = np.zeros(width), np.zeros((width, width))
        self._count(np.arange(targets), table, 1.0)

    def overlaps(self, outs: IntArray) -> FloatArray:
        return self._overlaps[outs]

    def flip(self, place: int, adding: bool) -> None:
        column = self._table[:, place]
        changed = column > self._second if adding else (column >= self._second) & (column > 0)
        targets = changed.nonzero()[0]
        rows = self._table[targets]
        self._count(targets, rows, -1.0)
        self._chosen[place] = adding
        self._count(targets, rows, 1.0)
        self._work.arrays(55, 5 * len(column) + 14 * rows.size)

    def _count(self, targets: IntArray, rows: FloatArray, sign: float) -> None:
        """Take the targets' part out of the sums, or rank their picks afresh and put it in."""
        if sign > 0:
            self._rank(targets, rows)
        best, second, owner = self._best[targets], self._second[targets], self._owner[targets]
        width = rows.shape[1]
        above = (rows > second[:, None]).ravel().nonzero()[0]
        target, item = np.divmod(above, width)
        values = rows.take(above)
        capped = np.minimum(values, best[target])
        self.slopes += sign * np.bincount(item, values - capped, width)
        self.slopes += sign * np.bincount(owner, best - second, width)
        cells = owner[target] * width + item
        np.add.at(self._overlaps.reshape(-1), cells, sign * (capped - second[target]))

    def _rank(self, targets: IntArray, rows: FloatArray) -> None:
        picks, each = self._chosen.nonzero()[0], np.arange(len(targets))
        if not len(picks):
            self._best[targets] = self._second[targets] = 0.0
            return
        offers = rows[:, picks]
        top = offers.argmax(axis=1)
        self._owner[targets], self._best[targets] = picks[top], offers[each, top]
        offers[each, top] = 0.0
        self._second[targets] = offers.max(axis=1)


class _TrackedConcave(_Tracked):
    """Keeps each feature's total. A swap interacts only through the dropped item's features."""

    def __init__(self, term: ConcaveTerm, chosen: BoolArray, work: WorkCounter) -> None:
        used = term.table.any(axis=1)
        self._table, self._held = term.table[used], term.held[used]
        self._shares, self._concave = term.weight * term.shares[used], term.concave
        self._signs, self._work = np.where(chosen, -1.0, 1.0), work
        self._read()

    def _read(self) -> None:
        self._totals = self._held + self._table @ (self._signs < 0)
        flipped = np.maximum(self._totals[:, None] + self._table * self._signs, 0)
        self._changes = self._concave(flipped) - self._concave(self._totals)[:, None]
        self.slopes = self._signs * (self._shares @ self._changes)

    def overlaps(self, outs: IntArray) -> FloatArray:
        owners, features = self._table.T[outs].nonzero()
        without = np.maximum(self._totals[features] - self._table[features, outs[owners]], 0)
        more = self._concave(self._table[features] + without[:, None])
        more -= self._concave(without)[:, None]
        more -= self._changes[features]
        shares = np.zeros((len(outs), len(features)))
        shares[owners, np.arange(len(features))] = self._shares[features]
        self._work.arrays(14, (6 + len(outs) // 16) * more.size)
        return np.asarray(shares @ more)

    def flip(self, place: int, adding: bool) -> None:
        self._signs[place] *= -1
        self._read()
        self._work.arrays(12, 10 * self._table.size)


_TRACKED: dict[type[Term], Callable[[Any, BoolArray, WorkCounter], _Tracked]] = {
    PairwiseTerm: _TrackedPairwise,
    LogDetTerm: _TrackedLogDet,
    MaxTerm: _TrackedMax,
    ConcaveTerm: _TrackedConcave,
}


class _ClosedFormMoves(Moves):
    def __init__(
        self, oracle: Oracle, terms: list[Term], chosen: BoolArray, work: WorkCounter
    ) -> None:
        self._oracle, self._chosen, self._value = oracle, chosen.copy(), 0.0
        self._linear = np.zeros(len(chosen))
        self._tracked = []
        for term in terms:
            if isinstance(term, LinearTerm):
                self._linear += term.weight * term.table
            elif term.weight:
                self._tracked.append(_TRACKED[type(term)](term, chosen, work))

    def value(self) -> float:
        return self._value

    def slopes(self) -> FloatArray:
        self._oracle.moves += len(self._linear)
        return sum((term.slopes for term in self._tracked), self._linear)

    def overlaps(self, outs: IntArray) -> FloatArray:
        self._oracle.moves += len(outs) * int(np.count_nonzero(~self._chosen))
        if not self._tracked:
            return np.zeros((len(outs), len(self._linear)))
        first, *others = (term.overlaps(outs) for term in self._tracked)
        return sum(others, first)

    def flip(self, place: int) -> None:
        self._chosen[place] = adding = not self._chosen[place]
        slope = self._linear.item(place)
        for term in self._tracked:
            slope += term.slopes.item(place)
            term.flip(place, adding)
        self._value += slope if adding else -slope


class _OracleMoves(Moves):
    """For any objective. Overlaps cost a gain each and change slowly, so they are retargeted, and
    each move asks again about the oldest row."""

    def __init__(
        self, oracle: Oracle, held: IntArray, pool: IntArray, chosen: BoolArray, work: WorkCounter
    ) -> None:
        self._oracle, self._held, self._pool, self._work = oracle, held, pool, work
        self._chosen = chosen.copy()
        self._overlaps = np.zeros((len(pool), len(pool)))
        self._asked_at = np.zeros(len(pool))
        self._now: tuple[float, FloatArray] | None = None

    def value(self) -> float:
        return self._current()[0]

    def slopes(self) -> FloatArray:
        return self._current()[1]

    def overlaps(self, outs: IntArray) -> FloatArray:
        ages = self._asked_at[outs]
        for out in outs[ages == ages.min()].tolist():
            rest = self._chosen.copy()
            rest[out] = False
            self._overlaps[out, ~self._chosen] = self._ask(rest)[1] - self.slopes()[~self._chosen]
            self._asked_at[out] = self._asked_at.max() + 1
        return self._overlaps[outs]

    def flip(self, place: int) -> None:
        self._chosen[place] = not self._chosen[place]
        self._now = None

    def _current(self) -> tuple[float, FloatArray]:
        if self._now is None:
            slopes, picks = np.empty(len(self._pool)), self._picks(self._chosen)
            value, slopes[~self._chosen] = self._ask(self._chosen)
            listed = self._pool[self._chosen].tolist()
            slopes[self._chosen] = [-self._oracle.removal_gain(picks, one, value) for one in listed]
            self._work.picks(len(listed) if self._oracle.batch > 1 else 1)
            self._now = value, slopes
        return self._now

    def _ask(self, listed: BoolArray) -> tuple[float, FloatArray]:
        """The value of a list, and the gains on it of the items outside the present one."""
        solution = self._oracle.solution(self._picks(listed))
        self._work.picks(2)
        self._work.gains(len(self._pool), len(solution.items))
        return solution.value, self._oracle.gains(solution, self._pool[~self._chosen])

    def _picks(self, listed: BoolArray) -> IntArray:
        return np.concatenate((self._held, self._pool[listed]))
