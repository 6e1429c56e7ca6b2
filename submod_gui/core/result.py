"""What an algorithm gives back."""

import statistics
from collections.abc import Mapping
from dataclasses import dataclass, field

ParameterValue = bool | int | float | str | tuple[int, ...]
"""The value of an algorithm's parameter."""


@dataclass(frozen=True)
class Trace:
    """How one candidate solution grew, pick by pick.

    Attributes
    ----------
    label : str
        The solution's name, such as "Solution 2", or the method that found it.
    items : tuple of int
        The picks in order. Pinned items are not picks, and are left out.
    values : tuple of float
        The objective's value before the first pick and after each one.
    calls : tuple of int
        The value and independence calls that the whole run had made at those same moments.
    """

    label: str
    items: tuple[int, ...]
    values: tuple[float, ...]
    calls: tuple[int, ...]

    @property
    def value(self) -> float:
        """The value of the finished solution."""
        return self.values[-1]


@dataclass(frozen=True)
class Trial:
    """One of several runs inside an algorithm: for one ℓ, one density threshold or one repeat.

    Attributes
    ----------
    parameter : str
        The name of what differs between the runs.
    at : float
        Its value in this run.
    value : float
        The value of the run's best list.
    value_calls, independence_calls : int
        The oracle calls that this run made.
    refused : bool
        The paper's E: whether a budget refused an item that had passed every other test.
    """

    parameter: str
    at: float
    value: float
    value_calls: int
    independence_calls: int
    refused: bool = False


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
    """A list, with what it is worth, what it cost to find and what is proven about it.

    Attributes
    ----------
    algorithm : str
        The algorithm's kind, such as "best".
    items : tuple of int
        The pinned items, and then the picks in order.
    gains : tuple of float
        What each of `items` adds to those before it.
    value : float
        The objective's value for the list.
    value_calls : int
        The marginal gains and list values that the algorithm asked the objective for.
    independence_calls : int
        The times that it asked whether an item, or a whole list, keeps the constraints.
    seconds : float
        The time that the algorithm took.
    guarantee : float or None
        The optimum is proven to be at most this many times `value`.
    expected_guarantee : float or None
        The same for the mean over seeds, where only that is proven.
    upper_bound : float or None
        A value that no feasible list exceeds. It equals `value` if the list is proven optimal.
    parameters : mapping
        The parameters really used, defaults included.
    traces : tuple of Trace
        The candidate solutions. For `best`, each list that improved on the one before.
    winner : int
        The place in `traces` of the solution that was returned.
    trials : tuple of Trial
        The runs inside the algorithm, if it made several.
    stopped : bool
        Whether the user stopped the search.
    caveat : str
        Why nothing is proven, if the objective was seen to break what the proofs assume.
    baseline : float or None
        The mean value of seeded random feasible lists, if it has been measured.
    parts : tuple of tuple of int
        The items of each part, if the list is split into parts.
    order : tuple of int
        The items as they were arranged for showing, if they were.
    people : tuple of (str, float)
        Whom the list is for, each with their share of what their own best list would give.
    moves : int
        The adds, drops and swaps that `best` weighed in closed form, with no oracle call.
    phases : tuple of Phase
        The work of `best` by method, in order of first use. The counts sum to the totals.
    """

    algorithm: str
    items: tuple[int, ...]
    gains: tuple[float, ...]
    value: float
    value_calls: int
    independence_calls: int
    seconds: float
    guarantee: float | None = None
    expected_guarantee: float | None = None
    upper_bound: float | None = None
    parameters: Mapping[str, ParameterValue] = field(default_factory=dict)
    traces: tuple[Trace, ...] = ()
    winner: int = 0
    trials: tuple[Trial, ...] = ()
    stopped: bool = False
    caveat: str = ""
    baseline: float | None = None
    parts: tuple[tuple[int, ...], ...] = ()
    order: tuple[int, ...] = ()
    people: tuple[tuple[str, float], ...] = ()
    moves: int = 0
    phases: tuple[Phase, ...] = ()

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
