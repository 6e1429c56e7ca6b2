"""The lists that the bundled films give."""

import csv
import gzip
import hashlib
from dataclasses import replace

import numpy as np
import pytest

from submod_gui.bundled import bundled
from submod_gui.data import Catalogue, join_tables, read_text
from submod_gui.data.column import Column
from submod_gui.monitor import Monitor
from submod_gui.study.taste.item_search import Finder

RELEASED = {
    "movies.csv.gz": "855e6251e3038577",
    "films.csv.gz": "1196858f998cbbea",
    "films-crowd.npz": "80d146ccbc457e4c",
}


@pytest.mark.parametrize("name", RELEASED)
def test_a_sample_never_changes(name):
    assert (
        hashlib.sha256(bundled("resources", name).read_bytes()).hexdigest()[:16] == RELEASED[name]
    )


def test_added_columns_follow_the_released_cells(sample):
    table = sample.dataset.catalogue.table
    with gzip.open(bundled("resources", "films.csv.gz"), "rt", encoding="utf-8") as file:
        released = {name: cells for name, *cells in zip(*csv.reader(file), strict=True)}
    assert table.names == (*released, "Age rating", "Series", "Themes", "Starring")
    assert all(list(table.cells(name)) == cells for name, cells in released.items())


def test_added_columns_change_no_role_or_feature(sample):
    catalogue = sample.dataset.catalogue
    assert catalogue.roles.used == {"Title", "Year", "Genres", "Rating", "Votes"}
    assert [block.columns for block in catalogue.default_features] == [("Taste",), ("Genres",)]
    assert {"Age rating", "Themes"} <= set(catalogue.label_columns)
    assert catalogue.series_column == "Series"


def test_added_columns_describe_their_own_films(sample):
    catalogue = sample.dataset.catalogue
    elf, knight, begins, malkovich = sample.titled(
        "Elf", "The Dark Knight", "Batman Begins", "Being John Malkovich"
    )
    cell = catalogue.table.cell
    assert "Christmas" in catalogue.labels("Themes").of(elf)
    assert [cell("Age rating", row) for row in (elf, knight, malkovich)] == ["PG", "PG-13", "R"]
    assert cell("Series", knight) == cell("Series", begins) != ""
    assert cell("Starring", malkovich).startswith("John Cusack")
    best_known = np.argsort(-catalogue.numbers("Votes"), kind="stable")[:2000]
    assert sum(bool(cell("Themes", row)) for row in best_known) > 1980


def test_added_columns_change_no_join(sample):
    whole = sample.dataset.catalogue.table
    columns = {name: Column.of(cells[:60]) for name, cells in whole.columns.items()}
    films = replace(whole, columns=columns, crowd=None)
    own = read_text("Name,Year,Age rating\nToy Story,1995,all\nUnheard,2024,all\nNor This,2025,no")
    assert join_tables(films, own).cell("Age rating", 0) == "all"
    watchlist = Catalogue(join_tables(own, films))
    features = {name for block in watchlist.default_features for name in block.columns}
    assert watchlist.table.cell("Series", 0) == "Toy Story"
    assert "Genres" in features and not features & {"Series", "Themes", "Starring"}


def test_the_crowd_is_that_of_the_table(sample):
    catalogue = sample.dataset.catalogue
    _, items, stars = catalogue.table.crowd.ratings()
    assert (np.bincount(items) == catalogue.numbers("Votes")).all()
    means = np.bincount(items, stars) / np.bincount(items)
    assert np.abs(means - catalogue.numbers("Rating")).max() < 0.0051
    assert catalogue.numbers("Runtime")[sample.titled("The Descent")] == 99


def test_three_favourites_give_good_films_near_each(sample):
    items = list(sample(sample.titled("Spirited Away", "Blade Runner", "Amélie"), size=10))
    for near in (
        ("Princess Mononoke", "Howl's Moving Castle", "My Neighbor Totoro"),
        ("Alien", "The Terminator", "Brazil"),
        ("Life Is Beautiful", "Lost in Translation", "Delicatessen"),
    ):
        assert set(sample.titled(*near)) & set(items)
    catalogue = sample.dataset.catalogue
    assert catalogue.numbers("Rating")[items].min() > 3.5
    assert catalogue.numbers("Votes")[items].min() > 10


def test_a_watchlist_borrows_the_crowd_for_films_that_it_lacks(asker, tmp_path):
    lines = ["Aliens,1986", "Persuasion,1995", "Emma,1996", "Predator,1987", "Unheard Of,2024"]
    (tmp_path / "watchlist.csv").write_text("\n".join(["Name,Year", *lines]))
    watchlist = asker(tmp_path / "watchlist.csv", joins=[{"table": "sample:films"}])
    for seen, expected in (("Alien,1979", {0, 3}), ("Sense and Sensibility,1995", {1, 2})):
        (export := tmp_path / f"{len(seen)}.csv").write_text(f"Name,Year,Rating\n{seen},5")
        assert set(watchlist({"ratings": str(export)}, size=2)) == expected
    assert watchlist.audience.reason(2) == "Because you liked Sense and Sensibility."


def test_a_few_letters_find_the_likeliest_film(sample):
    finder = Finder(sample.dataset.catalogue, Monitor())
    for typed, line in {
        "amel": "Amélie (2001) · Jean-Pierre Jeunet",
        "the godf": "The Godfather (1972)",
        "UP": "Up (2009)",
        "walle": "WALL-E (2008)",
        "schindlers": "Schindler's List",
        "sen to chihiro": "Spirited Away",
        "psycho 1998": "Psycho (1998)",
        "tarkovsky": "Stalker",
    }.items():
        assert finder.find(typed, Monitor())[0][1].startswith(line)
    assert finder.find("zzzq", Monitor()) == finder.find(" ?", Monitor()) == []


def listed(sample, *people, size=10):
    likes = (sample.titled(*titles) for titles in people)
    rows = sample(*likes, size=size, rules=[{"kind": "series"}])
    catalogue = sample.dataset.catalogue
    return {catalogue.titles[row]: set(catalogue.labels("Genres").of(row)) for row in rows}


@pytest.mark.parametrize(
    "couple",
    [
        (["Die Hard"], ["Notting Hill"]),
        (["The Terminator"], ["Sleepless in Seattle"]),
        (
            ["Die Hard", "The Matrix", "Gladiator"],
            ["Love Actually", "The Notebook", "Notting Hill"],
        ),
    ],
)
def test_one_film_for_fans_of_action_and_of_romance_has_both(sample, couple):
    (genres,) = listed(sample, *couple, size=1).values()
    assert {"Action", "Romance"} <= genres


def test_a_theme_does_not_shut_out_the_director_of_every_like(sample):
    assert {"Psycho", "North by Northwest"} <= listed(sample, ["Rear Window", "Vertigo"]).keys()


def test_comedies_for_adults_bring_no_childrens_films(sample):
    films = listed(sample, ["Superbad", "The Hangover", "Bridesmaids"])
    assert not any("Children" in genres for genres in films.values())
