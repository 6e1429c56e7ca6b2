"""The recipe's constraints. A new one is a `Rule` here and an entry in `RULES`."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Annotated, ClassVar, Self, cast

import numpy as np
from pydantic import Field

from submod_gui import core
from submod_gui.core.arrays import BoolArray, FloatArray, IntArray
from submod_gui.core.interfaces import Constraint
from submod_gui.data import Catalogue, Labels, Note, counted, matching_rows
from submod_gui.errors import InputError, unknown
from submod_gui.study.spec import (
    Amount,
    Count,
    Kinded,
    LabelColumn,
    LabelsOfColumn,
    Number,
    NumberColumn,
    Rows,
    TablePath,
)
from submod_gui.study.wording import joined, number


@dataclass
class Setting:
    """What a rule is built against, and where it leaves its notes."""

    catalogue: Catalogue
    open_other: Callable[[str], Catalogue]
    notes: list[Note] = field(default_factory=list)

    def note(self, rows: BoolArray, what: str) -> None:
        if len(found := rows.nonzero()[0]):
            text = f"{what}: {counted(len(found), *self.catalogue.noun)}."
            note = Note(text, tuple(found.tolist()))
            if note not in self.notes:
                self.notes.append(note)

    def numbers(self, column: str) -> FloatArray:
        values = self.catalogue.numbers(column)
        self.note(np.isnan(values), f"Left out for having no {column}")
        return values

    def rows(self, rows: Sequence[int]) -> list[int]:
        for row in rows:
            if row >= self.catalogue.size:
                last = self.catalogue.size - 1
                raise InputError(f"There is no row {row}: the table's rows are 0 to {last}.")
        return list(rows)


@dataclass(frozen=True)
class Meter:
    """How much of one limit a list uses."""

    used: float
    limit: float
    binding: bool


class Rule(Kinded):
    """One entry of a recipe's `constraints`."""

    hint: ClassVar[str] = ""

    @classmethod
    def suggested(cls, catalogue: Catalogue, column: str | None = None) -> Self | None:
        """What a form starts with, or None where the table has nothing for it to limit."""
        return None

    def fitted_to(self, catalogue: Catalogue, items: Sequence[int]) -> Self:
        """A suggestion, adjusted to the list that is on screen."""
        return self

    @property
    def is_idle(self) -> bool:
        """Whether it limits nothing as it stands."""
        return False

    def build(self, setting: Setting) -> Constraint | None:
        raise NotImplementedError

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        """The limit as a phrase, such as "at most 4 in Drama"."""
        raise NotImplementedError

    def meter(self, catalogue: Catalogue, built: Constraint, items: IntArray) -> Meter | None:
        return None


def _number_column(catalogue: Catalogue, *preferred: str | None) -> str | None:
    return next((name for name in (*preferred, *catalogue.numeric_columns) if name), None)


def _label(labels: Labels, name: str, column: str) -> int:
    found = labels.find(name)
    if found is None:
        raise unknown(f"value of {column}", name, labels.names)
    return found


class SizeRule(Rule):
    title = "List size"
    kind: str = "size"
    max: Annotated[Count, Field(title="At most")]

    def build(self, setting: Setting) -> Constraint:
        return core.Size(self.max)

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        return f"a list size of {self.max:,}"


class CategoryRule(Rule):
    title = "Limits by category"
    hint = "At most, or at least, so many of each kind"
    kind: str = "category_limits"
    column: LabelColumn
    max: dict[str, Count] = Field(default_factory=dict)
    min: dict[str, Count] = Field(default_factory=dict)
    default_max: Annotated[Count | None, Field(title="At most of each")] = None
    scale: Annotated[
        Amount | None,
        Field(
            title="Total to share out",
            description="Limits each category to its share of the table in a list of about "
            "this size (the paper's scale t).",
        ),
    ] = None
    shares: dict[str, Amount] = Field(default_factory=dict)

    @classmethod
    def suggested(cls, catalogue: Catalogue, column: str | None = None) -> Self | None:
        column = column or next(iter(catalogue.label_columns), None)
        return cls.make(column=column) if column else None

    @property
    def is_idle(self) -> bool:
        return not (self.max or self.min) and self.default_max is None and self.scale is None

    def limits(self, catalogue: Catalogue) -> tuple[FloatArray, FloatArray]:
        """The most and the least of each category."""
        labels = catalogue.labels(self.column)

        def overlaid(values: FloatArray, by_name: dict[str, int] | dict[str, float]) -> FloatArray:
            for name, value in by_name.items():
                values[_label(labels, name, self.column)] = value
            return values

        most = np.full(
            len(labels.names), math.inf if self.default_max is None else self.default_max
        )
        most = most.astype(np.float64)
        if self.scale is not None:
            shares = overlaid(labels.counts / catalogue.size, self.shares)
            most = np.minimum(most, np.floor(self.scale * shares + 0.5 + 1e-9))
        return overlaid(most, self.max), overlaid(np.zeros(len(most)), self.min)

    def build(self, setting: Setting) -> Constraint:
        labels = setting.catalogue.labels(self.column)
        if self.shares and self.scale is None:
            raise InputError("'shares' has no effect without a 'scale'.")
        if not self.is_idle:
            setting.note(np.diff(labels.indptr) == 0, f"Under no limit for having no {self.column}")
        return core.CategoryLimits(labels, *self.limits(setting.catalogue))

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        if part is None:
            return f"the limits on {self.column}"
        side, category = cast(tuple[str, int], part)
        most, least = self.limits(catalogue)
        name = catalogue.labels(self.column).names[category]
        if side == "min":
            return f"at least {least[category]:.0f} in {name}"
        return f"at most {most[category]:.0f} in {name}"


