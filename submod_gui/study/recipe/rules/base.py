"""The base class of rules, and the context in which a rule becomes a constraint."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, Literal, NamedTuple, Self

import numpy as np

from submod_gui.core.arrays import BoolArray, FloatArray, IntArray
from submod_gui.core.constraints.base import Constraint
from submod_gui.data import Catalogue, Note, counted
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study.recipe.conditions import known_numbers
from submod_gui.study.recipe.spec import ColumnOf, Kinded, hint_on
from submod_gui.study.wording import amount


@dataclass
class RuleContext:
    """What a rule is built against, and where it leaves its notes."""

    catalogue: Catalogue
    open_other: Callable[..., Catalogue]
    notes: list[Note] = field(default_factory=list)
    quality: FloatArray | None = None
    """How good each item is: the table's ratings from 0 to 1, or else someone's taste."""
    known: BoolArray | None = None
    """The rows that anyone on the For card has liked, rated or seen. None if nobody has."""
    liked: BoolArray | None = None
    """The rows that anyone on the For card has liked. None if nobody has."""
    pinned: tuple[int, ...] = ()
    """The rows that must be in the list."""
    monitor: Monitor = field(default_factory=Monitor)
    """Lets a rule that is slow to build be stopped."""

    def note(self, rows: BoolArray, what: str) -> None:
        """Add a note that says `what` happened to `rows`, if any of them is true."""
        if len(found := rows.nonzero()[0]):
            text = f"{what}: {counted(len(found), *self.catalogue.noun)}."
            note = Note(text, tuple(found.tolist()))
            if note not in self.notes:
                self.notes.append(note)

    def numbers(self, column: str) -> FloatArray:
        """A column's numbers, with a note on the rows that have none."""
        values = known_numbers(self.catalogue, column)
        self.note(np.isnan(values), f"Left out for having no {column}")
        return values

    def rows(self, rows: Sequence[int]) -> list[int]:
        """`rows`, after checking that the table has them."""
        for row in rows:
            if row >= self.catalogue.size:
                last = self.catalogue.size - 1
                raise InputError(f"There is no row {row}: the table's rows are 0 to {last}.")
        return list(rows)


@dataclass(frozen=True)
class Meter:
    """How a list stands against one limit."""

    used: float
    limit: float
    binding: bool
    text: str


class Offer(NamedTuple):
    """An entry of the Add menu. Without a `rule`, a file has to be chosen first."""

    title: str
    kind: "type[Rule]"
    rule: "Rule | None"
    rank: int = 0
    """Its place, from 1, among the most wanted entries at the top. With 0 it is in a submenu."""


class Eased(NamedTuple):
    """A rule with one of its numbers loosened."""

    rule: "Rule"
    old: float
    new: float


Built = Constraint | Mapping[Hashable, Constraint] | None
"""What a rule becomes. Several constraints each have a key, which `describe` gets as `part`."""


Group = Literal["only", "spread", "totals", "selected", "other"]


class Rule(Kinded):
    """One entry of a recipe's `constraints`.

    A subclass gives its fields, a `sentence` from which the window builds its form, and `build`.
    """

    hint: ClassVar[str] = ""
    sentence: ClassVar[str] = ""
    """Its form, with a field's name in braces for each blank. `{bounds}` stands for `min` and
    `max`, and `{items}` for the table's word for its items. What follows a `|` is shown on
    request."""
    in_parts: ClassVar[bool] = True
    """Whether the window offers it for parts."""
    in_one_part: ClassVar[bool] = False
    """Whether it is offered for a single part even so. A filter on each part would be pointless."""
    group: ClassVar[Group] = "other"
    """The submenu of the Add menu that holds it."""

    @classmethod
    def suggested(cls, catalogue: Catalogue, column: str | None = None) -> Self | None:
        """What a form starts with, or None where the table has nothing for it to limit."""
        return None

    @classmethod
    def offers(cls, catalogue: Catalogue) -> list[Offer]:
        """Its entries in the Add menu for this table."""
        rule = cls.suggested(catalogue) if cls.hint else None
        return [Offer(cls.title, cls, rule)] if rule else []

    @property
    def form(self) -> str:
        return self.sentence or f"{self.title}: {super().form}"

    def on_column(self, catalogue: Catalogue, column: str) -> Self:
        """The rule about another column, with numbers that suit that one."""
        return self.suggested(catalogue, column) or self.changed(column=column)

    def fitted_to(self, catalogue: Catalogue, items: Sequence[int]) -> Self:
        """A suggestion, adjusted to the list that is on screen."""
        return self

    @property
    def main_column(self) -> str | None:
        """The column that the rule limits: the first that one of its own fields names."""
        fields, values = type(self).model_fields.items(), vars(self)
        return next((values[k] for k, one in fields if values[k] and hint_on(one, ColumnOf)), None)

    @property
    def is_idle(self) -> bool:
        """Whether it limits nothing as it stands."""
        return False

    def build(self, context: RuleContext) -> Built:
        """The rule as the core's constraints."""
        raise NotImplementedError

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        """The limit as a phrase, such as "at most 4 in Drama"."""
        return f"the rule “{self.title}”"

    def reason(self, context: RuleContext, row: int) -> str | None:
        """A sentence on why the rule leaves `row` out, if `describe` would not make that clear."""
        return None

    def in_order(self, catalogue: Catalogue, rows: Sequence[int]) -> list[int]:
        """A list's `rows`, with any that the rule wants in a certain order put in that order."""
        return list(rows)

    def meter(self, catalogue: Catalogue, items: IntArray) -> Meter | None:
        """How the list `items` stands against the rule, if that can be told as a number."""
        return None

    def eased(self, catalogue: Catalogue, part: Hashable, steps: int) -> Eased | None:
        """The rule with `part` loosened by so many of its smallest steps, if it has a number."""
        return None

    def spelled(self, catalogue: Catalogue, value: float) -> str:
        """One of its numbers, as a person reads it."""
        return amount(catalogue, self.main_column or "", value)


def step_of(value: float, *, whole: bool) -> float:
    """The smallest change of a limit that is worth offering: one in its third digit."""
    step = 10.0 ** (math.floor(math.log10(abs(value))) - 2) if value else 0.01
    return max(step, 1.0) if whole else step


def number_column(catalogue: Catalogue, *preferred: str | None) -> str | None:
    """The first of `preferred` that is given, or else the table's first column of numbers."""
    return next((name for name in (*preferred, *catalogue.numeric_columns) if name), None)
