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

_TASTE = 8.0
"""The worth of a top pick, where an item unlike all the others adds 1 of variety."""
_TURNS = 8.0
"""The weight of the logarithms that give each interest, or each person, a turn."""
_COMMON_GROUND = 0.25
"""A compromise that suits a group less than this is worth less, so its people take turns."""
_OWN_PICK = 0.1
"""An item that suits only one person counts as a compromise with this share of its appeal."""

_SAMPLE = 300
_TINY = 1e-12


def personal(
    recipe: Recipe,
    context: RuleContext,
    similarity: SimilarityAt,
    preferences: Sequence[Preferences],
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
    monitor : Monitor

    Returns
    -------
    Objective
        Where the goal weighs quality against variety, taste is the quality. Any other goal has
        taste added, at the size of its own gains.
    """
    goal = recipe.objective
    appeal, turns = _for_group(preferences) if preferences[1:] else _for_one(preferences[0])
    worth = _TASTE * appeal
    strength = 1.0 if recipe.taste.people else min(recipe.like.strength / Like().strength, 1.0)
    if isinstance(goal, QualityVarietyGoal):
        plain = 0.0 if context.quality is None else context.quality
        context = replace(context, quality=strength * worth + (1 - strength) * plain)
    parts = [(1.0, built := goal.build(context, similarity))]
    built.prepare(monitor)
    if isinstance(goal, QualityVarietyGoal):
        theme_weight = 2 * strength
        strength *= 1 - goal.variety
    else:
        strength *= _typical_gain(built) / 2  # a top pick then adds four good gains
        theme_weight = strength * _TASTE
        parts.append((strength, core.Sum(worth)))
    if turns:
        parts.append((strength, turns))
    # In a group where someone has no theme, a bonus would favour those who have one.
    if recipe.taste.theme and all(one.theme.names for one in preferences):
        on_theme = np.max([one.theme.membership * (one.appeal > 0) for one in preferences], axis=0)
        parts.append((theme_weight, core.Sum(on_theme)))
    return WeightedSum(*parts) if len(parts) > 1 else built


def _for_one(person: Preferences) -> tuple[FloatArray, core.Objective | None]:
    """Each item's appeal, and a logarithm for each interest if there are several."""
    if len(person.shares) == 1:
        return person.appeal, None
    return person.appeal, core.FeatureBased(person.interests, "log", _TURNS * person.shares)


def _for_group(people: Sequence[Preferences]) -> tuple[FloatArray, core.Objective]:
    """Each item's appeal to everyone at once, and a logarithm for each person.

    The joint appeal is a power mean, which the least pleased person dominates. It is scaled so that
    the best compromise is worth as much as one person's best pick.
    """
    appeal = np.array([one.appeal for one in people])
    own = appeal**4  # only an item that someone really wants uses up their turn
    # People of one taste gain from each other's picks, so n of them count as √n.
    tastes = own / np.maximum(np.linalg.norm(own, axis=1, keepdims=True), _TINY)
    weights = np.maximum((tastes @ tastes.T).sum(axis=1), 1) ** -0.5
    joint = np.average(np.maximum(appeal, _TINY) ** -2.0, axis=0, weights=weights) ** -0.5
    joint = np.maximum(joint, _OWN_PICK * appeal.max(axis=0))
    # Turns matter more where there are more people to outvote one.
    turns = core.FeatureBased(own.T, "log", _TURNS * weights * (len(people) - 1) / 4)
    return joint / max(joint.max(), _COMMON_GROUND), turns


def _typical_gain(objective: core.Objective) -> float:
    """What a good second pick adds, which puts taste on the goal's own scale."""
    some = np.arange(0, objective.size, 1 + objective.size // _SAMPLE)
    first = int(objective.start(indices([])).gains(some).argmax())
    gains = objective.start(some[[first]]).gains(np.delete(some, first))
    return float(np.quantile(gains[gains > 0], 0.9)) if (gains > 0).any() else 1.0
