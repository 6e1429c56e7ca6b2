"""Runs that spread over workers. This process is held back until a worker has done its part."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pandas as pd
import psutil
import pytest

from submod_gui import plugins
from submod_gui.data.formats.frames import read_frame
from submod_gui.monitor import Monitor, Stopped
from submod_gui.study.dataset import Dataset
from submod_gui.study.question import NeedsBest, Question
from submod_gui.study.recipe import Recipe
from submod_gui.study.research import scheduling, snapshot, worker_pool
from submod_gui.study.research.running import run_recipe
from tests.plugged import KEYS

pytestmark = pytest.mark.full_search  # as the other processes do
ROOT = Path(__file__).parents[3]
SWEEP = {"path": "constraints.0.max", "values": [2, 3, 4]}
BUILT_IN = [{"kind": kind} for kind in ("repeated_greedy", "random_greedy", "usm")]


class Workers:
    """Records the pool's finished tasks, and can wait for the `enough`th or for a failed one."""

    def __init__(self, monkeypatch, enough):
        self.tasks, self.pids, self._done = [], set(), threading.Event()
        hand_over, submit = scheduling.Scheduler._hand_over, scheduling.Scheduler._submit

        def handing_over(pool, jobs, task):
            hand_over(pool, jobs, task)
            self.tasks.append(task)
            if task.exception() or len(self.tasks) >= enough:
                self._done.set()

        def submitting(pool, executor, *rest):
            self.pids.update(executor._processes)
            return submit(pool, executor, *rest)

        monkeypatch.setattr(worker_pool.WorkerPool, "_hand_over", handing_over)
        monkeypatch.setattr(worker_pool.WorkerPool, "_submit", submitting)
        monkeypatch.setattr(worker_pool, "ALONE_SECONDS", 0)
        monkeypatch.setenv("SUBMOD_CORES", "2")

    def wait(self, *_):
        assert self._done.wait(45)


def untimed(run):
    entries = [replace(entry, result=replace(entry.result, seconds=0)) for entry in run.entries]
    return entries, run.notes, run.skipped


@pytest.fixture
def study(films, plugin, monkeypatch):
    """A run with plug-ins on a table in memory, and its results with no workers."""
    plugin.write_text(plugin.read_text() + "print('loading', flush=True)")
    plugins.load(plugin)
    keys = KEYS | {"algorithms": [*KEYS["algorithms"], *BUILT_IN]}
    sweep = SWEEP | {"values": [2, 3]}
    recipe = Recipe.on("frame", **keys, sweep=sweep, resample={"count": 2}, bound=True)
    dataset = Dataset(
        recipe, in_memory={"frame": read_frame(pd.read_csv(films, nrows=24), "frame")}
    )
    monkeypatch.setenv("SUBMOD_CORES", "1")
    films.unlink()
    plugin.unlink()
    return dataset, recipe, untimed(run_recipe(dataset, recipe))


def test_our_workers_give_the_same_results_from_what_is_held_here(study, monkeypatch, capfd):
    dataset, recipe, alone = study
    workers = Workers(monkeypatch, enough=8)
    capfd.readouterr()
    assert untimed(run_recipe(dataset, recipe, on_run=workers.wait)) == alone
    assert all(task.result() for task in workers.tasks[1:8])
    assert capfd.readouterr() == ("", "")


def test_any_executor_gives_the_same_results_and_is_left_running(study):
    dataset, recipe, alone = study
    with ThreadPoolExecutor(3) as executor:
        assert untimed(run_recipe(dataset, recipe, executor=executor)) == alone
        assert executor.submit(lambda: snapshot._last_run.token).result()


# Dask leaves some of its sockets to the garbage collector.
@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_a_dask_cluster_gives_the_same_results(study, tmp_path):
    distributed = pytest.importorskip("distributed", reason="needs the optional extra 'dask'")
    dataset, recipe, alone = study
    cluster = distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path),
    )
    with cluster, distributed.Client(cluster, set_as_default=False) as client:
        assert untimed(run_recipe(dataset, recipe, executor=client.get_executor())) == alone
        assert all(client.run(lambda: "submod_plugin_0" in sys.modules).values())


