"""The window's list: a result together with all that is shown beside it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from submod_gui.core import Result, Sum, Trace
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study.question import Question
from submod_gui.study.recipe import AlgorithmChoice
from submod_gui.study.recipe.rules import Meter
from submod_gui.study.results import explain, minimal_change
from submod_gui.study.results.programme import Programme

_TOP_RATED_SECONDS = 0.3
_WORTH_OFFERING = 1e-4
"""The share by which another list must be better than a steady one."""


@dataclass(frozen=True)
class Answer:
    question: Question
    result: Result
    programme: Programme
    meters: dict[int, Meter | None]
    shortfall: str
    repeated: str
    provisional: bool = False
    """Whether a search that may replace it is still going."""
    top_rated: float | None = None
    """The value of the list that simply takes the best rated items within the rules."""
    better: "Answer | None" = None
    """A better list, which changes more of the one before."""

    @classmethod
    def of(cls, question: Question, result: Result, provisional: bool = False) -> "Answer":
        programme = Programme.of(question.catalogue, question.recipe, result)
        meters, shortfall = explain.meters(question, result), explain.shortfall(question, result)
        repeated = explain.repeated(question.catalogue, result.items)
        return cls(question, result, programme, meters, shortfall, repeated, provisional)


def make_answer(
    question: Question,
    monitor: Monitor,
    show: Callable[[Answer | Sequence[Trace]], None],
    kept: Result | None = None,
    seconds: float | None = None,
    near: Result | None = None,
) -> Answer:
    """Answer `question`, showing the growing traces and the first list on the way.

    A `kept` list is the answer if it still fits; if not, the answer stays near it. With `seconds`,
    `best` searches that long, and `kept` stays only if nothing better turns up. With `near`, the
    answer differs from that list as little as it can, and the best list is offered beside it.
    """
    question.require_items(monitor)
    choice, other = question.recipe.chosen, None
    choice = choice if seconds is None else choice.changed(seconds=seconds)
    if kept and question.limits.allow(kept):
        is_measured = kept.baseline is not None
        kept = question.arranged(kept, monitor) if is_measured else question.finished(kept, monitor)
    else:
        kept, near = None, near or kept
    first: list[Result] = []

    def show_first(result: Result) -> None:
        if not first:
            first.append(result)
            show(Answer.of(question, result, provisional=True))

    if kept and seconds is None:
        result = kept
    elif kept:
        result = question.solve(choice, monitor)
        if result.value <= kept.value * (1 + 1e-9):
            result = question.bounded([kept, result], monitor)[0]
    elif near and (choice.kind == "best" or minimal_change.still_stands(question, near)):
        result = minimal_change.nearest(question, near, monitor.part(0, 0.4), show_first)
        result = question.finished(result, monitor)
        show(Answer.of(question, result))
        rest = monitor.part(0.4, 1)
        result, other = question.bounded([result, question.solve(choice, rest)], rest)
    else:
        result = question.solve(choice, monitor, show, show_first)
    answer = Answer.of(question, result)
    if result.stopped:
        return answer
    show(answer)
    monitor = monitor.part(1, 1, "Working out the best possible")
    if result.upper_bound is None:
        answer = replace(answer, result=question.bounded([result], monitor)[0])
    answer = replace(answer, top_rated=_top_rated(question, monitor))
    if other and other.value > result.value + _WORTH_OFFERING * abs(result.value):
        better = replace(Answer.of(question, other), top_rated=answer.top_rated)
        return replace(answer, better=better)
    return answer


def _top_rated(question: Question, monitor: Monitor) -> float | None:
    if (quality := question.catalogue.quality()) is None:
        return None
    # Above 0, so that the list is as long as the rules allow.
    ratings = Sum(np.repeat(quality + 1e-6, question.limits.count))
    best = AlgorithmChoice.of("best", seconds=_TOP_RATED_SECONDS)
    choice = best if question.posed.has_minimums else AlgorithmChoice.of("greedy")
    try:
        return question.problem.value(question.search(choice, monitor, objective=ratings).items)
    except InputError:  # such as a list that only these ratings would make too long
        return None
