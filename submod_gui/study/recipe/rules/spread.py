"""Rules that spread a list out: over categories, and along a number such as the year."""

import math
import re
from collections.abc import Hashable
from typing import Annotated, Self, cast

import numpy as np
from pydantic import Field

from submod_gui import core
from submod_gui.core.arrays import FloatArray
from submod_gui.core.constraints.base import Constraint
from submod_gui.data import Catalogue
from submod_gui.errors import InputError
from submod_gui.study.recipe.conditions import (
    label_number,
)
from submod_gui.study.recipe.rules.base import (
    Eased,
    Offer,
    Rule,
    RuleContext,
    number_column,
    step_of,
)
from submod_gui.study.recipe.rules.headings import singular, spoken
from submod_gui.study.recipe.spec import Amount, Count, LabelColumn, Number, NumberColumn
from submod_gui.study.wording import number

_MAKER = re.compile("direct|regi|r[eé]alisat|designer|developer", re.IGNORECASE)


def made_by(catalogue: Catalogue) -> str | None:
    """The column of artists, authors, directors or designers."""
    return catalogue.maker_column or next(filter(_MAKER.search, catalogue.label_columns), None)


class CategoryRule(Rule):
    """The most and the fewest items in each category. An item counts in all of its categories."""

    title = "Limits by category"
    hint = "At most, or at least, so many of each kind"
    sentence = "At most {default_max} per {column} | or by its share, in a list of {scale}"
    group = "spread"
    kind: str = "category_limits"
    column: LabelColumn
    max: dict[str, Count] = Field(default_factory=dict)
    min: dict[str, Count] = Field(default_factory=dict)
    default_max: Annotated[Count | None, Field(title="At most of each")] = None
    scale: Annotated[
        Amount | None,
        Field(
            title="In proportion, for a list of",
            description="Limits each category to its share of the table in a list of about "
            "this size.",
        ),
    ] = None
    shares: dict[str, Amount] = Field(default_factory=dict)

    @classmethod
    def suggested(cls, catalogue: Catalogue, column: str | None = None) -> Self | None:
        column = column or next(iter(catalogue.label_columns), None)
        return cls.make(column=column) if column else None

    @classmethod
    def offers(cls, catalogue: Catalogue) -> list[Offer]:
        found = []
        if main := catalogue.category_column:
            title = f"Limits on {spoken(catalogue, main)}…"
            found.append(Offer(title, cls, cls.make(column=main), rank=1))
        people = made_by(catalogue)
        if other := people or next((n for n in catalogue.label_columns if n != main), main):
            title = f"One per {singular(spoken(catalogue, other))}"
            found.append(Offer(title, cls, cls.make(column=other, default_max=1)))
        return found

    def on_column(self, catalogue: Catalogue, column: str) -> Self:
        return self.make(column=column, default_max=self.default_max)

    @property
    def is_idle(self) -> bool:
        return not (self.max or self.min) and self.default_max is None and self.scale is None

    def limits(self, catalogue: Catalogue) -> tuple[FloatArray, FloatArray]:
        """The most and the least of each category."""
        labels = catalogue.labels(self.column)

        def overlaid(values: FloatArray, by_name: dict[str, int] | dict[str, float]) -> FloatArray:
            for name, value in by_name.items():
                values[label_number(labels, name, self.column)] = value
            return values

        each = math.inf if self.default_max is None else float(self.default_max)
        most = np.full(len(labels.names), each)
        if self.scale is not None:
            shares = overlaid(labels.counts / catalogue.size, self.shares)
            most = np.minimum(most, np.floor(self.scale * shares + 0.5 + 1e-9))
        return overlaid(most, self.max), overlaid(np.zeros(len(most)), self.min)

    def build(self, context: RuleContext) -> Constraint:
        labels = context.catalogue.labels(self.column)
        if self.shares and self.scale is None:
            raise InputError("'shares' has no effect without a 'scale'.")
        if not self.is_idle:
            context.note(np.diff(labels.indptr) == 0, f"Under no limit for having no {self.column}")
        return core.CategoryLimits(labels, *self.limits(context.catalogue))

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        if part is None:
            return f"the limits on {self.column}"
        side, category = cast(tuple[str, int], part)
        most, least = self.limits(catalogue)
        name = catalogue.labels(self.column).names[category]
        if side == "min":
            return f"at least {least[category]:.0f} in {name}"
        return f"at most {most[category]:.0f} in {name}"

    def eased(self, catalogue: Catalogue, part: Hashable, steps: int) -> Eased | None:
        if part is None:
            return None
        (side, category), labels = cast(tuple[str, int], part), catalogue.labels(self.column)
        old = int(self.limits(catalogue)[side == "min"][category])
        new = old + steps if side == "max" else max(old - steps, 0)
        given = self.max if side == "max" else self.min
        others = {name: limit for name, limit in given.items() if labels.find(name) != category}
        if side == "max" and others == self.max and old == self.default_max:
            return Eased(self.changed(default_max=new), old, new)
        return Eased(self.changed(**{side: others | {labels.names[category]: new}}), old, new)


