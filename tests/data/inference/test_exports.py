"""The ways in which real exports mislead, each under several headings and languages."""

import json

import numpy as np
import pytest

import submod_gui as sm
from submod_gui.data import Catalogue, read_table
from tests.data.making import FILMS_CSV, as_csv, catalogue_of, note_with, with_column
from tests.shared import SHARED, needs_shared

EXPECTED = {
    f"{file.parent.name}/{name}": reading
    for file in (SHARED / "exports" / "expected.json", SHARED / "layouts" / "expected.json")
    if file.exists()
    for name, reading in json.loads(file.read_text("utf-8")).items()
}
NAMES = [
    "Ash",
    "Birch",
    "Cedar",
    "Dogwood",
    "Elm",
    "Fir",
    "Gum",
    "Hazel",
    "Ivy",
    "Oak",
    "Pine",
    "Yew",
]
SCORES = [6.8, 8.5, 8.3, 7.1, 7.7, 7.6, 8.1, 8.4, 6.7, 6.6, 8.5, 7.5]
COUNTS = [4235, 86037, 71864, 2106, 50865, 29290, 310, 9120, 45, 7781, 120, 66012]
YEARS = list(range(1950, 2010, 5))


def table(columns, **overrides):
    rows = zip(*columns.values(), strict=True)
    return catalogue_of(as_csv([columns, *rows]), **overrides)


def feature_columns(catalogue):
    return {name for block in catalogue.default_features for name in block.columns}


@needs_shared
@pytest.mark.parametrize("name", EXPECTED)
def test_reference_exports(name):
    expected, catalogue = EXPECTED[name], Catalogue(read_table(SHARED / name))
    item = catalogue.item(expected["row"])
    assert catalogue.size == expected["rows"]
    assert (item["title"], item["year"]) == (expected["title"], expected["year"])
    assert set(item["categories"]) >= set(expected["categories"])
    assert {key: item["numbers"].get(key) for key in expected["numbers"]} == expected["numbers"]
    assert vars(catalogue.roles).items() >= expected.get("columns", {}).items()
    labels = catalogue.categories.names if catalogue.categories else ()
    assert not {*labels, *catalogue.roles.categories} & set(expected.get("not_categories", ()))
    assert not feature_columns(catalogue) & set(expected.get("not_features", ()))
    if wanted := expected.get("list"):
        rows = sm.pick(SHARED / name, wanted["size"]).rows
        assert len(set(rows) & set(wanted["of_rows"])) <= wanted["at_most"]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Year", lambda n: 1930 + n),
        ("Genres", lambda n: f"G{n % 7}|H{n % 5}"),
        ("Embedding", lambda n: np.random.default_rng(n).normal(size=6).round(2).tolist()),
        ("Plot", lambda n: f"A tale about {NAMES[n % 12]} and the {NAMES[n % 7]} tree"),
    ],
)
def test_a_blank_earns_no_variety(tmp_path, heading, cell):
    rows = [[f"Film {n}", "" if n % 10 == 5 else cell(n)] for n in range(90)]
    (path := tmp_path / "films.csv").write_text(as_csv([["Title", heading], *rows]))
    picks = sm.pick(path, 6, algorithms=[{"kind": "greedy"}], bound=False)
    assert sum(row % 10 == 5 for row in picks.rows) <= 1


@pytest.mark.parametrize(
    ("title", "year", "quality", "votes"),
    [
        ("movietitle", "releaseyear", "voteaverage", "votecount"),
        ("name", "year", "score", "score_num"),
        ("name", "year", "score_num", "ratingcount"),
        ("Title", "Year", "criticscore", "criticscore_qty"),
        ("片名", "年份", "豆瓣评分", "评价人数"),
        ("作品名", "公開年", "平均評価", "レビュー数"),
        ("タイトル", "発売年", "スコア", "評価件数"),
        ("제목", "개봉연도", "평점", "평가수"),
    ],
)
def test_run_together_and_east_asian_headings(title, year, quality, votes):
    roles = table({votes: COUNTS, year: YEARS, quality: SCORES, title: NAMES}).roles
    assert (roles.title, roles.year, roles.quality, roles.votes) == (title, year, quality, votes)


def test_a_rating_in_an_unknown_language_is_a_guess_that_shows():
    catalogue = table({"Elokuva": NAMES, "Hinta": [4.99] * 6 + [7.99] * 6, "Arvosana": SCORES})
    assert catalogue.roles.quality == "Arvosana"
    assert note_with(catalogue, "holds the quality").decisive
    assert table({"Name": NAMES, "ABV": SCORES}).roles.quality is None


def test_a_missing_rating_shows_until_the_user_settles_it():
    columns = {"Title": NAMES, "Year": YEARS, "My Rating": [0] * 12}
    assert note_with(table(columns), "No column of ratings").decisive
    assert not any(note.decisive for note in table(columns, quality=None).notes)
    assert not any(note.decisive for note in catalogue_of(FILMS_CSV).notes)


@pytest.mark.parametrize(
    "flags",
    [
        {"owned": "111111000000", "wishlist": "000000111000", "played": "101000000111"},
        {
            "omistan": "111111111111",
            "myyn": "001000000000",
            "haluan": "000100000000",
            "x": "0" * 12,
        },
        {"a": "0" * 12, "b": "0" * 12, "c": "0" * 12},
    ],
)
def test_flags_of_ownership_are_not_categories(flags):
    assert table({"Name": NAMES, "Year": YEARS, **flags}).roles.categories == ()


