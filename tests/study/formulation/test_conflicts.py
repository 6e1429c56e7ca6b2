import pytest

from submod_gui.study.formulation.conflicts import NoList
from submod_gui.study.question import Question

SIZE = {"kind": "size", "max": 8}


def before(year, **sides):
    return {"kind": "count", "where": [{"column": "Year", "max": year - 1}], **sides}


def refusal(ask, *rules, **keys):
    with pytest.raises(NoList) as caught:
        question = ask(*rules, **keys)
        question.require_items()
        question.solve(question.recipe.chosen)
    return caught.value


def test_the_rules_in_conflict_are_named_with_the_smallest_loosening(ask):
    late = {"kind": "count", "where": [{"column": "Year", "min": 2000}], "min": 6}
    error = refusal(
        ask, SIZE, {"kind": "mean", "column": "Rating", "min": 4}, before(1970, min=3), late
    )
    assert sorted(error.places) == [0, 2, 3] and "Rating" not in str(error)
    assert [cure.text for cure in error.cures] == [
        "With at least 5 films where Year is at least 2000, instead of 6, there is a list.",
        "With at least 2 films where Year is up to 1969, instead of 3, there is a list.",
        "With a list size of 9, instead of 8, there is a list.",
    ]
    assert str(error).endswith(error.cures[0].text)


def test_a_budget_is_raised_to_just_what_is_needed(ask):
    error = refusal(
        ask, {"kind": "size", "min": 3}, {"kind": "budget", "column": "Runtime", "limit": 200}
    )
    shortest = sorted(ask().catalogue.numbers("Runtime"))[:3]
    assert error.cures[0].recipe.constraints[1].limit == sum(shortest)


def test_a_mean_is_lowered_to_what_the_best_items_reach(ask):
    error = refusal(
        ask, {"kind": "size", "min": 5}, {"kind": "mean", "column": "Rating", "min": 9.5}
    )
    reached = sum(sorted(ask().catalogue.numbers("Rating"))[-5:]) / 5
    (cure,) = error.cures
    assert reached - 0.011 < cure.recipe.constraints[1].min <= reached + 1e-9


def test_two_separate_conflicts_are_cured_at_once(ask):
    few = ask().catalogue.years
    rules = (
        before(1953, min=int((few < 1953).sum()) + 1),
        before(1956, min=int((few < 1956).sum()) + 2),
    )
    (cure,) = refusal(ask, *rules).cures
    assert [rule.min for rule in cure.recipe.constraints] == [(few < y).sum() for y in (1953, 1956)]


def test_a_filter_that_leaves_nothing_can_be_dropped(ask):
    error = refusal(
        ask, SIZE, {"kind": "filter", "where": [{"column": "Title", "contains": "zzz"}]}
    )
    assert [rule.kind for rule in error.cures[0].recipe.constraints] == ["size"]


def test_a_conflict_within_parts_is_told_and_cured(ask):
    each = [
        {"kind": "size", "min": 2, "max": 2},
        {"kind": "budget", "column": "Runtime", "limit": 150},
    ]
    error = refusal(ask, parts={"count": 2, "constraints": each})
    assert "exactly 2 in each part and a total Runtime of at most 150 min in each part" in str(
        error
    )
    question = Question(ask().dataset, error.cures[0].recipe)
    assert [*map(len, question.solve(question.recipe.chosen).parts)] == [2, 2]
