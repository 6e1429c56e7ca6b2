"""A recipe's rules as the core's constraints, each remembering the rule that it came from."""

import math
from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property

import numpy as np

from submod_gui import core
from submod_gui.core.arrays import BoolArray, IntArray, indices
from submod_gui.core.best.feasibility import has_list
from submod_gui.core.constraints.base import Constraint
from submod_gui.core.parts import OnePartEach, lifted, lifted_to_part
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
    """A recipe's rules, built as the core's constraints.

    Parameters
    ----------
    recipe, context
        The rules, and the table that they are built against.
    implied
        Rules that the recipe does not list, such as leaving out what was liked.

    Attributes
    ----------
    rules
        The recipe's rules and then the implied ones. A rule's *place* is its index here.
    whole, each, own
        The constraints on the whole list, on every part, and on single parts by their number.
    """

    def __init__(self, recipe: Recipe, context: RuleContext, implied: Sequence[Rule] = ()) -> None:
        self.recipe, self.context, self.implied = recipe, context, tuple(implied)
        self.catalogue, self.rules = context.catalogue, (*recipe.rules, *implied)
        self.count = recipe.parts.count if recipe.parts else 1
        self.whole: list[Constraint] = []
        self.each: list[Constraint] = []
        self.own: dict[int, list[Constraint]] = {}
        self._origins: dict[Constraint, tuple[int, Hashable]] = {}
        owners = recipe.parts.owners if recipe.parts else ()
        self._owners = dict(enumerate(owners, start=len(recipe.constraints)))
        context.rows(list(recipe.held))
        for place, rule in enumerate(self.rules):
            try:
                built = rule.build(context)
            except InputError as error:
                name = self._owner_name(place)
                raise RuleError(f"{name}: {error}" if name else str(error), [place]) from None
            for key, one in (built if isinstance(built, Mapping) else {None: built}).items():
                if one is not None:
                    self._origins[one] = (place, key)
                    self._group_of(place, one).append(one)

    def _group_of(self, place: int, constraint: Constraint) -> list[Constraint]:
        if (owner := self._owners.get(place)) is not None:
            return self.own.setdefault(owner, [])
        is_each = self.is_for_each(place) and not isinstance(constraint, core.Only)
        return self.each if is_each else self.whole

    def _owner_name(self, place: int) -> str:
        owner, parts = self._owners.get(place), self.recipe.parts
        return parts.name(owner) if parts and owner is not None else ""

    def is_for_each(self, place: int) -> bool:
        """Whether every part must keep the rule at `place`."""
        return place in self._owners and self._owners[place] is None

    def scope(self, place: int) -> str:
        """Where a rule applies, as the end of a phrase: "", " in each part" or " in Friday"."""
        name = "each part" if self.is_for_each(place) else self._owner_name(place)
        return name and f" in {name}"

    def lists_under(self, place: int, result: core.Result) -> Sequence[Sequence[int]]:
        """What the rule at `place` counts: the whole list, each of its parts, or one of them."""
        if place not in self._owners:
            return [result.items]
        owner = self._owners[place]
        return result.parts if owner is None else result.parts[owner : owner + 1]

    def of_part(self, part: int) -> list[Constraint]:
        """The constraints that one part must keep."""
        return [*self.each, *self.own.get(part, ())]

    @property
    def all(self) -> list[Constraint]:
        """Every constraint on items, whether on the whole list or on parts."""
        return [*self.whole, *self.each, *(one for own in self.own.values() for one in own)]

    def room(self, part: int) -> float:
        """The most items that the size rules allow in one part, and at most the table's size."""
        return min(self.catalogue.size, _longest(self.of_part(part)))

    @property
    def longest(self) -> float:
        """The most items that the size rules allow in the list, or infinity."""
        in_parts = sum(_longest(self.of_part(part)) for part in range(self.count))
        return min(_longest(self.whole), in_parts)

    def longest_under(self, place: int) -> float:
        """The most items that the rule at `place` may have to count, by the size rules."""
        if place not in self._owners:
            return self.longest
        owner = self._owners[place]
        parts = range(self.count) if owner is None else [owner]
        return min(self.longest / len(parts), max(map(self.room, parts)))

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
        for part, constraints in self.own.items():
            for constraint in constraints:
                posed.append(lifted_to_part(constraint, self.count, part))
                self._origins[posed[-1]] = self._origins[constraint]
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
        """A limit as a phrase, such as "at most 4 in Drama in each part"."""
        place, part = self.origin(limit)
        return self.rules[place].describe(self.catalogue, part) + self.scope(place)

    def phrases(self, limits: Sequence[Limit]) -> list[str]:
        """The limits as phrases, none of them twice."""
        return list(dict.fromkeys(map(self.describe, limits)))

    def has_list(self, monitor: Monitor) -> bool | None:
        """Whether some list, not the empty one, keeps every rule. None if that is hard to tell."""
        fitting = (np.all([*self.passing(n).values()], axis=0).any() for n in self._unlike_parts)
        if not (self.recipe.pinned or any(fitting)):
            return False
        return has_list(self.catalogue.size * self.count, self.posed, self.pins, monitor)

    @property
    def _unlike_parts(self) -> list[int]:
        """One part with no rules of its own, if there is one, and every part with some."""
        return [*[n for n in range(self.count) if n not in self.own][:1], *self.own]

    def passing(self, part: int = 0) -> dict[Constraint, BoolArray]:
        """For each constraint, the rows that it lets into `part` of an empty list."""
        nothing, everything = indices([]), np.arange(self.catalogue.size)
        constraints = (*self.whole, *self.of_part(part))
        return {one: one.start(nothing).allows(everything) for one in constraints}

    def broken(
        self,
        items: Sequence[int],
        parts: Sequence[Sequence[int]] | Mapping[int, Sequence[int]] = (),
    ) -> list[Limit]:
        """The limits that a list breaks. `parts` are all its parts, or some by their numbers."""
        numbered = parts.items() if isinstance(parts, Mapping) else enumerate(parts)
        checks = [(one, items) for one in self.whole]
        checks += [(one, rows) for number, rows in numbered for one in self.of_part(number)]
        return [Limit(one, key) for one, rows in checks for key in one.broken_by(rows)]

    def forbidding(self, rows: Sequence[int], part: int | None = None) -> list[Limit]:
        """The limits that keep `rows` from being together in `part`, or else in any part."""

        def among(constraints: Sequence[Constraint]) -> list[Limit]:
            return [
                Limit(one, key)
                for one in constraints
                if not one.keeps(rows)
                for key in one.broken_by(rows)
                if not one.keeping([key]).keeps(rows)
            ]

        tried = self._unlike_parts if part is None else [part]
        own = [among(self.own.get(number, ())) for number in tried]
        everywhere = among((*self.whole, *self.each))
        return everywhere + ([limit for found in own for limit in found] if all(own) else [])

    def completing(
        self, items: Sequence[int], part: Sequence[int], others: IntArray, number: int = 0
    ) -> IntArray:
        """Those of `others` that give a list within every limit when added to `items`.

        `part` has the items of the part that they would join, and `number` says which it is.
        """
        for constraints, rows in ((self.whole, items), (self.of_part(number), part)):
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


def _longest(constraints: Sequence[Constraint]) -> float:
    return min((one.longest for one in constraints), default=math.inf)