def test_flags_that_sort_the_items_still_are():
    kinds = {"Vegan": "111100000000", "Spicy": "000111110000", "Sweet": "000000011111"}
    assert table({"Name": NAMES, **kinds, "own": "1" * 12}).roles.categories == tuple(kinds)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Bookshelves", ["to-read", "read", "currently-reading"]),
        ("List", ["Plan to Watch", "Completed", "On-Hold"]),
        ("Regal", ["gelesen", "ungelesen", "Wunschliste"]),
        ("Estado", ["nuevo", "empezado", "acabado"]),
    ],
)
def test_a_status_is_neither_category_nor_feature(heading, cells):
    catalogue = table({"Title": NAMES, "Year": YEARS, heading: cells * 4})
    assert (catalogue.roles.categories, feature_columns(catalogue)) == ((), {"Year"})


def test_statuses_among_shelves_are_left_to_the_rules():
    shelves = ["to-read, fantasy", "history, someday", "fantasy, history"] * 4
    exclusive = ["to-read", "someday", "read"] * 4
    catalogue = table({"Title": NAMES, "Bookshelves": shelves, "Exclusive Shelf": exclusive})
    assert [catalogue.item(row)["categories"] for row in (0, 1)] == [["fantasy"], ["history"]]
    assert catalogue.labels("Bookshelves").of(0) == ["to-read", "fantasy"]
    assert feature_columns(catalogue) == {catalogue.category_column}


@pytest.mark.parametrize(
    ("heading", "cells", "is_feature"),
    [
        ("collid", COUNTS, False),
        ("Artikelnr", COUNTS, False),
        ("tunnus", [70721074 + 1234567 * n for n in (3, 1, 4, 0, 5, 9, 2, 6, 8, 7, 11, 10)], False),
        ("publisherid", [5, 9, 12] * 4, False),
        ("Population", COUNTS, True),
        ("Paid", COUNTS, True),
    ],
)
def test_ids_are_not_features(heading, cells, is_feature):
    catalogue = table({"Name": NAMES, heading: cells, "Year": YEARS})
    assert (heading in feature_columns(catalogue)) == is_feature


@pytest.mark.parametrize(
    ("cells", "first"),
    [
        (["动作 剧情", "剧情", "科幻 动作", "喜剧 剧情"], ["动作", "剧情"]),
        (["SF　ホラー", "ホラー SF", "SF", "ドラマ ホラー", "ドラマ"], ["SF", "ホラー"]),
        (
            ["Action Science Fiction", "Drama", "Crime Drama", "Action Crime"],
            ["Action", "Science Fiction"],
        ),
        (["toiminta draama", "draama", "rikos toiminta", "draama rikos"], ["toiminta", "draama"]),
        (["Indie Rock", "Hard Rock", "Indie Pop", "Pop", "Pop Rock"], ["Indie Rock"]),
        (["Strategy Games", "Party Games", "Family Games"], ["Strategy Games"]),
        (["Action & Adventure", "Drama", "Science Fiction"], ["Action & Adventure"]),
    ],
)
def test_spaces_split_genres_only_where_the_words_stand_alone(cells, first):
    assert with_column("Genres", cells * 3).item(0)["categories"] == first


@pytest.mark.parametrize("full", ["name_film", "Original Title", "Nimike"])
def test_a_full_title_column_beats_a_gappy_one(full):
    gappy = [name if n % 3 else "" for n, name in enumerate(NAMES)]
    assert table({"title": gappy, "year": YEARS, full: NAMES}).roles.title == full


def test_a_gappy_title_column_beats_the_authors():
    gappy = [name if n % 2 else "" for n, name in enumerate(NAMES)]
    assert table({"Author": [f"A {n}" for n in NAMES], "Title": gappy}).roles.title == "Title"


@pytest.mark.parametrize("heading", ["Dish", "Annos"])
def test_names_that_repeat_are_still_titles(heading):
    names = np.repeat(NAMES[:6], 4)
    columns = {"Ryhmä": np.repeat(["A la", "B le"], 12), heading: names, "Calories": range(50, 74)}
    assert list(table(columns).titles) == names.tolist()


def test_a_class_among_measurements_is_no_title():
    assert table({"width": SCORES, "species": ["setosa", "virginica"] * 6}).roles.title is None


@pytest.mark.parametrize(
    ("heading", "cells", "first"),
    [
        ("Key", ["8B", "1A", "10B"], None),
        ("Seat", ["8B", "14C", "2D"], None),
        ("Lead", ["8B", "2B", "4B"], None),
        ("Floor", ["8B", "3", "12", "7"], 8),
        ("Revenue", ["8B", "2B", "4B"], 8e9),
        ("Size", ["8B", "1.5B", "700M"], 8e9),
        ("Size", ["$8B", "$2B", "$4B"], 8e9),
    ],
)
def test_a_code_is_not_billions(heading, cells, first):
    assert with_column(heading, cells).item(0)["numbers"].get(heading) == first


def test_the_columns_that_describe_an_item():
    plot = "A long tale of the {} tree and those who live under it"
    catalogue = table(
        {
            "Title": NAMES,
            "Cover": [f"https://a.org/{n}.jpg" for n in NAMES],
            "URL": ["javascript:x", *(f"https://a.org/{n}" for n in NAMES[1:])],
            "Summary": list(map(plot.format, NAMES)),
            "Pages": COUNTS,
            "Votes": COUNTS,
        }
    )
    assert (catalogue.link_column, catalogue.description_column) == ("URL", "Summary")
    assert catalogue.length_column == "Pages"
    assert catalogue.is_length("pages") and not catalogue.is_length("Votes")
