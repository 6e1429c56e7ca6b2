"""Edited cells and added rows, and how they follow their items when the file changes."""

import pandas as pd
import pytest

import submod_gui as sm
from submod_gui.data import read_table
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study import corrections
from submod_gui.study.dataset import Dataset
from submod_gui.study.files.table_export import export_table
from submod_gui.study.recipe import Recipe
from tests.data.making import FILMS, FILMS_CSV, HEADER, as_csv, note_with, rows_of

EDITS = {
    "cells": [
        {"row": 4, "column": "title", "value": "Heat!"},
        {"row": 4, "column": "Runtime", "value": "2h 5m"},
        {"row": 6, "column": "Rating", "value": 9},
    ],
    "rows": [{"Title": "=New", "Year": "2026", "Genres": "Drama, Sci-Fi"}],
}


@pytest.fixture
def path(tmp_path):
    (made := tmp_path / "films.csv").write_text(FILMS_CSV, "utf-8")
    return made


def test_edits_are_read_like_the_tables_own_cells(path):
    films = Dataset(Recipe.on(str(path), edits=EDITS)).catalogue
    assert (films.titles[4], films.numbers("Runtime")[4]) == ("Heat!", 125)
    assert (films.years[6], films.categories.of(6)) == (2026, ["Drama", "Sci-Fi"])
    assert films.numbers("Rating")[6] == 9
    marked = [(r, n) for r in range(6) for n in HEADER if films.table.is_edited(n, r)]
    assert marked == [(4, "Title"), (4, "Runtime")]
    assert path.read_text("utf-8") == FILMS_CSV


def test_edits_follow_their_items_and_wait_for_those_that_have_gone(path):
    recipe = Recipe.on(str(path), edits=EDITS)

    def reopened(films):
        nonlocal recipe
        path.write_text(as_csv([HEADER, *films]), "utf-8")
        table = Dataset(recipe).catalogue.table
        recipe = recipe.changed(edits=recipe.edits.anchored(table))
        return table

    reopened(FILMS)
    assert reopened(FILMS[::-1]).cells("Title")[:3] == ["Up", "Heat!", "Léon"]
    for _ in range(2):
        without = reopened(FILMS[:4])
        assert [*without.cells("Title")] == [*(film[0] for film in FILMS[:4]), "=New"]
        assert "'Heat!' in 'Title'" in note_with(without, "not applied").text
    assert reopened(FILMS[3:]).cell("Title", 1) == "Heat!"


@pytest.mark.parametrize(
    ("edits", "cause"),
    [
        ({"cells": [{"row": 6, "column": "Year", "value": "1"}]}, "row 6, but the table has 6"),
        ({"cells": [{"row": 0, "column": "Yeer", "value": "1"}]}, "Did you mean 'Year'"),
        ({"rows": [{"Titel": "A"}]}, "Did you mean 'Title'"),
        ({"cells": [{"row": None, "column": "Year", "value": "1"}]}, "needs its 'row'"),
    ],
)
def test_a_mistaken_edit_names_its_cause(path, edits, cause):
    with pytest.raises(InputError, match=cause):
        sm.load(path, edits=edits)


def test_typed_columns_take_edits_across_blocks():
    frame = pd.DataFrame({"Title": [f"F{n}" for n in range(2048)], "Size": 1.5, "Year": 1990})
    edits = {"cells": [{"row": 2047, "column": "Size", "value": "7"}], "rows": [{"Title": "New"}]}
    last = sm.load(frame, edits=edits).frame.tail(3)
    assert last["Title"].tolist() == ["F2046", "F2047", "New"]
    assert last["Size"].tolist()[:2] == [1.5, 7]
    assert last["Year"].isna().tolist() == [False, False, True]


def test_an_edited_score_changes_the_mean():
    recipe = Recipe.on(
        "pasted:",
        pasted="Title,Ana,Bo\nHeat,1,2\nUp,4,4",
        reading={"steps": [{"kind": "scores", "columns": ["Ana", "Bo"]}]},
        edits={
            "cells": [{"row": 0, "column": "Ana", "value": 5}],
            "rows": [{"Title": "N", "Bo": 3}],
        },
    )
    assert [row[3:] for row in rows_of(Dataset(recipe).catalogue.table)] == [
        ["3.5", "2"], ["4", "2"], ["3", "1"],
    ]  # fmt: skip


def test_removing_an_added_row_moves_the_marks_after_it(path):
    recipe = Recipe.on(
        str(path),
        edits={"rows": [{"Title": "A"}, {"Title": "B"}]},
        constraints=[{"kind": "pinned", "rows": [1, 6, 7]}],
        notes={6: "gone", 7: "kept"},
    )
    less = corrections.without_edits(recipe, Dataset(recipe), 6)
    assert (less.pinned, less.notes, less.edits.rows) == ((1, 6), {6: "kept"}, ({"Title": "B"},))


def test_the_edited_table_is_exported_but_never_over_its_file(path):
    recipe = Recipe.on(str(path), edits=EDITS)
    table = Dataset(recipe).catalogue.table
    export_table(table, recipe, out := path.with_name("edited.csv"), Monitor())
    assert "'=New" in out.read_text("utf-8")
    assert rows_of(read_table(out)) == rows_of(table)
    with pytest.raises(InputError, match="made from"):
        export_table(table, recipe, path, Monitor())
