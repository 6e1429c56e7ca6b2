"""The series rule, and where the window switches it on."""

from itertools import combinations

import numpy as np
import pytest

from submod_gui.core.constraints.precedence import Precedence
from submod_gui.study.dataset import Dataset
from submod_gui.study.question import NeedsBest, Question
from submod_gui.study.recipe import PASTED, Recipe, presets
from submod_gui.study.recipe.default_recipe import default_recipe
from submod_gui.study.recipe.rules import SeriesRule

BOOKS = """Book,Author,Genre,Rating,Votes
Flood (Tides #1),Ann Lee,Fantasy,3.0,900
Ebb (Tides #2),Ann Lee,Romance,4.9,800
Neap (Tides #3),Ann Lee,Horror,4.8,700
Flood,Ann Lee,Fantasy,3.1,100
The Tides (Tides #1-2),Ann Lee,Fantasy,4.0,100
Ash (Embers #2),Jo Hall,Crime,3.5,500
Lone Pine,Kim Oh,Western,3.2,400"""
GAMES = """Game,Year,Mechanics,Rating,Votes
Orla,1995,Trading,7,900
Orla: Islands,2001,Trading,8,500
Orla: Junior,2011,Trading,6,90
Gate,2007,Puzzle,7,600"""


def asked(table=BOOKS, most=1, *rules, person=None, size=10, **keys):
    rules = [{"kind": "size", "max": size}, {"kind": "series", "max": most}, *rules]
    keys |= {"taste": {"people": [person]}} if person else {}
    recipe = Recipe.on(PASTED, pasted=table, constraints=rules, **keys)
    return Question(Dataset(recipe), recipe)


def why_not(question, row):
    return question.recipe.constraints[1].reason(question.limits.context, row)


@pytest.mark.parametrize(
    ("table", "person", "eligible"),
    [
        (BOOKS, None, [0, 6]),
        (BOOKS, {"likes": [0]}, [1, 6]),
        (BOOKS, {"likes": [3]}, [1, 6]),
        (BOOKS, {"dislikes": [0], "seen": [1]}, [2, 6]),
        (BOOKS, {"likes": [1]}, [0, 6]),
        (BOOKS, {"likes": [4]}, [2, 6]),
        (GAMES, None, [0, 3]),
        (GAMES, {"likes": [0]}, [3]),
        (GAMES, {"likes": [1]}, [3]),
    ],
)
def test_only_the_earliest_unknown_part_is_eligible(table, person, eligible):
    assert asked(table, person=person).eligible_rows.tolist() == eligible


@pytest.mark.parametrize("algorithm", ["greedy", "simultaneous_greedys", "best"])
def test_a_pin_overrules_it_and_fills_its_series(algorithm):
    question = asked(BOOKS, 1, {"kind": "pinned", "rows": [2, 5]}, algorithms=[{"kind": algorithm}])
    assert sorted(question.solve(question.recipe.chosen).items) == [2, 5, 6]
    assert why_not(question, 0) == "Its series already has “Neap (Tides #3)”, which you pinned."


def test_several_parts_come_from_the_start_and_in_order():
    goal = {"kind": "sum", "column": "Rating"}
    for size, order in ((1, (6,)), (2, (0, 1)), (3, (0, 1, 2))):
        question = asked(BOOKS, 3, size=size, objective=goal)
        result = question.solve(question.recipe.chosen)
        assert (result.order or result.items) == order
    with pytest.raises(NeedsBest, match="without the one before it"):
        question.check(question.recipe.chosen.of("greedy"))


def test_precedence_agrees_with_its_rows():
    rule = Precedence({1: 0, 2: 1, 4: 3})
    for items in (c for size in range(6) for c in combinations(range(5), size)):
        expected = all(item - 1 in items for item in items if item in (1, 2, 4))
        assert rule.holds_for(items) == expected
        assert (not rule.rows(np.array(items, np.intp)).broken()) == expected


def test_each_item_left_out_has_its_reason():
    fresh, reader = asked(), asked(person={"likes": [0]})
    assert [why_not(fresh, row) for row in (0, 2, 3, 5, 6)] == [
        None,
        "Its series starts with “Flood (Tides #1)”.",
        "It is another edition of “Flood (Tides #1)”.",
        "The table lacks the first part of its series, Embers.",
        None,
    ]
    assert why_not(reader, 2) == "Its series goes on with “Ebb (Tides #2)”."
    player = asked(GAMES, person={"likes": [0]})
    assert why_not(player, 1) == "It is a spin-off or version of “Orla”, which was liked."


@pytest.mark.parametrize(("table", "is_on"), [(BOOKS, True), (BOOKS.replace("#", ""), False)])
def test_it_is_on_in_first_lists_and_starting_points_alone(table, is_on):
    bare = Recipe.on(PASTED, pasted=table)
    catalogue = Dataset(bare).catalogue
    starts = [one.applied_to(bare) for one in presets.starting_points(catalogue)]
    assert starts and SeriesRule.make() not in bare.constraints
    for recipe in (default_recipe(bare, catalogue), *starts):
        assert (SeriesRule.make() in recipe.constraints) == is_on
