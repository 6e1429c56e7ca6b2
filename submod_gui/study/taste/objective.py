"""Any goal, turned toward some people. It stays submodular, and keeps its linear upper bound.

The numbers here were chosen with `python -m tests.benchmarks.taste tuning`, and by reading lists.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from submod_gui import core
from submod_gui.core.arrays import FloatArray, indices
from submod_gui.core.objectives.weighted_sum import WeightedSum
from submod_gui.data.taste.recommender import Preferences
from submod_gui.monitor import Monitor
from submod_gui.study.recipe import Like, Recipe
from submod_gui.study.recipe.goals import QualityVarietyGoal, SimilarityAt
from submod_gui.study.recipe.rules import RuleContext

_CURVE = 0.6
"""Scores fall off fast. This power keeps them telling where rules leave only the lower ones."""
_TASTE, _MERIT = 1.2, 0.12  # what each adds to an item's worth, at most about
_IN_A_GROUP = 0.3  # of that worth: the rest is left to fairness
_INTERESTS, _PEOPLE = 1.5, 15.0  # the weights of the two kinds of logarithm
_FIRST_PICK = 2.0  # what a top score adds inside a logarithm, which starts at 1
_ALLIANCE = 0.9  # at 0 a taste counts by its heads, and at 1 all tastes count alike
_SAMPLE = 300


def personal(
    recipe: Recipe,
    context: RuleContext,
    similarity: SimilarityAt,
    preferences: Sequence[Preferences],
    merit: FloatArray,
    monitor: Monitor,
) -> core.Objective:
    """Where the goal weighs quality against variety, taste is the quality. Else it is added."""
    goal, person_weights = recipe.objective, _person_weights(preferences)
    worth = _TASTE * person_weights @ [one.scores**_CURVE for one in preferences] + _MERIT * merit
    if len(preferences) > 1:
        worth *= _IN_A_GROUP
    strength = 1.0 if recipe.taste.people else min(recipe.like.strength / Like().strength, 1.0)
    if isinstance(goal, QualityVarietyGoal):
        plain = 0.0 if context.quality is None else context.quality
        context = replace(context, quality=strength * worth + (1 - strength) * plain)
    parts = [(1.0, built := goal.build(context, similarity))]
    built.prepare(monitor)
    if isinstance(goal, QualityVarietyGoal):
        strength *= 1 - goal.variety
    else:
        strength *= _typical_gain(built)
        parts.append((strength, core.Sum(worth)))
    if fairness := _fairness(preferences, person_weights):
        parts.append((strength, fairness))
    return WeightedSum(*parts) if len(parts) > 1 else built


def _person_weights(preferences: Sequence[Preferences]) -> FloatArray:
    """Each person's weight. Those of one taste gain from each other's picks, so count for less."""
    tastes = np.array([one.scores**2 for one in preferences])
    tastes /= np.maximum(np.linalg.norm(tastes, axis=1, keepdims=True), 1e-12)
    allies = np.maximum((tastes @ tastes.T).sum(axis=1), 1)
    person_weights: FloatArray = allies**-_ALLIANCE
    return person_weights / float(person_weights.sum())


def _fairness(
    preferences: Sequence[Preferences], person_weights: FloatArray
) -> core.Objective | None:
    """A logarithm for each of a person's several interests, and for each of several people."""
    columns, weights = [], []
    for one, weight in zip(preferences, person_weights, strict=True):
        if len(one.shares) > 1:
            columns.append(one.interests)
            weights += list(_INTERESTS * weight * one.shares)
        if len(preferences) > 1:
            columns.append(one.own[:, None])
            weights.append(_PEOPLE * weight)
    return core.FeatureBased(_FIRST_PICK * np.hstack(columns), "log", weights) if columns else None


def _typical_gain(objective: core.Objective) -> float:
    """What a good second pick adds, which puts taste on the goal's own scale."""
    some = np.arange(0, objective.size, 1 + objective.size // _SAMPLE)
    first = int(objective.start(indices([])).gains(some).argmax())
    gains = objective.start(some[[first]]).gains(np.delete(some, first))
    return float(np.quantile(gains[gains > 0], 0.9)) if (gains > 0).any() else 1.0
