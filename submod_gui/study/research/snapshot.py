"""Copying a run to a worker, and the task that runs jobs there."""

import copyreg
import io
import pickle
import threading
import uuid
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from submod_gui import plugin_loading
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study.dataset import Dataset
from submod_gui.study.question import NeedsBest
from submod_gui.study.recipe import Recipe
from submod_gui.study.recipe.plugin_kinds import needs
from submod_gui.study.research.jobs import Job, JobOutcome, JobRunner, points_of


@dataclass(frozen=True)
class Snapshot:
    """A pickled run, or the file that holds it. A worker unpickles it once for each `token`."""

    content: bytes | Path = field(repr=False)
    token: str = field(default_factory=lambda: uuid.uuid4().hex)


def pickled_run(dataset: Dataset, recipe: Recipe) -> bytes:
    """All that a worker needs: the recipe, the table with its caches, and the plug-ins' code.

    The table and the plug-ins go as they are held here, since their files may have changed.
    """
    content = io.BytesIO()
    pickler = pickle.Pickler(content, pickle.HIGHEST_PROTOCOL)
    pickler.dispatch_table = {
        **copyreg.dispatch_table,
        type(threading.Lock()): lambda _: (threading.Lock, ()),
        type(threading.RLock()): lambda _: (threading.RLock, ()),
    }
    pickler.dump((dict(plugin_loading.loaded), recipe.as_json(), needs([recipe]), dataset))
    return content.getvalue()


class _LastRun(threading.local):
    """One for each thread, because an executor's worker may run several tasks at once."""

    token = ""
    runner: JobRunner


_last_run, _restoring = _LastRun(), threading.Lock()


def run_jobs(snapshot: Snapshot, jobs: Sequence[Job]) -> list[JobOutcome]:
    """The task that is submitted to an executor. With no `jobs`, it builds the first problem."""
    if _last_run.token != snapshot.token:
        with _restoring:  # plug-ins register themselves for the whole process
            _last_run.runner, _last_run.token = _restored(snapshot.content), snapshot.token
    if not jobs:
        _last_run.runner.prepare(0, Monitor())
    return [_portable(_last_run.runner.do(job, Monitor())) for job in jobs]


def _restored(content: bytes | Path) -> JobRunner:
    pickled = content.read_bytes() if isinstance(content, Path) else content
    plugins, keys, needed, dataset = pickle.loads(pickled)
    for path, code in plugins.items():
        plugin_loading.load_code(path, code)
    if needed:
        plugin_loading.load_installed()
    try:
        recipe = Recipe.parse(keys)
    except InputError:
        if not needed:
            raise
    else:
        # They differ where a script has put its own function under a built-in name.
        if needs([recipe]) == needed:
            return JobRunner(dataset, points_of(recipe))
    raise InputError("Workers can use a plug-in only if it is installed or loaded from a file.")


def _portable(outcome: JobOutcome) -> JobOutcome:
    """Most subclasses of `InputError` take other arguments than a message, and do not unpickle."""
    if outcome.fault is None:
        return outcome
    kind = NeedsBest if isinstance(outcome.fault, NeedsBest) else InputError
    return replace(outcome, fault=kind(str(outcome.fault)))
