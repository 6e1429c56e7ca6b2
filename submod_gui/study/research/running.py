"""Running a recipe's algorithms: once, over a sweep, or on many subsets."""

import time
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace

from submod_gui.core import Result
from submod_gui.core.solving import unproven
from submod_gui.data import Note
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study.dataset import Dataset
from submod_gui.study.question import NeedsBest
from submod_gui.study.recipe import Recipe
from submod_gui.study.research.jobs import Job, JobOutcome, JobRunner, RunPoint, points_of
from submod_gui.study.research.scheduling import ExecutorScheduler, Scheduler
from submod_gui.study.research.worker_pool import WorkerPool
from submod_gui.study.wording import joined, number

# Gathering the results of a long run is slow. Beyond `_ALWAYS_SHOWN` entries, interim results are
# therefore shown only so often that they cost about 1% of the run's time.
_ALWAYS_SHOWN, _WORK_PER_SHOWING = 100, 100

_Slot = tuple[int, int]
"""A point, and an algorithm's place in the recipe."""


@dataclass(frozen=True)
class Entry:
    """One algorithm's result in a comparison.

    Attributes
    ----------
    label : str
        The algorithm's name, distinct within the run.
    place : int
        The algorithm's index in the recipe's `algorithms`.
    result : Result
        Its list, value and oracle calls.
    at : int or float or None
        The swept value, in a sweep.
    instance : int or None
        The subset that it ran on, counted from 0, if the recipe has `resample`.
    """

    label: str
    place: int
    result: Result
    at: int | float | None = None
    instance: int | None = None


@dataclass(frozen=True)
class RecipeRun:
    """The results of a recipe, or as many as have finished.

    Attributes
    ----------
    recipe : Recipe
        What was run.
    entries : tuple of Entry
        The results, by subset, then by swept value, then by algorithm.
    notes : tuple of Note
        Remarks on the table and on the run.
    preparation_seconds : float
        The time spent building the problems, which no algorithm's time includes.
    outdated : bool
        Whether the table has changed since.
    skipped : tuple of str
        Which algorithms gave no list, and why. These are among the notes too.
    worker_errors : tuple of str
        Why workers failed, if any did. Their jobs were run in this process instead, so no result is
        missing. These are among the notes too.
    """

    recipe: Recipe
    entries: tuple[Entry, ...] = ()
    notes: tuple[Note, ...] = field(default=(), compare=False)
    preparation_seconds: float = 0.0
    outdated: bool = False
    skipped: tuple[str, ...] = ()
    worker_errors: tuple[str, ...] = field(default=(), compare=False)


def run_recipe(
    dataset: Dataset,
    recipe: Recipe,
    monitor: Monitor | None = None,
    on_run: Callable[[RecipeRun], None] = lambda run: None,
    executor: Executor | None = None,
) -> RecipeRun:
    """Run each of a recipe's algorithms, at every swept value and on every subset.

    An algorithm that cannot run is skipped and named in the notes.

    Parameters
    ----------
    dataset : Dataset
        The recipe's table.
    recipe : Recipe
        The problem and the algorithms.
    monitor : Monitor, optional
        Receives progress, and can stop the run.
    on_run : callable, optional
        Called with the results so far as they finish, and once more if the run is stopped.
    executor : concurrent.futures.Executor, optional
        Where to run the jobs. It is not shut down afterwards. By default they start in this
        process, and a long run adds a worker process for each other core. The results are the same
        either way, apart from their times.

    Returns
    -------
    RecipeRun

    Raises
    ------
    InputError
        If the recipe is at fault, or no algorithm can give a list.
    Stopped
        If `monitor` was stopped.
    """
    monitor, collector = monitor or Monitor(), _ResultCollector(recipe)
    runner = JobRunner(dataset, collector.points)
    next_showing = 0.0

    def enter(job: Job, outcome: JobOutcome) -> None:
        nonlocal next_showing
        scheduler.add(collector.enter(job, outcome))
        if (now := time.perf_counter()) >= next_showing:
            run = collector.run(scheduler.errors)
            many = len(run.entries) > _ALWAYS_SHOWN
            next_showing = now + _WORK_PER_SHOWING * (time.perf_counter() - now) * many
            on_run(run)

    scheduler: Scheduler
    if executor is None:
        scheduler = WorkerPool(dataset, recipe, enter, collector.points)
    else:
        # A faulty recipe is refused here, and the workers get the features and models ready made.
        runner.prepare(0, monitor.part(0, 0, "Preparing"))
        scheduler = ExecutorScheduler(dataset, recipe, enter, executor)
    scheduler.add(collector.jobs)
    try:
        with scheduler:
            while scheduler.unfinished:
                job, start = scheduler.next_job(), collector.finished / collector.total
                if job:
                    part = monitor.part(start, start + 1 / collector.total, collector.label(job))
                    enter(job, runner.do(job, part))
                    monitor.check()
                else:
                    monitor.progress(start, "Waiting for workers")
    finally:
        if collector.finished:
            on_run(collector.run(scheduler.errors))
    collector.require_a_list()
    return collector.run(scheduler.errors)


