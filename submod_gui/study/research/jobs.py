"""Cutting a recipe's run into independent jobs, and running them in one process."""

from dataclasses import dataclass, replace

import numpy as np

from submod_gui.core import Result
from submod_gui.core.arrays import IntArray
from submod_gui.data import Note
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study.dataset import Dataset
from submod_gui.study.question import Question, RuleError
from submod_gui.study.recipe import Recipe
from submod_gui.study.recipe.repeated_runs import MOST_POINTS
from submod_gui.study.recipe.rules import BannedRule
from submod_gui.study.research.sweep_parameters import with_number
from submod_gui.study.wording import number


@dataclass(frozen=True)
class RunPoint:
    """One swept value on one subset. Points of one `problem` differ only in their algorithms."""

    recipe: Recipe
    at: int | float | None
    instance: int | None
    problem: int


def points_of(recipe: Recipe) -> list[RunPoint]:
    """Every combination of a subset and a swept value; a single point if there are neither."""
    sweep, resample = recipe.sweep, recipe.resample
    if sweep and resample and (total := len(sweep.values) * resample.count) > MOST_POINTS:
        raise InputError(
            f"A sweep takes at most {MOST_POINTS:,} points over all its subsets, not {total:,}."
        )
    swept: list[tuple[int | float | None, Recipe]] = [(None, recipe)]
    if sweep:
        swept = [(value, with_number(recipe, sweep.path, value)) for value in sweep.values]
    questions = [asked.problem_key for _, asked in swept]
    points: list[RunPoint] = []
    problem = 0
    for instance in range(resample.count) if resample else [None]:
        for step, (at, asked) in enumerate(swept):
            problem += step == 0 or questions[step] != questions[step - 1]
            points.append(RunPoint(asked, at, instance, problem))
    return points


@dataclass(frozen=True)
class Job:
    """One unit of work at the point with index `point`.

    It runs the recipe's algorithm number `place`. If `place` is None, it works out an upper bound
    and adds it to `results`.
    """

    point: int
    place: int | None
    results: tuple[Result, ...] = ()


@dataclass(frozen=True)
class JobOutcome:
    """What a job gave."""

    results: tuple[Result, ...] = ()
    fault: InputError | None = None
    """Why the algorithm gave no list."""
    notes: tuple[Note, ...] = ()
    preparation_seconds: float = 0.0
    """Like `notes`, given only with the first job that a runner does on a problem."""


class JobRunner:
    """Does jobs one at a time, and keeps the last problem, which the next job often shares."""

    def __init__(self, dataset: Dataset, points: list[RunPoint]) -> None:
        self._dataset, self._points = dataset, points
        self._question: tuple[int, Question] | None = None
        self._eligible: tuple[object, IntArray] | None = None
        self._unreported = JobOutcome()

    def prepare(self, place: int, monitor: Monitor) -> Question:
        """Build the problem of the point with index `place`, unless it was the last one built."""
        point = self._points[place]
        if self._question is None or self._question[0] != point.problem:
            question = Question(self._dataset, self._on_its_subset(point, monitor), monitor)
            notes = (*question.notes, *_notes_on_empty_point(question, point, monitor))
            self._question = (point.problem, question)
            self._unreported = JobOutcome(notes=notes, preparation_seconds=question.seconds)
        return self._question[1]

    def do(self, job: Job, monitor: Monitor) -> JobOutcome:
        """Run a job. An algorithm's refusal is returned as a `fault`; a bad recipe raises."""
        question = self.prepare(job.point, monitor.part(0, 0.1, "Preparing"))
        done, self._unreported, rest = self._unreported, JobOutcome(), monitor.part(0.1, 1)
        if job.place is None:
            return replace(done, results=tuple(question.bounded(job.results, rest)))
        choice = self._points[job.point].recipe.algorithms[job.place]
        try:
            return replace(done, results=(question.solve(choice, rest),))
        except InputError as error:
            return replace(done, fault=error)

    def _on_its_subset(self, point: RunPoint, monitor: Monitor) -> Recipe:
        """The point's recipe, with the eligible items outside its subset banned."""
        recipe, resample = point.recipe, point.recipe.resample
        if resample is None or point.instance is None:
            return recipe
        if self._eligible is None or self._eligible[0] != recipe.problem_key:
            self._eligible = (
                recipe.problem_key,
                Question(self._dataset, recipe, monitor).eligible_rows,
            )
        eligible = self._eligible[1]
        # A draw for every row, so that a subset changes as little as it can along a sweep.
        draws = np.random.default_rng([resample.seed, point.instance]).random(
            self._dataset.catalogue.size
        )
        kept = max(round(resample.share * len(eligible)), 1)
        left_out = eligible[np.argsort(draws[eligible])[kept:]]
        return recipe.with_rule(None, BannedRule.make(rows=left_out.tolist()))


def _notes_on_empty_point(question: Question, point: RunPoint, monitor: Monitor) -> list[Note]:
    """Raise if no item is eligible. In a sweep, note it instead, so that the other points run."""
    try:
        question.require_items(monitor)
    except RuleError as error:
        if point.at is None:
            raise
        return [Note(f"At {number(point.at)}: {error}")]
    return []
