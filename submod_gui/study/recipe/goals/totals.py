"""Goals on the totals of columns: one total, or several with diminishing returns on each."""

from typing import Self

import numpy as np

from submod_gui import core
from submod_gui.data import Catalogue
from submod_gui.study.recipe.goals.base import Goal, SimilarityAt, amounts
from submod_gui.study.recipe.rules import RuleContext
from submod_gui.study.recipe.spec import NumberColumn


class SumGoal(Goal):
    title = "Highest total"
    hint = "The largest sum of one column."
    kind: str = "sum"
    column: NumberColumn

    @property
    def purpose(self) -> str:
        return f"The largest total of {self.column}."

    @classmethod
    def suggested(cls, catalogue: Catalogue) -> Self | None:
        column = catalogue.roles.quality or next(iter(catalogue.numeric_columns), None)
        return cls.make(column=column) if column else None

    def build(self, context: RuleContext, similarity: SimilarityAt) -> core.Objective:
        values = context.catalogue.numbers(self.column)
        worth = amounts(context.catalogue, values, self.column, "A total")
        context.note(np.isnan(values), f"Worth 0 for having no {self.column}")
        return core.Sum(worth)