class SpacingRule(Rule):
    """Any two items differ by at least `gap` in a column of numbers."""

    title = "Gap"
    sentence = "Any two at least {gap} apart in {column}"
    hint = "Keep any two picks apart in a number, such as the year"
    group = "spread"
    kind: str = "spacing"
    column: NumberColumn
    gap: Annotated[Amount, Field(title="Apart by at least")]

    @classmethod
    def suggested(cls, catalogue: Catalogue, column: str | None = None) -> Self | None:
        column = number_column(catalogue, column, catalogue.year_column)
        return cls.make(column=column, gap=1) if column else None

    @classmethod
    def offers(cls, catalogue: Catalogue) -> list[Offer]:
        rule = cls.suggested(catalogue)
        return [Offer(f"A gap in {spoken(catalogue, rule.column)}…", cls, rule)] if rule else []

    @property
    def is_idle(self) -> bool:
        return self.gap == 0

    def build(self, context: RuleContext) -> Constraint | None:
        context.catalogue.numbers(self.column)
        return None if self.is_idle else core.Spacing(context.numbers(self.column), self.gap)

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        return f"{self.column} at least {number(self.gap)} apart"

    def eased(self, catalogue: Catalogue, part: Hashable, steps: int) -> Eased | None:
        whole = not (np.nan_to_num(catalogue.numbers(self.column)) % 1).any()
        gap = max(round(self.gap - steps * step_of(self.gap, whole=whole), 9), 0)
        return Eased(self.changed(gap=gap), self.gap, gap)


class OnePerRule(Rule):
    """At most one item in each span of `width` in a column of numbers."""

    title = "One per span"
    sentence = "One in each span of {width} in {column}"
    hint = "At most one pick from each span of a number, such as each decade"
    group = "spread"
    kind: str = "one_per"
    column: NumberColumn
    width: Annotated[Number, Field(gt=0, title="Span")]

    @classmethod
    def suggested(cls, catalogue: Catalogue, column: str | None = None) -> Self | None:
        column = number_column(catalogue, column, catalogue.year_column)
        return cls.make(column=column, width=10) if column else None

    @classmethod
    def offers(cls, catalogue: Catalogue) -> list[Offer]:
        title = "One per decade" if catalogue.year_column else "One per span of a number…"
        return [offer._replace(title=title) for offer in super().offers(catalogue)]

    def build(self, context: RuleContext) -> Constraint:
        spans = context.numbers(self.column) / self.width
        return core.Spacing(np.floor(spans + 1e-15 * np.abs(spans)), 1)  # 0.3 / 0.1 is under 3

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        if self.column == catalogue.year_column and self.width == 10:
            return "one per decade"
        return f"one in each span of {number(self.width)} in {self.column}"
