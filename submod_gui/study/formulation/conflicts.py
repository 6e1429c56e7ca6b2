"""When no list exists: the rules to blame, and the smallest loosening that gives one."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from submod_gui import core
from submod_gui.core.best.feasibility import find_conflict
from submod_gui.core.problem import Limit
from submod_gui.monitor import Monitor
from submod_gui.study.formulation.limits import Limits, RuleError
from submod_gui.study.recipe import Recipe
from submod_gui.study.recipe.rules import BannedRule, PinnedRule, SizeRule
from submod_gui.study.wording import joined, titled

_MOST_STEPS = 1 << 14
"""The most steps by which one number is loosened: about a hundred times the number itself."""
_MOST_TRIED = 6
"""How many of a conflict's limits are tried as its cure. Each takes a dozen searches."""
_MOST_CONFLICTS = 3
"""The most separate conflicts that one offer may cure."""


@dataclass(frozen=True)
class Loosening:
    """A recipe that has a list."""

    recipe: Recipe
    place: int
    change: str
    """Such as "with at least 2 films where Year is up to 1969, instead of 3"."""
    button: str
    extent: float
    """How large the change is, as a share of the number that it changes."""

    @property
    def text(self) -> str:
        return f"{self.change[0].upper()}{self.change[1:]}, there is a list."


class NoList(RuleError):
    """No list keeps the rules at `places`. `cures` are changed recipes that do have one."""

    def __init__(self, message: str, places: Sequence[int], cures: Sequence[Loosening]) -> None:
        super().__init__(f"{message} {cures[0].text}" if cures else message, places)
        alone = len(set(places)) == 1
        self.cause = "No list can keep this rule." if alone else "It conflicts with another rule."
        self.cures = tuple(cures)
        """The smallest first."""


