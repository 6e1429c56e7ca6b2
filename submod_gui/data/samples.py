"""The sample tables that ship in `resources/`, with their crowds' ratings."""

from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import numpy as np

from submod_gui.bundled import bundled
from submod_gui.data.formats.reading import read
from submod_gui.data.formats.sources import open_path
from submod_gui.data.table import DETECT, Crowd, Ratings, ReadOptions, Table, find_name
from submod_gui.monitor import Monitor

SAMPLE = "sample:movies"
SAMPLES = {SAMPLE: "movies", "sample:films": "films"}
"""Each sample's file in `resources/`. Projects name a sample's rows, so that file never changes.
New columns go in a second file, `*-additions.csv.gz`, and follow the first file's."""
_CAPTIONS = {"Cast": "Among the cast"}
"""Wikidata has no billing order, so Cast may start with a cameo."""
_SAMPLE_READING = ReadOptions("utf-8", ",", 1, ".")


def read_sample(name: str, options: ReadOptions, monitor: Monitor) -> Table:
    """Read a bundled sample.

    Parameters
    ----------
    name : str
        One of `SAMPLES`.
    options : ReadOptions
    monitor : Monitor

    Returns
    -------
    Table
        With its added columns and its crowd's ratings, where it has them.
    """
    stem = SAMPLES[find_name("sample", name, SAMPLES)]
    sample = replace(open_path(bundled("resources", f"{stem}.csv.gz")), name="Sample films")
    table = read(sample, _SAMPLE_READING if options == DETECT else options, monitor)
    if (additions := bundled("resources", f"{stem}-additions.csv.gz")).exists():
        added = read(open_path(additions), _SAMPLE_READING, monitor.part(1, 1))
        if added.size == table.size:  # another header row would put the rows out of step
            _, *names = added.names  # the first repeats the rows' ids
            table = table.extended({name: added.columns[name] for name in names}, ())
            table = replace(table, captions=_CAPTIONS, late_columns=tuple(names))
    path = bundled("resources", f"{stem}-crowd.npz")
    crowd = Crowd(partial(_sample_ratings, path), np.arange(table.size))
    return replace(table, crowd=crowd) if path.exists() else table


@cache
def _sample_ratings(path: Path) -> Ratings:
    with np.load(path) as arrays:
        users, items = (arrays[name].astype(np.int32) for name in ("users", "items"))
        return Ratings(users, items, arrays["half_stars"] / np.float32(2))
