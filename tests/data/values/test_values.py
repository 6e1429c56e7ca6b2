"""Numbers, durations, years and categories as people spell them."""

import math

import pytest

from submod_gui.data import Catalogue, ReadOptions, read_text
from submod_gui.errors import InputError
from tests.data.making import catalogue_of, note_with, with_column


def values(catalogue, name):
    return [None if math.isnan(value) else value for value in catalogue.numbers(name).tolist()]


@pytest.mark.parametrize(
    ("heading", "cells", "expected"),
    [
        ("Size", ["1.5", "-2", "+3", "1e3", ".5", "−4"], [1.5, -2, 3, 1000, 0.5, -4]),
        ("Size", ["7,5", "1.234,5", "1.234", "1,5E+3"], [7.5, 1234.5, 1234, 1500]),
        ("Size", ["1,234,567", "1,234", "12,34,567"], [1234567, 1234, 1234567]),
        ("Size", ["1 234", "1\u202f234,5", "1'234.5", "１２"], [1234, 1234.5, 1234.5, 12]),
        ("Size", ["0,125", "1,250"], [0.125, 1.25]),
        ("Size", ["7,5", "7.5"], [7.5, 7.5]),
        ("Size", ["5", "inf", "nan", "6", "7", "1_0", "8", "9"], [5, None, None, 6, 7, None, 8, 9]),
        ("Size", ["5", "Unknown", "n/a", "-", "#N/A", "\\N", ""], [5, *[None] * 6]),
        ("Price", ["$1,200.50", "-$5", "($7)", "US$ 3", "4 USD"], [1200.5, -5, -7, 3, 4]),
        ("Price", ["12,50 €", "1.200,00 €", "5,- €"], [12.5, 1200, 5]),
        ("Gross", ["$28.34M", "$1.2 billion", "$500k", "3 Mio. $"], [28.34e6, 1.2e9, 5e5, 3e6]),
        ("Votes", ["1.2M", "850K", "(2.5K)", "12"], [1.2e6, 850e3, 2500, 12]),
        ("Votes", ["1.200", "850"], [1200, 850]),
        ("Height", ["1.8 m", "175 cm", "2 m"], [1.8, 1.75, 2]),
        ("Fresh", ["85%", "7.5 %"], [85, 7.5]),
        ("Rating", ["8/10", "7.5 out of 10", "4/5", "9 von 10"], [8, 7.5, 8, 9]),
        ("Rating", ["★★★½", "★★☆☆☆", "4 stars", "3½"], [3.5, 2, 4, 3.5]),
        ("Players", ["2-4", "2", "10+"], [3, 2, 10]),
        ("Pages", ["320 pages", "1 page"], [320, 1]),
        ("Runtime", ["2h 5m", "2 hr 5 min", "2h05", "2:05", "PT2H5M", "125'"], [125] * 6),
        ("Runtime", ["2 Std. 5 Min.", "125 Minuten", "2:05:00", "125m", "125"], [125] * 5),
        ("Runtime", ["1.5 hours", "1,5 h", "1 hour and 30 minutes", "60-120 min"], [90] * 4),
        ("Runtime", ["90 min", "2 Seasons", "1 Season", "3 Seasons"], [90, None, None, None]),
        ("How long", ["2h 5m", "45m", "1h"], [125, 45, 60]),
        ("Length", ["3:45", "12:30"], [3.75, 12.5]),
        ("duration_ms", ["253733 ms", "1000"], [253733, 1000]),
    ],
)
def test_numbers(heading, cells, expected):
    catalogue = with_column(heading, cells)
    assert values(catalogue, heading) == expected
    assert heading in catalogue.numeric_columns


def test_a_clock_is_minutes_and_seconds_for_songs():
    songs = catalogue_of("Song,Artist,Length\nOne,U2,4:36\nHelp,Beatles,2:18\n")
    assert values(songs, "Length") == [4.6, 2.3]


def test_blanks_strays_and_currencies_lead_to_their_rows():
    catalogue = with_column("Budget", ["$5", "", "soon", "€7", "$0", "$9"])
    assert note_with(catalogue, "no value").rows == (1,)
    assert note_with(catalogue, "'soon'").rows == (2,)
    assert note_with(catalogue, "another currency").rows == (3,)
    assert note_with(catalogue, "may mean unknown").rows == (4,)


def test_other_columns_settle_an_ambiguous_number():
    catalogue = catalogue_of("Title;Rating;Cost\nUp;8,3;1.250\nRan;8,2;2.500\n")
    assert values(catalogue, "Cost") == [1250, 2500]
    assert not note_with(catalogue, "'1.250'").needs_review


def test_a_number_that_nothing_settles_is_asked_about():
    text = "Title;Cost\nUp;1,250\nRan;2,500\n"
    assert note_with(catalogue_of(text), "'decimal'").needs_review
    for mark, first in ((",", 1.25), (".", 1250)):
        catalogue = Catalogue(read_text(text, ReadOptions(decimal=mark)), {"quality": None})
        assert (catalogue.numbers("Cost")[0], catalogue.notes) == (first, ())


def test_text_has_no_numbers():
    catalogue = catalogue_of("Title,Genre\nUp,Comedy\nRan,War\n")
    with pytest.raises(InputError, match="'Genre' has no numbers"):
        catalogue.numbers("Genre")


