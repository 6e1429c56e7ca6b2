import numpy as np
import pytest

from submod_gui.study.dataset import Dataset
from submod_gui.study.question import Question
from submod_gui.study.recipe import AlgorithmChoice, Recipe, editing

GREEDY = AlgorithmChoice.of("greedy")
SAGA = (
    "Title,Year,Series,Genres,Rating,Energy\n"
    "Dawn,2001,Saga,Drama,6,3\nNoon,2002,Saga,Drama,7,9\nDusk,2003,Saga,Horror,9,\n"
    "Alone,1999,,Horror,8,1\nApart,1998,,Drama,5,5\n"
)


def saga(**keys):
    goal = {"kind": "sum", "column": "Rating"}
    recipe = Recipe.on("pasted:", pasted=SAGA, columns={"series": "Series"}, objective=goal, **keys)
    return Question(Dataset(recipe), recipe).solve(recipe.chosen)


@pytest.mark.parametrize(
    ("own", "order"),
    [
        ({}, [0, 1, 2]),
        ({0: [{"kind": "filter", "column": "Genres", "keep": ["Horror"]}]}, [2, 0, 1]),
    ],
)
def test_a_series_runs_in_order_across_the_parts_unless_a_rule_forbids_it(own, order):
    parts = {"count": 2, "constraints": [{"kind": "size", "max": 2}], "own": own}
    result = saga(constraints=[{"kind": "series", "max": 3}], parts=parts)
    assert [row for row in result.shown if row < 3] == order


def test_an_arc_peaks_in_the_middle_and_ends_with_the_blanks():
    assert saga(order={"arc": "Energy"}).shown == (3, 4, 1, 0, 2)


def test_a_marathon_does_not_open_with_its_longest_film(ask):
    plain = ask()
    budget = {"kind": "budget", "column": "Runtime", "limit": 900}
    timed = plain.recipe.changed(constraints=[budget])
    timed = editing.following_budgets(plain.recipe, timed, plain.catalogue)
    minutes = plain.catalogue.numbers("Runtime")
    for recipe in (timed, timed.changed(order={"flow": "smooth"})):
        shown = Question(plain.dataset, recipe).solve(GREEDY).shown
        assert np.argmax(minutes[list(shown)]) > 0
    untimed = editing.following_budgets(timed, timed.changed(constraints=[]), plain.catalogue)
    assert timed.order.by == "Rating" and untimed.order is None