def in_words(conflict: core.Conflict, limits: Limits, monitor: Monitor) -> NoList:
    """The core's conflict as an error that names the user's rules, with ways to cure it."""
    phrases, noun = limits.phrases(conflict.limits), limits.catalogue.noun[1]
    named = joined(phrases, most=20)
    if conflict.pins:
        are_pairs = conflict.limits[0].constraint not in limits.whole
        rows = [pin // limits.count if are_pairs else pin for pin in conflict.pins]
        pins, some = titled(limits.catalogue, rows), "it" if len(rows) == 1 else "one"
        message = f"Pinning {pins} conflicts with {named}. Unpin {some}, or loosen that."
    elif len(phrases) == 1:
        message = f"The table has too few {noun} for {named}."
    else:
        message = f"These limits conflict: {named}. Loosen one of them."
    return _no_list(f"No list exists. {message}", conflict.limits, limits, monitor)


def nothing_fits(limits: Limits, monitor: Monitor) -> NoList:
    """The error for rules that leave no item to choose, naming as few of them as will do."""
    passing = limits.passing()
    for one in list(passing):
        others = [mask for other, mask in passing.items() if other is not one]
        if others and not np.all(others, axis=0).any():
            del passing[one]
    blamed = [Limit(one, None) for one in passing]
    noun, which = limits.catalogue.noun[0], "it" if len(blamed) == 1 else "one of them"
    message = f"no {noun} fits {joined(limits.phrases(blamed))}. Loosen {which}."
    return _no_list(f"The limits allow nothing: {message}", blamed, limits, monitor)


def _no_list(message: str, blamed: Sequence[Limit], limits: Limits, monitor: Monitor) -> NoList:
    monitor = monitor.part(1, 1, "Looking for a way out")
    places = [limits.origin(limit)[0] for limit in blamed]
    return NoList(message, places, _cures(blamed, limits, monitor, _MOST_CONFLICTS))


def _cures(
    blamed: Sequence[Limit], limits: Limits, monitor: Monitor, conflicts: int
) -> list[Loosening]:
    origins = [
        one
        for one in dict.fromkeys(map(limits.origin, blamed))
        if one[0] < len(limits.recipe.rules)
    ]
    origins = sorted(origins, key=lambda origin: -origin[0])[:_MOST_TRIED]
    found = [cure for origin in origins if (cure := _smallest(limits, *origin, monitor))]
    if found or conflicts == 1:
        return sorted(found, key=lambda cure: cure.extent)
    # Other rules conflict too. Cure those with this limit lifted, and then this one.
    for place, part in origins:
        if (lifted := _eased(limits, place, part, _MOST_STEPS)) is None:
            continue
        rest = _limits_of(lifted.recipe, limits)
        if rest.has_list(monitor) is not False or (other := _conflict(rest, monitor)) is None:
            continue
        for first in _cures(other.limits, rest, monitor, conflicts - 1)[:1]:
            if first.place != place and len(first.recipe.rules) == len(limits.recipe.rules):
                restored = _limits_of(first.recipe.with_rule(place, limits.rules[place]), limits)
                if then := _smallest(restored, place, part, monitor):
                    change = f"{then.change}, and {first.change}"
                    return [replace(then, change=change, button="Loosen them")]
        break
    return []


def _conflict(limits: Limits, monitor: Monitor) -> core.Conflict | None:
    nothing = core.Sum(np.zeros(limits.catalogue.size * limits.count))
    try:
        problem = core.Problem(nothing, limits.posed, pinned=limits.pins)
    except core.Conflict as conflict:
        return conflict
    return find_conflict(problem, monitor) if problem.has_minimums else None


def _limits_of(recipe: Recipe, like: Limits) -> Limits:
    return Limits(recipe, replace(like.context, notes=[]), like.implied)


def _eased(limits: Limits, place: int, part: Hashable, steps: int) -> Loosening | None:
    rule, catalogue = limits.rules[place], limits.catalogue
    if (eased := rule.eased(catalogue, part, steps)) is None:
        return None
    old, new = (rule.spelled(catalogue, value) for value in (eased.old, eased.new))
    change = f"with {eased.rule.describe(catalogue, part)}{limits.scope(place)}, instead of {old}"
    extent = abs(eased.new - eased.old) / (abs(eased.old) or 1.0)
    # People are surer of how many they want than of their other numbers.
    extent += isinstance(rule, SizeRule)
    recipe = limits.recipe.with_rule(place, eased.rule)
    return Loosening(recipe, place, change, f"Make it {new}", extent)


def _smallest(limits: Limits, place: int, part: Hashable, monitor: Monitor) -> Loosening | None:
    """The least easing of one limit that gives a list, found by exponential and binary search."""

    def cure(steps: int) -> Loosening | None:
        monitor.check()
        eased = _eased(limits, place, part, steps)
        return eased if eased and _limits_of(eased.recipe, limits).has_list(monitor) else None

    if _eased(limits, place, part, 1) is None:
        return _without(limits, place, monitor)
    low, high = 0, 1
    while (found := cure(high)) is None:
        same = _eased(limits, place, part, high) == _eased(limits, place, part, 2 * high)
        if same or high >= _MOST_STEPS:
            return None
        low, high = high, 2 * high if high < 8 else 8 * high
    while high - low > 1:
        middle = (low + high) // 2
        if smaller := cure(middle):
            found, high = smaller, middle
        else:
            low = middle
    return found


def _without(limits: Limits, place: int, monitor: Monitor) -> Loosening | None:
    """A rule with no number can only go, which is the largest change of all."""
    rule, recipe = limits.rules[place], limits.recipe.with_rule(place, None)
    if isinstance(rule, PinnedRule) or not _limits_of(recipe, limits).has_list(monitor):
        return None
    phrase = rule.describe(limits.catalogue) + limits.scope(place)
    change = f"without {phrase}" if isinstance(rule, BannedRule) else f"without the rule ({phrase})"
    return Loosening(recipe, place, change, "Drop that rule", np.inf)
