"""Constrained submodular maximisation on arrays and plain functions, with no Qt and no tables.

Build a `Problem` from an objective and some constraints, and give it to `solve`. Items are the
numbers 0 to n - 1. The names in `__all__` are the public API, and everything else may change.

Examples
--------
>>> from submod_gui import core
>>> problem = core.Problem(core.Sum([1, 5, 2]), [core.Size(2)])
>>> core.solve(problem, "greedy").items
(1, 2)
"""

from submod_gui.core.best.baseline import baseline
from submod_gui.core.best.bounds import upper_bound
from submod_gui.core.best.feasibility import NoListFound
from submod_gui.core.checking import Counterexample, check_objective
from submod_gui.core.constraints import (
    AtLeast,
    Budget,
    CategoryLimits,
    Only,
    Size,
    Spacing,
    Together,
)
from submod_gui.core.functions import Independence, OracleError, SetFunction
from submod_gui.core.objectives.base import Objective, ObjectiveState
from submod_gui.core.objectives.facility_location import FacilityLocation, WeightedCoverage
from submod_gui.core.objectives.feature_based import FeatureBased
from submod_gui.core.objectives.graph_cut import Cut, GraphCut
from submod_gui.core.objectives.log_determinant import LogDeterminant
from submod_gui.core.objectives.modular import Sum
from submod_gui.core.objectives.quality_variety import QualityVariety
from submod_gui.core.objectives.similarity import Similarity
from submod_gui.core.problem import Conflict, Problem
from submod_gui.core.result import Phase, Result, Trace, Trial
from submod_gui.core.solving import AlgorithmError, solve
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor, Stopped

__all__ = [
    "AlgorithmError",
    "AtLeast",
    "Budget",
    "CategoryLimits",
    "Conflict",
    "Counterexample",
    "Cut",
    "FacilityLocation",
    "FeatureBased",
    "GraphCut",
    "Independence",
    "InputError",
    "LogDeterminant",
    "Monitor",
    "NoListFound",
    "Objective",
    "ObjectiveState",
    "Only",
    "OracleError",
    "Phase",
    "Problem",
    "QualityVariety",
    "Result",
    "SetFunction",
    "Similarity",
    "Size",
    "Spacing",
    "Stopped",
    "Sum",
    "Together",
    "Trace",
    "Trial",
    "WeightedCoverage",
    "baseline",
    "check_objective",
    "solve",
    "upper_bound",
]
