"""The goal of the paper's tight example."""

from typing import Self

from submod_gui import core
from submod_gui.core.greedy.tight_example import objective_on
from submod_gui.data import Catalogue
from submod_gui.errors import InputError
from submod_gui.study.recipe.goals.base import Goal, SimilarityAt
from submod_gui.study.recipe.rules import RuleContext


class TightExampleGoal(Goal):
    title = "The paper's tight example"
    hint = "Built so that RepeatedGreedy takes the bait in every round."
    kind: str = "tight_example"

    @classmethod
    def suggested(cls, catalogue: Catalogue) -> Self | None:
        return cls.make() if objective_on(catalogue.titles) else None

    def build(self, context: RuleContext, similarity: SimilarityAt) -> core.Objective:
        if (objective := objective_on(context.catalogue.titles)) is None:
            raise InputError("The tight example needs its own table. Open it from the Sweep tab.")
        return objective