class _ResultCollector:
    """Collects the jobs' outcomes in the recipe's order, whatever order they finish in."""

    def __init__(self, recipe: Recipe) -> None:
        self._recipe, self._labels = recipe, _labels(recipe)
        self.points = points_of(recipe)
        # An algorithm that a sweep does not touch is run once, for all the slots that share it.
        shared: dict[tuple[int, str], list[_Slot]] = {}
        for step, point in enumerate(self.points):
            for place, choice in enumerate(point.recipe.algorithms):
                key = (point.problem, choice.model_dump_json(exclude={"label"}))
                shared.setdefault(key, []).append((step, place))
        self._slots = {slots[0]: slots for slots in shared.values()}
        self.jobs = [Job(*slot) for slot in self._slots]
        self.finished, self.total = 0, len(self.jobs) + len(self.points) * recipe.bound
        self._entries: dict[_Slot, Entry] = {}
        self._faults: dict[_Slot, InputError] = {}
        self._notes: dict[Note, tuple[int, int]] = {}
        self._prepared: dict[int, float] = {}
        self._caveat = ""

    def label(self, job: Job) -> str:
        return "Working out the best possible" if job.place is None else self._labels[job.place]

    def enter(self, job: Job, done: JobOutcome) -> list[Job]:
        """Note what a job gave. Returns the jobs that were waiting for it."""
        self.finished += 1
        problem = self.points[job.point].problem
        if done.preparation_seconds:
            self._prepared.setdefault(problem, done.preparation_seconds)
        for rank, note in enumerate(done.notes):
            self._notes[note] = min(self._notes.get(note, (problem, rank)), (problem, rank))
        if job.place is None:
            for slot, result in zip(self._filled(job.point), done.results, strict=True):
                self._entries[slot] = replace(self._entries[slot], result=result)
            return []
        slots = self._slots[job.point, job.place]
        for step, place in slots:
            if done.fault:
                self._faults[step, place] = done.fault
                continue
            point, result = self.points[step], done.results[0]
            entry = Entry(self._labels[place], place, result, point.at, point.instance)
            self._entries[step, place] = entry
            self._caveat = self._caveat or result.caveat
        return self._bounding({step for step, _ in slots}) if self._recipe.bound else []

    def run(self, worker_errors: Iterable[str]) -> RecipeRun:
        entries = tuple(self._entries[slot] for slot in sorted(self._entries))
        notes, skipped = sorted(self._notes, key=self._notes.__getitem__), self._skipped()
        if self._caveat:  # an objective seen not to be submodular voids every algorithm's proof
            entries = tuple(replace(e, result=unproven(e.result, self._caveat)) for e in entries)
        errors = tuple(worker_errors)
        warnings = (*errors, *skipped, self._caveat)
        notes += [Note(text, needs_review=True) for text in warnings if text]
        return RecipeRun(
            self._recipe,
            entries,
            tuple(notes),
            sum(self._prepared.values()),
            skipped=skipped,
            worker_errors=errors,
        )

    def require_a_list(self) -> None:
        if not self._entries:
            faults = (self._faults[slot] for slot in sorted(self._faults))
            # Being told to use `best` is no help where that has failed too.
            raise min(faults, key=lambda fault: isinstance(fault, NeedsBest))

    def _filled(self, step: int) -> list[_Slot]:
        slots = ((step, place) for place in range(len(self._labels)))
        return [slot for slot in slots if slot in self._entries]

    def _bounding(self, steps: set[int]) -> list[Job]:
        jobs = []
        for step in sorted(steps):
            filled = self._filled(step)
            failed = sum((step, place) in self._faults for place in range(len(self._labels)))
            if filled and len(filled) + failed == len(self._labels):
                jobs.append(Job(step, None, tuple(self._entries[slot].result for slot in filled)))
        return jobs

    def _skipped(self) -> tuple[str, ...]:
        """Each algorithm's first fault, told once for all the algorithms that it is true of."""
        failed: dict[int, list[int]] = {}
        for step, place in sorted(self._faults):
            failed.setdefault(place, []).append(step)
        names: dict[tuple[str, str], list[str]] = {}
        for place, steps in sorted(failed.items()):
            title = self._recipe.algorithms[place].algorithm.title
            cause = _cause(title, str(self._faults[steps[0], place]))
            ran = any(other == place for _, other in self._entries)
            where = _where([self.points[step] for step in steps]) if ran else ""
            names.setdefault((where, cause), []).append(self._labels[place])
        return tuple(
            where + joined(some, most=20) + cause for (where, cause), some in names.items()
        )


def _where(points: list[RunPoint]) -> str:
    ats = list(dict.fromkeys(number(point.at) for point in points if point.at is not None))
    first, *others = ats or [str((point.instance or 0) + 1) for point in points]
    also = f" (and {joined(others)})" if others else ""
    return f"{'At' if ats else 'On subset'} {first}{also}: "


def _cause(title: str, fault: str) -> str:
    """A fault as the rest of a sentence that starts with any algorithms' names."""
    return fault.removeprefix(title) if fault.startswith(f"{title} ") else f" gave no list. {fault}"


def _labels(recipe: Recipe) -> list[str]:
    """A distinct name for each algorithm, which leaves out a parameter that is swept."""
    path = recipe.sweep.path.split(".") if recipe.sweep else []
    labels: list[str] = []
    for place, choice in enumerate(recipe.algorithms):
        swept = path[:2] in (["algorithms", str(place)], ["algorithms", "*"])
        if swept and path[-1] in choice.parameters:
            choice = choice.changed(**{path[-1]: None})
        twins = sum(label.split(" #")[0] == choice.name for label in labels)
        labels.append(f"{choice.name} #{twins + 1}" if twins else choice.name)
    return labels
