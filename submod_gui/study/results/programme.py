"""A list as it is shown and shared: titled, in order, and in named parts."""

from dataclasses import dataclass

from submod_gui.core import Result
from submod_gui.data import Catalogue
from submod_gui.study import wording
from submod_gui.study.recipe import Recipe
from submod_gui.study.recipe.rules import BudgetRule, TotalRule


@dataclass(frozen=True)
class Part:
    name: str
    rows: tuple[int, ...]
    summary: str


@dataclass(frozen=True)
class Programme:
    title: str
    summary: str
    parts: tuple[Part, ...]
    """One part with no name, where the list is not split."""
    notes: dict[int, str]

    @property
    def shown(self) -> list[tuple[str, int]]:
        """Every row in its order, after the name of its part."""
        return [(part.name, row) for part in self.parts for row in part.rows]

    @classmethod
    def of(cls, catalogue: Catalogue, recipe: Recipe, result: Result) -> "Programme":
        summed = [rule for rule in recipe.rules if isinstance(rule, BudgetRule | TotalRule)]
        columns = (catalogue.column_name(rule.column) for rule in summed)
        totals = [name for name in columns if name != catalogue.roles.quality]
        parts = []
        for number, items in enumerate(result.parts or [result.items]):
            rows = tuple(filter(set(items).__contains__, result.shown))
            name = recipe.parts.name(number) if recipe.parts and result.parts else ""
            parts.append(Part(name, rows, wording.summary(catalogue, rows, totals)))
        title = recipe.title.strip() or f"A list of {catalogue.noun[1]}"
        notes = {row: recipe.notes[row] for row in result.items if recipe.notes.get(row)}
        return cls(title, wording.summary(catalogue, result.items, totals), tuple(parts), notes)
