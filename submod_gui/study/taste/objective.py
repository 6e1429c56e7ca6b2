"""The personal objective: any goal, turned toward the tastes of one person or several.

It adds three terms to the goal, all submodular and with linear upper bounds:

- each item's worth, which in a group is high only if the item suits everyone;
- a logarithm for each interest and each person (Nash welfare), so that each gets a turn;
- a bonus for keeping to the theme, large enough that variety alone never leaves it.

The parameters were chosen with `python -m tests.benchmarks.taste tuning`, and by reading lists.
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

_TASTE = 5.0
"""The worth of a typical top pick, where an item unlike all the others adds 1 of variety."""
_CURVE = 0.75
"""Worth is this power of the score. Scores fall off fast, and rules may leave only low ones."""
_INTERESTS = 7.0
"""The weight of serving each of a person's interests."""
_TURNS = 5.0
"""The weight of giving each person of a group their turn, for each other person up to three."""
_COMMON_GROUND = 0.2
"""Compromises that satisfy a group less than this are worth less, so its people take turns."""
_OWN_PICK = 0.3
"""One person's best pick is worth this much to a group, so it beats a poor compromise."""
_PRIOR = 1.75
"""The weight of an item's own rating and popularity, which orders items of equal score."""
_SUITED, _UNSUITED = 0.1, 0.2  # below that score, the prior fades to that share
_FIRST_PICK = 2.0  # what a top score adds inside a logarithm, which starts at 1
_ALLIANCE = 0.9  # at 0 a taste counts by its heads, and at 1 all tastes count alike
_TURNS_GIVE_WAY = 0.7
_TINY = 1e-12
_IN_OTHER_GOALS = 0.4  # so that a top pick adds about twice what a good pick of the goal does
_FEW, _SAMPLE = 3, 300


def personal(
    recipe: Recipe,
    context: RuleContext,
    similarity: SimilarityAt,
    preferences: Sequence[Preferences],
    prior: FloatArray,
    monitor: Monitor,
) -> core.Objective:
    """Build the recipe's goal for some people.

    Parameters
    ----------
    recipe : Recipe
    context : RuleContext
    similarity : callable
        Gives the table's similarity at a bandwidth.
    preferences : sequence of Preferences
        One for each person who likes something.
    prior : ndarray
        Each row's rating and popularity together, from 0 to 1.
    monitor : Monitor

    Returns
    -------
    Objective
        Where the goal weighs quality against variety, taste is the quality. Any other goal has
        taste added, at the size of its own gains.
    """
    goal = recipe.objective
    scores, turns = _for_group(preferences) if preferences[1:] else _for_one(preferences[0])
    worth = _TASTE * scores**_CURVE + _PRIOR * prior * np.clip(scores / _SUITED, _UNSUITED, 1)
    strength = 1.0 if recipe.taste.people else min(recipe.like.strength / Like().strength, 1.0)
    if isinstance(goal, QualityVarietyGoal):
        plain = 0.0 if context.quality is None else context.quality
        context = replace(context, quality=strength * worth + (1 - strength) * plain)
    parts = [(1.0, built := goal.build(context, similarity))]
    built.prepare(monitor)
    if isinstance(goal, QualityVarietyGoal):
        theme_weight = strength * (goal.variety + (1 - goal.variety) * _PRIOR)
        strength *= 1 - goal.variety
    else:
        strength *= _typical_gain(built) * _IN_OTHER_GOALS
        theme_weight = strength * _TASTE
        parts.append((strength, core.Sum(worth)))
    if turns:
        parts.append((strength, turns))
    # In a group where someone has no theme, a bonus would favour those who have one.
    if recipe.taste.theme and all(one.theme.names for one in preferences):
        on_theme = np.max([one.theme.membership * (one.scores > 0) for one in preferences], axis=0)
        parts.append((theme_weight, core.Sum(on_theme)))
    return WeightedSum(*parts) if len(parts) > 1 else built


def _person_weights(preferences: Sequence[Preferences]) -> FloatArray:
    """Each person's weight. Those of one taste gain from each other's picks, so count for less."""
    tastes = np.array([one.scores**2 for one in preferences])
    tastes /= np.maximum(np.linalg.norm(tastes, axis=1, keepdims=True), _TINY)
    allies = np.maximum((tastes @ tastes.T).sum(axis=1), 1)
    weights: FloatArray = allies**-_ALLIANCE
    return weights / float(weights.sum())


def _for_one(person: Preferences) -> tuple[FloatArray, core.Objective | None]:
    """Each item's score, and a logarithm for each interest if there are several."""
    if len(person.shares) == 1:
        return person.scores, None
    turns = core.FeatureBased(_FIRST_PICK * person.interests, "log", _INTERESTS * person.shares)
    return person.scores, turns


def _for_group(people: Sequence[Preferences]) -> tuple[FloatArray, core.Objective]:
    """Each item's score for everyone at once, and a logarithm for each person.

    That score is a power mean of their satisfaction, which the least pleased person dominates. The
    best few compromises are scaled to be worth as much as one person's best picks.
    """
    weights, satisfaction = _person_weights(people), np.array([p.satisfaction for p in people])
    joint = (weights @ np.maximum(satisfaction, _TINY) ** -2.0) ** -0.5
    best = max(float(np.sort(joint)[-_FEW:].mean()), _TINY)
    common_ground = min(best / _COMMON_GROUND, 1)
    # Turns matter more with more people to outvote one, and less where there is common ground.
    weight = _TURNS * (min(len(people) - 1, _FEW) - _TURNS_GIVE_WAY * common_ground)
    turns = core.FeatureBased(_FIRST_PICK * satisfaction.T**2, "log", weight * weights)
    return np.maximum(joint / best * common_ground, _OWN_PICK * satisfaction.max(axis=0)), turns


def _typical_gain(objective: core.Objective) -> float:
    """What a good second pick adds, which puts taste on the goal's own scale."""
    some = np.arange(0, objective.size, 1 + objective.size // _SAMPLE)
    first = int(objective.start(indices([])).gains(some).argmax())
    gains = objective.start(some[[first]]).gains(np.delete(some, first))
    return float(np.quantile(gains[gains > 0], 0.9)) if (gains > 0).any() else 1.0
