""" "Another list": one rule that limits how many items may come from the lists shown so far."""

from collections.abc import Sequence

import numpy as np

from submod_gui.core.arrays import IntArray, indices
from submod_gui.data import Catalogue
from submod_gui.errors import InputError
from submod_gui.study.question import Question
from submod_gui.study.recipe import Recipe
from submod_gui.study.recipe.rules import ApartRule

_SHARE_KEPT = 0.25
_CHOICE = 1.5
"""Items left free for each one that must change, so that the solver has some choice."""
_LISTS_REMEMBERED, _FEWEST_REMEMBERED = 4, 100
"""Older items are let back in beyond both of these, or each list would be worse than the last."""


def another_list(question: Question, items: Sequence[int], seed: int | None = None) -> Recipe:
    """The question's recipe, changed so that its best list differs from `items`.

    Pins stay. At most a quarter of the other picks may come from this list or earlier ones. Where
    the table is too small for that, as many picks as possible are left out. They are chosen at
    random, so that repeated presses do not go round in a circle, and the recipe records them.

    Raises
    ------
    InputError
        If no other item may be picked, or every item is pinned.
    """
    recipe, noun = question.recipe, question.catalogue.noun[0]
    picks = np.setdiff1d(indices(items), recipe.pinned)
    if not len(picks):
        raise InputError(f"Every {noun} in the list is pinned. Unpin some to get another list.")
    place, earlier = _earlier_rule(recipe)
    # The rule may itself be what makes the earlier rows ineligible.
    eligible = np.union1d(question.eligible_rows, np.setdiff1d(earlier, recipe.pinned))
    listed = _with_repeats(question.catalogue, picks)
    others = np.setdiff1d(eligible, listed)
    if not len(others):
        raise InputError(f"No other list exists: every {noun} that fits is in this one.")
    most = int(_SHARE_KEPT * len(picks))
    changing = len(picks) - most
    rng = np.random.default_rng(seed)
    if (spare := len(others) - int(_CHOICE * changing)) > 0:
        remembered = min(spare, max(_LISTS_REMEMBERED * len(picks), _FEWEST_REMEMBERED))
        rows = np.union1d(listed, rng.permutation(np.intersect1d(earlier, others))[:remembered])
    else:
        leaving = rng.permutation(picks)[: min(changing, len(others))]
        rows, most = _with_repeats(question.catalogue, leaving), 0
    return recipe.with_rule(place, ApartRule.make(rows=rows.tolist(), max=most, earlier=True))


def _earlier_rule(recipe: Recipe) -> tuple[int | None, IntArray]:
    """The place and the rows of the rule that an earlier press left, if there is one."""
    for place, rule in enumerate(recipe.constraints):
        if isinstance(rule, ApartRule) and rule.earlier:
            return place, indices(rule.rows)
    return None, indices([])


def _with_repeats(catalogue: Catalogue, rows: IntArray) -> IntArray:
    """`rows`, and other rows for the same works: a second copy of a song is not a change."""
    namesakes = np.isin(catalogue.title_hashes, catalogue.title_hashes[rows]).nonzero()[0]
    works = catalogue.works(namesakes.tolist())
    return namesakes[np.isin(works, works[np.isin(namesakes, rows)])]
