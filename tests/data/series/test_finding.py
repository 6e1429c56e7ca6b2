"""Series from a column, and from the titles of films, books and games."""

import random

import pytest

from submod_gui.data import Catalogue, read_text
from submod_gui.data.series import find_series, has_series, work_of_each_row
from submod_gui.monitor import Monitor
from tests.data.making import as_csv


def catalogue(header, *lines, **roles):
    return Catalogue(read_text(as_csv([header.split("|"), *(x.split("|") for x in lines)])), roles)


def found(table):
    """Each series as "first > second + spin-off", with "…" where its start is missing."""
    titles = table.titles
    return {
        "… " * (not one.has_start)
        + " > ".join(titles[part[0]] for part in one.parts)
        + "".join(f" + {titles[row]}" for row in one.spin_offs)
        for one in find_series(table).series
    }


@pytest.mark.parametrize(
    "films",
    [
        ["Tide|1980", "Tide II|1983", "Tide 3: Low Water|1988"],
        ["Harbour, The|1980", "Harbour: Part Two, The|1983"],
        ["The Owl|1980", "The Owl Returns|1983", "Son of the Owl|1990"],
        ["Iron Coast: First Light|2001", "Iron Coast: Dusk|2003"],
        ["Ada Finch and the Red Key|2001", "Ada Finch and the Last Door|2003"],
        [
            "Night Shift Blues|1990",
            "Night Shift Blues 2|1992",
            "Night Shift Blues Forever More|1999",
        ],
        ["Raiders of the Lost Ark|1981", "Indiana Jones and the Temple of Doom|1984"],
        ["Star Wars|1977", "The Empire Strikes Back|1980"],
        ["Batman Begins|2005", "The Dark Knight|2008"],
    ],
)
def test_sequels_follow_their_original(films):
    table = catalogue("Film|Year", *reversed(films), "Lone Pine|1985")
    assert found(table) == {" > ".join(film.split("|")[0] for film in films)}


def test_a_remake_starts_its_own_series():
    table = catalogue("Title|Year", "Tide|1978", "Tide II|1981", "Tide|2007", "Tide II|2009")
    assert [one.rows for one in find_series(table).series] == [[0, 1], [2, 3]]


def test_a_sequel_without_its_original_has_no_start():
    table = catalogue("Film|Year", "Tide 2|1983", "Lone Pine|1985")
    assert found(table) == {"… Tide 2"}
    assert not has_series(table)


@pytest.mark.parametrize(
    ("header", "lines"),
    [
        ("Film|Year", ["Apollo|1950", "Apollo 13|1995", "Henry V|1989", "Richard III|1995"]),
        ("Film|Year", ["Tide 3|1970", "Tide|1990"]),
        ("Film|Year|Genres", ["Tide|1990|Drama", "Tide: The Sea|1999|Documentary"]),
        ("Film|Year", [f"Film {number}|{1950 + number}" for number in range(30)]),
        ("Name|Price", ["Pizza|8", "Pizza: Margherita|9", "Room 1|3", "Room 2|4"]),
        ("Name|Plays", ["Maroon|8", "Maroon 5|9"]),
        ("Song|Artist|bpm", ["Song|Blur|90", "Song 2|Blur|130", "Wall, Pt. 2|Floyd|100"]),
        ("Book|Author", ["Catch|Ann Lee", "Catch 22|Jo Hall", "Emma (Penguin Classics #4)|Jo Ash"]),
    ],
)
def test_numbers_and_colons_alone_make_no_series(header, lines):
    assert found(catalogue(header, *lines)) == set()


def test_books_go_by_their_numbers_and_editions_are_one_part():
    table = catalogue(
        "Book|Author|Votes",
        "Ebb (The Tides, #2)|Ann Lee|90",
        "Flood|Ann Lee|10",
        "Flood (Tides Trilogy #1)|Ann Lee/Bo Chen|50",
        "The Tides (Tides, #1-2)|Ann Lee|99",
        "Foam (Tides, #1.5)|Ann Lee|5",
        "Ash (Embers, Book 3)|Jo Hall|70",
        "Moth, Vol. 2|Kim Oh|7",
        "Moth, Vol. 1|Kim Oh|6",
    )
    tides, embers, moth = sorted(find_series(table).series, key=lambda one: min(one.rows))
    assert (tides.parts, tides.spin_offs, tides.stands_for) == (((2, 1), (0,)), (3, 4), {3: (0, 1)})
    assert (embers.name, embers.has_start) == ("Embers", False)
    assert (moth.name, moth.rows) == ("Moth", [7, 6])


