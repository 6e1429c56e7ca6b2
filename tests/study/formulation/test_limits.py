import itertools
import os

import pandas as pd
import pytest

import submod_gui
from submod_gui import core
from submod_gui.study.formulation import length
from submod_gui.study.formulation.conflicts import NoList
from submod_gui.study.question import NeedsBest, Question
from submod_gui.study.recipe import AlgorithmChoice, Recipe
from tests.study.formulation.menus import Menu

KINDS = ("count", "total", "mean", "together", "apart", "budget", "filter", "pinned")
GOALS = ({"kind": "quality_variety"}, {"kind": "graph_cut"}, {"kind": "sum", "column": "Rating"})
FIRST, SEEDS = map(int, os.environ.get("SUBMOD_SEEDS", "0 40").split())
"""A wider search than CI has time for: SUBMOD_SEEDS="1000 2000"."""


def solved(menu, **keys):
    question = menu.question(**keys)
    question.require_items()
    return question, question.solve(question.recipe.chosen)


@pytest.mark.parametrize("seed", range(FIRST, FIRST + SEEDS))
def test_mixes_of_all_rules_against_brute_force(seed):
    """Half of the tables are too large for the exhaustive search, so the programmes are tried."""
    menu = Menu(seed, size=22 if seed % 2 else 10)
    size = {"kind": "size", "max": 4} | ({"min": 2 + seed % 3} if seed % 4 < 2 else {})
    rules = [size, *map(menu.rule, menu.rng.choice(KINDS, menu.rng.integers(2, 5)).tolist())]
    lists = list(menu.lists(rules, longest=4))
    try:
        question, result = solved(menu, constraints=rules, objective=GOALS[seed % 3])
    except NoList as error:
        assert not any(lists)
        for cure in error.cures:
            eased = cure.recipe.as_json()["constraints"]
            longest = min(rule["max"] for rule in eased if rule["kind"] == "size")
            assert any(menu.lists(eased, longest)), cure.text
        return
    optimum = max(map(question.problem.value, lists))
    assert all(menu.keeps(rule, result.items) for rule in rules)
    assert result.value <= optimum + 1e-9 <= result.upper_bound + 2e-9
    assert result.value == pytest.approx(optimum, rel=1e-9 if menu.size < 16 else 0.05)


