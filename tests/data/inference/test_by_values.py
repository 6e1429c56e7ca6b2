"""Guesses that rest on a column's values, whatever its heading."""

import pytest

from submod_gui.data import Catalogue, join_tables, matches, read_table, read_text
from submod_gui.data.joins.episodes import episode_rows
from tests.data.inference.test_exports import NAMES, YEARS, feature_columns, table
from tests.data.making import note_with

IDS = [f"tt{110_900 + n:07}" for n in range(12)]
DIARY = [f"2023-{month:02}-05" for month in range(1, 13)]


def films():
    return table({"Film": NAMES, "Year": YEARS, "IMDb ID": IDS})


def found(export):
    return [row for rows in matches(export, films()) for row in rows]


@pytest.mark.parametrize("heading", ["movie.ids.imdb", "tunniste", "Link"])
def test_an_imdb_id_matches_under_any_heading(heading):
    ids = [f"https://www.imdb.com/title/{one}/" for one in IDS] if heading == "Link" else IDS
    export = table({"Title": [f"Local {n}" for n in range(4)], heading: [*ids[:3], ids[0]]})
    assert found(export) == [0, 1, 2, 0]


def test_real_years_beat_dates_and_a_diary_has_no_year():
    mixed = [f"{1990 + n * 7 % 12}-03-05" for n in range(12)]
    assert table({"Title": NAMES, "Date": mixed, "Vuonna": YEARS}).roles.year == "Vuonna"
    assert table({"Title": NAMES, "Date": mixed}).roles.year == "Date"
    assert table({"Title": NAMES, "Date": DIARY}).roles.year is None
    assert table({"Title": NAMES, "Release date": DIARY}).roles.year == "Release date"


@pytest.mark.parametrize(
    "cells",
    [
        ["OWL@ELK 03/09/2031 7PM", "FOX@BEE 04/09/2031 7PM"] * 6,
        [f"- {n % 3} leeks, chopped\n- 2 ripe plums, chopped\n- 1 egg, raw" for n in range(12)],
    ],
)
def test_dates_and_lines_of_prose_are_not_categories(cells):
    catalogue = table({"Name": NAMES, "Info": cells, "Year": YEARS})
    assert catalogue.roles.categories == ()
    assert all(block.kind != "tags" for block in catalogue.default_features)


@pytest.mark.parametrize("heading", ["film_code", "code_film"])
def test_a_code_is_an_id_on_either_side_of_its_heading(heading):
    codes = [n * 37 % 101 + 5 for n in range(12)]
    catalogue = table({"Title": NAMES, heading: codes, "Year": YEARS})
    assert (catalogue.id_columns, feature_columns(catalogue)) == ((heading,), {"Year"})
    assert catalogue.profiles[heading].id_scheme == "filmcode"


def test_television_is_no_film():
    kinds = ["TV Episode", "tvSeries", "Movie", "TV Movie"]
    export = table({"Title": NAMES[:4], "Laji": kinds, "Year": YEARS[:4]})
    assert found(export) == [2, 3]
    logged = table({"Title": ["Pier: Season 2: Tax", "Kill Bill: Vol. 1", "Dune: Part Two"]})
    assert episode_rows(logged).tolist() == [True, False, False]


def test_a_year_that_spoils_matching_is_dropped():
    watched = table({"Title": NAMES, "Date": DIARY}, year="Date")
    assert found(watched) == [*range(12)]
    misdated = table({"Title": NAMES, "Year": [2023] * 12}).table
    assert "by title:" in note_with(join_tables(misdated, films().table), "Joined").text
    remakes = table({"Title": [*NAMES[:3], *(f"New {n}" for n in NAMES[3:])], "Year": [2021] * 12})
    assert found(remakes) == []


def test_a_bare_length_is_a_duration_for_works_only():
    minutes = range(90, 102)
    works = table({"Name": NAMES, "Genre": ["Drama", "Comedy"] * 6, "Length": minutes})
    assert works.duration_column == "Length"
    assert table({"Name": NAMES, "Length": minutes}).duration_column is None


def test_remembered_roles_replace_detection_while_their_columns_last():
    log = read_text("Title,Date,Rating\nHeat,2023-01-05,8\nUp,2023-02-05,7")
    roles = Catalogue(log, remembered={"year": "Date", "quality": "Gone"}).roles
    assert (roles.year, roles.quality) == ("Date", "Rating")


def test_a_series_column_may_be_the_categories_too():
    roles = table({"Film": NAMES, "Series": ["Tides", "Embers"] * 6}).roles
    assert (roles.categories, roles.series) == (("Series",), "Series")
    assert table({"Series": NAMES, "Year": YEARS}).roles.series is None


def test_the_samples_languages_are_the_labels_that_saved_rules_count_by():
    assert len(Catalogue(read_table("sample:films")).labels("Language").names) == 271
