import numpy as np
import pytest

from submod_gui.core import Result
from submod_gui.monitor import Monitor
from submod_gui.study.dataset import Dataset
from submod_gui.study.question import Question
from submod_gui.study.recipe import Recipe
from submod_gui.study.recipe.default_recipe import default_recipe
from submod_gui.study.research.call_stages import call_stages, total_calls
from submod_gui.study.research.ready_problems import ready_problems, why_alike
from submod_gui.study.research.running import Entry, run_recipe
from submod_gui.study.results.overview import item_map

SIZE = {"kind": "size", "max": 5}
RNG = np.random.default_rng(0)
PRICES, EDGES = RNG.lognormal(2, 1, 200).round(2), RNG.integers(0, 30, (90, 2))


def opened(path):
    recipe = Recipe.on(str(path))
    recipe = default_recipe(recipe, Dataset(recipe).catalogue)
    return recipe, Dataset(recipe)


def values(dataset, recipe):
    """Without Best, which is slow and could only widen the gap."""
    run = run_recipe(dataset, recipe.changed(algorithms=recipe.algorithms[1:]))
    assert not run.skipped
    return run, [entry.result.value for entry in run.entries]


def test_the_algorithms_differ_on_each_ready_problem_and_its_stages_add_up(films):
    recipe, dataset = opened(films)
    problems = ready_problems(dataset.catalogue)
    titles = ["Genre limits", "Year gap and rating budget", "Time budget"]
    assert [one.title for one in problems] == titles
    names = set()
    for problem in problems:
        run, found = values(dataset, problem.applied_to(recipe))
        assert max(found) > 1.03 * min(found) and not why_alike(run.recipe, run.entries)
        for entry in run.entries:
            stages = call_stages(entry.result)
            assert sum(stage.calls for stage in stages) == total_calls(entry.result)
            assert min(stage.calls for stage in stages) > 0
            names.update(stage.name for stage in stages)
    assert {"Single items", "Picking", "Round 2", "Repeat 20", "ℓ = 10"} < names


@pytest.mark.parametrize(
    ("rows", "titles"),
    [
        (  # One category each, no years, and some dishes for free.
            ["Dish,Course,Price", *(f"D{n},c{n % 4},{p * (n % 3)}" for n, p in enumerate(PRICES))],
            ["Budget on Price"],
        ),
        (["source,target", *(f"n{a},n{b}" for a, b in EDGES if a != b)], ["Largest cut"]),
        (["Name,Kind", *(f"Thing {n},kind {n % 4}" for n in range(40))], []),
        (["Title,Genres,Year,Rating,Runtime", "A,Drama|War,1990,7,90", "B,War,1991,8,99"], []),
    ],
    ids=["menu", "graph", "bare", "tiny"],
)
def test_a_table_gets_the_problems_that_it_can_bear(tmp_path, rows, titles):
    (path := tmp_path / "table.csv").write_text("\n".join(rows))
    recipe, dataset = opened(path)
    problems = ready_problems(dataset.catalogue)
    assert [one.title for one in problems] == titles
    for problem in problems:
        run, found = values(dataset, problem.applied_to(recipe))
        assert max(found) > 1.03 * min(found)
        assert all(0 < len(entry.result.items) <= 60 for entry in run.entries)


@pytest.mark.parametrize(
    ("rules", "second", "told"),
    [
        ([SIZE, {"kind": "banned", "rows": [1]}], 98, "the only limit is the size"),
        ([SIZE, {"kind": "spacing", "column": "Year", "gap": 2}], 99.5, "within 1% of one another"),
        ([SIZE, {"kind": "spacing", "column": "Year", "gap": 2}], 98, None),
        ([SIZE], 90, None),
    ],
)
def test_the_reason_that_results_are_alike(rules, second, told):
    rest = {"items": (), "gains": (), "value_calls": 0, "independence_calls": 0, "seconds": 0}
    found = {"best": 100, "greedy": second, "random": 50}
    entries = [Entry(k, 0, Result(algorithm=k, value=v, **rest)) for k, v in found.items()]
    reason = why_alike(Recipe.on("any.csv", constraints=rules), entries)
    assert told in reason if told else not reason


def test_a_result_with_no_trace_has_one_stage():
    rest = {"items": (), "gains": (), "value": 0, "seconds": 0}
    result = Result(algorithm="greedy", value_calls=3, independence_calls=4, **rest)
    assert call_stages(result) == [("Picking", 7, 0)]


def test_the_maps_axes_are_the_principal_components(films):
    recipe, dataset = opened(films)
    question = Question(dataset, recipe)
    found, vectors = item_map(question, Monitor()), question.similarity(Monitor()).points
    left, lengths, _ = np.linalg.svd(vectors - vectors.mean(axis=0), full_matrices=False)
    assert found.explained == pytest.approx(lengths[:2] ** 2 / (lengths**2).sum(), rel=1e-3)
    assert all(abs(np.corrcoef(found.points[:, n], left[:, n])[0, 1]) > 0.99 for n in (0, 1))
