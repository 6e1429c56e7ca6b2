"""The objectives that a recipe can name. To add one, define a `Goal` and list it in `GOALS`."""

from submod_gui.study.recipe.goals.base import Goal, SimilarityAt
from submod_gui.study.recipe.goals.coverage import CoverageGoal
from submod_gui.study.recipe.goals.cut import CutGoal
from submod_gui.study.recipe.goals.facility_location import FacilityLocationGoal
from submod_gui.study.recipe.goals.feature_based import FeatureBasedGoal
from submod_gui.study.recipe.goals.tight_example import TightExampleGoal
from submod_gui.study.recipe.goals.totals import SumGoal
from submod_gui.study.recipe.goals.variety import (
    GraphCutGoal,
    LogDeterminantGoal,
    QualityVarietyGoal,
)

__all__ = [
    "GOALS",
    "CoverageGoal",
    "CutGoal",
    "FacilityLocationGoal",
    "FeatureBasedGoal",
    "Goal",
    "GraphCutGoal",
    "LogDeterminantGoal",
    "QualityVarietyGoal",
    "SimilarityAt",
    "SumGoal",
    "TightExampleGoal",
]

GOALS: list[type[Goal]] = [
    QualityVarietyGoal,
    GraphCutGoal,
    FacilityLocationGoal,
    FeatureBasedGoal,
    LogDeterminantGoal,
    SumGoal,
    CoverageGoal,
    CutGoal,
    TightExampleGoal,
]
