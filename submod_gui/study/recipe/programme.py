"""The recipe's `parts` and `order`: how a list is split, dated and put in order."""

import datetime as dt
import re
from functools import partial
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from submod_gui.data import counted
from submod_gui.errors import InputError
from submod_gui.study.recipe.rules import RULES, Rule
from submod_gui.study.recipe.spec import (
    Amount,
    AnyColumn,
    Count,
    Effect,
    NumberColumn,
    Rows,
    RowsOfTable,
    Spec,
    of_kind,
)

MOST_PARTS = 60
LONGEST_INTERVAL = 24 * 60
Rules = tuple[Annotated[Rule, BeforeValidator(partial(of_kind, RULES))], ...]
_DATE_AND_TIME = re.compile(r"\d{4}-\d\d-\d\d(?P<time>[T ]\d\d:\d\d(:\d\d(\.\d+)?)?)?", re.ASCII)
_LAST_YEAR = 9000
"""This leaves room to add any number of weeks before Python's dates end, in 9999."""


def iso(moment: dt.date) -> str:
    """A date, or a date and time, in ISO 8601. Seconds are written only if there are any."""
    if isinstance(moment, dt.datetime):
        return moment.isoformat(timespec="seconds" if moment.second else "minutes")
    return moment.isoformat()


def _moment(text: str) -> dt.date:
    """The `date`, or the `datetime` with no time zone, that ISO 8601 text stands for."""
    if found := _DATE_AND_TIME.fullmatch(text):
        try:
            moment = (dt.datetime if found["time"] else dt.date).fromisoformat(text)
        except ValueError as error:
            raise InputError(f"'{text}' is not on the calendar: {error}.") from None
        if moment.year <= _LAST_YEAR:
            return moment
    raise InputError(
        f"'{text[:60]}' should be a date, such as 2027-01-08, or a local date and time with no "
        "time zone, such as 2027-01-08T19:30."
    )


def _start(given: object) -> str | None:
    if given is None:
        return None
    return iso(_moment(iso(given) if isinstance(given, dt.date) else str(given).strip()))


_Start = Annotated[str | None, BeforeValidator(_start)]


class Parts(Spec):
    """How a list is split into evenings, days or groups. Parts are counted from 0.

    Attributes
    ----------
    count
        The number of parts.
    names
        The names of the first parts. The others are numbered.
    constraints
        The rules that every part must keep.
    own
        Further rules for single parts.
    held
        The part that each of some rows must be in.
    starts
        When each part begins, in ISO 8601: a local date and time, only a date, or None.
    interval
        The minutes between one item's end and the next one's start.
    """

    count: Annotated[Count, Field(ge=1, le=MOST_PARTS, title="Parts")]
    names: Annotated[tuple[str, ...], Effect.PRESENTATION] = ()
    constraints: Rules = ()
    own: dict[Count, Rules] = Field(default_factory=dict)
    held: Annotated[dict[Count, Count], RowsOfTable()] = Field(default_factory=dict)
    starts: Annotated[tuple[_Start, ...], Effect.PRESENTATION] = ()
    interval: Annotated[Amount, Field(le=LONGEST_INTERVAL), Effect.PRESENTATION] = 0

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        for what, given in (("names", self.names), ("starts", self.starts)):
            if len(given) > self.count:
                raise InputError(
                    f"There are {len(given)} {what} for {counted(self.count, 'part')}."
                )
        if (last := max((*self.held.values(), *self.own), default=0)) >= self.count:
            raise InputError(f"There is no part {last}: they are 0 to {self.count - 1}.")
        for rule in self.rules:
            if rule.kind in ("pinned", "banned"):
                raise InputError(
                    f"'{rule.kind}' belongs among the list's own constraints. To keep a row in one "
                    "part, use 'held'."
                )
        return self

    @property
    def rules(self) -> tuple[Rule, ...]:
        """The rules for every part, and then each part's own, part by part."""
        return (*self.constraints, *(rule for part in sorted(self.own) for rule in self.own[part]))

    @property
    def owners(self) -> tuple[int | None, ...]:
        """For each of `rules`, the part that it belongs to, or None if it is for every part."""
        own = (part for part in sorted(self.own) for _ in self.own[part])
        return (*[None] * len(self.constraints), *own)

    @property
    def only_dates(self) -> bool:
        """Whether the list is not really split, and has one part only to give it a date."""
        return self.count == 1 and any(self.starts) and not (self.rules or self.names)

    def with_rule(self, place: int | None, rule: Rule | None, part: int | None = None) -> Self:
        """A copy with the rule at `place` in `rules` replaced, or removed if `rule` is None.

        With no `place`, the rule is added to those of `part`, or to those for every part.
        """
        part = part if place is None else self.owners[place]
        rules = list(self.constraints if part is None else self.own.get(part, ()))
        at = len(rules) if place is None else place - self.owners.index(part)
        rules[at : at + 1] = [] if rule is None else [rule]
        if part is None:
            return self.changed(constraints=rules)
        return self.changed(own={k: v for k, v in (self.own | {part: rules}).items() if v})

    def name(self, part: int) -> str:
        """A part's name. After "Evening 1", a part with no name is "Evening 2"."""
        given = self.names[part].strip() if part < len(self.names) else ""
        stem = self.names[0][:-2] if self.names and self.names[0].endswith(" 1") else "Part"
        return given or f"{stem} {part + 1}"

    def start(self, part: int) -> dt.date | None:
        """When a part begins: a `datetime`, a plain `date`, or None."""
        text = self.starts[part] if part < len(self.starts) else None
        return _moment(text) if text else None

    def named(self, part: int, name: str) -> Self:
        """A copy with one part renamed."""
        names = [*self.names, *[""] * (part + 1 - len(self.names))]
        return self.changed(names=[*names[:part], name.strip(), *names[part + 1 :]])

    def counting(self, count: object) -> Self:
        """A copy with so many parts.

        A part that goes takes its name, date, rules and held rows with it. If the last part has a
        date, new parts follow it at the distance between the last two, or else weekly.
        """
        count = Parts.parse({"count": count}).count
        changes: dict[str, object] = {
            "names": self.names[:count],
            "held": {row: part for row, part in self.held.items() if part < count},
        }
        if self.own:
            changes["own"] = {part: rules for part, rules in self.own.items() if part < count}
        if self.starts:
            changes["starts"] = [*self.starts, *self._later_starts(count - self.count)][:count]
        return self.changed(count=count, **changes)

    def _later_starts(self, count: int) -> list[dt.date]:
        if (last := self.start(self.count - 1)) is None:
            return []
        before = self.start(self.count - 2) if self.count > 1 else None
        days = last.toordinal() - before.toordinal() if before else 0
        step = dt.timedelta(days=days if 0 < days <= 366 else 7)
        return [last + step * (number + 1) for number in range(count)]


class Order(Spec):
    """The order in which each part's items are shown. Exactly one kind of order is given.

    Attributes
    ----------
    rows
        These rows come first, in this order.
    by, descending
        Sorted by a column.
    flow
        Each item is like the one before (`smooth`) or unlike it (`contrast`).
    arc
        Rising to a column's highest value, and falling again.
    """

    rows: Rows | None = None
    by: AnyColumn | None = None
    descending: bool = False
    flow: Literal["smooth", "contrast"] | None = None
    arc: NumberColumn | None = None

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        if sum(one is not None for one in (self.rows, self.by, self.flow, self.arc)) != 1:
            raise InputError("An order has one of the keys 'rows', 'by', 'flow' and 'arc'.")
        return self
