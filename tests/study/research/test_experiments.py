"""The paper's experiments ask the same question whatever the forms held before."""

import pytest

from submod_gui.errors import InputError
from submod_gui.study.dataset import Dataset
from submod_gui.study.recipe import Effect, Recipe
from submod_gui.study.research.experiments import experiments
from submod_gui.study.research.running import run_recipe
from submod_gui.study.research.sweep_parameters import with_number

OWN = {
    "features": [{"kind": "tags", "columns": ["Language"]}],
    "objective": {"kind": "sum", "column": "Rating"},
    "like": {"rows": [3]},
    "taste": {"people": [{"likes": [5]}]},
    "exact": True,
    "constraints": [{"kind": "pinned", "rows": [7]}],
    "parts": {"count": 2, "constraints": [{"kind": "size", "max": 2}]},
    "algorithms": [{"kind": "random"}],
    "list_algorithm": {"kind": "random"},
    "bound": True,
    "sweep": {"path": "like.strength", "values": [1]},
    "resample": {"count": 2},
}


def test_no_setting_changes_an_experiments_values(films):
    assert set(OWN) == set(Recipe.keys_with(Effect.PROBLEM, Effect.RUNS))
    dataset = Dataset(plain := Recipe.on(str(films)))

    def greedy_value(recipe):
        recipe = recipe.changed(sweep=None, algorithms=recipe.algorithms[:1])
        return [entry.result.value for entry in run_recipe(dataset, recipe).entries]

    first, second = experiments(dataset.catalogue)
    for experiment in (first, second):
        wanted = experiment.applied_to(plain)
        for keys in (OWN, *({key: value} for key, value in OWN.items())):
            assert experiment.applied_to(plain.changed(**keys)) == wanted
        dressed = experiment.applied_to(plain.changed(**OWN, title="Mine", order={"by": "Year"}))
        assert dressed.title == "Mine" and greedy_value(dressed) == greedy_value(wanted)


def test_a_sweep_starts_at_a_key_of_the_problem_or_at_the_algorithms(films):
    recipe = Recipe.on(str(films), **OWN)
    assert with_number(recipe, "like.strength", 2).like.strength == 2
    for path in ("reading.header_row", "resample.count", "title"):
        with pytest.raises(InputError, match="Unknown start of a sweep path"):
            with_number(recipe, path, 2)
