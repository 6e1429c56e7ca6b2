"""The values of an independent implementation, and real tables."""

import json

import pytest

from submod_gui.study.dataset import Dataset
from submod_gui.study.files.project import load_project
from submod_gui.study.question import Question
from submod_gui.study.recipe import AlgorithmChoice, Recipe
from tests.shared import SHARED, needs_shared

pytestmark = [needs_shared, pytest.mark.full_search]


def expected(name):
    return json.loads((SHARED / "recipes/expected.json").read_text())[name]


@pytest.fixture(scope="module")
def question_of():
    dataset = Dataset(load_project(SHARED / "recipes/genres-10.json").recipe)
    return lambda name: Question(dataset, load_project(SHARED / "recipes" / name).recipe)


@pytest.mark.parametrize("name", ["genres-10.json", "genres-20.json", "genres-30.json"])
def test_genre_recipes(name, run_json, question_of):
    results, known = run_json(SHARED / "recipes" / name)["results"], expected(name)
    assert [result["value"] for result in results] == pytest.approx(known["values"], rel=1e-4)
    assert results[0]["rows"][:5] == known["greedy_first_rows"]
    for count in (1, 2, 10):
        result = question_of(name).solve(
            AlgorithmChoice.of("simultaneous_greedys", solutions=count)
        )
        lazy = known["lazy_calls"][f"solutions={count}"]
        assert lazy["value"] / 1.5 <= result.value_calls <= 1.5 * lazy["value"]
        assert lazy["independence"] / 2 <= result.independence_calls <= 2 * lazy["independence"]


def test_budget_sweep(run_json):
    results = run_json(SHARED / "recipes/budget-sweep.json")["results"]
    assert [result["at"] for result in results] == [30] * 3 + [80] * 3 + [150] * 3
    for greedy, *searches in (results[:3], results[3:6], results[6:]):
        known = expected(f"budget-{greedy['at']}.json")
        assert greedy["value"] == pytest.approx(known["greedy"], rel=1e-4)
        for search in searches:
            assert search["value"] >= known["density_search_at_least"] > greedy["value"]


@pytest.mark.parametrize(
    "name", ["genres-10", "genres-20", "genres-30", "budget-30", "budget-80", "budget-150"]
)
def test_best_nears_the_known_lists_and_its_bound_is_above_them(name, question_of):
    result = question_of(f"{name}.json").solve(AlgorithmChoice.of("best"))
    known = expected(f"{name}.json")["known_feasible"]
    assert result.upper_bound >= known
    assert result.value >= max(0.995 * known, 0.97 * result.upper_bound)


def test_titles_and_genres_alone_give_twenty_films():
    recipe = Recipe.on(str(SHARED / "data/movielens-small/movies.csv"))
    assert len(set(Question(Dataset(recipe), recipe).solve(recipe.chosen).items)) == 20
