"""The manual's plug-ins, in Python, recipes and projects."""

import json
import sys

import pytest

from submod_gui import core, plugin_loading, plugins
from submod_gui.core.algorithms import ALGORITHMS
from submod_gui.study.dataset import Dataset
from submod_gui.study.files.project import Project, load_project, save_project
from submod_gui.study.question import Question
from submod_gui.study.recipe import Recipe
from submod_gui.study.recipe.goals import GOALS
from submod_gui.study.research.running import run_recipe
from tests.plugged import ALGORITHM, KEYS, unplug

PROBLEM = core.Problem(core.Sum([1, 5, 2, 4]), [core.Size(2)])


def test_an_algorithm_of_under_thirty_lines_is_counted_like_the_others(plugin):
    assert len(ALGORITHM.splitlines()) < 30
    plugins.load(plugin)
    ours, plain = (
        core.solve(PROBLEM, "noisy_greedy", noise=0),
        core.solve(PROBLEM, "greedy", lazy=False),
    )
    assert (ours.items, ours.parameters) == (plain.items, {"noise": 0, "seed": 0})
    assert (ours.value_calls, ours.independence_calls) == (
        plain.value_calls,
        plain.independence_calls,
    )
    assert json.dumps(ours.items)


def test_a_recipe_names_all_three_and_sweeps_their_numbers(plugin, recipe_file, run_json, refusal):
    path = recipe_file(**KEYS, sweep={"path": "constraints.1.most", "values": [0, 3]})
    assert "--plugin" in refusal(path)
    results = run_json(path, "--plugin", plugin)["results"]
    runtimes = Dataset(load_project(path).recipe).catalogue.numbers("Runtime")
    assert [one["algorithm"] for one in results] == ["noisy_greedy", "simultaneous_greedys"] * 2
    assert all((runtimes[one["rows"]] > 100).sum() <= one["at"] for one in results)
    assert all(len(one["rows"]) == 4 for one in results) and results[1]["guarantee"]


def test_an_installed_plugin_is_found_and_a_broken_one_stops_nothing(plugin, monkeypatch):
    (info := plugin.parent / "mine-1.0.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: mine\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text(
        "[submod.plugins]\nbroken = no_such_module\nmine = mine\n"
    )
    monkeypatch.syspath_prepend(plugin.parent)
    plugin_loading.load_installed.cache_clear()
    assert core.solve(PROBLEM, "noisy_greedy", noise=0).items == (1, 3)
    del sys.modules["mine"]
    assert ALGORITHMS["noisy_greedy"].plugin == "mine"
    with pytest.raises(core.InputError, match=r"mine could not be loaded.*no_such_module"):
        core.solve(PROBLEM, "another")


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("x = 1 / 0", r"ZeroDivisionError: division by zero \(mine.py, line 2\)"),
        ("def f(:", "SyntaxError.*line 2"),
        ("@plugins.algorithm\ndef f(oracle): ...", "Give the algorithm a title"),
        ("@plugins.algorithm('G')\ndef greedy(oracle): ...", "built-in algorithm called 'greedy'"),
        ("@plugins.constraint('S')\ndef size(table): ...", "built-in constraint called 'size'"),
        ("@plugins.algorithm('F')\ndef f(oracle, label=1): ...", "cannot be called 'label'"),
        ("@plugins.objective('F')\ndef f(table, build=1): ...", "cannot be called 'build'"),
        ("@plugins.objective('F')\ndef f(table, power): ...", "'power' needs a default"),
    ],
)
def test_a_faulty_plugin_is_refused_with_its_cause(plugin, code, cause):
    plugin.write_text(f"from submod_gui import plugins\n{code}")
    with pytest.raises(core.InputError, match=f"mine.py could not be loaded.*{cause}"):
        plugins.load(plugin)


def test_an_algorithm_that_crashes_or_cheats_does_not_spoil_a_comparison(plugin, films):
    @plugins.algorithm("Crash")
    def crash(oracle):
        return {}["x"]

    @plugins.algorithm("Cheat")
    def cheat(oracle):
        return range(30)

    recipe = Recipe.on(str(films), algorithms=[{"kind": k} for k in ("crash", "cheat", "greedy")])
    run = run_recipe(Dataset(recipe), recipe)
    assert [entry.label for entry in run.entries] == ["Greedy"]
    assert run.skipped[0].startswith("Crash crashed. KeyError: 'x' (test_plugins.py, line")
    assert run.skipped[1].startswith("Cheat gave a list that breaks the Size")


def test_an_objective_that_is_not_submodular_gets_a_note_and_no_proof(plugin, films):
    plugins.load(plugin)
    goal = KEYS["objective"] | {"power": 2}
    recipe = Recipe.on(str(films), **KEYS | {"objective": goal}, bound=True)
    run = run_recipe(Dataset(recipe), recipe)
    assert any("not submodular: item" in note.text for note in run.notes)
    assert {(e.result.guarantee, e.result.upper_bound) for e in run.entries} == {(None, None)}


def test_a_project_opens_without_its_plugin_and_runs_none_of_it(plugin, films, run_json, refusal):
    plugins.load(plugin)
    recipe, path = Recipe.on(str(films), **KEYS), films.with_name("saved.submod")
    run = run_recipe(dataset := Dataset(recipe), recipe)
    save_project(Project(recipe, run.entries[0].result, (run,)), dataset.catalogue, path)
    unplug()
    project = load_project(path).matched_to(dataset.catalogue)
    assert not plugin_loading.loaded and "noisy_greedy" not in ALGORITHMS
    (note,) = project.notes
    assert "and Few of the highest cannot run without the plug-in mine.py" in note.text
    assert project.history[0].entries == run.entries
    assert not any(
        goal.suggested(dataset.catalogue) for goal in GOALS if goal.title == "Concave coverage"
    )
    assert run_json(path, "--saved")["results"][0]["rows"] == list(run.entries[0].result.items)
    assert "without the plug-in mine.py" in refusal(path)
    save_project(project, dataset.catalogue, path)
    plugins.load(plugin)
    again = load_project(path)
    assert again.recipe.as_json() == recipe.as_json() and not again.notes
    assert Question(dataset, again.recipe).solve(recipe.chosen).items == project.chosen.items
