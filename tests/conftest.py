import json
import os

# Before NumPy loads. Tests run in several processes, where BLAS's own threads only compete.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
import pytest

from submod_gui.cli import main
from submod_gui.core.best import search
from tests.plugged import plugin  # noqa: F401

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ.setdefault("SUBMOD_CORES", "1")

GENRES = ["Drama", "Comedy", "Action", "Horror", "Documentary", "Romance"]


def film_rows(count, seed=0):
    rng = np.random.default_rng(seed)
    rows = ["Title,Year,Genres,Rating,Votes,Runtime,Language,Taste"]
    for row in range(count):
        genres = "|".join(rng.choice(GENRES, rng.integers(1, 3), replace=False))
        figures = f"{rng.uniform(3, 9):.1f},{rng.integers(50, 900)},{rng.integers(80, 160)}"
        language = ("English", "French", "Japanese")[row % 3]
        taste = rng.normal(size=4).round(3).tolist()
        rows.append(
            f'Film {row} é,{rng.integers(1950, 2020)},{genres},{figures},{language},"{taste}"'
        )
    return rows


@pytest.fixture(autouse=True)
def short_search(request, monkeypatch):
    """Cuts the fixed work of `best` to a tenth, unless a test is marked as being about it."""
    if not request.node.get_closest_marker("full_search"):
        monkeypatch.setattr(search, "_FIXED_SECONDS", search._FIXED_SECONDS / 10)


@pytest.fixture
def films(tmp_path):
    """A made-up table of 120 films."""
    path = tmp_path / "films.csv"
    path.write_text("\n".join(film_rows(120)), encoding="utf-8")
    return path


@pytest.fixture
def recipe_file(tmp_path, films):
    def write(**keys):
        path = tmp_path / "recipe.json"
        path.write_text(json.dumps({"format": 1, "table": films.name, **keys}), encoding="utf-8")
        return path

    return write


@pytest.fixture
def run_json(capsys):
    def run(path, *flags, command="run"):
        assert main([command, str(path), "--json", *map(str, flags)]) == 0
        printed = capsys.readouterr()
        assert printed.err == ""
        return json.loads(printed.out)

    return run


@pytest.fixture
def refusal(capsys):
    def run(path, *flags, command="run"):
        assert main([command, str(path), "--json", *map(str, flags)]) == 2
        printed = capsys.readouterr()
        assert printed.out == "" and printed.err.count("\n") == 1
        return printed.err

    return run
