"""Asking in a word: the search box's rules, and the starting points built on themes and ages."""

import pytest

from submod_gui.monitor import Monitor
from submod_gui.study.dataset import Dataset
from submod_gui.study.question import Question
from submod_gui.study.recipe import PASTED, Recipe, presets
from submod_gui.study.recipe.conditions import meeting
from submod_gui.study.recipe.for_children import suitable_for_children
from submod_gui.study.taste.word_search import WordSearch, with_filter

FILMS = """Title,Year,Genres,Director,Certificate,Overview
Vault,1990,Crime|Comedy,Ann Kubin,PG,Two old friends plan one last heist at a big party
Night,1991,Horror,Ann Kubin,PG,A family moves to a house by the sea where nobody has slept for years
Horrors,1992,Horror|Comedy,Jo Hall,R,A heist goes wrong when they take part of a cursed treasure
Puppy,1993,Comedy,Jo Hall,G,A small dog walks across the whole country to find the girl who lost him
Dusk,1994,Drama,Kim Oh,,An old painter looks back on her life and her art from a bed by the window
Rain,1995,Drama,Lee Ray,Unrated,Three sisters meet after years to sell their mother's farm"""


@pytest.fixture(scope="module")
def films():
    return Dataset(Recipe.on(PASTED, pasted=FILMS)).catalogue


def rules_for(catalogue, typed):
    found = WordSearch(catalogue, Monitor()).find(typed, Monitor())
    return {one.line: one.choice for one in found if not isinstance(one.choice, int)}


@pytest.mark.parametrize(
    ("typed", "lines"),
    [
        ("horror movies", ["Only Horror (Genres) · 2 films"]),
        ("Comedies", ["Only Comedy (Genres) · 3 films"]),
        ("kubin", ["Only Ann Kubin (Director) · 2 films"]),
        ("heist", ["Only with “heist” in Overview · 2 films"]),
        ("kids", ["Suitable for children · 2 films"]),
        ("art", []),
        ("the", []),
    ],
)
def test_a_word_is_offered_as_a_rule(films, typed, lines):
    assert list(rules_for(films, typed)) == lines


def test_a_famous_title_leads_and_otherwise_a_whole_name_does(sample):
    search = WordSearch(sample.dataset.catalogue, Monitor())
    for typed, line in {
        "alien": "Alien (1979)",
        "heist": "Only Heist (Themes)",
        "Kubrick": "Only Stanley Kubrick (Director)",
        "brad pitt": "Only Brad Pitt (Starring)",
    }.items():
        assert search.find(typed, Monitor())[0].line.startswith(line)


@pytest.mark.parametrize(
    ("words", "rows"), [(("horror", "comedy", "horror"), [2]), (("kubin", "hall"), [0, 1, 2, 3])]
)
def test_a_second_word_narrows_unless_nothing_would_be_left(films, words, rows):
    recipe = Recipe.on(PASTED, pasted=FILMS)
    for word in words:
        recipe = with_filter(recipe, next(iter(rules_for(films, word).values())), films)
    assert Question(Dataset(recipe), recipe).eligible_rows.tolist() == rows


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Certificate", ["G", "PG", "PG-13", "R", "", "Unrated"]),
        ("Certificate", ["U", "U", "U/A", "U/A", "A", ""]),
        ("Min Age", ["6", "8", "12", "14", "0", ""]),
    ],
)
def test_an_unknown_age_rating_never_suits_children(heading, cells):
    lines = [f"Title,{heading}", *(f"Tale {'abcdef'[n]},{cell}" for n, cell in enumerate(cells))]
    table = Dataset(Recipe.on(PASTED, pasted="\n".join(lines))).catalogue
    assert meeting(table, suitable_for_children(table)).nonzero()[0].tolist() == [0, 1]


def started(sample, *titles):
    recipe = sample.recipe.changed(algorithms=[{"kind": "greedy"}])
    offered = {one.title: one for one in presets.starting_points(sample.dataset.catalogue)}
    for title in titles:
        recipe = offered[title].applied_to(recipe)
    result = Question(sample.dataset, recipe).solve(recipe.chosen)
    return recipe, list(result.order or result.items)


def test_the_samples_starting_points_give_what_they_say(sample, films):
    catalogue = sample.dataset.catalogue
    _, marathon = started(sample, "A weekend marathon")
    assert catalogue.numbers("Runtime")[marathon].argmax() > 0
    recipe, cult = started(sample, "A weekend marathon", "A cult classics night")
    assert (recipe.order, recipe.objective.weight, len(cult)) == (None, None, 3)
    assert all("Cult" in catalogue.labels("Themes").of(row) for row in cult)
    _, family = started(sample, "Films for the family")
    assert len(family) == 10
    assert {catalogue.table.cell("Age rating", row) for row in family} <= {"G", "PG"}
    assert not [one for one in presets.starting_points(films) if "cult" in one.title]
