"""Changing a list as little as the rules allow."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from submod_gui.core import Result
from submod_gui.core.objectives.modular import WithBonus
from submod_gui.core.parts import Partition, as_pairs
from submod_gui.monitor import Monitor
from submod_gui.study.formulation.ordering import in_their_places
from submod_gui.study.question import Question
from submod_gui.study.results.rescoring import scored

_STAYING, _STAYING_PUT = 3.0, 1.0
"""Bonuses for an item that stays in the list, and in its part, as multiples of the list's value.

They outweigh the objective, which then only chooses among the lists that change least."""


def still_stands(question: Question, result: Result) -> bool:
    """Whether a list keeps the rules and is worth what it was."""
    return question.limits.allow(result) and math.isclose(
        question.problem.value(result.items), result.value, rel_tol=1e-6
    )


def nearest(
    question: Question, before: Result, monitor: Monitor, on_list: Callable[[Result], None]
) -> Result:
    """The list that keeps most of `before`, and of those the best."""
    if still_stands(question, before):
        return replace(before, upper_bound=None, guarantee=None)
    count, objective = question.limits.count, question.posed.objective
    bonus = np.isin(np.arange(objective.size) // count, before.items) * _STAYING
    if len(before.parts) == count:
        bonus[as_pairs(before.parts)] += _STAYING_PUT
    leaning = WithBonus(objective, bonus * (abs(before.value) or 1.0))

    def in_place(found: Result) -> Result:
        pins = [pin for pin in question.problem.pinned if pin not in before.items]
        items = pins + in_their_places(before.items, [i for i in found.items if i not in pins])
        return question.arranged(_by_hand(question, found, items, found.parts))

    choice = question.recipe.chosen.changed(seconds=None)
    return in_place(question.search(choice, monitor, None, lambda r: on_list(in_place(r)), leaning))


def swapped(question: Question, result: Result, out: int, into: int) -> Result:
    """`result` with one item exchanged by hand."""
    items, *parts = (
        tuple(into if item == out else item for item in rows)
        for rows in (result.items, *result.parts)
    )
    return _by_hand(question, result, items, tuple(parts))


def _by_hand(question: Question, result: Result, items: Sequence[int], parts: Partition) -> Result:
    """`result` with other items, and nothing claimed that no longer holds."""
    return scored(question, replace(result, items=tuple(items), parts=parts, order=()))
