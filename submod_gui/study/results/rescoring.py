"""Checking the figures of a list that was made earlier, and scoring it afresh."""

import math
from dataclasses import replace

import numpy as np

from submod_gui.core import Result, Trace
from submod_gui.core.arrays import indices
from submod_gui.study.question import Question


def scored(question: Question, result: Result) -> Result:
    """`result` with its value, gains and trace worked out from its items. It claims no proof."""
    objective, items = question.problem.objective, result.items
    values = (objective.start(indices([])).value, *objective.true_values(indices(items)).tolist())
    return replace(
        result,
        value=values[-1],
        gains=tuple(np.diff(values).tolist()),
        guarantee=None,
        expected_guarantee=None,
        upper_bound=None,
        traces=(Trace("Your list", items, values, (0,) * len(values)),),
        winner=0,
        trials=(),
    )


def rescored(question: Question, result: Result) -> Result:
    """`result` itself if its value and gains are right. Otherwise its list with new ones."""
    fresh = scored(question, result)
    noise = 1e-6 * max(map(abs, fresh.traces[0].values))
    has_its_gains = len(fresh.gains) == len(result.gains) and (
        question.problem.objective.estimated or np.allclose(fresh.gains, result.gains, 0, noise)
    )
    is_right = has_its_gains and math.isclose(fresh.value, result.value, rel_tol=1e-6)
    return result if is_right else without_proofs(fresh)


def without_proofs(result: Result) -> Result:
    """`result` with nothing that compares it to other lists: no bound, guarantee or baseline."""
    return replace(result, upper_bound=None, guarantee=None, expected_guarantee=None, baseline=None)
