"""Checking the figures of a list that was made earlier, and scoring it afresh."""

import math
from dataclasses import replace

import numpy as np

from submod_gui.core import Result, Trace
from submod_gui.core.arrays import indices
from submod_gui.study.question import Question


def prefix_values(question: Question, items: tuple[int, ...]) -> tuple[float, ...]:
    """The objective's value before the first of `items`, and after each one."""
    objective = question.problem.objective
    return (objective.start(indices([])).value, *objective.true_values(indices(items)).tolist())


def rescored(question: Question, result: Result) -> Result:
    """`result` itself if its value and gains are right. Otherwise its list with new ones."""
    values = prefix_values(question, result.items)
    gains, noise = np.diff(values), 1e-6 * max(map(abs, values))
    if math.isclose(values[-1], result.value, rel_tol=1e-6) and (
        len(gains) == len(result.gains)
        and (question.problem.objective.estimated or np.allclose(gains, result.gains, 0, noise))
    ):
        return result
    return replace(
        without_proofs(result),
        value=values[-1],
        gains=tuple(gains.tolist()),
        traces=(Trace("Your list", result.items, values, (0,) * len(values)),),
        winner=0,
        trials=(),
    )


def without_proofs(result: Result) -> Result:
    """`result` with nothing that compares it to other lists: no bound, guarantee or baseline."""
    return replace(result, upper_bound=None, guarantee=None, expected_guarantee=None, baseline=None)
