"""A recipe's rules as the core's constraints, each remembering the rule that it came from."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property

import numpy as np

from submod_gui import core
from submod_gui.core.arrays import BoolArray, IntArray, indices
from submod_gui.core.best.feasibility import has_list
from submod_gui.core.constraints.base import Constraint
from submod_gui.core.parts import OnePartEach, Partition, lifted
from submod_gui.core.problem import Limit
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study.recipe import Recipe
from submod_gui.study.recipe.rules import PinnedRule, Rule, RuleContext


class RuleError(InputError):
    """A fault that the recipe's rules at `places` cause."""

    def __init__(self, message: str, places: Sequence[int]) -> None:
        super().__init__(message)
        self.places = tuple(places)


class Limits:
    """`implied` are rules that the recipe does not list, such as leaving out what was liked."""

    def __init__(self, recipe: Recipe, context: RuleContext, implied: Sequence[Rule] = ()) -> None:
        self.recipe, self.context, self.implied = recipe, context, tuple(implied)
        self.catalogue, self.rules = context.catalogue, (*recipe.rules, *implied)
        self.count = recipe.parts.count if recipe.parts else 1
        self.whole: list[Constraint] = []
        self.each: list[Constraint] = []
        """What every part must keep."""
        self._origins: dict[Constraint, tuple[int, Hashable]] = {}
        context.rows(list(recipe.held))
        for place, rule in enumerate(self.rules):
            try:
                built = rule.build(context)
            except InputError as error:
                raise RuleError(str(error), [place]) from None
            for part, one in (built if isinstance(built, Mapping) else {None: built}).items():
                if one is not None:
                    self._origins[one] = (place, part)
                    is_each = self.is_for_each(place) and not isinstance(one, core.Only)
                    (self.each if is_each else self.whole).append(one)

    def is_for_each(self, place: int) -> bool:
        return len(self.recipe.constraints) <= place < len(self.recipe.rules)

    @cached_property
    def posed(self) -> list[Constraint]:
        """The constraints that the algorithms get: on (item, part) pairs, if there are parts."""
        if not self.recipe.parts:
            return self.whole
        posed: list[Constraint] = [OnePartEach(self.catalogue.size, self.count)]
        for constraint in (*self.whole, *self.each):
            for one in lifted(constraint, self.count, each=constraint in self.each):
                self._origins[one] = self._origins[constraint]
                posed.append(one)
        return posed + self.loose_pins

    @cached_property
    def loose_pins(self) -> list[Constraint]:
        """With parts, a pin that is held in none is a minimum: at least one of its pairs."""
        found: list[Constraint] = []
        for place, rule in enumerate(self.rules if self.recipe.parts else ()):
            for row in rule.rows if isinstance(rule, PinnedRule) else ():
                if row not in self.recipe.held:
                    pairs = np.arange(self.catalogue.size * self.count) // self.count == row
                    found.append(core.AtLeast(pairs, 1))
                    self._origins[found[-1]] = (place, row)
        return found

    @property
    def pins(self) -> list[int]:
        """The pins that go with `posed`."""
        if not self.recipe.parts:
            return list(self.recipe.pinned)
        return [row * self.count + part for row, part in self.recipe.held.items()]

    def origin(self, limit: Limit) -> tuple[int, Hashable]:
        """The place of the rule behind a limit, and which part of that rule it is."""
        place, part = self._origins[limit.constraint]
        return place, limit.part if part is None else part

    def describe(self, limit: Limit) -> str:
        place, part = self.origin(limit)
        phrase = self.rules[place].describe(self.catalogue, part)
        return phrase + " in each part" * self.is_for_each(place)

    def phrases(self, limits: Sequence[Limit]) -> list[str]:
        return list(dict.fromkeys(map(self.describe, limits)))

    def has_list(self, monitor: Monitor) -> bool | None:
        """Whether some list, not the empty one, keeps every rule. None if that is hard to tell."""
        if not (self.recipe.pinned or np.all([*self.passing().values()], axis=0).any()):
            return False
        return has_list(self.catalogue.size * self.count, self.posed, self.pins, monitor)

    def passing(
        self, items: Sequence[int] = (), parts: Partition = ()
    ) -> dict[Constraint, BoolArray]:
        """For each constraint, the rows that it lets into this list, in any of its parts."""
        everything = np.arange(self.catalogue.size)
        found = {one: one.start(indices(items)).allows(everything) for one in self.whole}
        for one in self.each:
            masks = [one.start(indices(part)).allows(everything) for part in parts or [()]]
            found[one] = np.logical_or.reduce(masks)
        return found

    def broken(self, items: Sequence[int], parts: Sequence[Sequence[int]] = ()) -> list[Limit]:
        """The limits that a list, split into `parts`, breaks."""
        checks = [(one, items) for one in self.whole]
        checks += [(one, part) for one in self.each for part in parts]
        return [Limit(one, part) for one, rows in checks for part in one.broken_by(rows)]

    def forbidding(self, rows: Sequence[int]) -> list[Limit]:
        """The limits that no list, or no part, with all of `rows` in it can keep."""
        return [
            Limit(one, part)
            for one in (*self.whole, *self.each)
            if not one.keeps(rows)
            for part in one.broken_by(rows)
            if not one.keeping([part]).keeps(rows)
        ]

    def completing(self, items: Sequence[int], part: Sequence[int], others: IntArray) -> IntArray:
        """Those of `others` that make a list that keeps every limit, if added to it in `part`."""
        for constraints, rows in ((self.whole, items), (self.each, part)):
            for one in constraints:
                others = others[one.completed_by(indices(rows), others)]
        return others

    def allow(self, result: core.Result) -> bool:
        """Whether a list that was made earlier keeps the rules as they now stand."""
        items, parts, recipe = result.items, result.parts, self.recipe
        split = sorted(item for part in parts for item in part)
        return (
            max(items, default=0) < self.catalogue.size
            and len(set(items)) == len(items)
            and set(recipe.pinned) <= set(items)
            and (len(parts), split) == ((self.count, sorted(items)) if recipe.parts else (0, []))
            and all(row in parts[part] for row, part in recipe.held.items())
            and not self.broken(items, parts)
        )
