import pytest

from submod_gui.study.recipe import Effect, Recipe

BASE = Recipe.on("a.csv")
EXAMPLES = {
    "table": "b.csv",
    "reading": {"separator": ";"},
    "joins": [{"table": "b.csv"}],
    "ratings": "b.csv",
    "graph": True,
    "edits": {"rows": [{"Title": "New"}]},
    "detected_columns": {"year": None},
    "columns": {"year": None},
    "features": [{"kind": "tags", "columns": ["Cast"]}],
    "objective": {"kind": "graph_cut"},
    "like": {"rows": [1]},
    "taste": {"people": [{"likes": [1]}]},
    "exact": True,
    "constraints": [{"kind": "size", "max": 3}],
    "parts": {"count": 2},
    "order": {"by": "Year"},
    "title": "Season",
    "notes": {1: "Bring tea"},
    "algorithms": [{"kind": "greedy"}],
    "list_algorithm": {"kind": "greedy"},
    "bound": True,
    "sweep": {"path": "objective.variety", "values": [0.1]},
    "resample": {},
}


def test_every_key_declares_its_effect():
    assert Recipe.keys_with(*Effect) == tuple(Recipe.model_fields)


@pytest.mark.parametrize("key", EXAMPLES)
def test_a_key_changes_the_problem_as_declared(key):
    recipe = BASE.changed(**{key: EXAMPLES[key]})
    deciding = Recipe.keys_with(Effect.TABLE, Effect.ROLES, Effect.PROBLEM)
    assert (recipe.problem_key != BASE.problem_key) == (key in deciding)
    assert (recipe.source != BASE.source) == (key in Recipe.keys_with(Effect.TABLE))


def test_keys_are_reset_by_their_effect():
    recipe = BASE.changed(**{key: EXAMPLES[key] for key in ("taste", "parts", "title")})
    assert recipe.without(Effect.PROBLEM) == BASE.changed(title="Season")


def test_the_names_of_parts_are_no_part_of_the_problem():
    plain, named = (BASE.changed(parts={"count": 2, "names": names}) for names in ([], ["Friday"]))
    assert plain.problem_key == named.problem_key
