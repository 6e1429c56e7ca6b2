import gc
import json
import os
from dataclasses import replace
from functools import cache
from pathlib import Path

# Before NumPy loads. Tests run in several processes, where BLAS's own threads only compete.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
import pytest

from submod_gui.cli import main
from submod_gui.core.best import baseline, search
from submod_gui.data import read_table
from submod_gui.data.samples import SAMPLES
from submod_gui.study import dataset
from tests.plugged import plugin  # noqa: F401

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ.setdefault("SUBMOD_CORES", "1")

GENRES = ["Drama", "Comedy", "Action", "Horror", "Documentary", "Romance"]


def pytest_collection_finish():
    """Keeps the garbage collector from going over the imported modules again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@cache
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
    return tuple(rows)


@pytest.fixture(autouse=True)
def short_search(request, monkeypatch):
    """Cuts the work of `best` and of the baseline, unless a test is marked as being about it."""
    if not request.node.get_closest_marker("full_search"):
        monkeypatch.setattr(search, "_FIXED_SECONDS", search._FIXED_SECONDS / 10)
        monkeypatch.setattr(baseline, "_MOST_LISTS", 4)


FILMS = "\n".join(film_rows(120)).encode()


@pytest.fixture(scope="session", autouse=True)
def usual_tables_read_once():
    """Hundreds of recipes name a sample or the unchanged `films`, whose columns they can share."""
    tables = {}

    def read(name, options, monitor):
        path = Path(name)
        is_films = path.name == "films.csv" and path.is_file() and path.read_bytes() == FILMS
        if not (is_films or name in SAMPLES):
            return read_table(name, options, monitor)
        if (key := (path.name, options)) not in tables:
            tables[key] = read_table(name, options, monitor)
        return replace(tables[key])

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dataset, "read_table", read)
        yield


@pytest.fixture
def films(tmp_path):
    """A made-up table of 120 films."""
    path = tmp_path / "films.csv"
    path.write_bytes(FILMS)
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
