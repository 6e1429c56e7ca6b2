"""Rules on a column's total or mean over the list."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field

from submod_gui import core
from submod_gui.core.arrays import FloatArray, IntArray
from submod_gui.core.constraints.base import Constraint
from submod_gui.data import Catalogue
from submod_gui.study.recipe.conditions import (
    Condition,
    known_numbers,
    meeting,
    quantity,
    where,
)
from submod_gui.study.recipe.rules.base import (
    Built,
    Meter,
    Offer,
    RuleContext,
    number_column,
    step_of,
)
from submod_gui.study.recipe.rules.linear import BoundedRule, LinearRule
from submod_gui.study.recipe.spec import Amount, Number, NumberColumn
from submod_gui.study.wording import number

_Least = Annotated[Number | None, Field(title="At least")]
_Most = Annotated[Number | None, Field(title="At most")]
_USUAL_MINUTES = {"film": 600, "song": 60, "game": 240}
"""A first budget of time: a marathon, a playlist, a games night."""


def _summed_column(catalogue: Catalogue, column: str | None) -> str | None:
    """The column most likely to be added up: a length, and never the year or the rating."""
    roles = (catalogue.year_column, catalogue.roles.quality, catalogue.roles.votes)
    others = (name for name in catalogue.numeric_columns if name not in roles)
    return number_column(catalogue, column, catalogue.length_column, *others)


def _usual_total(catalogue: Catalogue, column: str) -> float:
    if column == catalogue.duration_column and catalogue.noun[0] in _USUAL_MINUTES:
        return round(_USUAL_MINUTES[catalogue.noun[0]] / catalogue.minutes_per_unit, 9)
    values = catalogue.numbers(column)
    typical = float(np.median(values[values > 0])) if (values > 0).any() else 1.0
    return float(f"{10 * typical:.1g}")


def _used_by(catalogue: Catalogue, column: str, items: Sequence[int]) -> float | None:
    """About what a list adds up to, where it has values."""
    values = catalogue.numbers(column)[list(items)]
    values = values[values > 0]
    return float(f"{values.mean() * len(items):.2g}") if len(values) else None


class BudgetRule(LinearRule):
    """A knapsack constraint: the total of what `column` has above `free_below` is limited."""

    title = "Budget"
    hint = "A limit on a total, such as the running time or the price"
    sentence = "Total {column} at most {limit} {unit} | counting only what is above {free_below}"
    keys: ClassVar[dict[str, str]] = {"max": "limit"}
    group = "totals"
    kind: str = "budget"
    column: NumberColumn
    limit: Annotated[Amount, Field(title="Total at most")]
    free_below: Annotated[
        Number,
        Field(title="Count only what is above", description="With 5, a value of 7 counts as 2."),
    ] = 0

    @classmethod
    def suggested(cls, catalogue: Catalogue, column: str | None = None) -> Self | None:
        column = _summed_column(catalogue, column)
        return cls.make(column=column, limit=_usual_total(catalogue, column)) if column else None

    @classmethod
    def offers(cls, catalogue: Catalogue) -> list[Offer]:
        if (rule := cls.suggested(catalogue)) is None:
            return []
        title = "A time to fill…" if rule.column == catalogue.duration_column else "A budget…"
        found = [Offer(title, cls, rule, rank=3)]
        roles = (catalogue.year_column, catalogue.roles.quality, catalogue.roles.votes)
        others = [
            n for n in catalogue.numeric_columns if not (n in roles or catalogue.is_length(n))
        ]
        if others and rule.column == catalogue.duration_column:
            found.append(Offer("A budget…", cls, cls.suggested(catalogue, others[0])))
        return found

    def fitted_to(self, catalogue: Catalogue, items: Sequence[int]) -> Self:
        """Start at the list's own total: a much lower budget would fill it with the cheapest."""
        if self.column == catalogue.length_column:
            return self
        return self.changed(limit=_used_by(catalogue, self.column, items) or self.limit)

    def weights(self, catalogue: Catalogue) -> FloatArray:
        return np.maximum(known_numbers(catalogue, self.column) - self.free_below, 0)

    @property
    def offset(self) -> float:
        return self.free_below

    def build(self, context: RuleContext) -> Built:
        if self.free_below >= 0:
            negative = context.catalogue.numbers(self.column) < 0
            context.note(negative, f"Free, because their {self.column} is negative")
        return super().build(context)

    def phrase(self, catalogue: Catalogue, limit: str, value: float) -> str:
        above = f" above {number(self.free_below)}" if self.free_below else ""
        return f"a total {quantity(catalogue, self.column)}{above} of {limit}"


class TotalRule(BoundedRule):
    """The least and the most of a column's total, over the items that meet `where`."""

    title = "A total of at least…"
    hint = "At least 60 g of protein, or between 570 and 600 minutes"
    sentence = "Total {column} {bounds} {unit} | {where}"
    group = "totals"
    kind: str = "total"
    column: NumberColumn
    min: _Least = None
    max: _Most = None
    where: Condition = ()

    @classmethod
    def suggested(cls, catalogue: Catalogue, column: str | None = None) -> Self | None:
        column = _summed_column(catalogue, column)
        return cls.make(column=column, min=_usual_total(catalogue, column) / 5) if column else None

    def weights(self, catalogue: Catalogue) -> FloatArray:
        return np.where(meeting(catalogue, self.where), known_numbers(catalogue, self.column), 0)

    def phrase(self, catalogue: Catalogue, limit: str, value: float) -> str:
        name = quantity(catalogue, self.column)
        return f"a total {name} of {limit}{where(catalogue, self.where)}"


class MeanRule(BoundedRule):
    """The least and the most of a column's mean over the list."""

    title = "An average of…"
    hint = "A mean rating of at least 8, or a mean price under 12"
    sentence = "Mean {column} {bounds} {unit}"
    group = "totals"
    kind: str = "mean"
    column: NumberColumn
    min: _Least = None
    max: _Most = None

    @classmethod
    def suggested(cls, catalogue: Catalogue, column: str | None = None) -> Self | None:
        if (column := number_column(catalogue, column, catalogue.roles.quality)) is None:
            return None
        side = "min" if column in (catalogue.roles.quality, catalogue.roles.votes) else "max"
        mean = float(np.nanmean(catalogue.numbers(column)))
        return cls.make(column=column, **{side: float(f"{mean:.{4 if mean > 999 else 2}g}")})

    def weights(self, catalogue: Catalogue) -> FloatArray:
        return known_numbers(catalogue, self.column)

    def _constraints(self, weights: FloatArray) -> dict[Hashable, Constraint]:
        # An empty list has no mean, so it does not keep the rule.
        built: dict[Hashable, Constraint] = {"some": core.AtLeast(np.ones(len(weights)), 1)}
        for side, limit in self.sides.items():
            above = np.nan_to_num(weights - limit)
            built[side] = core.AtLeast(above if side == "min" else -above, 0, offset=limit)
        return built

    def measure(self, weights: FloatArray) -> float:
        return float(weights.mean()) if len(weights) else 0.0

    def meter(self, catalogue: Catalogue, items: IntArray) -> Meter | None:
        meter = super().meter(catalogue, items)
        return meter and replace(meter, binding=False)

    def _step(self, catalogue: Catalogue, limit: float) -> float:
        return 1.0 if self.column == catalogue.year_column else step_of(limit, whole=False)

    def phrase(self, catalogue: Catalogue, limit: str, value: float) -> str:
        return f"a mean {quantity(catalogue, self.column)} of {limit}"
