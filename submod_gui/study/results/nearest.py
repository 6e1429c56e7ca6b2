"""Which pick stands for each row of the table."""

from collections.abc import Sequence
from typing import NamedTuple

from submod_gui.core.arrays import FloatArray, IntArray
from submod_gui.monitor import Monitor
from submod_gui.study.question import Question


class NearestPicks(NamedTuple):
    """For each row of the table: the row of the pick most similar to it, and that similarity."""

    rows: IntArray
    similarities: FloatArray


def nearest_picks(
    question: Question, items: Sequence[int], monitor: Monitor | None = None
) -> NearestPicks:
    """Assign every row of the table to the most similar of the picks `items`.

    A pick stands for itself, and a tie goes to the earlier pick. Similarity is the one that the
    map and the explanations use. `InputError` is raised for an empty list, and for a table with
    nothing by which to compare its items.
    """
    monitor = monitor or Monitor()
    return NearestPicks(*question.similarity(monitor).nearest(items, monitor))
