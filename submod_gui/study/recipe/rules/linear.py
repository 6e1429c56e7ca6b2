"""Linear rules: a weighted sum over the list has a least value, a most, or both."""

import math
from collections.abc import Hashable
from typing import ClassVar, Self

import numpy as np
from pydantic import model_validator

from submod_gui import core
from submod_gui.core.arrays import FloatArray, IntArray
from submod_gui.core.constraints.base import Constraint
from submod_gui.data import Catalogue
from submod_gui.errors import InputError
from submod_gui.study.recipe.rules.base import (
    Built,
    Eased,
    Meter,
    Rule,
    RuleContext,
    step_of,
)


class LinearRule(Rule):
    """The weights of the list's items add up to between a least and a most."""

    keys: ClassVar[dict[str, str]] = {"min": "min", "max": "max"}
    """The field that holds each side."""
    counts: ClassVar[bool] = False
    """Whether the weights are 0 or 1, which makes the most a matroid and not a budget."""

    def weights(self, catalogue: Catalogue) -> FloatArray:
        """What each item adds to the sum. An item with NaN may not be picked."""
        raise NotImplementedError

    def phrase(self, catalogue: Catalogue, limit: str, value: float) -> str:
        """The rule in words. `limit` is a phrase such as "at least 3", whose number is `value`."""
        raise NotImplementedError

    @property
    def sides(self) -> dict[str, float]:
        """The limits that are set, under "min" and "max"."""
        values = ((side, getattr(self, key)) for side, key in self.keys.items())
        return {side: value for side, value in values if value is not None}

    @property
    def offset(self) -> float:
        """The number subtracted from each value to give its weight, which adds rounding error."""
        return 0.0

    @property
    def is_idle(self) -> bool:
        return not self.sides

    def build(self, context: RuleContext) -> Built:
        weights, sides = self.weights(context.catalogue), self.sides
        if sides.get("min", -math.inf) > sides.get("max", math.inf):
            least, most = (self.describe(context.catalogue, side) for side in ("min", "max"))
            raise InputError(f"No list can have both {least} and {most}.")
        blank, built = np.isnan(weights), self._constraints(weights)
        if built and blank.any():
            context.note(blank, f"Left out for having no {self.main_column or 'value'}")
            if not isinstance(built.get("max"), core.Budget):
                built["known"] = core.Only(~blank)
        return built

    def _constraints(self, weights: FloatArray) -> dict[Hashable, Constraint]:
        known, sides = np.nan_to_num(weights), self.sides
        built: dict[Hashable, Constraint] = {}
        is_signed = bool((known < 0).any())
        if (most := sides.get("max")) is not None:
            if self.counts and known.all():
                built["max"] = core.Size(int(most))
            elif self.counts:
                built["max"] = core.CategoryLimits(known[:, None] > 0, [most])
            elif is_signed or most < 0:
                built["max"] = core.AtLeast(-known, -most, offset=0)
            else:
                built["max"] = core.Budget(weights, most, offset=self.offset)
        if "min" in sides and (is_signed or sides["min"] > 0):
            built["min"] = core.AtLeast(known, sides["min"], offset=0)
        return built

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        sides = self.sides
        if len(sides) == 2 and sides["min"] == sides["max"]:
            words, value = "exactly", sides["max"]
        elif len(sides) == 2 and part not in sides:
            words, value = f"{self.spelled(catalogue, sides['min'])} to", sides["max"]
        else:
            side = str(part) if part in sides else next(iter(sides))
            words, value = "at least" if side == "min" else "at most", sides[side]
        return self.phrase(catalogue, f"{words} {self.spelled(catalogue, value)}", value)

    def measure(self, weights: FloatArray) -> float:
        """The figure that the meter shows for a list with these weights."""
        return float(weights.sum())

    def meter(self, catalogue: Catalogue, items: IntArray) -> Meter | None:
        if self.is_idle:
            return None
        weights, sides = self.weights(catalogue), self.sides
        used, limit = self.measure(weights[items]), sides.get("max", sides.get("min", 0.0))
        costly = weights[weights > 0]
        is_capped = "max" in sides and len(costly) > 0 and not self.counts
        full = is_capped and limit - used < np.median(costly)
        text = self.spelled(catalogue, float(f"{used:.4g}") if abs(used) < 1000 else used)
        return Meter(used, limit, bool(full), text)

    def eased(self, catalogue: Catalogue, part: Hashable, steps: int) -> Eased | None:
        if part not in self.sides:
            return None
        old = self.sides[str(part)]
        new = old + steps * self._step(catalogue, old) * (1 if part == "max" else -1)
        new = max(round(new), 0) if self.counts else float(f"{new:.15g}")
        exact = self.counts and len(set(self.sides.values())) == 1
        keys = [self.keys[side] for side in (self.sides if exact else [str(part)])]
        return Eased(self.changed(**dict.fromkeys(keys, new)), old, new)

    def _step(self, catalogue: Catalogue, limit: float) -> float:
        if self.main_column and self.main_column == catalogue.duration_column:
            return 1 / catalogue.minutes_per_unit
        if self.counts:
            return 1.0
        return step_of(limit, whole=not (np.nan_to_num(self.weights(catalogue)) % 1).any())


class BoundedRule(LinearRule):
    """A linear rule with a `min`, a `max` or both."""

    @model_validator(mode="after")
    def _has_a_side(self) -> Self:
        if not self.sides:
            raise InputError("The key 'max' is missing. Give 'max', 'min' or both.")
        return self