def test_an_executors_errors_are_reported_and_no_result_is_lost(films, monkeypatch):
    recipe = Recipe.on(str(films), algorithms=BUILT_IN[:2], bound=True)
    alone = untimed(run_recipe(dataset := Dataset(recipe), recipe))[0]
    with ThreadPoolExecutor(1) as executor:
        monkeypatch.setattr(snapshot, "_restored", lambda _: 1 / 0)
        failing = run_recipe(dataset, recipe, executor=executor)
    shut_down = run_recipe(dataset, recipe, executor=executor)
    for run, cause in ((failing, "ZeroDivisionError: division"), (shut_down, "after shutdown")):
        (told,) = run.worker_errors
        assert untimed(run)[0] == alone and cause in told and run.notes[-1].text == told


def test_a_refusal_keeps_its_class_on_an_executor(films):
    rules = [{"kind": "size", "min": 2, "max": 2}]
    recipe = Recipe.on(str(films), algorithms=[{"kind": "greedy"}], constraints=rules)
    with ThreadPoolExecutor(1) as executor, pytest.raises(NeedsBest):
        run_recipe(Dataset(recipe), recipe, executor=executor)


def test_a_job_comes_back_from_a_worker_that_dies(films, plugin, monkeypatch):
    plugin.write_text(
        "import os\nfrom submod_gui import plugins\n@plugins.algorithm('Homebody')\n"
        f"def homebody(oracle): return [0] if os.getpid() == {os.getpid()} else os._exit(1)"
    )
    plugins.load(plugin)
    recipe = Recipe.on(str(films), algorithms=[{"kind": "homebody"}], sweep=SWEEP)
    workers = Workers(monkeypatch, enough=2)
    run = run_recipe(Dataset(recipe), recipe, on_run=workers.wait)
    (told,) = run.worker_errors
    assert "ended unexpectedly" in told and [e.at for e in run.entries] == [2, 3, 4]


def test_stop_ends_a_worker_in_the_middle_of_a_job_and_keeps_what_is_done(films, monkeypatch):
    kinds = [{"kind": "greedy"}, {"kind": "random"}, {"kind": "random", "repeats": 100_000}]
    recipe, shown = Recipe.on(str(films), algorithms=kinds), []
    workers, threads = Workers(monkeypatch, enough=2), set(threading.enumerate())
    held = Monitor(lambda *_: (workers.wait(), held.stop()))
    with pytest.raises(Stopped):
        run_recipe(Dataset(recipe), recipe, held, shown.append)
    assert "Random" in [entry.label for entry in shown[-1].entries] and not shown[-1].worker_errors
    assert workers.pids and not any(map(psutil.pid_exists, workers.pids))
    for thread in set(threading.enumerate()) - threads:  # loky's queue thread ends by itself
        thread.join(45)
        assert not thread.is_alive()


def test_a_worker_ends_with_a_killed_parent_and_runs_none_of_the_users_files(tmp_path):
    (folder := tmp_path / "temporary").mkdir()
    (tmp_path / "random.py").write_text("open('imported', 'w')")
    (script := tmp_path / "script.py").write_text(
        "import os, pathlib, time\n"
        "from submod_gui.study.research.worker_process import worker_process\n"
        "with worker_process(pathlib.Path('temporary')) as executor:\n"
        "    executor.submit(os.getpid).result()\n"
        "    executor.submit(time.sleep, 600)\n"
        "    os._exit(7)\n"
    )
    # This returns only once every process that shares the script's stderr has ended.
    ended = subprocess.run(
        [sys.executable, "-P", script],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        timeout=45,
    )
    assert ended.returncode == 7 and not folder.exists() and not (tmp_path / "imported").exists()


def test_a_short_run_starts_no_process(films, monkeypatch):
    workers = Workers(monkeypatch, enough=1)
    monkeypatch.setattr(worker_pool, "ALONE_SECONDS", 600)
    recipe = Recipe.on(str(films), algorithms=[{"kind": "greedy"}], sweep=SWEEP)
    assert len(run_recipe(Dataset(recipe), recipe).entries) == 3 and not workers.pids


def test_the_sample_can_be_copied_with_all_that_it_has_learned():
    """Or else every run would stay on one core."""
    recipe = Recipe.on("sample:movies", taste={"people": [{"likes": [0, 260]}]})
    Question(dataset := Dataset(recipe), recipe)
    assert snapshot.pickled_run(dataset, recipe)
