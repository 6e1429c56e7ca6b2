"""Catching an objective that is not submodular, or not monotone as declared.

Every guarantee and bound rests on those two. Once a counterexample has been seen, by a check or
in the course of a run, the objective is marked and nothing more is claimed for it.
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from submod_gui.core.arrays import FloatArray, IntArray, indices
from submod_gui.core.functions import shown
from submod_gui.core.objectives.base import Objective
from submod_gui.monitor import Monitor

_NOISE = 1e-6  # of the largest value seen: a user's function may well add in single precision
_WATCHED_PER_BATCH = 32  # so that watching costs a vectorised objective next to nothing
_EXHAUSTIVE_UP_TO = 8
_LONGEST_TRIED = 200
_ITEMS_PER_TRIAL = 8

_Members = tuple[int, ...]


@dataclass(frozen=True)
class Counterexample:
    """Proof that an objective is not submodular, or not monotone. `str` puts it in a sentence.

    Attributes
    ----------
    breaks : {"submodular", "monotone"}
        The property that fails.
    item : int
        The item whose gain shows it.
    items : frozenset of int
        The set to which it is added.
    gain : float
        What it adds to `items`. This is negative if "monotone" fails.
    subset : frozenset of int or None
        If "submodular" fails, a subset of `items` to which it adds less.
    subset_gain : float or None
        What it adds to that subset.
    """

    breaks: Literal["submodular", "monotone"]
    item: int
    items: frozenset[int]
    gain: float
    subset: frozenset[int] | None = None
    subset_gain: float | None = None

    def __str__(self) -> str:
        fact = f"item {self.item} adds {self.gain:.7g} to {shown(self.items)}"
        if self.subset is not None:
            fact += f", but only {self.subset_gain:.7g} to its subset {shown(self.subset)}"
        return f"The objective is not {self.breaks}: {fact}."


def is_unproven(objective: Objective) -> bool:
    """Whether an objective is a user's own, or wraps one, so that its gains need checking."""
    return objective.batch == 1 or not type(objective).__module__.startswith("submod_gui.")


class GainChecker:
    """Compares each gain that it is shown with the first and the last one for the same item."""

    def __init__(self, objective: Objective) -> None:
        self._objective = objective
        self._first: dict[int, tuple[_Members, float]] = {}
        self._last: dict[int, tuple[_Members, float]] = {}
        self._noise, self._scale = max(_NOISE, objective.precision), 0.0
        self.found: Counterexample | None = None

    def see(self, members: _Members, value: float, items: IntArray, gains: FloatArray) -> None:
        watched = slice(_WATCHED_PER_BATCH)
        for item, gain in zip(items[watched].tolist(), gains[watched].tolist(), strict=True):
            self._scale = max(self._scale, abs(value), abs(gain))
            slack, now = self._noise * self._scale, (members, gain)
            for subset, earlier in (self._first.setdefault(item, now), self._last.get(item, now)):
                if gain > earlier + slack and set(subset) <= set(members):
                    sets = frozenset(members), frozenset(subset)
                    self._note(Counterexample("submodular", item, sets[0], gain, sets[1], earlier))
            if gain < -slack and self._objective.monotone:
                self._note(Counterexample("monotone", item, frozenset(members), gain))
            self._last[item] = now

    def _note(self, counterexample: Counterexample) -> None:
        if self.found is None:
            self.found = counterexample
        if not self._objective.disproved:
            vars(self._objective)["disproved"] = str(counterexample)  # also on a frozen dataclass


def check_objective(
    objective: Objective, *, trials: int = 300, seed: int = 0, monitor: Monitor | None = None
) -> Counterexample | None:
    """Look for proof that an objective is not submodular, or not monotone though declared so.

    Parameters
    ----------
    objective : Objective
        The objective to test. If it fails, no later result claims a guarantee or bound for it.
    trials : int, default 300
        The number of random chains of sets to try. Up to eight items, every case is tried.
    seed : int, default 0
        Seeds those chains.
    monitor : Monitor, optional
        Can stop the check.

    Returns
    -------
    Counterexample or None
        None means that none was found, which above eight items proves nothing.

    Examples
    --------
    >>> from submod_gui import core
    >>> core.check_objective(core.SetFunction(lambda items: len(items) ** 2, 4)).breaks
    'submodular'
    """
    monitor, checker = monitor or Monitor(), GainChecker(objective)
    objective.prepare(monitor)
    if objective.size <= _EXHAUSTIVE_UP_TO:
        cases = _every_case(objective.size)
    else:
        cases = _random_cases(objective.size, trials, np.random.default_rng(seed))
    for chain, others in cases:
        for members in chain:
            monitor.check()
            state = objective.start(indices(members))
            checker.see(members, state.value, others, state.gains(others))
        if checker.found:
            break
    return checker.found


def _every_case(size: int) -> Iterator[tuple[list[_Members], IntArray]]:
    """Each set before and after one more item, smallest first, with the items outside it."""
    for length in range(size):
        for members in itertools.combinations(range(size), length):
            others = np.delete(np.arange(size), members)
            yield [members], others
            for place in range(length):
                yield [members[:place] + members[place + 1 :], members], others


def _random_cases(
    size: int, trials: int, rng: np.random.Generator
) -> Iterator[tuple[list[_Members], IntArray]]:
    """Chains of growing sets, short ones first since they make the plainest counterexamples."""
    longest = min(size - 1, _LONGEST_TRIED)
    for length in np.geomspace(1, longest, trials).round().astype(int).tolist():
        drawn = rng.choice(size, min(length + _ITEMS_PER_TRIAL, size), replace=False)
        ends = sorted({0, length // 2, length - 1, length})
        yield [tuple(drawn[:end].tolist()) for end in ends], drawn[length:]
