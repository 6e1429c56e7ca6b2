"""Rules on which items may be picked at all, must be, or go together."""

import math
from collections.abc import Hashable
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from submod_gui import core
from submod_gui.core.arrays import IntArray
from submod_gui.core.constraints.base import Constraint
from submod_gui.data import Catalogue, Note, counted, matching_rows
from submod_gui.errors import InputError
from submod_gui.study.recipe.conditions import (
    Clause,
    Condition,
    having,
    label_number,
    meeting,
    quantity,
    where,
)
from submod_gui.study.recipe.for_children import SUITABLE_FOR_CHILDREN, suitable_for_children
from submod_gui.study.recipe.rules.base import (
    Built,
    Eased,
    Meter,
    Offer,
    Rule,
    RuleContext,
    number_column,
)
from submod_gui.study.recipe.rules.headings import spoken
from submod_gui.study.recipe.spec import (
    Count,
    LabelColumn,
    LabelsOfColumn,
    Number,
    NumberColumn,
    Rows,
    TablePath,
)
from submod_gui.study.wording import joined, number, titled


class RangeRule(Rule):
    """Only the items whose number in `column` is from `min` to `max`."""

    title = "Range"
    hint = "Only items whose number is in a range, such as the years or the least votes"
    sentence = "Only {column} from {min} to {max} {unit}"
    group = "only"
    in_parts, in_one_part = False, True
    kind: str = "range"
    column: NumberColumn
    min: Annotated[Number | None, Field(title="From")] = None
    max: Annotated[Number | None, Field(title="To")] = None

    @classmethod
    def suggested(cls, catalogue: Catalogue, column: str | None = None) -> Self | None:
        column = number_column(catalogue, column, catalogue.year_column, catalogue.roles.votes)
        return cls.make(column=column) if column else None

    @classmethod
    def offers(cls, catalogue: Catalogue) -> list[Offer]:
        if (rule := cls.suggested(catalogue)) is None:
            return []
        if rule.column == catalogue.year_column:
            return [Offer("A range of years…", cls, rule, rank=2)]
        return [Offer(f"A range of {spoken(catalogue, rule.column)}…", cls, rule)]

    @property
    def is_idle(self) -> bool:
        return self.min is None and self.max is None

    def build(self, context: RuleContext) -> Constraint | None:
        context.catalogue.numbers(self.column)
        if self.is_idle:
            return None
        low = -math.inf if self.min is None else self.min
        high = math.inf if self.max is None else self.max
        if low > high:
            raise InputError(
                f"The range of {self.column} starts at {number(low)}, past its end {number(high)}."
            )
        values = context.numbers(self.column)
        return core.Only((values >= low) & (values <= high))

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        ends = (("from", self.min), ("up to", self.max))
        limits = (f"{word} {self.spelled(catalogue, end)}" for word, end in ends if end is not None)
        return " ".join([quantity(catalogue, self.column), *limits])


class FilterRule(Rule):
    """Only some items: those that meet `where`, or those with and without labels of `column`."""

    title = "Filter"
    hint = "Only games for five players, or no title with “Boxed Set”"
    sentence = "Only {items} {where}"
    group = "only"
    in_parts, in_one_part = False, True
    kind: str = "filter"
    where: Condition = ()
    column: LabelColumn | None = None
    keep: Annotated[tuple[str, ...], LabelsOfColumn(), Field(title="Only")] = ()
    drop: Annotated[tuple[str, ...], LabelsOfColumn(), Field(title="Never")] = ()
    drop_blank: Annotated[bool, Field(title="Leave out blanks")] = False

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if self.where and (self.column or self.keep or self.drop or self.drop_blank):
            raise InputError("A filter has either 'where' or a 'column' with its labels, not both.")
        if not (self.where or self.column):
            raise InputError("The key 'where' is missing.")
        return self

    @classmethod
    def suggested(cls, catalogue: Catalogue, column: str | None = None) -> Self | None:
        if column:
            return cls.make(column=column)
        clause = Clause.suggested(catalogue)
        return cls.make(where=[clause]) if clause else None

    @classmethod
    def offers(cls, catalogue: Catalogue) -> list[Offer]:
        items = catalogue.noun[1]
        found = [one._replace(title=f"Only {items} where…") for one in super().offers(catalogue)]
        if clauses := suitable_for_children(catalogue):
            found.append(Offer(SUITABLE_FOR_CHILDREN, cls, cls.make(where=clauses)))
        # A pair such as Min players and Max players asks for one number between them.
        columns = {name.casefold(): name for name in catalogue.numeric_columns}
        for folded, low in columns.items():
            high = columns.get(f"max{folded[3:]}")
            if folded.startswith("min") and high and not catalogue.is_length(low):
                usual = round(float(np.nanmedian(catalogue.numbers(high))))
                rule = cls.make(
                    where=[{"column": low, "max": usual}, {"column": high, "min": usual}]
                )
                what = folded[3:].removeprefix("imum").replace("_", " ").strip(" .")
                found.append(Offer(f"Only {items} for so many {what}…", cls, rule))
        return found

    @property
    def form(self) -> str:
        return self.sentence if self.where else "{column} only {keep} and never {drop} {drop_blank}"

    def build(self, context: RuleContext) -> Constraint:
        if self.column is None:
            return core.Only(meeting(context.catalogue, self.where))
        labels = context.catalogue.labels(self.column)
        kept, dropped = (
            having(labels, [label_number(labels, name, self.column) for name in names])
            for names in (self.keep, self.drop)
        )
        allowed = (kept | (not self.keep)) & ~dropped
        return core.Only(allowed & (np.diff(labels.indptr) >= self.drop_blank))

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        if self.column is None:
            return f"only {catalogue.noun[1]}{where(catalogue, self.where)}"
        sides = (("only", self.keep), ("never", self.drop + ("blank",) * self.drop_blank))
        return f"{self.column} " + joined([f"{w} {joined(v, 'or')}" for w, v in sides if v])


