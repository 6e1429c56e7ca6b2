"""Guards on a list's length: refusing one too long to compute, and warning of one of shorts."""

import json

import numpy as np

from submod_gui.core import Problem
from submod_gui.core.arrays import IntArray, indices
from submod_gui.data import Note, counted
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study.formulation.limits import Limits
from submod_gui.study.recipe import Recipe
from submod_gui.study.recipe.editing import length_budget
from submod_gui.study.recipe.goals import QualityVarietyGoal
from submod_gui.study.recipe.rules.linear import LinearRule

LONGEST_IN_WINDOW = 5_000
"""The window remakes its list at every edit, which a longer one would make slow."""
LONGEST_LOG_DETERMINANT = 10_000
"""A log-determinant factorises a matrix over the list: at this length, 800 MB for each copy."""
_LOG_DETERMINANTS = ("quality_variety", "log_determinant")
_SHORT = 0.75
"""An item is short under this share of the median length."""


def longest_allowed(recipe: Recipe, in_window: bool) -> int | None:
    """The most items that a list may hold, or None where there is no such limit."""
    if in_window:
        return LONGEST_IN_WINDOW
    return LONGEST_LOG_DETERMINANT if recipe.objective.kind in _LOG_DETERMINANTS else None


class TooLong(InputError):
    """The list would be longer than `longest_allowed`. `everything` is its length with no limit."""

    def __init__(self, noun: tuple[str, str], in_window: bool, everything: int | None = None):
        most = LONGEST_IN_WINDOW if in_window else LONGEST_LOG_DETERMINANT
        outcome = f"With these rules, the list would be more than {counted(most, *noun)}"
        if everything:
            outcome = f"With no limit, the list would be all {counted(everything, *noun)}"
        advice = (
            f"The window shows at most {most:,}. Set a list size or a budget, or run the recipe "
            "from the command line or Python."
            if in_window
            else f"This objective takes at most {most:,}, because its memory grows with the square "
            "of the list's length. Set a list size or a budget, or use another objective."
        )
        super().__init__(f"{outcome}. {advice}")


def note_on_shorts(limits: Limits, eligible: IntArray) -> Note | None:
    """A note where a budget of time or pages is what ends the list, so that short items win."""
    goal, catalogue = limits.recipe.objective, limits.catalogue
    if not isinstance(goal, QualityVarietyGoal) or goal.weight is not None:
        return None
    for place, rule in enumerate(limits.recipe.rules):
        column = length_budget(rule, catalogue)
        if column is None or not isinstance(rule, LinearRule):
            continue
        lengths = catalogue.numbers(column)[eligible]
        if not len(lengths := lengths[lengths > 0]):
            continue
        short = _SHORT * np.median(lengths)
        if lengths.min() < short and limits.longest_under(place) * short > rule.sides["max"]:
            items = catalogue.noun[1]
            remedy = json.dumps({"kind": goal.kind, "weight": column}, ensure_ascii=False)
            return Note(
                f"Every pick counts the same, so the limit on {column} favours short {items}. To "
                f"avoid that, tick “Longer {items} count for more”, or in a recipe or Python give "
                f"the objective a weight: {remedy}."
            )
    return None


def runs_long(problem: Problem, most: int, monitor: Monitor) -> bool:
    """Whether taking every item that fits, in a seeded random order, gives more than `most`."""
    room = most - len(problem.pinned)
    if problem.longest <= room:
        return False
    states = [one.start(indices(problem.pinned)) for one in (*problem.system, *problem.budgets)]
    waiting = np.random.default_rng(0).permutation(problem.eligible)
    for _ in range(room + 1):
        monitor.check()
        if not all(state.allows(waiting[:1]).all() for state in states):
            for state in states:
                waiting = waiting[state.allows(waiting)]
        if not len(waiting):
            return False
        states, waiting = [state.plus(int(waiting[0])) for state in states], waiting[1:]
    return True
