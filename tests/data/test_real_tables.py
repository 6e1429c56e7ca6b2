"""The sample, and the reference files where they are present."""

import json
import subprocess
import sys

import numpy as np
import pytest

from submod_gui.bundled import bundled
from submod_gui.data import Catalogue, feature_matrix, read_table
from tests.data.making import cosines
from tests.shared import SHARED, needs_shared

EXPECTED_FILE = SHARED / "inputs" / "expected.json"
EXPECTED = json.loads(EXPECTED_FILE.read_text("utf-8")) if EXPECTED_FILE.exists() else {}


def neighbours(catalogue, title, count=5):
    matrix = feature_matrix(catalogue, catalogue.default_features)
    row = catalogue.titles.index(title)
    similar = matrix @ matrix[row] / np.maximum(np.linalg.norm(matrix, axis=1), 1e-12)
    return [catalogue.titles[other] for other in np.argsort(-similar)[1 : count + 1]]


def test_the_sample_is_a_catalogue_of_films(sample):
    assert sample.size > 9_000
    assert bundled("resources", "movies.csv.gz").stat().st_size < 2_000_000
    assert (sample.noun[0], sample.duration_column) == ("film", "Runtime")
    assert sample.numeric_columns == ("Year", "Rating", "Votes", "Runtime")
    assert not any(note.needs_review for note in sample.notes)
    assert not any(title.endswith(", The") for title in sample.titles)


def test_the_best_of_the_sample_are_well_known(sample):
    votes = sample.numbers("Votes")
    assert votes[np.argsort(-sample.quality())[:20]].min() > np.quantile(votes, 0.9)


@pytest.mark.parametrize(
    ("title", "relative"),
    [("Toy Story", "Toy Story 2"), ("The Godfather", "Goodfellas"), ("Aliens", "Alien")],
)
def test_neighbours_in_the_sample(sample, title, relative):
    assert relative in neighbours(sample, title)


def test_opening_the_sample_loads_no_heavy_library():
    script = (
        "import sys; from submod_gui.data import *; c = Catalogue(read_table(SAMPLE));"
        "feature_matrix(c, c.default_features); print(*sys.modules)"
    )
    run = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True, cwd=bundled()
    )
    assert not {"scipy", "pandas", "python_calamine", "charset_normalizer"} & {*run.stdout.split()}


@needs_shared
@pytest.mark.parametrize("name", EXPECTED)
def test_reference_files_read_as_expected(name):
    expected, catalogue = EXPECTED[name], Catalogue(read_table(SHARED / name))
    item = catalogue.item(expected["row"])
    assert catalogue.size == expected["rows"]
    assert (item["title"], item["year"]) == (expected["title"], expected["year"])
    assert set(item["categories"]) >= set(expected["categories"])
    assert item["numbers"].items() >= expected["numbers"].items()
    assert catalogue.default_features
    assert not any(note.needs_review for note in catalogue.notes)


@needs_shared
def test_similarities_match_the_authors_tutorial():
    catalogue = Catalogue(read_table(SHARED / "data" / "paper-movies.csv"))
    similar = np.exp(cosines(feature_matrix(catalogue, catalogue.default_features[:1])[:6])[0] - 1)
    assert similar[1:] == pytest.approx([0.894259, 0.856664, 0.786097, 0.841286, 0.85159], abs=1e-6)


@needs_shared
@pytest.mark.parametrize(
    ("name", "title", "relative"),
    [
        ("imdb-top-1000.csv", "Psycho", "Vertigo"),
        ("songs.csv", "Numb", "In the End"),
        ("board-games.csv", "Chess", "Shogi"),
    ],
)
def test_neighbours_in_real_tables(name, title, relative):
    assert relative in neighbours(Catalogue(read_table(SHARED / "data" / name)), title)
