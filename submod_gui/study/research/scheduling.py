"""Sending a run's jobs to a `concurrent.futures.Executor`, and collecting what comes back.

A worker is never the only way to a result. If it fails or dies, its jobs run in this process, and
its error is reported with the run.
"""

import contextlib
import math
import queue
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from functools import partial
from typing import Self

from submod_gui.errors import InputError
from submod_gui.study.dataset import Dataset
from submod_gui.study.recipe import Recipe
from submod_gui.study.research.jobs import Job, JobOutcome
from submod_gui.study.research.snapshot import Snapshot, pickled_run, run_jobs

Task = Future[list[JobOutcome]]
Enter = Callable[[Job, JobOutcome], None]

_STOP_CHECK_SECONDS = 0.01
# Every task for a caller's executor carries the table, so a larger table means fewer tasks.
_BYTES_TO_SEND, _FEWEST_TASKS, _MOST_TASKS = 1 << 29, 4, 1_000


class Scheduler:
    """Decides where each job runs. Use it as a context manager, from one thread.

    `enter` is given the outcome of each job that ran in a worker, during `next_job` or on exit.
    """

    def __init__(self, dataset: Dataset, recipe: Recipe, enter: Enter) -> None:
        self._dataset, self._recipe, self._enter = dataset, recipe, enter
        self._finished: queue.SimpleQueue[tuple[Sequence[Job], Task]] = queue.SimpleQueue()
        self._failed: deque[Job] = deque()
        self.unfinished = 0
        """How many jobs have been neither entered nor handed out by `next_job`."""
        self.errors: dict[str, None] = {}
        """What went wrong with workers, each message once."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._close()
        self._collect()  # a stopped run keeps whatever has finished

    def add(self, jobs: Sequence[Job]) -> None:
        """Schedule more jobs."""
        self.unfinished += len(jobs)
        self._queue(jobs)

    def next_job(self) -> Job | None:
        """A job for the caller to run itself, or None after a moment's wait for the workers."""
        self._collect()
        job = self._failed.popleft() if self._failed else self._dispatch()
        if job:
            self.unfinished -= 1
        elif self.unfinished:
            self._collect(_STOP_CHECK_SECONDS)
        return job

    def _queue(self, jobs: Iterable[Job]) -> None:
        raise NotImplementedError

    def _dispatch(self) -> Job | None:
        """Send waiting jobs to workers, or return one that should run in this process."""
        raise NotImplementedError

    def _close(self) -> None:
        """Abandon the jobs that have not finished."""
        raise NotImplementedError

    def _submit(self, executor: Executor, snapshot: Snapshot, jobs: Sequence[Job]) -> Task:
        """Submit a task, which `_collect` will find once it is done. Safe from any thread."""
        try:
            task = executor.submit(run_jobs, snapshot, jobs)
        except Exception as error:  # such as an executor that is broken or shut down
            task = failed_task(error)
        task.add_done_callback(partial(self._hand_over, jobs))
        return task

    def _hand_over(self, jobs: Sequence[Job], task: Task) -> None:
        self._finished.put((jobs, task))

    def _collect(self, timeout: float = 0.0) -> None:
        with contextlib.suppress(queue.Empty):
            while True:
                jobs, task = self._finished.get(timeout=timeout)
                timeout = 0.0
                if error := CancelledError() if task.cancelled() else task.exception():
                    self._failed += jobs
                    self._report(error)
                    continue
                for job, outcome in zip(jobs, task.result(), strict=True):
                    self.unfinished -= 1
                    self._enter(job, outcome)

    def _report(self, error: BaseException) -> None:
        cause = f"{type(error).__name__}: {str(error).partition(chr(10))[0]}".rstrip(": ")
        if isinstance(error, BrokenExecutor):
            cause = "It ended unexpectedly, as when it crashes or runs out of memory."
        elif isinstance(error, InputError):
            cause = str(error)
        self.errors[f"A worker failed, so its share was run in the main process. {cause}"] = None


def failed_task(error: BaseException) -> Task:
    """A finished task that stands for one that could not be submitted."""
    task: Task = Future()
    task.set_exception(error)
    return task


class ExecutorScheduler(Scheduler):
    """Sends every job to the caller's executor, which it leaves running afterwards."""

    def __init__(self, dataset: Dataset, recipe: Recipe, enter: Enter, executor: Executor) -> None:
        super().__init__(dataset, recipe, enter)
        self._executor = executor
        self._snapshot: Snapshot | None = None
        self._waiting: list[Job] = []
        self._tasks: list[Task] = []
        self._most_tasks = _MOST_TASKS

    def _queue(self, jobs: Iterable[Job]) -> None:
        self._waiting += jobs

    def _dispatch(self) -> None:
        # Jobs that are added during a round, which are the bounds, wait to be batched in the next.
        if not self._waiting or len(self._waiting) < self.unfinished:
            return
        jobs, self._waiting = self._waiting, []
        try:
            snapshot = self._snapshot or self._take_snapshot()
        except Exception as error:  # something in the table cannot be pickled
            self._hand_over(jobs, failed_task(error))
            return
        size = math.ceil(len(jobs) / self._most_tasks)
        for start in range(0, len(jobs), size):  # neighbouring jobs tend to share a problem
            self._tasks.append(self._submit(self._executor, snapshot, jobs[start : start + size]))

    def _take_snapshot(self) -> Snapshot:
        content = pickled_run(self._dataset, self._recipe)
        self._most_tasks = min(max(_BYTES_TO_SEND // len(content), _FEWEST_TASKS), _MOST_TASKS)
        self._snapshot = Snapshot(content)
        return self._snapshot

    def _close(self) -> None:
        for task in self._tasks:
            task.cancel()