class SeenRule(Rule):
    """None of the items that a second table, such as a diary export, also has."""

    title = "Leave out what I have seen"
    hint = "Leave out everything in a ratings or diary export"
    sentence = "Nothing that is in {table}"
    group = "only"
    in_parts = False
    kind: str = "seen"
    table: Annotated[TablePath, Field(title="File")]

    @classmethod
    def offers(cls, catalogue: Catalogue) -> list[Offer]:
        return [Offer(f"{cls.title}…", cls, None)]

    def build(self, context: RuleContext) -> Constraint:
        seen = np.zeros(context.catalogue.size, dtype=np.bool_)
        other = context.open_other(self.table, prefer=("watched.csv", "diary.csv", "ratings.csv"))
        seen[matching_rows(context.catalogue, other)] = True
        context.note(seen, f"Left out as found among the {other.size:,} rows of {other.table.name}")
        if not seen.any():
            context.notes.append(Note(f"No row of {other.table.name} matches this table."))
        return core.Only(~seen)

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        return "leaving out what you have seen"


class NoRepeatsRule(Rule):
    """Of several rows for one work, only the best rated."""

    title = "Leave out repeats"
    hint = "Of rows with the same title, year and artist or author, keep the best rated"
    sentence = "No title twice: of its repeats, only the best rated"
    group = "only"
    in_parts = False
    kind: str = "no_repeats"

    @classmethod
    def suggested(cls, catalogue: Catalogue, column: str | None = None) -> Self | None:
        return cls.make()

    def build(self, context: RuleContext) -> Constraint:
        context.note(context.catalogue.repeats, "Left out as a repeat of another row")
        return core.Only(~context.catalogue.repeats)

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        return "leaving out repeats"


class PinnedRule(Rule):
    """Rows that must be in the list."""

    title = "Pinned"
    sentence = "Always {rows}"
    in_parts = False
    kind: str = "pinned"
    rows: Rows

    def build(self, context: RuleContext) -> None:
        context.rows(self.rows)  # pins are not a limit: the problem takes them itself

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        return f"pinning {titled(catalogue, [part] if isinstance(part, int) else self.rows)}"


class BannedRule(Rule):
    """Rows that must not be in the list."""

    title = "Banned"
    sentence = "Never {rows}"
    in_parts = False
    kind: str = "banned"
    rows: Rows

    def build(self, context: RuleContext) -> Constraint:
        allowed = np.ones(context.catalogue.size, dtype=np.bool_)
        allowed[context.rows(self.rows)] = False
        return core.Only(allowed)

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        return "your bans"


class TogetherRule(Rule):
    """Either all of some rows are in the list, or none of them."""

    title = "All of these or none"
    sentence = "All or none of {rows}"
    group = "selected"
    kind: str = "together"
    rows: Rows

    def build(self, context: RuleContext) -> Built:
        rows = set(context.rows(self.rows))
        return core.Together(rows) if len(rows) > 1 else None

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        return f"all or none of {titled(catalogue, self.rows)}"

    def meter(self, catalogue: Catalogue, items: IntArray) -> Meter | None:
        held = int(np.isin(items, self.rows).sum())
        return Meter(held, len(self.rows), False, "all" if held else "none")


class ApartRule(Rule):
    """At most `max` of some rows.

    With `earlier`, the rows are those of earlier lists, as "Another list" records them. Pinned
    rows do not then count.
    """

    title = "At most one of these"
    group = "selected"
    kind: str = "apart"
    rows: Rows
    max: Annotated[Count, Field(title="At most")] = 1
    earlier: bool = False

    @property
    def form(self) -> str:
        if self.earlier:
            return "At most {max} {items} from earlier lists"
        return "At most {max} of {rows}"

    def build(self, context: RuleContext) -> Built:
        members = np.isin(np.arange(context.catalogue.size), context.rows(self.rows))
        if self.earlier:
            members[list(context.pinned)] = False
        return core.CategoryLimits(members[:, None], [self.max])

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        if self.earlier:
            return f"at most {counted(self.max, *catalogue.noun)} from earlier lists"
        return f"at most {'one' if self.max == 1 else self.max} of {titled(catalogue, self.rows)}"

    def meter(self, catalogue: Catalogue, items: IntArray) -> Meter | None:
        if self.earlier:  # its count would include the pins
            return None
        held = int(np.isin(items, self.rows).sum())
        return Meter(held, self.max, held == self.max, str(held))

    def eased(self, catalogue: Catalogue, part: Hashable, steps: int) -> Eased | None:
        most = min(self.max + steps, len(self.rows))
        return Eased(self.changed(max=most), self.max, most) if most > self.max else None
