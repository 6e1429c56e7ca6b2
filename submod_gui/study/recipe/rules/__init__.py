"""The recipe's constraints. A new one is a `Rule` here and an entry in `RULES`."""

from submod_gui.study.recipe.rules.base import Meter, Offer, Rule, RuleContext
from submod_gui.study.recipe.rules.counts import CountRule, SizeRule
from submod_gui.study.recipe.rules.eligibility import (
    ApartRule,
    BannedRule,
    FilterRule,
    NoRepeatsRule,
    PinnedRule,
    RangeRule,
    SeenRule,
    TogetherRule,
)
from submod_gui.study.recipe.rules.series import SeriesRule
from submod_gui.study.recipe.rules.spread import CategoryRule, OnePerRule, SpacingRule
from submod_gui.study.recipe.rules.totals import BudgetRule, MeanRule, TotalRule

__all__ = [
    "RULES",
    "ApartRule",
    "BannedRule",
    "BudgetRule",
    "CategoryRule",
    "CountRule",
    "FilterRule",
    "MeanRule",
    "Meter",
    "NoRepeatsRule",
    "Offer",
    "OnePerRule",
    "PinnedRule",
    "RangeRule",
    "Rule",
    "RuleContext",
    "SeenRule",
    "SeriesRule",
    "SizeRule",
    "SpacingRule",
    "TogetherRule",
    "TotalRule",
]

RULES: list[type[Rule]] = [
    SizeRule,
    BudgetRule,
    CountRule,
    FilterRule,
    CategoryRule,
    OnePerRule,
    RangeRule,
    SpacingRule,
    TotalRule,
    MeanRule,
    TogetherRule,
    ApartRule,
    SeriesRule,
    SeenRule,
    NoRepeatsRule,
    PinnedRule,
    BannedRule,
]
"""In the order of the Add menu."""