@pytest.mark.parametrize("seed", range(FIRST, FIRST + SEEDS // 2))
def test_parts_against_brute_force(seed):
    menu, count = Menu(seed, size=12 if seed % 4 == 3 else 7), 2 + (seed % 4 == 0)
    each = [{"kind": "size", "max": 2}, {"kind": "budget", "column": "Price", "limit": 21}]
    each += [menu.rule(kind) for kind in menu.rng.choice(KINDS[:5], seed % 2).tolist()]
    rules = [menu.rule(kind) for kind in menu.rng.choice(KINDS, seed % 3).tolist()]
    held = {5: 1} if seed % 5 == 0 else {}
    checks = [menu.check_of(rule) for rule in rules]

    def keeps(parts):
        items = [item for part in parts for item in part]
        return (
            len(set(items)) == len(items)
            and all(row in parts[part] for row, part in held.items())
            and all(check(items) for check in checks)
        )

    possible = list(menu.lists(each, longest=2))
    lists = {frozenset().union(*p) for p in itertools.product(possible, repeat=count) if keeps(p)}
    parts = {"count": count, "constraints": each, "held": held}
    try:
        question, result = solved(menu, constraints=rules, parts=parts, objective=GOALS[seed % 3])
    except NoList:
        assert not any(lists)
        return
    optimum = max(map(question.problem.value, lists))
    assert keeps(result.parts) and all(tuple(sorted(part)) in possible for part in result.parts)
    assert sorted(result.items) == sorted(result.order) and result.order == sum(result.parts, ())
    assert result.value == pytest.approx(question.problem.value(result.items))
    assert result.value == pytest.approx(optimum) and result.upper_bound >= optimum - 1e-9
    if not question.posed.has_minimums:
        for kind in ("greedy", "simultaneous_greedys", "density_search_rg"):
            other = question.solve(AlgorithmChoice.of(kind))
            assert keeps(other.parts) and all(tuple(sorted(p)) in possible for p in other.parts)
            if other.guarantee:
                assert question.problem.monotone and other.value * other.guarantee >= optimum


def test_upper_limits_go_to_the_papers_algorithms_with_their_k_and_m():
    menu, soup = Menu(0, 12), [{"column": "Category", "any": ["Soup"]}]
    question = menu.question(
        constraints=[
            {"kind": "size", "max": 5},
            {"kind": "count", "where": soup, "max": 1},
            {"kind": "apart", "rows": [1, 2, 3]},
            {"kind": "total", "column": "Price", "max": 40},
        ]
    )
    assert (question.problem.k, question.problem.m) == (3, 1)
    result = question.solve(AlgorithmChoice.of("density_search_sgs"))
    assert result.guarantee and all(
        menu.keeps(r.as_json(), result.items) for r in question.recipe.rules
    )


@pytest.mark.parametrize(
    ("rule", "named"),
    [
        ({"kind": "size", "min": 3, "max": 3}, "a list size of exactly 3"),
        ({"kind": "total", "column": "Balance", "max": 4}, "a total Balance of at most 4"),
        ({"kind": "mean", "column": "Rating", "min": 5}, "a mean Rating of at least 5"),
        ({"kind": "together", "rows": [0, 1]}, "all or none of “Dish A” and “Dish B”"),
    ],
)
def test_an_algorithm_that_cannot_take_a_rule_names_it(rule, named):
    with pytest.raises(NeedsBest, match=f"Greedy cannot honour .* here {named}\\."):
        Menu(0, 12).question(constraints=[rule]).solve(AlgorithmChoice.of("greedy"))


def test_a_pin_finds_a_part_under_the_papers_algorithms_which_then_claim_nothing():
    parts = {"count": 2, "constraints": [{"kind": "size", "max": 2}]}
    question = Menu(0, 12).question(
        constraints=[{"kind": "pinned", "rows": [3, 4, 5]}], parts=parts
    )
    result = question.solve(AlgorithmChoice.of("greedy"))
    assert {3, 4, 5} < set(result.items) and [*map(len, result.parts)] == [2, 2]
    assert result.guarantee is None


def test_of_equal_splits_the_even_one_is_taken():
    text = "Title,Genres,Rating,Runtime\n" + "".join(
        f"Film {n},Kind {n % 3},8,{minutes}\n"
        for n, minutes in enumerate((60, 70, 80, 120, 130, 140))
    )
    menu = Menu(0, 6)
    menu.text = text
    parts = {"count": 3, "constraints": [{"kind": "budget", "column": "Runtime", "limit": 600}]}
    assert sorted(map(sorted, solved(menu, parts=parts)[1].parts)) == [[0, 5], [1, 4], [2, 3]]


@pytest.mark.parametrize(("limit", "split"), [(300, [[0, 1], [2, 3]]), (230, [[0, 3], [1, 2]])])
def test_a_childrens_film_shares_no_part_with_an_adults_one_where_the_rules_allow(limit, split):
    menu = Menu(0, 4)
    menu.text = (
        "Title,Genres,Rating,Runtime,Age rating\nMoss,Children,8,80,G\nFern,Children,8,90,G\n"
        "Knife,Horror,8,130,R\nChase,Crime,8,140,R"
    )
    rules = [{"kind": "size", "max": 2}, {"kind": "budget", "column": "Runtime", "limit": limit}]
    result = solved(menu, parts={"count": 2, "constraints": rules})[1]
    assert sorted(map(sorted, result.parts)) == split


def test_parts_with_a_size_are_not_cut_short_by_the_usual_one():
    parts = {"count": 7, "constraints": [{"kind": "size", "max": 3}]}
    assert Recipe.on("x.csv", parts=parts).constraints == ()
    assert Recipe.on("x.csv", parts={"count": 2}).constraints[0].max == 20


@pytest.mark.parametrize(
    "keys",
    [
        {"constraints": []},
        {"constraints": [{"kind": "category_limits", "column": "Genres", "max": {"Horror": 2}}]},
        {"constraints": [{"kind": "size", "max": 31}]},
        {"constraints": [], "objective": {"kind": "graph_cut"}, "algorithms": [{"kind": "usm"}]},
    ],
)
def test_only_the_window_and_a_log_determinant_limit_a_lists_length(keys, ask, monkeypatch):
    monkeypatch.setattr(length, "LONGEST_IN_WINDOW", 30)
    rules, rest = keys["constraints"], {k: v for k, v in keys.items() if k != "constraints"}
    question = ask(*rules, **{"algorithms": [{"kind": "greedy"}], **rest})
    dataset, recipe = question.dataset, question.recipe
    assert len(question.solve(recipe.chosen).items) > 30
    with pytest.raises(length.TooLong, match="The window shows at most 30"):
        Question(dataset, recipe, in_window=True).solve(recipe.chosen)
    monkeypatch.setattr(length, "LONGEST_UNSIZED", 30)
    assert len(ask({"kind": "size", "max": 31}).solve(AlgorithmChoice.of("greedy")).items) == 31
    monkeypatch.setattr(length, "LONGEST_LOG_DETERMINANT", 30)
    if "objective" in keys:
        assert len(question.solve(recipe.chosen).items) > 30
    else:
        with pytest.raises(length.TooLong, match=r"memory grows.* up to 30"):
            question.solve(recipe.chosen)
    for rule in (
        {"kind": "size", "max": 30},
        {"kind": "budget", "column": "Runtime", "limit": 900},
    ):
        assert ask(rule).solve(AlgorithmChoice.of("greedy")).items


def test_python_makes_a_list_of_over_five_thousand():
    frame = pd.DataFrame({"Name": [f"Lot {n}" for n in range(5_200)], "Worth": range(1, 5_201)})
    goal = {"kind": "sum", "column": "Worth"}
    picks = submod_gui.pick(frame, 5_100, objective=goal, algorithms=[{"kind": "greedy"}])
    assert sorted(picks.rows) == list(range(100, 5_200))


def test_a_time_budget_that_favours_shorts_names_the_remedy(ask):
    def warns(*rules, **keys):
        return any('"weight": "Runtime"' in note.text for note in ask(*rules, **keys).notes)

    budget = {"kind": "budget", "column": "Runtime", "limit": 600}
    assert warns(budget) and warns(budget, {"kind": "size", "max": 20})
    assert warns(parts={"count": 2, "constraints": [budget]})
    assert not warns(budget, {"kind": "size", "max": 5})
    assert not warns(budget, objective={"kind": "quality_variety", "weight": "Runtime"})


def test_a_false_answer_of_no_list_is_not_given_for_a_narrow_window():
    worth, lengths = [1.0] * 40, [100 + 7 * n for n in range(40)]
    limits = [core.Size(3), core.AtLeast(lengths, 363), core.Budget(lengths, 363)]
    items = core.solve(core.Problem(core.Sum(worth), limits)).items
    assert sum(lengths[item] for item in items) == 363
