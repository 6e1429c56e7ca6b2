"""Themes, children's likes, honest reasons and groups, on a small table with no crowd."""

import pytest

from submod_gui.data.taste.age_ratings import certificate_age

# Each block has ten rows. The dramas are the best rated, so a plain list is full of them.
BLOCKS = [
    ("Comedy", "Christmas", "PG-13"),
    ("Children|Animation", "", "G"),
    ("Horror", "", "R"),
    ("Action", "", "R"),
    ("Romance", "", "PG-13"),
    ("Action|Romance", "", "PG-13"),
    ("Comedy", "", "R"),
    *[("Drama", "", "R")] * 5,
]
CHRISTMAS, CHILDREN, HORROR, ACTION, ROMANCE, BOTH, COMEDY = range(7)


def name(row):
    return "".join("bcdfghjklm"[int(digit)] + "ao" for digit in f"{row:03}").title()


@pytest.fixture(scope="module")
def films(asker, tmp_path_factory):
    lines = ["Title,Genres,Themes,Age rating,Rating"]
    for row in range(10 * len(BLOCKS)):
        genres, themes, age = BLOCKS[row // 10]
        lines.append(f"{name(row)},{genres},{themes},{age},{6 + row % 10 / 10 + (row >= 70)}")
    (path := tmp_path_factory.mktemp("themes") / "films.csv").write_text("\n".join(lines))
    return asker(path)


def blocks(items):
    return {item // 10 for item in items}


def theme(films):
    return films.audience.members[0].preferences.theme.names


def test_shared_likes_keep_the_list_to_their_theme_even_at_high_variety(films):
    varied = {"objective": {"kind": "quality_variety", "variety": 0.95}}
    assert blocks(films([0, 1, 2], size=7, **varied)) == {CHRISTMAS}
    assert theme(films)[0] == "Christmas" and "theme of your likes: Christmas" in films.notes
    assert len(blocks(films([0, 1, 2], size=7, taste={"theme": False}, **varied))) > 2
    assert "theme" not in films.notes


def test_a_theme_gives_way_to_rules_and_to_a_longer_list(films):
    horror = {"kind": "filter", "where": [{"column": "Genres", "any": ["Horror"]}]}
    assert blocks(films([0, 1, 2], rules=[horror])) == {HORROR}
    assert len(films([0, 1, 2], size=12)) == 12


def test_mixed_likes_get_no_theme_and_each_is_served(films):
    assert blocks(films([0, 1, 2, 20])) >= {CHRISTMAS, HORROR} and theme(films) == ()


def test_one_like_or_likes_kept_in_the_list_set_no_theme(films):
    films([0])
    assert theme(films) == ()
    films([0, 1, 2], rules=[{"kind": "pinned", "rows": [0, 1, 2]}])
    assert theme(films) == ()


def test_likes_for_children_never_bring_adult_films(films):
    assert blocks(films([10], size=20)) == {CHILDREN} and theme(films) == ("for children",)
    assert blocks(films([10, 11], [20, 21], size=20)) == {CHILDREN}
    assert 20 in films([10], rules=[{"kind": "pinned", "rows": [20]}])
    assert len(films([10], size=20, taste={"theme": False})) == len(films([10, 20], size=20)) == 20


def test_a_couple_gets_what_suits_both(films):
    assert blocks(films([30, 31, 32], [40, 41, 42], size=3)) == {BOTH}
    assert blocks(films([30], [40], size=1)) == {BOTH}
    assert min(share for _, share in films.result.people) > 0.2


def test_a_couple_with_nothing_in_common_takes_turns(films):
    items = films([20, 21, 22], [60, 61, 62], size=4)
    assert sum(item // 10 == HORROR for item in items) == 2 and blocks(items) <= {0, HORROR, COMEDY}


def test_a_like_is_the_reason_only_where_there_is_a_link(films):
    films([0, 20])
    assert films.audience.reason(21) == f"Because you liked {name(20)}."
    assert films.audience.in_common(1) == f"It shares Christmas and Comedy with {name(0)}."
    assert films.audience.reason(100) == films.audience.in_common(100) == ""


def test_any_column_of_labels_can_hold_a_theme_but_not_a_publisher(asker, tmp_path):
    lines = [f"{name(n)},Region {n % 12},House {n % 12},{80 + n % 7}" for n in range(120)]
    for heading, expected in (("Region", ("Region 0",)), ("Publisher", ())):
        text = "\n".join([f"Name,{heading},Distributor,Score", *lines])
        (path := tmp_path / f"{heading}.csv").write_text(text)
        table = asker(path, columns={"categories": []})
        table([0, 12, 24])
        assert theme(table) == expected


def test_certificates_are_read_as_ages():
    cells = ("G", "PG", "12A", "PG-13", "FSK 16", "R", "NC-17", "8+")
    assert [certificate_age(cell) for cell in cells] == [0, 8, 12, 13, 16, 17, 17, 8]
    assert not certificate_age("Unrated") >= 0
