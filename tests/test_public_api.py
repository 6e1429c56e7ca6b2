"""Every public name explains itself in `help()`, and the examples there run."""

import doctest
import inspect
import linecache
import pickle

import pandas as pd
import pytest

import submod_gui as sm
from submod_gui import core, plugins
from submod_gui.study.recipe import Effect, Recipe

PUBLIC = {
    f"{module.__name__}.{name}": thing
    for module in (sm, core, plugins)
    for name in module.__all__
    if inspect.isclass(thing := getattr(module, name)) or inspect.isfunction(thing)
}
MENU = pd.DataFrame(
    {
        "Dish": ["Ramen", "Pho", "Tacos", "Chilli"],
        "Tags": ["soup", "soup", "spicy", "spicy"],
        "Rating": [4.8, 4.7, 4.6, 4.1],
    }
)
EDGES = "source,target,weight\nA,B,9\nA,C,9\nD,B,1\nC,D,2\nE,A,1\nB,E,3\n"


@pytest.mark.parametrize("name", PUBLIC)
def test_a_docstring_names_every_parameter_and_its_examples_run(name):
    thing = PUBLIC[name]
    text = thing.__doc__ or ""
    assert text.strip() and not text.startswith(f"{thing.__name__}(")
    is_made_by_users = not (inspect.isclass(thing) and issubclass(thing, Exception))
    if is_made_by_users and thing not in (
        sm.Items,
        plugins.Table,
        plugins.Oracle,
        plugins.Solution,
    ):
        asked = [one for one in inspect.signature(thing).parameters if not one.startswith("_")]
        assert [one for one in asked if one not in text] == []
    linecache.clearcache()  # or doctest would look at each file in it before each example
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for example in doctest.DocTestFinder().find(thing, name):
        runner.run(example)
    assert runner.failures == 0


def test_the_keywords_cover_the_recipe():
    def keywords(function):
        return set(inspect.signature(function).parameters)

    reading = set(Recipe.keys_with(Effect.TABLE, Effect.ROLES))
    assert reading - keywords(sm.load) == {"table", "pasted", "detected_columns"}
    for whole, method in ((sm.pick, sm.Items.pick), (sm.compare, sm.Items.compare)):
        assert keywords(whole) == (keywords(method) - {"self"}) | keywords(sm.load)
        assert set(Recipe.keys_with(Effect.PROBLEM)) - keywords(method) == {"like"}


def test_variety_is_the_default_objectives():
    spelt_out = sm.pick(MENU, 2, objective={"kind": "quality_variety", "variety": 0.8})
    assert sm.pick(MENU, 2, variety=0.8).value == spelt_out.value != sm.pick(MENU, 2).value
    with pytest.raises(sm.InputError, match="belongs to the default objective"):
        sm.pick(MENU, 2, variety=0.8, objective={"kind": "graph_cut"})


def test_each_row_has_the_pick_that_stands_for_it(tmp_path, run_json):
    picks = sm.pick(MENU, 2, variety=0.8)
    assert (picks.rows, picks.nearest) == ([0, 2], [0, 0, 2, 2])
    assert pickle.loads(pickle.dumps(picks)).nearest == picks.nearest
    MENU.to_csv(tmp_path / "menu.csv", index=False)
    recipe = Recipe.on("menu.csv", constraints=[{"kind": "pinned", "rows": [0, 2]}])
    recipe = recipe.changed(constraints=[*recipe.constraints, {"kind": "size", "max": 2}])
    (path := tmp_path / "menu.json").write_text(
        recipe.model_dump_json(exclude_unset=True, serialize_as_any=True)
    )
    run_json(path, "--nearest", tmp_path / "nearest.csv")
    assert pd.read_csv(tmp_path / "nearest.csv")["Row of nearest pick"].tolist() == picks.nearest


def test_the_summary_gives_a_random_lists_share_too():
    assert "of the best possible (a random list gets " in repr(sm.pick(MENU, 2))


def test_the_fronts_agree_that_a_file_of_edges_is_a_graph(tmp_path, run_json):
    (path := tmp_path / "edges.csv").write_text(EDGES)
    assert [item["title"] for item in run_json(path, command="inspect")["items"]] == [*"ABCDE"]
    assert run_json(path, "--as-is", command="inspect")["rows"] == len(sm.load(path, graph=False))
    picks = sm.pick(path, 1)
    assert (len(sm.load(path)), picks.record["titles"], picks.value) == (5, ["A"], 19)
    assert sm.pick(path, 2, objective={"kind": "sum", "column": "weight"}).rows == [0, 1]
