"""Sharing a run's jobs between this process and one more for each other core.

This process starts alone, so that a short run pays nothing. The others are a mere help: whatever
goes wrong with one, its job comes back here, and so does any error that the job holds.
"""

import contextlib
import os
import pickle
import queue
import threading
from collections import deque
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Self

from submod_gui.monitor import Monitor
from submod_gui.study.dataset import Dataset
from submod_gui.study.recipe import Recipe
from submod_gui.study.recipe.goals import FacilityLocationGoal
from submod_gui.study.research.jobs import Job, JobOutcome, RunPoint
from submod_gui.study.research.remote import Remote, briefing

ALONE_SECONDS = 0.75
"""A run that ends sooner starts no process: that is about how long one takes to be ready."""
_STOP_CHECK_SECONDS = 0.01
# All the processes together should fit beside other programs on a small laptop.
_MEMORY, _BARE_PROCESS, _COPIES_OF_TABLE = 3 << 30, 100 << 20, 3
_MOST_ROWS = 500_000  # merely copying a larger table takes longer than Stop may
_THREADED_FROM = 2_000  # rows, from which facility location spends much of its time in threads


def allowed_cores() -> int:
    """How many cores a run may use: SUBMOD_CORES, or all that this process is allowed."""
    if (asked := os.environ.get("SUBMOD_CORES", "")).isdecimal():
        return max(int(asked), 1)
    count = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    with contextlib.suppress(OSError, ValueError):  # a container sees all its host's cores
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        count = min(count, max(quota // period, 1))
    return count


def _worth_sharing(dataset: Dataset, recipe: Recipe) -> bool:
    """Not where each job has threads on every core: sharing would only distort their times."""
    size = dataset.catalogue.size
    covering = isinstance(recipe.objective, FacilityLocationGoal) and not recipe.matrix
    return size <= _MOST_ROWS and not (covering and size >= _THREADED_FROM)


class WorkerPool:
    """Hands out jobs. `enter` gets those done elsewhere, in the calling thread between its own.

    The threads that tend the processes only pass bytes on, so they take next to none of the time
    of the algorithm that runs beside them.
    """

    def __init__(
        self,
        dataset: Dataset,
        recipe: Recipe,
        points: list[RunPoint],
        jobs: Iterable[Job],
        enter: Callable[[Job, JobOutcome], None],
    ) -> None:
        self._dataset, self._recipe, self._points, self._enter = dataset, recipe, points, enter
        self._lock, self._closed = threading.Lock(), threading.Event()
        self._waiting: dict[int, deque[Job]] = {}
        """The jobs that nobody has taken, by problem."""
        self._working_on: dict[int, int] = {}
        """The problem that each thread took its last job from."""
        self._out = 0
        self._returned: queue.SimpleQueue[tuple[Job, bytes | None]] = queue.SimpleQueue()
        self._remotes: list[Remote] = []
        self._recruiter = threading.Thread(target=self._recruit, name="submod-crew")
        self.add(jobs)

    def __enter__(self) -> Self:
        self._recruiter.start()
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._closed.set()
            for remote in self._remotes:
                remote.kill()
        self._recruiter.join()
        self._collect()  # a stop keeps whatever has finished

    def add(self, jobs: Iterable[Job]) -> None:
        with self._lock:
            for job in jobs:
                self._waiting.setdefault(self._points[job.point].problem, deque()).append(job)

    def next_job(self, monitor: Monitor) -> Job | None:
        """A job for this process, or None once all are done."""
        while True:
            self._collect()
            with self._lock:
                job, out = self._take(), self._out
            if job or not out:
                return job
            monitor.check()
            self._collect(_STOP_CHECK_SECONDS)

    def _take(self) -> Job | None:
        """From the problem that this thread has prepared; else one that nobody is at; else any."""
        if not self._waiting:
            return None
        me = threading.get_ident()
        if (problem := self._working_on.get(me)) not in self._waiting:
            untouched = (one for one in self._waiting if one not in self._working_on.values())
            problem = self._working_on[me] = next(untouched, next(iter(self._waiting)))
        job = self._waiting[problem].popleft()
        if not self._waiting[problem]:
            del self._waiting[problem]
        return job

    def _collect(self, patience: float = 0.0) -> None:
        with contextlib.suppress(queue.Empty):
            while True:
                job, answer = self._returned.get(timeout=patience)
                with self._lock:
                    self._out, patience = self._out - 1, 0.0
                if answer is None:
                    self.add([job])
                else:
                    self._enter(job, pickle.loads(answer))

    def _recruit(self) -> None:
        if self._closed.wait(ALONE_SECONDS) or not _worth_sharing(self._dataset, self._recipe):
            return
        with self._lock:
            wanted = min(allowed_cores() - 1, sum(map(len, self._waiting.values())))
        if not wanted or not (told := briefing(self._dataset, self._recipe)):
            return
        affordable = _MEMORY // (_BARE_PROCESS + _COPIES_OF_TABLE * len(told))
        count = min(wanted, affordable)
        threads = [threading.Thread(target=self._tend, args=[told]) for _ in range(count)]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()

    def _tend(self, told: bytes) -> None:
        with contextlib.suppress(OSError), Remote() as remote:
            with self._lock:
                if self._closed.is_set():
                    return
                self._remotes.append(remote)
            # It takes no job before it has prepared a problem, lest this process wait for that.
            answer = remote.ask(told)
            while answer is not None:
                with self._lock:
                    if not (job := self._take()):
                        return
                    self._out += 1
                answer = None
                try:
                    answer = remote.ask(pickle.dumps(job))
                finally:
                    self._returned.put((job, answer))
