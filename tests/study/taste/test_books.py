"""Tables with no genres and no crowd, and items that would only repeat a like."""

import pandas as pd
import pytest

import submod_gui as sm

STRANGERS = [
    (f"Volume of {name}", f"{name} Ash") for name in ("Bo", "Cy", "Di", "Ed", "Flo", "Gus")
]


def picked(frame, likes, size, **keys):
    taste = {"people": [{"likes": likes}]}
    return list(sm.pick(frame, size, constraints=[{"kind": "series"}], taste=taste, **keys).rows)


def shelf(*books):
    frame = pd.DataFrame([*books, *STRANGERS], columns=["Book", "Author"])
    frame["Rating"] = [4.0 + row % 3 / 10 for row in range(len(frame))]
    return frame


def test_a_liked_book_brings_its_sequel_and_no_omnibus_that_holds_it():
    titles = ("Tide (Tide #1)", "Tide Rising (Tide Chronicles #2)", "The Complete Novels", "Salt")
    books = shelf(*((title, "Ann Lee") for title in titles))
    books.loc[2, "Rating"] = 4.9
    rows = picked(books, [0], 3)
    assert {1, 3} <= set(rows) and 2 not in rows


@pytest.mark.parametrize("title", ["The Annotated Winter Harbour", "Salt / Winter Harbour"])
def test_a_title_that_quotes_a_liked_book_comes_after_the_authors_other_books(title):
    books = shelf(*((one, "Ann Lee") for one in ("Winter Harbour", title, "Moss", "Rain")))
    books.loc[1, "Rating"] = 4.9
    assert set(picked(books, [0], 2)) == {2, 3}


def test_a_translation_comes_after_books_in_the_language_of_the_likes():
    books = shelf(*((title, "Ann Lee") for title in ("Salt", "La lluvia", "Moss", "Fern")))
    books["Language"] = ["eng", "spa", "en-US", "", *["eng", "spa"] * 3]
    books.loc[1, "Rating"] = 4.9
    assert set(picked(books, [0], 2)) == {2, 3}


def test_with_no_genres_authors_of_the_same_publishers_come_next():
    houses = [[f"House {kind}{letter}" for letter in "wxyz"] for kind in "ABCDEF"]
    rows = [
        (
            f"{'bcdfghjklmnp'[author]}ook {house[-1]}{house[-2]}",
            f"Pat {'bcdfghjklmnp'[author]}ell",
            house,
        )
        for author in range(12)
        for house in houses[author % 6]
    ]
    books = pd.DataFrame(rows, columns=["Book", "Author", "Publisher"])
    books["Rating"] = 4.0 + books.index % 4 / 10
    assert {row // 4 for row in picked(books, [0], 5)} == {0, 6}


def test_a_game_under_its_familys_other_name_is_a_spin_off():
    family = ["Harbor", *(f"Harbor: Traders of {place}" for place in ("Ice", "Fire", "Sand"))]
    others = [f"{first}{last}" for first in ("Sun", "Moon", "Star") for last in ("mill", "gate")]
    games = pd.DataFrame({"Game": [*family, "The Traders of Mars", *others]})
    games["Mechanics"] = ["Trading, Dice"] * 5 + ["Trading, Cards"] * 2 + ["Racing, Cards"] * 4
    assert picked(games, [0], 1) == [5]  # and not 4, which has the very same mechanics


def test_a_list_holds_one_film_of_a_title():
    titles = ["Dust", "Grit", "Grit", "Mesa", "Fern", "Moss", "Rain", "Snow"]
    films = pd.DataFrame({"Film": titles, "Year": range(1950, 2030, 10)})
    films["Genres"] = ["Western"] * 4 + ["Comedy", "Horror"] * 2
    films["Rating"] = [7.0, 8.0, 7.9, 7.2, 7.0, 7.0, 7.0, 7.0]
    rows = picked(films, [0], 2)
    assert 3 in rows and len({1, 2} & set(rows)) == 1


def test_a_sequel_is_offered_in_the_edition_that_the_series_rule_allows():
    books = shelf(("Tide (Tide #1)", "Ann Lee"), *[("Ebb (Tide #2)", "Ann Lee")] * 2)
    books["Votes"] = [900, 800, 700, *[750] * 6]
    books.loc[[1, 2], "Rating"] = 4.1, 4.9
    assert picked(books, [0], 1) == [1]


def test_authors_may_stand_in_numbered_columns():
    books = shelf(("Salt", "Ann Lee"), ("Moss", "Ann Lee")).rename(columns={"Author": "Author1"})
    books["Author2"] = ["Al Able", "", *["Zed Zorn", ""] * 3]
    assert picked(books, [0], 1) == [1]
