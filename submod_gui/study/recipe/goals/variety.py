"""Goals that reward picks for being unlike one another."""

from typing import Annotated

import numpy as np
from pydantic import Field

from submod_gui import core
from submod_gui.core.objectives.log_determinant import HIGHEST_ALPHA, LOWEST_ALPHA
from submod_gui.study.recipe.goals.base import Goal, Sigma, SimilarityAt, note_quality
from submod_gui.study.recipe.rules import RuleContext
from submod_gui.study.recipe.spec import Number, NumberColumn


class QualityVarietyGoal(Goal):
    """The default: ratings, plus the log-determinant of a determinantal point process."""

    title = "Good and varied"
    hint = "High ratings, and picks that are unlike one another."
    kind: str = "quality_variety"
    variety: Annotated[Number, Field(ge=0, le=1, title="Variety")] = 0.5
    weight: Annotated[
        NumberColumn | None,
        Field(title="Count by length", description="An item counts in proportion to this column."),
    ] = None
    sigma: Sigma = 1.0

    def build(self, context: RuleContext, similarity: SimilarityAt) -> core.Objective:
        catalogue = context.catalogue
        note_quality(context)
        lengths = None
        if self.weight is not None:
            lengths = catalogue.numbers(self.weight)
            unknown = ~(lengths > 0)
            context.note(unknown, f"Counted as of typical length, for having no {self.weight}")
            lengths = np.where(unknown, 0.0, lengths)
        quality = context.quality
        return core.QualityVariety(similarity(self.sigma), quality, self.variety, lengths)


class LogDeterminantGoal(Goal):
    """The log-determinant of a determinantal point process, with no part for ratings."""

    title = "Most varied (log-determinant)"
    hint = "Picks that are as unlike one another as possible, whatever their ratings."
    kind: str = "log_determinant"
    alpha: Annotated[
        Number,
        Field(
            ge=LOWEST_ALPHA,
            le=HIGHEST_ALPHA,
            title="Scale (α)",
            description="Higher penalises similar picks more.",
        ),
    ] = 1.0
    sigma: Sigma = 1.0

    def build(self, context: RuleContext, similarity: SimilarityAt) -> core.Objective:
        return core.LogDeterminant(similarity(self.sigma), self.alpha)


class GraphCutGoal(Goal):
    title = "Typical (graph cut)"
    hint = "The paper's objective: picks that are typical of the table and unlike each other."
    kind: str = "graph_cut"
    penalty: Annotated[Number, Field(ge=0, le=1, alias="lambda", title="Penalty (λ)")] = 1.0
    sigma: Sigma = 1.0

    def build(self, context: RuleContext, similarity: SimilarityAt) -> core.Objective:
        return core.GraphCut(similarity(self.sigma), self.penalty)
