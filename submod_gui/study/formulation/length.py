"""Guards on a list's length: refusing one too long to compute, and warning of one of shorts."""

import json
import math
from typing import NamedTuple

import numpy as np

from submod_gui.core import Problem
from submod_gui.core.arrays import IntArray, indices
from submod_gui.data import Note, counted
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study.formulation.limits import Limits
from submod_gui.study.recipe.editing import length_budget
from submod_gui.study.recipe.goals import QualityVarietyGoal
from submod_gui.study.recipe.rules.linear import LinearRule

LONGEST_IN_WINDOW = 5_000
"""The window remakes its list at every edit, which a longer one would make slow."""
LONGEST_LOG_DETERMINANT = 10_000
"""A log-determinant factorises a matrix over the list: at this length, 800 MB for each copy."""
LONGEST_UNSIZED = 5_000
"""A longer log-determinant list takes minutes, so it is made only if a size asks for it."""
_LOG_DETERMINANTS = ("quality_variety", "log_determinant")
_SHORT = 0.75
"""An item is short under this share of the median length."""


class TooLong(InputError):
    """The list would be too long to compute or to show."""


class LengthGuard(NamedTuple):
    """The most items that a list may hold, and what to tell someone whose list has more."""

    most: int
    advice: str

    def refusal(self, noun: tuple[str, str], everything: int | None = None) -> TooLong:
        """The error to raise. `everything` is the list's length, if no rule limits it at all."""
        outcome = f"With these rules, the list would be more than {counted(self.most, *noun)}"
        if everything:
            outcome = f"With no limit, the list would be all {counted(everything, *noun)}"
        return TooLong(f"{outcome}. {self.advice}")


def length_guard(limits: Limits, in_window: bool) -> LengthGuard:
    """The guard for a question. Most objectives may pick the whole table."""
    if in_window:
        return LengthGuard(
            LONGEST_IN_WINDOW,
            f"The window shows at most {LONGEST_IN_WINDOW:,}. Set a list size or a budget.",
        )
    if limits.recipe.objective.kind not in _LOG_DETERMINANTS:
        return LengthGuard(limits.catalogue.size, "")
    return LengthGuard(
        LONGEST_UNSIZED if math.isinf(limits.longest) else LONGEST_LOG_DETERMINANT,
        "This objective's memory grows with the square of the list's length. Set a list size of "
        f"up to {LONGEST_LOG_DETERMINANT:,}, or use another objective.",
    )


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
