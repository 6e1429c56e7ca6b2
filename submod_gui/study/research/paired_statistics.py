"""Paired statistics over random subsets: each algorithm against a reference algorithm."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from submod_gui.core import Result
from submod_gui.study.research.running import Entry

CONFIDENCE = 0.95
_TIE = 1e-9  # values this near, in proportion, differ only by rounding


def repeats(result: Result) -> int:
    """How many times a randomised algorithm was repeated; 1 for any other."""
    return max(1, sum(trial.parameter == "repeat" for trial in result.trials))


def calls_per_run(result: Result) -> float:
    """Oracle calls per repeat, which is the cost that goes with `Result.mean`."""
    return (result.value_calls + result.independence_calls) / repeats(result)


def reference(entries: Sequence[Entry]) -> Entry:
    """A result of the algorithm that the others are measured against: Greedy, or the first."""
    return min(entries, key=lambda entry: (entry.result.algorithm != "greedy", entry.place))


def by_algorithm(entries: Sequence[Entry]) -> list[list[Entry]]:
    """The entries grouped by algorithm, in the recipe's order."""
    groups: dict[int, list[Entry]] = {}
    for entry in entries:
        groups.setdefault(entry.place, []).append(entry)
    return [groups[place] for place in sorted(groups)]


def by_point(entries: Sequence[Entry]) -> list[list[Entry]]:
    """The entries grouped by swept value."""
    groups: dict[float | None, list[Entry]] = {}
    for entry in entries:
        groups.setdefault(entry.at, []).append(entry)
    return list(groups.values())


@dataclass(frozen=True)
class PairedComparison:
    """One algorithm over the subsets on which both it and the reference gave a list."""

    entries: tuple[Entry, ...]
    ratios: tuple[float, ...]
    """Its value over the reference's, on each subset where the latter is above 0."""
    wins: int
    ties: int
    losses: int

    @property
    def ratio(self) -> float | None:
        return statistics.fmean(self.ratios) if self.ratios else None

    @property
    def margin(self) -> float | None:
        """Half the width of the Student's t confidence interval for the mean ratio."""
        if (count := len(self.ratios)) < 2:
            return None
        from scipy.special import stdtrit

        error = statistics.stdev(self.ratios) / math.sqrt(count)
        return float(stdtrit(count - 1, (1 + CONFIDENCE) / 2)) * error

    @property
    def value(self) -> float:
        return statistics.fmean(entry.result.mean for entry in self.entries)

    @property
    def calls(self) -> float:
        return statistics.fmean(calls_per_run(entry.result) for entry in self.entries)

    @property
    def moves(self) -> float:
        return statistics.fmean(entry.result.moves for entry in self.entries)

    @property
    def seconds(self) -> float:
        return statistics.fmean(e.result.seconds / repeats(e.result) for e in self.entries)


def paired_comparisons(entries: Sequence[Entry]) -> list[PairedComparison]:
    """Compare each algorithm with the reference. `entries` are all for one swept value."""
    place = reference(entries).place
    theirs = {entry.instance: entry.result.mean for entry in entries if entry.place == place}
    found = []
    for group in by_algorithm([entry for entry in entries if entry.instance in theirs]):
        pairs = [(entry.result.mean, theirs[entry.instance]) for entry in group]
        ties = sum(math.isclose(*pair, rel_tol=_TIE) for pair in pairs)
        wins = sum(
            own > other and not math.isclose(own, other, rel_tol=_TIE) for own, other in pairs
        )
        ratios = tuple(own / other for own, other in pairs if other > 0)
        found.append(PairedComparison(tuple(group), ratios, wins, ties, len(pairs) - wins - ties))
    return found
