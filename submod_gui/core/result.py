"""What an algorithm gives back."""

import statistics
from collections.abc import Mapping
from dataclasses import dataclass, field

ParameterValue = bool | int | float | str | tuple[int, ...]
"""The value of an algorithm's parameter."""


@dataclass(frozen=True)
class Trace:
    """How one candidate solution grew. Pins are not picks, and are not in it."""

    label: str
    items: tuple[int, ...]
    values: tuple[float, ...]
    """The objective before the first pick and after each one."""
    calls: tuple[int, ...]
    """Value and independence calls made by the whole run, at those same moments."""

    @property
    def value(self) -> float:
        return self.values[-1]


@dataclass(frozen=True)
class Trial:
    """One of several runs inside an algorithm: for one ℓ, density threshold or repeat."""

    parameter: str
    at: float
    value: float
    value_calls: int
    independence_calls: int
    refused: bool = False
    """The paper's E: whether a budget refused an item that passed every other test."""


@dataclass(frozen=True)
class Phase:
    """The work that one method did within a run of `best`, over all of its turns.

    Attributes
    ----------
    name : str
        The method, such as "Greedy" or "Tabu search".
    value_calls, independence_calls, moves : int
        Its part of the counts of the same names in `Result`.
    """

    name: str
    value_calls: int = 0
    independence_calls: int = 0
    moves: int = 0


@dataclass(frozen=True, kw_only=True)
class Result:
    """A list, with what it is worth, what it cost and what is proven about it."""

    algorithm: str
    items: tuple[int, ...]
    """Pins first, then the picks in order."""
    gains: tuple[float, ...]
    value: float
    value_calls: int
    independence_calls: int
    seconds: float
    guarantee: float | None = None
    """The optimum is proven to be at most this many times `value`."""
    expected_guarantee: float | None = None
    """The same for the mean over seeds, where only that is proven."""
    upper_bound: float | None = None
    parameters: Mapping[str, ParameterValue] = field(default_factory=dict)
    """The parameters really used, defaults included."""
    traces: tuple[Trace, ...] = ()
    winner: int = 0
    """The place in `traces` of the solution that was returned."""
    trials: tuple[Trial, ...] = ()
    stopped: bool = False
    caveat: str = ""
    """Why nothing is proven, where the objective was seen to break what the proofs assume."""
    baseline: float | None = None
    """The mean value of seeded random lists that keep the limits."""
    parts: tuple[tuple[int, ...], ...] = ()
    """The items of each part, where the list is split into parts."""
    order: tuple[int, ...] = ()
    """The items as someone arranged them, if anyone did."""
    people: tuple[tuple[str, float], ...] = ()
    """Whom the list is for, each with their share of what their own best list would give."""
    moves: int = 0
    """The adds, drops and swaps that `best` weighed in closed form, with no oracle call."""
    phases: tuple[Phase, ...] = ()
    """The work of `best` by method, in order of first use. The counts sum to the totals."""

    @property
    def shown(self) -> tuple[int, ...]:
        """The items in the order in which to show and export them."""
        return self.order or self.items

    @property
    def mean(self) -> float:
        """The mean value over a randomised algorithm's repeats."""
        return statistics.fmean(self._repeats)

    @property
    def spread(self) -> float:
        """The standard deviation of the value over those repeats."""
        return statistics.stdev(self._repeats) if len(self._repeats) > 1 else 0.0

    @property
    def _repeats(self) -> list[float]:
        return [trial.value for trial in self.trials if trial.parameter == "repeat"] or [self.value]
