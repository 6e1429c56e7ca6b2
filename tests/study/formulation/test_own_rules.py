import itertools

import pytest

from submod_gui.monitor import Monitor
from submod_gui.study.files.columns import with_column
from submod_gui.study.formulation.conflicts import NoList
from submod_gui.study.recipe import AlgorithmChoice, Recipe
from submod_gui.study.results import explain
from tests.study.formulation.menus import Menu
from tests.study.formulation.test_limits import FIRST, GOALS, KINDS, SEEDS, solved

TWO = {"kind": "size", "max": 2}


def only(kind):
    return {"kind": "filter", "where": [{"column": "Category", "any": [kind]}]}


def splits(menu, rules, parts):
    """Every allowed list in its parts, by brute force."""
    each, own = parts["constraints"], {int(part): its for part, its in parts["own"].items()}
    longest = min(rule["max"] for rule in each if rule["kind"] == "size")
    possible = [[*menu.lists([*each, *own.get(n, [])], longest)] for n in range(parts["count"])]
    checks = [menu.check_of(rule) for rule in rules]
    for split in itertools.product(*possible):
        items = [item for part in split for item in part]
        if (
            len(set(items)) == len(items)
            and all(int(row) in split[part] for row, part in parts["held"].items())
            and all(check(items) for check in checks)
        ):
            yield split


@pytest.mark.parametrize("seed", range(FIRST, FIRST + SEEDS * 3 // 4))
def test_own_rules_against_brute_force(seed):
    menu, count = Menu(seed, size=12 if seed % 4 == 3 else 7), 2 + (seed % 4 == 0)
    own = {
        part: [menu.rule(kind) for kind in menu.rng.choice(KINDS[:-1], 1 + seed % 2).tolist()]
        for part in menu.rng.choice(count, 1 + (seed % 3 > 0), replace=False).tolist()
    }
    rules = [menu.rule(kind) for kind in menu.rng.choice(KINDS, seed % 5 // 3).tolist()]
    held = {5: 1} if seed % 5 == 0 else {}
    parts = {"count": count, "constraints": [TWO], "own": own, "held": held}
    allowed = set(splits(menu, rules, parts))
    lists = {frozenset().union(*split) for split in allowed}
    try:
        question, result = solved(menu, constraints=rules, parts=parts, objective=GOALS[seed % 3])
    except NoList as error:
        assert not any(lists)
        for cure in error.cures:
            eased = cure.recipe.as_json()
            assert any(map(any, splits(menu, eased["constraints"], eased["parts"]))), cure.text
        return
    optimum = max(map(question.problem.value, lists))
    assert tuple(tuple(sorted(part)) for part in result.parts) in allowed
    assert result.value == pytest.approx(optimum) and result.upper_bound >= optimum - 1e-9
    if not question.posed.has_minimums:
        for kind in ("greedy", "simultaneous_greedys", "density_search_rg"):
            other = question.solve(AlgorithmChoice.of(kind))
            assert tuple(tuple(sorted(part)) for part in other.parts) in allowed
            assert not other.guarantee or other.value * other.guarantee >= optimum


def evenings(**own):
    own = {part: own[name] for part, name in enumerate(("Friday", "Saturday")) if name in own}
    return {"count": 2, "names": ["Friday", "Saturday"], "constraints": [TWO], "own": own}


def test_a_conflict_and_its_cure_name_the_part():
    soups = {"kind": "count", "where": [{"column": "Category", "any": ["Soup"]}], "min": 3}
    with pytest.raises(NoList) as raised:
        solved(Menu(0, 12), constraints=[], parts=evenings(Saturday=[soups]))
    assert "at least 3 items where Category is Soup in Saturday" in str(raised.value)
    cure = raised.value.cures[0]
    assert "in Saturday, instead of 3" in cure.text and cure.recipe.parts.own[1][0].min == 2


def test_a_part_that_nothing_fits_is_named():
    dear = {"kind": "range", "column": "Price", "min": 999}
    question, result = solved(Menu(0, 12), constraints=[], parts=evenings(Saturday=[dear]))
    assert [*map(len, result.parts)] == [2, 0]
    assert "No item fits the rules of Saturday, so it is empty." in [n.text for n in question.notes]
    assert "Price from 999 in Saturday" in explain.shortfall(question, result)
    with pytest.raises(NoList, match="Price from 999 in Friday"):
        solved(Menu(0, 12), constraints=[], parts=evenings(Friday=[dear], Saturday=[dear]))


def test_swaps_meters_and_reasons_follow_each_parts_own_rules():
    menu, one = Menu(1, 30), {"kind": "size", "max": 1}
    parts = evenings(Friday=[only("Soup")], Saturday=[only("Fish"), one])
    question, result = solved(menu, constraints=[], parts=parts)
    assert [*map(len, result.parts)] == [2, 1] and not explain.shortfall(question, result)
    assert explain.meters(question, result)[3].used == 1
    for part, kind in zip(result.parts, ("Soup", "Fish"), strict=True):
        swaps = explain.swaps(question, result, part[0], Monitor())
        assert swaps and all(kind in menu.kinds[swap.row] for swap in swaps)
    neither = next(row for row, kinds in enumerate(menu.kinds) if not kinds & {"Soup", "Fish"})
    why = explain.why_not(question, result, neither, Monitor())
    assert why.outright and "Soup in Friday" in why.text and "Fish in Saturday" in why.text


def test_own_rules_are_saved_renamed_and_dropped_with_their_part():
    recipe = Recipe.on("x.csv", constraints=[], parts=evenings(Saturday=[only("Fish")]))
    assert Recipe.parse(recipe.as_json()) == recipe
    assert with_column(recipe, "Category", "Course").rules[1].where[0].column == "Course"
    assert recipe.with_rule(1, None).problem_key != recipe.problem_key
    assert recipe.parts.counting(1).own == {}
