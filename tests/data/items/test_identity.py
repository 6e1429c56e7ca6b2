"""An item is found again in an edited table, and never in a namesake."""

import shutil
from pathlib import Path

import pytest

from submod_gui.data import Catalogue, MissingColumn, read_text
from submod_gui.study.dataset import Dataset
from submod_gui.study.files.project import load_project
from tests.data.making import FILMS_CSV, catalogue_of

NAMESAKES = {
    "maker": ("artist,song,year", "Taio Cruz,Higher,2010", "The Saturdays,Higher,2010"),
    "director": ("Title,Year,Director", "Crash,2004,Haggis", "Crash,2004,Other"),
    "imdb": ("Const,Title,Year", "tt0000011,Crash,2004", "tt0000012,Crash,2004"),
    "second id": ("id,Title,IMDb ID", "1,Crash,tt0000011", "2,Crash,tt0000012"),
    "link": ("Name,Year,URI", "Crash,2004,https://a.org/1", "Crash,2004,https://a.org/2"),
    "undated": ("Title,Year", "Dune,1984", "Dune,"),
    "size": ("Name,Size,Price", "Latte,Small,3", "Latte,Large,4"),
    "number": ("Rank,song,duration_ms", "1,Numb,185000", "2,Numb,187000"),
}


def found(header, before, after, row=0):
    identity = catalogue_of("\n".join([header, *before])).identity(row)
    return catalogue_of("\n".join([header, *after])).rows_with_identity(identity)


@pytest.mark.parametrize("kind", NAMESAKES)
def test_namesakes_are_told_apart(kind):
    header, own, other = NAMESAKES[kind]
    assert found(header, [own, other], [other, own]) == (1,)
    assert found(header, [own, other], [other, own], row=1) == (0,)
    assert found(header, [own, other], [other]) == ()


@pytest.mark.parametrize("kind", ["maker", "director", "imdb"])
def test_a_namesake_that_comes_later_is_not_the_item(kind):
    header, own, other = NAMESAKES[kind]
    assert found(header, [own], [other]) == ()


def test_edits_to_other_cells_keep_the_item():
    before = ["Taio Cruz,Higher,60", "The Saturdays,Higher,55"]
    after = ["The Saturdays,Higher,60", "TAIO CRUZ,Higher,61"]
    assert found("artist,song,popularity", before, after) == (1,)


def test_twins_keep_their_places_and_the_last_one_stands_for_both():
    rows = ["Dune,1984", "Up,2009", "Dune,1984"]
    resorted = ["Up,2009", "Dune,1984", "Dune,1984"]
    assert [found("Title,Year", rows, resorted, row) for row in (0, 2)] == [(1,), (2,)]
    assert found("Title,Year", rows, rows[:2], row=2) == (0,)


def test_ids_that_were_handed_out_anew_do_not_mislead():
    assert found("id,Title", ["71,Dune", "92,Up"], ["71,Up", "92,Dune"]) == (1,)
    assert found("id,Title", ["71,Dune", "92,Up"], ["71,Up", "92,Ran"]) == ()


def test_a_renamed_id_column_still_finds_the_item():
    header, own, other = NAMESAKES["imdb"]
    identity = catalogue_of("\n".join([header, own, other])).identity(0)
    renamed = catalogue_of("\n".join(["imdbId,Title,Year", other, own]))
    assert renamed.rows_with_identity(identity) == (1,)


def test_films_with_different_imdb_ids_are_not_repeats():
    assert not catalogue_of("\n".join(NAMESAKES["imdb"])).repeats.any()


@pytest.mark.parametrize(
    ("name", "pins", "resorted"),
    [("songs", (2, 4), (2, 0)), ("films", (0, 2), (3, 1)), ("menu", (4,), (4,))],
)
def test_projects_saved_by_release_1_0_keep_their_pins(tmp_path, name, pins, resorted):
    folder = shutil.copytree(Path(__file__).with_name("released"), tmp_path / "released")

    def reopened():
        project = load_project(folder / f"{name}.submod")
        return project.matched_to(Dataset(project.recipe).catalogue)

    assert (reopened().recipe.pinned, reopened().notes) == (pins, ())
    header, *rows = (table := folder / f"{name}.csv").read_text().splitlines()
    table.write_text("\n".join([header, *reversed(rows)]))
    assert reopened().recipe.pinned == resorted


def test_a_missing_column_names_its_role():
    with pytest.raises(MissingColumn, match="Did you mean 'Rating'") as caught:
        Catalogue(read_text(FILMS_CSV), {"quality": "Ratings"})
    assert (caught.value.role, caught.value.name) == ("quality", "Ratings")
    assert "Rating" in caught.value.columns