@pytest.mark.parametrize(
    "cell",
    [
        *("1999", "1999.0", "1,999", "1.999e3", "(1999)", "(I) (1999)", "1999–2004", "1999-"),
        *("1999-03-31", "31.03.1999", "3/31/1999", "11/31/1999", "31 March 1999", "Mar 31, 1999"),
        *("31. März 1999", "31-Mar-99", "3/31/99", "19990331", "1999-03-31T20:00:00Z", "'99"),
        *("36250", "922838400", "1999年3月31日", "c. 1999"),
    ],
)
@pytest.mark.parametrize("heading", ["Year", "Release date"])
def test_years(heading, cell):
    catalogue = with_column(heading, [cell, cell])
    assert (catalogue.year_column, catalogue.years.tolist()) == (heading, [1999, 1999])


def test_ancient_and_unknown_years():
    catalogue = with_column("Year", ["-3500", "0", "PG", "500 BC", "2001", "1995", "1990", "1980"])
    assert values(catalogue, "Year")[:5] == [-3500, None, None, -500, 2001]
    assert note_with(catalogue, "no usable year").rows == (1, 2)


def test_the_century_of_a_short_year_is_a_noted_guess():
    catalogue = with_column("Released", ["1/2/05", "3/4/75", "5/6/1920"])
    assert catalogue.years.tolist() == [2005, 1975, 1920]
    assert note_with(catalogue, "two digits").rows == (0, 1)


def test_years_inside_titles():
    titles = [
        "Heat (1995) ",
        "2001: A Space Odyssey (1968)",
        "Blade Runner 2049",
        "Lost (2004–2010)",
    ]
    catalogue = catalogue_of("\n".join(["Title", *titles, "Up [2009]", "Duel (TV Movie 1971)"]))
    assert catalogue.year_column == "Year"
    assert values(catalogue, "Year") == [1995, 1968, None, 2004, 2009, 1971]
    assert catalogue.titles[0] == "Heat (1995)"
    assert note_with(catalogue, "inside 5 titles").rows == (2,)


@pytest.mark.parametrize(
    "cell",
    [
        *("Drama|Sci-Fi", "Drama, Sci-Fi", "Drama;Sci-Fi;", "Drama / Sci-Fi", "Drama\nSci-Fi"),
        *('["Drama", "Sci-Fi"]', "['Drama', 'Sci-Fi']", "{'Drama', 'Sci-Fi'}", "[Drama, Sci-Fi]"),
        *('c("Drama", "Sci-Fi")', "{Drama,Sci-Fi}", "#Drama #Sci-Fi", "Drama, Sci-Fi, drama"),
        '[{"id": 1, "name": "Drama"}, {"id": 2, "name": "Sci\\u002dFi"}]',
        "[{'id': 1, 'name': 'Drama'}, {'id': 2, 'name': 'Sci-Fi'}]",
    ],
)
def test_lists_of_categories(cell):
    assert with_column("Genres", [cell, cell]).labels("Genres").of(0) == ["Drama", "Sci-Fi"]


def test_a_mark_inside_a_label_does_not_split_it():
    labels = with_column("Genres", ["Folk/Acoustic, pop", "R&B, pop", "rock, pop"]).labels("Genres")
    assert labels.names == ("Folk/Acoustic", "pop", "R&B", "rock")
    authors = with_column("Authors", ["A. One/B. Two", "C. Three/A. One", "D. Four, Jr."])
    assert authors.labels("Authors").names == ("A. One", "B. Two", "C. Three", "D. Four, Jr.")


def test_spellings_are_one_category_and_placeholders_none():
    cells = ["sci fi", "Sci-Fi", " Sci-Fi ", "SCIFI|War", "(no genres listed)", "set()", "N/A"]
    catalogue = with_column("Genres", cells)
    labels = catalogue.labels("Genres")
    assert (labels.names, labels.counts.tolist()) == (("Sci-Fi", "War"), [4, 1])
    assert labels.indptr.tolist() == [0, 1, 2, 3, 5, 5, 5, 5]
    assert (labels.find(" sci  FI"), labels.find("Drama")) == (0, None)
    assert note_with(catalogue, "no category").rows == (4, 5, 6)


@pytest.mark.parametrize(
    "text",
    [
        "Title,Genre 1,Genre 2\nRan,Drama,War\nUp,Comedy,\n",
        "Title,Genre,Genre\nRan,Drama,War\nUp,Comedy,\n",
        "Title,Drama,War,Comedy,unknown\nRan,1,1,0,0\nUp,0,0,1,1\n",
        "Title,genre_Drama,genre_War,genre_Comedy\nRan,True,True,False\nUp,False,False,True\n",
        "Title,Drama,War,Comedy,Seen\nRan,x,x,,yes\nUp,,,x,no\n",
    ],
)
def test_categories_over_several_columns(text):
    catalogue = catalogue_of(text)
    labels = catalogue.labels(catalogue.category_column)
    assert [labels.of(0), labels.of(1)] == [["Drama", "War"], ["Comedy"]]
    assert catalogue.category_column not in catalogue.table.names
    assert catalogue.label_columns[0] == catalogue.category_column
    assert len(catalogue.labels(catalogue.roles.categories[1]).of(0)) == 1
