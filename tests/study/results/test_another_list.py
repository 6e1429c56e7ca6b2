import itertools

import pytest

from submod_gui.errors import InputError
from submod_gui.study.dataset import Dataset
from submod_gui.study.question import Question
from submod_gui.study.recipe import AlgorithmChoice, Recipe
from submod_gui.study.results.another_list import another_list
from submod_gui.study.results.changes import Changes
from tests.study.formulation.menus import Menu

GREEDY = AlgorithmChoice.of("greedy")
SONGS = "Title,Artist,Genre,Rating\nHey,Ann,Pop,9\nHey,Ann,Pop,8\nHey,Bo,Rock,7\nYo,Cy,Jazz,6\n"


def lists(question, presses):
    found = [question.solve(GREEDY)]
    for seed in range(presses):
        question = Question(question.dataset, another_list(question, found[-1].items, seed))
        found.append(question.solve(GREEDY))
    return found, question.recipe


def test_each_list_is_mostly_new_and_one_rule_holds_them_all(ask):
    found, recipe = lists(ask({"kind": "size", "max": 9}, {"kind": "pinned", "rows": [7]}), 4)
    assert all(len(one.items) == 9 and 7 in one.items for one in found)
    for one, other in itertools.combinations(found, 2):
        assert len({*one.items} & {*other.items}) <= 3
    assert found[1].value > 0.85 * found[0].value
    assert [rule.kind for rule in recipe.constraints] == ["size", "pinned", "apart"]


@pytest.mark.parametrize("size", [10, 14, 20, 24])
def test_a_small_table_still_gives_full_and_different_lists(size):
    found, _ = lists(Menu(0, size).question(constraints=[{"kind": "size", "max": 8}]), 6)
    sets = [frozenset(one.items) for one in found]
    assert all(len(one) == 8 for one in sets) and len(set(sets)) >= 5
    assert all(one != other for one, other in itertools.pairwise(sets))


def test_with_no_other_list_the_reason_is_given():
    with pytest.raises(InputError, match="every item that fits is in this one"):
        lists(Menu(0, 6).question(), 1)
    rules = [{"kind": "size", "max": 1}, {"kind": "pinned", "rows": [0]}]
    with pytest.raises(InputError, match="is pinned"):
        lists(Menu(0, 6).question(constraints=rules), 1)


def test_apart_allows_its_max():
    rules = [{"kind": "apart", "rows": [0, 1, 2, 3, 4], "max": 3}]
    assert len(Menu(0, 6).question(constraints=rules).solve(GREEDY).items) == 4


def test_a_second_copy_of_a_song_is_not_a_change():
    def pinning(row):
        rules = [{"kind": "size", "max": 1}, *[{"kind": "pinned", "rows": [row]}] * bool(row)]
        recipe = Recipe.on("pasted:", pasted=SONGS, constraints=rules)
        return Question(Dataset(recipe), recipe)

    catalogue, (first, copy, namesake) = pinning(0).catalogue, map(pinning, range(3))
    before = first.solve(GREEDY)
    assert Changes.between(catalogue, before, copy.solve(GREEDY)) == Changes(frozenset(), (), 0)
    assert Changes.between(catalogue, before, namesake.solve(GREEDY)).out == ("Hey (Ann)",)
    assert lists(first, 1)[0][1].items == (2,)
