"""The window's list: a result together with all that is shown beside it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from submod_gui.core import Result, Sum, Trace
from submod_gui.data import Note
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study.fingerprints import Fingerprints, second_tables
from submod_gui.study.question import Question
from submod_gui.study.recipe import AlgorithmChoice
from submod_gui.study.recipe.plugin_kinds import needs
from submod_gui.study.recipe.rules import Meter
from submod_gui.study.results import explain, minimal_change
from submod_gui.study.results.programme import Programme
from submod_gui.study.results.rescoring import rescored, without_proofs
from submod_gui.study.wording import number

_NO_TABLES: Fingerprints = {}
_TOP_RATED_SECONDS = 0.3
_WORTH_OFFERING = 1e-4
"""The share by which another list must be better than a steady one."""


@dataclass(frozen=True)
class Answer:
    """A list with its meters, remarks and what it is compared with."""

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
    scored_on: Fingerprints = field(default_factory=dict)
    """The second tables that its figures are for."""
    earlier_value: float | None = None
    """What a kept list was worth before, if scoring it afresh gave another value."""

    @classmethod
    def of(cls, question: Question, result: Result, provisional: bool = False) -> "Answer":
        programme = Programme.of(question.catalogue, question.recipe, result)
        meters, shortfall = explain.meters(question, result), explain.shortfall(question, result)
        repeated = explain.repeated(question.catalogue, result.items)
        return cls(question, result, programme, meters, shortfall, repeated, provisional)

    @property
    def rescoring(self) -> str:
        """A sentence on a kept list whose score has changed, or else nothing."""
        if self.earlier_value is None:
            return ""
        then, now = number(self.earlier_value), number(self.result.value)
        return (
            "The list is kept, but a table or Submod's scoring has changed. "
            f"Its score was {then}, and is now {now}."
        )


def make_answer(
    question: Question,
    monitor: Monitor,
    show: Callable[[Answer | Sequence[Trace]], None],
    kept: Result | None = None,
    seconds: float | None = None,
    near: Result | None = None,
    scored_on: Fingerprints | None = _NO_TABLES,
) -> Answer:
    """Make the list for `question`, calling `show` with growing traces and early lists.

    Parameters
    ----------
    kept
        An earlier list. It is the answer if it keeps the rules, and is scored afresh before any
        figure is shown. If it breaks them, the answer stays close to it.
    seconds
        `best` searches this long, and `kept` stays only if nothing better turns up.
    near
        The answer differs from this list as little as it can. A better one is offered beside it.
    scored_on
        The second tables that `kept` was scored on, or None if its figures cannot be trusted. Its
        bound is used only if those tables are unchanged and its value is still right.
    """
    question.require_items(monitor)
    tables, earlier_value = second_tables(question.recipe), None
    if kept and not question.limits.allow(kept):
        kept, near = None, near or kept
    elif kept and not _has_its_plugins(question):
        kept = kept if scored_on == tables else without_proofs(kept)  # nothing can score it
    elif kept and ((fresh := rescored(question, kept)) is not kept or scored_on != tables):
        if not math.isclose(fresh.value, kept.value, rel_tol=1e-6):
            earlier_value = kept.value
        fresh = without_proofs(fresh)
        kept, near = (None, fresh) if seconds is None else (fresh, None)

    def answer_with(result: Result, provisional: bool = False) -> Answer:
        answer = Answer.of(question, result, provisional)
        return replace(answer, scored_on=tables, earlier_value=earlier_value)

    choice, other = question.recipe.chosen, None
    choice = choice if seconds is None else choice.changed(seconds=seconds)
    if kept:
        is_measured = kept.baseline is not None
        kept = question.arranged(kept, monitor) if is_measured else question.finished(kept, monitor)
    first: list[Result] = []

    def show_first(result: Result) -> None:
        if not first:
            first.append(result)
            show(answer_with(result, provisional=True))

    if kept and seconds is None:
        result = kept
    elif kept:
        result = question.solve(choice, monitor)
        if result.value <= kept.value * (1 + 1e-12):
            result = question.bounded([kept, result], monitor)[0]
    elif near and (choice.kind == "best" or minimal_change.still_stands(question, near)):
        result = minimal_change.nearest(question, near, monitor.part(0, 0.4), show_first)
        result = question.finished(result, monitor)
        show(answer_with(result))
        rest = monitor.part(0.4, 1)
        result, other = question.bounded([result, question.solve(choice, rest)], rest)
        if result.value >= other.value * (1 - 1e-9):  # what is proven of that one holds for it
            result = replace(result, guarantee=other.guarantee)
    else:
        result = question.solve(choice, monitor, show, show_first)
    answer = answer_with(result)
    if result.stopped:
        return answer
    show(answer)
    monitor = monitor.part(1, 1, "Working out the best possible")
    if result.upper_bound is None:
        answer = replace(answer, result=question.bounded([result], monitor)[0])
    answer = replace(answer, top_rated=_top_rated(question, monitor))
    if other and other.value > result.value + _WORTH_OFFERING * abs(result.value):
        better = replace(answer_with(other), top_rated=answer.top_rated, earlier_value=None)
        return replace(answer, better=better)
    return answer


def checked_saved_list(
    question: Question, saved: Result, scored_on: Fingerprints | None, monitor: Monitor
) -> tuple[Result, list[Note]]:
    """A project's own list with figures that are true today, and notes on what has changed."""
    is_trusted = scored_on == second_tables(question.recipe)
    if is_trusted and (not _has_its_plugins(question) or rescored(question, saved) is saved):
        return saved, []
    answer = make_answer(question, monitor, lambda _: None, saved, scored_on=scored_on)
    said = [answer.rescoring]
    if set(answer.result.items) != set(saved.items):
        said.append(
            "The saved list no longer fits the table and rules. This is the closest that does."
        )
    if answer.better:
        score = number(answer.better.result.value)
        said.append(f"A better list scores {score}. Run without --saved to get it.")
    return answer.result, [Note(text) for text in said if text]


def _has_its_plugins(question: Question) -> bool:
    return all(need.is_met for need in needs([question.recipe]))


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