def test_editions_differ_only_in_an_aside():
    titles = ["Moby-Dick", "Moby-Dick; or, The Whale", "Moby Dick (Illustrated)", "Be or Not", "Be"]
    table = catalogue("Book|Author", *(f"{title}|Ann Lee" for title in titles), "Moby-Dick|Jo Ash")
    assert work_of_each_row(table, Monitor()).tolist() == [0, 0, 0, 1, 2, 3]


def test_games_gather_round_their_base_game():
    table = catalogue(
        "Game|Year|Votes|Mechanics",
        "Orla: Islands|2001|500|Trading",
        "Orla|1995|900|Trading, Dice",
        "Orla Dice Game|2007|90|Dice",
        "Orla: Junior|2011|80|Trading",
        "Rivals for Orla|2010|70|Trading",
        "Gate|2007|60|Puzzle",
        "Gate 2|2011|50|Puzzle",
        "Verdun|1972|40|Hexes",
        "Verdun: Mud|2009|30|Cards",
    )
    assert found(table) == {
        "Orla + Orla: Islands + Orla Dice Game + Orla: Junior + Rivals for Orla",
        "Gate > Gate 2",
    }


@pytest.mark.parametrize(
    ("header", "lines"),
    [
        ("Film|Year|Series", ["Ebb|1985|Tides", "Flood|1980|The Tides", "Ebb 2|1990|Standalone"]),
        ("Book|Year|Series", ["Ebb|1980|Tides #2", "Flood|1999|Tides #1", "Ash|1990|"]),
        ("Book|Series|Series index", ["Ebb|Tides|2", "Flood|Tides|1", "Ash|N/A|1"]),
        ("Song|Year|Series", ["Ebb|1985|Tides", "Flood|1980|Tides", "Ash|1990|"]),
    ],
)
def test_a_column_names_the_series(header, lines):
    assert found(catalogue(header, *lines)) == {"Flood > Ebb"}


def test_any_column_can_be_named_and_none_can():
    lines = ("Film|Year|Set", "Ebb|1985|A", "Flood|1980|A", "Ebb 2|1990|B")
    assert found(catalogue(*lines, series="Set")) == {"Flood > Ebb", "Ebb 2"}
    assert found(catalogue(*lines, series=None)) == {"Ebb > Ebb 2"}


def test_a_column_of_a_few_large_groups_is_not_taken_for_series():
    lines = [f"Tale of {chr(97 + n % 26)}{n}|{('Adult', 'Teen')[n % 2]}" for n in range(40)]
    table = catalogue("Book|Collection", *lines, series="Collection")
    assert len(find_series(table).series) == 2 and not has_series(table)


@pytest.mark.parametrize("noun", ["Film", "Book", "Game", "Name"])
@pytest.mark.parametrize("column", ["Series", "Note"])
def test_any_titles_give_series_that_share_no_row(noun, column):
    rng = random.Random(noun + column)
    pieces = ["Tide", "The", "Owl", "2", "II", "0", ":", "Part", "(Tide #2)", "(A #1-3)", "(", "潮"]

    def text(most):
        return " ".join(rng.choices(pieces, k=rng.randint(0, most)))

    lines = [f"{text(4)}|{rng.choice(['', 1980, 1990])}|{text(2)}" for _ in range(300)]
    index = find_series(catalogue(f"{noun}|Year|{column}", *lines, title=noun))
    rows = [row for one in index.series for row in one.rows]
    assert rows and sorted(rows) == (index.ids >= 0).nonzero()[0].tolist()
    assert all(index.of(row) is one for one in index.series for row in one.rows)


def test_a_subtitle_that_names_an_edition_makes_no_other_work():
    titles = ["Dune", "Dune: An Authoritative Text", "Dune: Deluxe Edition", "Dune: The Road Home"]
    table = catalogue("Book|Author", *(f"{title}|Ann Lee" for title in titles))
    assert work_of_each_row(table, Monitor()).tolist() == [0, 0, 0, 1]
