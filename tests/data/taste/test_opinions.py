import pytest

from submod_gui.data.taste.opinions import read_export
from submod_gui.monitor import Monitor
from tests.data.making import FILMS_CSV, catalogue_of

BOOKS = (
    "Title,Author,Year\nDune,Frank Herbert,1965\nEmma,Jane Austen,1815\nBeloved,Toni Morrison,1987"
)


def read(text, table=FILMS_CSV):
    export = read_export(catalogue_of(text), catalogue_of(table), None, Monitor())
    return export, {one.title: one.weight for one in export.opinions}


def scored(*scores, heading="Score"):
    lines = (
        f"{title},{score}" for title, score in zip(("Heat", "Up", "Léon"), scores, strict=True)
    )
    return read("\n".join([f"Title,{heading}", *lines]))[1]


def test_an_imdb_export_gives_the_persons_scores_and_not_the_publics():
    export, weights = read(
        "Const,Your Rating,Date Rated,Title,IMDb Rating,Year,Num Votes\n"
        "tt0113277,10,2020-01-01,Heat,7.0,1995,700000\n"
        "tt1049413,2,2020-01-02,Up,9.0,2009,1100000\n"
        "tt0000001,6,2020-01-03,Lost,5.0,1999,50\n"
        "tt0000002,9,2020-01-04,Heat,5.0,1972,60\n"
    )
    assert export.column == "Your Rating" and weights["Heat"] > 1 and weights["Up"] < 0
    assert export.misses == ("Heat (1972)", "Lost (1999)")


def test_of_a_diarys_two_viewings_the_last_counts():
    _, weights = read(
        "Date,Name,Year,Letterboxd URI,Rating\n2020-01-01,Heat,1995,https://example.com/a,1\n"
        "2020-02-01,Up,2009,https://example.com/b,2.5\n2020-03-01,Heat,1995,https://example.com/c,5"
    )
    assert weights["Heat"] > 1 > weights["Up"]


def test_goodreads_zeros_are_no_ratings_and_a_book_to_read_is_not_known():
    _, weights = read(
        "Book Id,Title,Author,My Rating,Average Rating,Year Published,Exclusive Shelf\n"
        '1,"Dune (Dune, #1)",Frank Herbert,5,4.2,2005,read\n'
        "2,Emma,Jane Austen,0,4.0,2003,read\n3,Beloved,Toni Morrison,0,3.9,2004,to-read",
        BOOKS,
    )
    assert weights.keys() == {"Dune", "Emma"} and weights["Dune"] > weights["Emma"] == 0


@pytest.mark.parametrize("heading", ["Score", "Stars", "Wie gut"])
def test_each_persons_scale_is_their_own(heading):
    harsh = scored(1, 2, 3, heading=heading)
    assert harsh["Heat"] < 0 < harsh["Up"] < harsh["Léon"]
    assert harsh == pytest.approx(scored(60, 80, 100, heading=heading))


def test_among_favourites_the_least_is_no_dislike():
    assert min(scored(9, 10, 9.5).values()) > 0 and min(scored(8, 8, 8).values()) > 0


def test_bare_titles_are_likes_but_an_unrated_watchlist_is_not():
    assert read("Name,Year\nHeat,1995\nUp,2009")[1] == {"Heat": 1, "Up": 1}
    export, weights = read("Title,Year,IMDb Rating,Your Rating\nHeat,1995,8.3,\nUp,2009,8.2,")
    assert not weights and export.summary == "It has no scores."


def test_a_viewing_with_no_score_is_seen_and_keeps_an_earlier_score():
    export, weights = read(
        "Name,Year,Rating,Watched Date\nHeat,1995,5,2024-01-01\nUp,2009,,2024-01-02\n"
        "Heat,1995,,2024-02-01"
    )
    assert weights["Heat"] > weights["Up"] == 0
    assert export.summary == "2 of 2 matched. 1 with no score left out as seen."


@pytest.mark.parametrize(
    ("heading", "done", "waiting"),
    [("Status", "Completed", "Plan to watch"), ("Seen", "yes", "no")],
)
def test_what_is_still_to_be_watched_is_not_seen(heading, done, waiting):
    text = f"Title,Score,{heading}\nHeat,8,{done}\nUp,,{done}\nLéon,,{waiting}"
    assert read(text)[1].keys() == {"Heat", "Up"}
