"""The default scheduler: this process shares a run's jobs with a worker for each other core.

This process starts alone, so that a short run pays nothing for workers.
"""

import contextlib
import tempfile
import threading
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from pathlib import Path
from typing import Any, Self

from submod_gui.core.threads import cores
from submod_gui.study.dataset import Dataset
from submod_gui.study.recipe import Recipe
from submod_gui.study.recipe.goals import FacilityLocationGoal
from submod_gui.study.research.jobs import Job, RunPoint
from submod_gui.study.research.scheduling import Enter, Scheduler, Task, failed_task
from submod_gui.study.research.snapshot import Snapshot, pickled_run
from submod_gui.study.research.worker_process import worker_process

ALONE_SECONDS = 0.75
"""A run that ends sooner starts no process: that is about how long one takes to be ready."""
# All the processes together should fit beside other programs on a small laptop.
_MEMORY, _BARE_PROCESS, _COPIES_OF_TABLE = 3 << 30, 100 << 20, 3
_MOST_ROWS = 500_000  # merely copying a larger table takes longer than Stop may
_THREADED_FROM = 2_000  # rows, from which facility location spends much of its time in threads
_BATCHES_PER_CORE = 8


def _worth_sharing(dataset: Dataset, recipe: Recipe) -> bool:
    """Not where each job has threads on every core: sharing would only distort their times."""
    size = dataset.catalogue.size
    covering = isinstance(recipe.objective, FacilityLocationGoal) and not recipe.matrix
    return size <= _MOST_ROWS and not (covering and size >= _THREADED_FROM)


class WorkerPool(Scheduler):
    """Each worker has an executor of its own, fed by a thread of its own.

    So a worker gets the jobs of the problem that it has already built, and its death does not
    break the others, as it would in a shared executor.
    """

    def __init__(
        self, dataset: Dataset, recipe: Recipe, enter: Enter, points: Sequence[RunPoint]
    ) -> None:
        super().__init__(dataset, recipe, enter)
        self._points, self._lock = points, threading.Lock()
        self._closed: Future[Any] = Future()
        """Done once the pool is closed. As a future, it can be waited for together with a task."""
        self._waiting: dict[int, deque[Job]] = {}
        """The jobs that nobody has taken, by problem."""
        self._working_on: dict[int, int] = {}
        """The problem that each thread took its last job from."""
        self._starter = threading.Thread(target=self._start_workers, name="submod-worker-pool")

    def __enter__(self) -> Self:
        self._starter.start()
        return self

    def _queue(self, jobs: Iterable[Job]) -> None:
        with self._lock:
            for job in jobs:
                self._waiting.setdefault(self._points[job.point].problem, deque()).append(job)

    def _dispatch(self) -> Job | None:
        return next(iter(self._take(1)), None)

    def _close(self) -> None:
        self._closed.set_result(None)
        self._starter.join()

    def _report(self, error: BaseException) -> None:
        if not self._closed.done():  # closing kills the workers, which is no news
            super()._report(error)

    def _take(self, most: int) -> list[Job]:
        """Jobs of the problem that this thread is on; else of one that nobody is on; else any."""
        with self._lock:
            if not self._waiting:
                return []
            me = threading.get_ident()
            if (problem := self._working_on.get(me)) not in self._waiting:
                untouched = (one for one in self._waiting if one not in self._working_on.values())
                problem = self._working_on[me] = next(untouched, next(iter(self._waiting)))
            waiting = self._waiting[problem]
            jobs = [waiting.popleft() for _ in range(min(most, len(waiting)))]
            if not waiting:
                del self._waiting[problem]
            return jobs

    @contextlib.contextmanager
    def _reporting(self) -> Iterator[None]:
        """Pass a thread's error to the main one, such as a failure to start a process."""
        try:
            yield
        except Exception as error:
            self._hand_over((), failed_task(error))

    def _start_workers(self) -> None:
        if wait([self._closed], ALONE_SECONDS).done:
            return
        with self._lock:
            wanted = min(cores() - 1, sum(map(len, self._waiting.values())))
        if not (wanted and _worth_sharing(self._dataset, self._recipe)):
            return
        # Through a file, because a large message would block loky's pipe to a killed worker.
        temporary = tempfile.TemporaryDirectory
        with self._reporting(), temporary(prefix="submod-", ignore_cleanup_errors=True) as folder:
            path = Path(folder, "run.pickle")
            size = path.write_bytes(self._pickled())
            count = min(wanted, _MEMORY // (_BARE_PROCESS + _COPIES_OF_TABLE * size))
            if self._closed.done():
                return
            loaded = [threading.Event() for _ in range(count)]
            threads = [threading.Thread(target=self._feed, args=[path, one]) for one in loaded]
            for thread in threads:
                thread.start()
            for one in loaded:
                one.wait()
            with contextlib.suppress(OSError):
                path.unlink()  # now, so that a run which is killed leaves no copy of the table
            for thread in threads:
                thread.join()

    def _pickled(self) -> bytes:
        with contextlib.suppress(RuntimeError):  # the job that runs meanwhile added to a cache
            return pickled_run(self._dataset, self._recipe)
        return pickled_run(self._dataset, self._recipe)

    def _feed(self, path: Path, loaded: threading.Event) -> None:
        """Start a worker and keep it busy. `loaded` is set once it has no more use for `path`."""
        snapshot = Snapshot(path)
        with self._reporting(), contextlib.ExitStack() as stack:
            try:
                executor = stack.enter_context(worker_process(path.parent))
                # The worker takes no job until it is ready, so that nobody waits for it to start.
                working = self._succeeds(self._submit(executor, snapshot, ()))
            finally:
                loaded.set()
            while working and (jobs := self._take(self._batch_size())):
                working = self._succeeds(self._submit(executor, snapshot, jobs))

    def _batch_size(self) -> int:
        """Guided self-scheduling: batches shrink to single jobs as the run nears its end."""
        return max(self.unfinished // (_BATCHES_PER_CORE * cores()), 1)

    def _succeeds(self, task: Task) -> bool:
        wait([task, self._closed], return_when=FIRST_COMPLETED)
        return not self._closed.done() and task.exception() is None
