import pytest

from submod_gui.errors import InputError
from submod_gui.study.dataset import Dataset
from submod_gui.study.question import NeedsBest
from submod_gui.study.recipe import Recipe
from submod_gui.study.research.experiments import experiments, tight_example
from submod_gui.study.research.running import run_recipe
from submod_gui.study.research.sweep_parameters import sweep_parameters, with_number

SIZE = {"kind": "size", "max": 4}


def run(films, kinds, **keys):
    recipe = Recipe.on(str(films), algorithms=[{"kind": kind} for kind in kinds], **keys)
    return run_recipe(Dataset(recipe), recipe)


@pytest.mark.parametrize(
    "rules",
    [
        [{"kind": "category_limits", "column": "Genres", "min": {"Drama": 2}}, SIZE],
        [SIZE | {"min": 4}],
        [{"kind": "total", "column": "Runtime", "min": 400}, SIZE],
        [{"kind": "mean", "column": "Rating", "min": 7}, SIZE],
        [{"kind": "together", "rows": [1, 2]}, SIZE],
    ],
)
def test_algorithms_that_cannot_take_a_rule_are_named_and_the_others_run(films, rules):
    found = run(films, ["greedy", "best", "fantom"], constraints=rules, bound=True)
    assert [entry.label for entry in found.entries] == ["Best"]
    (told,) = found.skipped
    assert told.startswith("Greedy and FANTOM cannot honour") and found.notes[-1].text == told
    with pytest.raises(NeedsBest):
        run(films, ["greedy", "fantom"], constraints=rules)


def test_a_sweep_says_at_which_points_an_algorithm_gave_nothing(films):
    sweep = {"path": "constraints.0.min", "values": [0, 2, 3]}
    found = run(films, ["greedy", "best"], constraints=[SIZE], sweep=sweep)
    assert [(e.at, e.place) for e in found.entries] == [(0, 0), (0, 1), (2, 1), (3, 1)]
    (told,) = found.skipped
    assert told.startswith("At 2 (and 3): Greedy cannot")


@pytest.mark.parametrize("count", [0, 10_001])
def test_the_limit_on_a_sweeps_points_is_told_plainly(films, count):
    with pytest.raises(InputError, match=f"A sweep takes from 1 to 10,000 points, not {count:,}"):
        run(films, ["greedy"], sweep={"path": "constraints.0.max", "values": [1] * count})


def test_the_limit_counts_the_points_of_every_subset(films):
    sweep = {"path": "constraints.0.max", "values": [1, 2]}
    with pytest.raises(InputError, match="over all its subsets, not 12,000"):
        run(films, ["greedy"], sweep=sweep, resample={"count": 6000})


def test_subsets_are_seeded_shares_of_the_eligible_items_and_keep_the_pins(films):
    rules = [{"kind": "banned", "rows": list(range(20, 120))}, {"kind": "pinned", "rows": [3]}]

    def subsets(seed):
        keys = {"objective": {"kind": "sum", "column": "Rating"}, "constraints": rules}
        resample = {"count": 3, "share": 0.5, "seed": seed}
        entries = run(films, ["greedy", "usm"], resample=resample, **keys).entries
        assert [entry.instance for entry in entries] == [0, 0, 1, 1, 2, 2]
        return [frozenset(entry.result.items) for entry in entries]

    lists = subsets(0)
    assert lists == subsets(0) != subsets(1) and lists[::2] == lists[1::2] and len(set(lists)) == 3
    assert all(len(items) == 1 + 10 and 3 in items and max(items) < 20 for items in lists)


def test_every_sweep_parameter_can_be_set(films):
    parts = {"count": 2, "constraints": [{"kind": "budget", "column": "Runtime", "limit": 240}]}
    recipe = Recipe.on(str(films), parts=parts, algorithms=[{"kind": "sprout"}])
    found = sweep_parameters(recipe)
    assert {"parts.constraints.0.limit", "algorithms.*.starts"} <= {
        parameter.path for parameter in found
    }
    for parameter in found:
        assert (
            with_number(
                recipe, parameter.path, round(parameter.high) if parameter.whole else parameter.high
            )
            != recipe
        )


def test_the_first_experiment_has_the_nearly_linear_runs(films):
    recipe = Recipe.on(str(films))
    chosen = experiments(Dataset(recipe).catalogue)[0].applied_to(recipe).algorithms
    fast = {(one.kind, one.parameters.get("epsilon")) for one in chosen[4:]}
    assert fast == {(k, e) for k in ("fast_sgs", "modified_repeated_greedy") for e in (0.1, 0.01)}


@pytest.mark.parametrize("root", [2, 3])
def test_no_number_of_rounds_helps_repeated_greedy_on_the_tight_example(root):
    recipe = tight_example(root)
    entries = run_recipe(Dataset(recipe), recipe).entries
    values = {
        label: [e.result.value for e in entries if e.label == label]
        for label in ("RepeatedGreedy", "Best", "SimultaneousGreedys")
    }
    assert values["RepeatedGreedy"] == pytest.approx([1 + 1 / root] * (root + root**2))
    assert max(values["SimultaneousGreedys"]) > 2 * (1 + 1 / root)