class SpacingRule(Rule):
    title = "Gap"
    hint = "Keep any two picks apart in a number, such as the year"
    kind: str = "spacing"
    column: NumberColumn
    gap: Annotated[Amount, Field(title="Apart by at least")]

    @classmethod
    def suggested(cls, catalogue: Catalogue, column: str | None = None) -> Self | None:
        column = _number_column(catalogue, column, catalogue.year_column)
        return cls.make(column=column, gap=0) if column else None

    @property
    def is_idle(self) -> bool:
        return self.gap == 0

    def build(self, setting: Setting) -> Constraint | None:
        setting.catalogue.numbers(self.column)
        return None if self.is_idle else core.Spacing(setting.numbers(self.column), self.gap)

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        return f"{self.column} at least {number(self.gap)} apart"


class OnePerRule(Rule):
    title = "One per span"
    hint = "At most one pick from each span of a number, such as each decade"
    kind: str = "one_per"
    column: NumberColumn
    width: Annotated[Number, Field(gt=0, title="Span")]

    @classmethod
    def suggested(cls, catalogue: Catalogue, column: str | None = None) -> Self | None:
        column = _number_column(catalogue, column, catalogue.year_column)
        return cls.make(column=column, width=10) if column else None

    def build(self, setting: Setting) -> Constraint:
        return core.Spacing(np.floor(setting.numbers(self.column) / self.width + 1e-9), 1)

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        return f"one pick for each {number(self.width)} of {self.column}"


class RangeRule(Rule):
    title = "Range"
    hint = "Only items whose number is in a range, such as the least votes"
    kind: str = "range"
    column: NumberColumn
    min: Annotated[Number | None, Field(title="From")] = None
    max: Annotated[Number | None, Field(title="To")] = None

    @classmethod
    def suggested(cls, catalogue: Catalogue, column: str | None = None) -> Self | None:
        column = _number_column(catalogue, column, catalogue.roles.votes, catalogue.roles.quality)
        return cls.make(column=column) if column else None

    @property
    def is_idle(self) -> bool:
        return self.min is None and self.max is None

    def build(self, setting: Setting) -> Constraint | None:
        setting.catalogue.numbers(self.column)
        if self.is_idle:
            return None
        low = -math.inf if self.min is None else self.min
        high = math.inf if self.max is None else self.max
        if low > high:
            raise InputError(
                f"The range of {self.column} starts at {number(low)}, past its end {number(high)}."
            )
        values = setting.numbers(self.column)
        return core.Only((values >= low) & (values <= high))

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        ends = (("from", self.min), ("up to", self.max))
        return " ".join([self.column, *(f"{w} {number(v)}" for w, v in ends if v is not None)])


