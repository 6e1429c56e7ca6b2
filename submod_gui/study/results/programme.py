"""A list as it is shown and shared: with its title, in order, in named parts, and timed."""

from dataclasses import dataclass, field

from submod_gui.core import Result
from submod_gui.data import Catalogue
from submod_gui.study import wording
from submod_gui.study.recipe import Recipe
from submod_gui.study.recipe.programme import iso
from submod_gui.study.recipe.rules import BudgetRule, TotalRule
from submod_gui.study.results.schedule import Slot, timetable


@dataclass(frozen=True)
class Part:
    """One part of a list, with its rows in the order shown."""

    name: str
    rows: tuple[int, ...]
    summary: str
    when: str = ""
    """Its date and times, such as "Fri 8 Jan 2027, 19:30 to 23:41". Empty if it has none."""


@dataclass(frozen=True)
class Programme:
    """All that the window and the exports show of a list, apart from the items' own cells."""

    title: str
    summary: str
    parts: tuple[Part, ...]
    """A list that is not split has one part, with no name."""
    notes: dict[int, str]
    slots: dict[int, Slot] = field(default_factory=dict)
    """The time of each row whose part has a date."""

    @property
    def shown(self) -> list[tuple[str, int]]:
        """Every row in its order, after the name of its part."""
        return [(part.name, row) for part in self.parts for row in part.rows]

    @property
    def times(self) -> list[str | None]:
        """The ISO 8601 start of each row in `shown`, or None where it cannot be known.

        In a part that has only a date, every row has that date.
        """
        return [self.start_of(row) for _, row in self.shown]

    def start_of(self, row: int) -> str | None:
        """A row's entry in `times`."""
        slot = self.slots.get(row)
        moment = slot and (slot.day if slot.all_day else slot.start)
        return iso(moment) if moment else None

    def end_of(self, row: int) -> str | None:
        """When a row ends, in ISO 8601, or None where that cannot be known."""
        slot = self.slots.get(row)
        return iso(slot.end) if slot and slot.end else None

    @classmethod
    def of(cls, catalogue: Catalogue, recipe: Recipe, result: Result) -> "Programme":
        """The programme of `result`, with the title, names, dates and notes of `recipe`."""
        summed = [rule for rule in recipe.rules if isinstance(rule, BudgetRule | TotalRule)]
        columns = (catalogue.column_name(rule.column) for rule in summed)
        totals = [name for name in columns if name != catalogue.roles.quality]
        split = recipe.parts if result.parts else None
        parts, slots = [], {}
        for number, items in enumerate(result.parts or [result.items]):
            rows, when = tuple(filter(set(items).__contains__, result.shown)), ""
            if split and (start := split.start(number)):
                whole, each = timetable(catalogue, rows, start, split.interval)
                when = whole.text
                slots.update(each)
            name = split.name(number) if split and not split.only_dates else ""
            parts.append(Part(name, rows, wording.summary(catalogue, rows, totals), when))
        title = recipe.title.strip() or f"A list of {catalogue.noun[1]}"
        notes = {row: recipe.notes[row] for row in result.items if recipe.notes.get(row)}
        summary = wording.summary(catalogue, result.items, totals)
        return cls(title, summary, tuple(parts), notes, slots)
