"""Runs that spread over processes. This process is held back until another has done a job."""

import os
import threading
from dataclasses import replace

import pytest

from submod_gui import plugins
from submod_gui.monitor import Monitor, Stopped
from submod_gui.study.dataset import Dataset
from submod_gui.study.question import Question
from submod_gui.study.recipe import Recipe
from submod_gui.study.research import remote, worker_pool
from submod_gui.study.research.running import run_recipe
from tests.plugged import KEYS

SWEEP = {"path": "constraints.0.max", "values": [2, 3, 4]}


class Others:
    """Notes what the other processes answer, and can wait for the `enough`th or for their end."""

    def __init__(self, monkeypatch, enough):
        self.answers, self.processes, self._done = [], set(), threading.Event()
        ask = remote.Remote.ask

        def asking(one, message):
            self.processes.add(one._process)
            self.answers.append(answer := ask(one, message))
            if answer is None or len(self.answers) >= enough:
                self._done.set()
            return answer

        monkeypatch.setattr(remote.Remote, "ask", asking)
        monkeypatch.setattr(worker_pool, "ALONE_SECONDS", 0)
        monkeypatch.setenv("SUBMOD_CORES", "2")

    def wait(self, *_):
        assert self._done.wait(45)


def untimed(run):
    return [replace(entry, result=replace(entry.result, seconds=0)) for entry in run.entries]


@pytest.mark.parametrize("plugged", [False, True])
def test_other_processes_give_the_same_results_from_what_is_held_here(
    films, plugin, monkeypatch, plugged
):
    plugin.write_text(plugin.read_text() + "print('loading', flush=True)")
    plugins.load(plugin)
    built_in = {
        "algorithms": [{"kind": kind} for kind in ("repeated_greedy", "random_greedy", "usm")]
    }
    keys = KEYS if plugged else built_in
    recipe = Recipe.on(str(films), **keys, sweep=SWEEP, resample={"count": 2}, bound=True)
    monkeypatch.setenv("SUBMOD_CORES", "1")
    alone = run_recipe(dataset := Dataset(recipe), recipe)
    films.unlink()
    plugin.unlink()
    others = Others(monkeypatch, enough=8)
    shared = run_recipe(dataset, recipe, on_run=others.wait)
    assert all(others.answers[:8]) and untimed(shared) == untimed(alone)
    assert (shared.notes, shared.skipped) == (alone.notes, alone.skipped)


def test_a_job_comes_back_from_a_process_that_dies(films, plugin, monkeypatch):
    plugin.write_text(
        "import os\nfrom submod_gui import plugins\n@plugins.algorithm('Homebody')\n"
        f"def homebody(oracle): return [0] if os.getpid() == {os.getpid()} else os._exit(1)"
    )
    plugins.load(plugin)
    recipe = Recipe.on(str(films), algorithms=[{"kind": "homebody"}], sweep=SWEEP)
    others = Others(monkeypatch, enough=2)
    run = run_recipe(Dataset(recipe), recipe, on_run=others.wait)
    assert others.answers == [b"ready", None] and [e.at for e in run.entries] == [2, 3, 4]


def test_stop_ends_a_process_in_the_middle_of_a_job_and_keeps_what_is_done(films, monkeypatch):
    kinds = [{"kind": "greedy"}, {"kind": "random"}, {"kind": "random", "repeats": 100_000}]
    recipe, shown = Recipe.on(str(films), algorithms=kinds), []
    others, threads = Others(monkeypatch, enough=2), threading.active_count()
    held = Monitor(lambda *_: (others.wait(), held.stop()))
    with pytest.raises(Stopped):
        run_recipe(Dataset(recipe), recipe, held, shown.append)
    assert "Random" in [entry.label for entry in shown[-1].entries]
    assert all(process.poll() is not None for process in others.processes)
    assert threading.active_count() == threads


def test_a_short_run_starts_no_process(films, monkeypatch):
    others = Others(monkeypatch, enough=1)
    monkeypatch.setattr(worker_pool, "ALONE_SECONDS", 600)
    recipe = Recipe.on(str(films), algorithms=[{"kind": "greedy"}], sweep=SWEEP)
    assert len(run_recipe(Dataset(recipe), recipe).entries) == 3 and not others.processes


def test_the_sample_can_be_copied_with_all_that_it_has_learned():
    """Or else every run would quietly stay on one core."""
    recipe = Recipe.on("sample:movies", taste={"people": [{"likes": [0, 260]}]})
    Question(dataset := Dataset(recipe), recipe)
    assert remote.briefing(dataset, recipe)
