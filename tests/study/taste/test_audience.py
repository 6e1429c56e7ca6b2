import itertools
import zipfile
from collections import Counter

import numpy as np
import pandas as pd
import pytest

import submod_gui as sm
from submod_gui.core.algorithms import ALGORITHMS
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study.recipe import Recipe
from submod_gui.study.results import explain
from submod_gui.study.taste import marked, opinion, people


def circles(items):
    return Counter(item // 40 for item in items)


def test_with_a_crowd_the_list_is_what_the_same_people_liked(crowd):
    items = crowd([41, 42])
    assert circles(items) == {1: 8} and not {41, 42} & set(items)
    for item in items:  # only a shared genre is a link that a person would see
        reason = crowd.audience.reason(item)
        assert reason.startswith(
            "People who like Film 4" if item % 4 in (0, 3) else ("Because", "P")
        )
    refusal = explain.why_not(crowd.question, crowd.result, 41, Monitor()).text
    assert "leaving out what was liked" in refusal


def test_features_serve_without_a_crowd_and_for_what_it_does_not_know(world, asker, crowd):
    assert {item % 4 for item in asker(world / "films.csv")([1, 5], size=4)} == {1}
    assert {item % 4 for item in crowd([162], size=4)} == {2}


def test_a_lesser_interest_is_served_too(crowd):
    found = circles(
        crowd([0, 1, 2, 3, 4, 5, 80, 81], objective={"kind": "quality_variety", "variety": 0})
    )
    assert found.keys() == {0, 2} and found[0] > found[2] >= 1


@pytest.mark.parametrize("variety", [0, 0.5])
def test_a_majority_cannot_take_the_whole_list(crowd, variety):
    goal = {"kind": "quality_variety", "variety": variety}
    items = crowd([0, 1], [0, 2], [1, 3], {"name": "Bo", "likes": [80, 81]}, objective=goal)
    assert circles(items)[0] > circles(items)[2] >= 2
    assert all((crowd.audience.whom(item) == "Bo") == (item >= 80) for item in items)
    assert crowd.audience.reason(max(items)).startswith(
        ("Because Bo liked Film 8", "People who like Film 8")
    )
    shares = dict(crowd.result.people)
    assert (
        list(shares) == ["Me", "Guest", "Guest 2", "Bo"] and 0.2 < shares["Bo"] < shares["Me"] < 1
    )


def test_a_share_is_of_the_persons_best_list_under_the_same_rules(crowd):
    rules = [{"kind": "category_limits", "column": "Genres", "default_max": 1}]
    crowd([41], rules=rules, objective={"kind": "quality_variety", "variety": 0})
    assert crowd.result.people[0][1] == pytest.approx(1, abs=0.02)


def test_a_dislike_pushes_its_like_away(crowd):
    plain = circles(crowd([0, 40]))
    assert circles(crowd({"likes": [0, 40], "dislikes": [41, 42, 43]}))[1] < plain[1]


def test_what_is_known_returns_only_by_a_pin_or_a_rewatch(crowd):
    person = {"likes": [40, 41], "dislikes": [42]}
    assert {40, 41, 42} & set(crowd(person, rules=[{"kind": "pinned", "rows": [42]}])) == {42}
    assert {40, 41, 42} & set(crowd(person, taste={"rewatch": True})) == {40, 41}


def test_what_was_seen_is_left_out_and_changes_no_score(crowd):
    first, *rest = crowd([41], objective={"kind": "quality_variety", "variety": 0})
    items = crowd(
        {"likes": [41], "seen": [first]}, objective={"kind": "quality_variety", "variety": 0}
    )
    assert first not in items and set(rest) <= set(items)
    best = crowd()[0]
    assert best not in crowd({"seen": [best]})
    assert opinion(marked(crowd.recipe, 0, [best], "seen"), 0, [best]) == "seen"


def test_a_liked_row_that_is_pinned_counts_as_a_good_pick(crowd):
    crowd([41, 42], rules=[{"kind": "pinned", "rows": [41]}])
    assert crowd.audience.reason(41) == "You liked it."
    assert crowd.question.problem.value([41]) > crowd.question.problem.value([42])


@pytest.mark.parametrize("likes", [[[41, 42]], []])
def test_discovery_moves_to_the_little_known(crowd, likes):
    votes = crowd.dataset.catalogue.numbers("Votes")
    known, middle, obscure = (
        votes[list(crowd(*likes, taste={"discovery": level}))].mean() for level in (0, 0.5, 1)
    )
    assert known > middle >= obscure


def test_the_like_key_is_one_persons_likes_and_its_strength_counts(crowd):
    assert crowd(like={"rows": [41, 42]}) == crowd([41, 42])
    assert crowd(like={"rows": [41, 42], "strength": 0}) == crowd()
    crowd(like={"rows": [41]})
    assert crowd.question.problem.is_feasible([41])  # as a saved list may have it


def test_no_likes_or_no_match_give_a_note_and_the_ordinary_list(crowd, tmp_path):
    ordinary = crowd()
    assert crowd.result.people == ()
    assert crowd({"name": "Bo"}) == ordinary
    assert "No likes yet from Bo, so this is the ordinary list." in crowd.notes
    (export := tmp_path / "mine.csv").write_text("Title,Score\nNowhere,9\nNothing,3")
    assert crowd({"ratings": str(export)}) == ordinary
    assert "Nothing in 'mine.csv' matches this table. It has “Nowhere”, “Nothing”." in crowd.notes


def test_a_letterboxd_zip_is_read_and_a_thumb_overrules_it(crowd, tmp_path):
    with zipfile.ZipFile(path := tmp_path / "letterboxd.zip", "w") as archive:
        archive.writestr("watched.csv", "Name\n" + "\n".join(f"Film {120 + i}" for i in range(30)))
        archive.writestr("ratings.csv", "Name,Rating\nFilm 80,5\nFilm 81,4.5\nFilm 0,1\nElse,4")
    items = crowd({"ratings": str(path)})
    assert circles(items) == {2: 8} and not {80, 81} & set(items)
    assert "Found 3 of the 4" in crowd.notes and "Not found: “Else”." in crowd.notes
    assert circles(crowd({"ratings": str(path), "likes": [0]}))[0] >= 2


def test_python_may_give_a_persons_ratings_as_a_frame(world):
    films = sm.load(world / "films.csv", ratings=world / "ratings.csv")
    mine = pd.DataFrame({"Title": ["Film 120", "Film 121", "Film 0"], "Score": [9, 10, 2]})
    assert circles(films.pick(size=5, taste={"people": [{"ratings": mine}]}).rows) == {3: 5}


@pytest.mark.parametrize(
    "goal",
    [
        {"kind": "quality_variety", "weight": "Runtime"},
        {"kind": "graph_cut"},
        {"kind": "facility_location"},
        {"kind": "sum", "column": "Rating"},
        {"kind": "coverage", "column": "Genres"},
    ],
    ids=lambda goal: goal["kind"],
)
def test_any_goal_leans_and_keeps_a_true_bound(crowd, goal):
    assert sum(circles(crowd([0, 1], [80], objective=goal))[circle] for circle in (0, 2)) >= 6
    pool = [*range(2, 11), *range(81, 90)]
    rules = [{"kind": "banned", "rows": sorted(set(range(168)) - set(pool))}]
    crowd([0, 1], [80], size=2, rules=rules, objective=goal, algorithms=[{"kind": "best"}])
    optimum = max(map(crowd.question.problem.value, itertools.combinations(pool, 2)))
    assert crowd.result.value == pytest.approx(optimum)
    assert crowd.result.upper_bound >= optimum - 1e-9


def test_every_algorithm_takes_it_and_so_do_minimums_and_parts(crowd):
    for kind in set(ALGORITHMS) - {"usm"}:
        items = crowd([0], [80], size=3, algorithms=[{"kind": kind}])
        assert crowd.result.value == pytest.approx(crowd.question.problem.value(items))
        assert len(crowd.result.people) == 2 and not {0, 80} & set(items)
    old = {"kind": "count", "where": [{"column": "Year", "max": 1959}], "min": 3}
    parts = {"count": 2, "constraints": [{"kind": "size", "max": 2}]}
    crowd([0], [80], size=4, rules=[old], parts=parts, algorithms=[{"kind": "best"}])
    assert all(0.2 < share <= 1 for _, share in crowd.result.people)


def test_other_editions_of_a_liked_book_are_not_offered(asker, tmp_path):
    lines = ["Dune,Frank Herbert,1965", "Dune (Dune #1),Frank Herbert/A Reader,2005"]
    lines += ["Dune Messiah,Frank Herbert,1969", "Emma,Jane Austen,1815", "Sula,Toni Morrison,1973"]
    (path := tmp_path / "books.csv").write_text("\n".join(["Title,Author,Year", *lines]))
    books = asker(path)
    assert books([0], size=1) == (2,) and set(books([0], size=5)) == {2, 3, 4}
    assert books.audience.reason(2) == "Because you liked Dune." and not books.audience.reason(3)
    assert np.isfinite(books([0, 2, 3, 4], taste={"rewatch": True}) and books.result.value)


@pytest.mark.parametrize(
    ("person", "words"),
    [
        ({"likes": [168]}, "no row 168"),
        ({"likes": [1], "dislikes": [1]}, "both the likes and the dislikes"),
        ({"name": "Bo", "ratings": "absent.csv"}, "The ratings of Bo: No such file"),
    ],
)
def test_bad_input_is_named(crowd, person, words):
    with pytest.raises(InputError, match=words):
        crowd(person)


def test_edits_make_people_as_needed_and_take_in_the_like_key():
    recipe = marked(Recipe.on("x.csv", like={"rows": [3]}), 0, [4], "dislikes")
    assert recipe.like.rows == () and recipe.taste.people[0].likes == (3,)
    recipe = marked(people.with_guest(recipe), 1, [4], "likes")
    assert [opinion(recipe, place, [4]) for place in (0, 1)] == ["dislikes", "likes"]
    assert marked(people.with_person(recipe, 1, None), 0, [3, 4], None).taste.people == ()