class BudgetRule(Rule):
    title = "Budget"
    hint = "A limit on a total, such as the running time or the price"
    kind: str = "budget"
    column: NumberColumn
    limit: Annotated[Amount, Field(title="Total at most")]
    free_below: Annotated[
        Number, Field(title="Free below", description="Only the part of a value above this counts.")
    ] = 0

    @classmethod
    def suggested(cls, catalogue: Catalogue, column: str | None = None) -> Self | None:
        column = _number_column(catalogue, column, catalogue.duration_column)
        if column is None:
            return None
        values = catalogue.numbers(column)
        typical = float(np.median(values[values > 0])) if (values > 0).any() else 1.0
        return cls.make(column=column, limit=float(f"{10 * typical:.2g}"))

    def fitted_to(self, catalogue: Catalogue, items: Sequence[int]) -> Self:
        """About what the list uses: a much lower start would fill it with the cheapest items."""
        values = catalogue.numbers(self.column)[list(items)]
        if not len(values := values[values > 0]):
            return self
        return self.changed(limit=float(f"{values.mean() * len(items):.2g}"))

    def build(self, setting: Setting) -> Constraint:
        values = setting.numbers(self.column)
        if self.free_below >= 0:
            setting.note(values < 0, f"Free, because their {self.column} is negative")
        return core.Budget(np.maximum(values - self.free_below, 0), self.limit)

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        above = f" above {number(self.free_below)}" if self.free_below else ""
        return f"a total {self.column}{above} of at most {number(self.limit)}"

    def meter(self, catalogue: Catalogue, built: Constraint, items: IntArray) -> Meter | None:
        assert isinstance(built, core.Budget)
        used = float(built.costs[items].sum())
        costly = built.costs[(built.costs > 0) & np.isfinite(built.costs)]
        tight = len(costly) > 0 and self.limit - used < np.median(costly)
        return Meter(used, self.limit, bool(tight))


class FilterRule(Rule):
    title = "Filter"
    hint = "Keep or drop items by a value, such as the language or the type"
    kind: str = "filter"
    column: LabelColumn
    keep: Annotated[tuple[str, ...], LabelsOfColumn(), Field(title="Only")] = ()
    drop: Annotated[tuple[str, ...], LabelsOfColumn(), Field(title="Never")] = ()
    drop_blank: Annotated[bool, Field(title="Leave out blanks")] = False

    @classmethod
    def suggested(cls, catalogue: Catalogue, column: str | None = None) -> Self | None:
        return cls.make(column=column or (*catalogue.label_columns, *catalogue.table.names)[0])

    def build(self, setting: Setting) -> Constraint:
        labels = setting.catalogue.labels(self.column)

        def having(names: Sequence[str]) -> BoolArray:
            hits = np.isin(labels.indices, [_label(labels, name, self.column) for name in names])
            return np.diff(np.concatenate(([0], np.cumsum(hits)))[labels.indptr]) > 0

        allowed = (having(self.keep) | (not self.keep)) & ~having(self.drop)
        return core.Only(allowed & (np.diff(labels.indptr) >= self.drop_blank))

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        sides = (("only", self.keep), ("never", self.drop + ("blank",) * self.drop_blank))
        return f"{self.column} " + joined([f"{w} {joined(v, 'or')}" for w, v in sides if v])


class SeenRule(Rule):
    title = "Leave out what I have seen"
    hint = "Leave out everything in a ratings or diary export"
    kind: str = "seen"
    table: Annotated[TablePath, Field(title="File")]

    def build(self, setting: Setting) -> Constraint:
        seen = np.zeros(setting.catalogue.size, dtype=np.bool_)
        other = setting.open_other(self.table)
        seen[matching_rows(setting.catalogue, other)] = True
        setting.note(seen, f"Left out as found among the {other.size:,} rows of {other.table.name}")
        if not seen.any():
            setting.notes.append(Note(f"No row of {other.table.name} matches this table."))
        return core.Only(~seen)

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        return "leaving out what you have seen"


class NoRepeatsRule(Rule):
    title = "Leave out repeats"
    hint = "Of rows with the same title, year and artist or author, keep the best rated"
    kind: str = "no_repeats"

    @classmethod
    def suggested(cls, catalogue: Catalogue, column: str | None = None) -> Self | None:
        return cls.make()

    def build(self, setting: Setting) -> Constraint:
        setting.note(setting.catalogue.repeats, "Left out as a repeat of another row")
        return core.Only(~setting.catalogue.repeats)

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        return "leaving out repeats"


class PinnedRule(Rule):
    title = "Pinned"
    kind: str = "pinned"
    rows: Rows

    def build(self, setting: Setting) -> None:
        setting.rows(self.rows)  # pins are not a limit: the problem takes them itself


class BannedRule(Rule):
    title = "Banned"
    kind: str = "banned"
    rows: Rows

    def build(self, setting: Setting) -> Constraint:
        allowed = np.ones(setting.catalogue.size, dtype=np.bool_)
        allowed[setting.rows(self.rows)] = False
        return core.Only(allowed)

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        return "your bans"


RULES: list[type[Rule]] = [
    SizeRule,
    BudgetRule,
    RangeRule,
    FilterRule,
    CategoryRule,
    SpacingRule,
    OnePerRule,
    SeenRule,
    NoRepeatsRule,
    PinnedRule,
    BannedRule,
]
