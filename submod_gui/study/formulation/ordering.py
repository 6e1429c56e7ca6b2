"""Putting a list's items in the order that a recipe asks for."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from submod_gui.core import Similarity
from submod_gui.core.arrays import FloatArray
from submod_gui.data import Catalogue, fold
from submod_gui.monitor import Monitor
from submod_gui.study import wording
from submod_gui.study.recipe import Order

_MOST_UNCROSSED = 300
"""A longer list gets only its nearest-neighbour flow: each reversal costs the length squared."""
_DIGITS = re.compile(r"(?<![.\d])\d+")


def natural(text: str) -> str:
    """Padding the digits puts "Part 2" before "Part 10", and ids in their order."""
    return _DIGITS.sub(lambda digits: digits[0].zfill(10), text.strip()[:40])


def arranged(
    items: Sequence[int],
    order: Order | None,
    catalogue: Catalogue,
    similarity: Callable[[], Similarity],
    monitor: Monitor,
) -> list[int]:
    if order is None:
        return list(items)
    if order.by is not None:
        return _sorted(items, catalogue, catalogue.column_name(order.by), order.descending)
    if order.rows is not None:
        places = {row: place for place, row in enumerate(dict.fromkeys(order.rows))}
        return sorted(items, key=lambda row: places.get(row, len(places)))
    if len(items) < 3:
        return list(items)
    likeness = similarity().within(list(items))
    return [items[at] for at in _path(likeness if order.flow == "smooth" else -likeness, monitor)]


def in_their_places(before: Sequence[int], items: Sequence[int]) -> list[int]:
    """`items` in the order of `before`, with newcomers in the places of those that left."""
    staying, known = set(items), set(before)
    newcomers = (item for item in items if item not in known)
    places = (item if item in staying else next(newcomers, None) for item in before)
    return [*(item for item in places if item is not None), *newcomers]


def _sorted(items: Sequence[int], catalogue: Catalogue, column: str, descending: bool) -> list[int]:
    """Blanks come last either way."""
    if column in catalogue.numeric_columns:
        values = catalogue.numbers(column)[list(items)] * (-1 if descending else 1)
        return [items[place] for place in np.argsort(values, kind="stable")]
    keys = {row: natural(fold(wording.cell(catalogue, column, row))) for row in items}
    filled = sorted(filter(keys.get, items), key=keys.__getitem__, reverse=descending)
    return filled + [row for row in items if not keys[row]]


def _path(worth: FloatArray, monitor: Monitor) -> list[int]:
    """An order in which neighbours are worth most: nearest first, then the best reversals."""
    path, free = [0], np.ones(len(worth), dtype=np.bool_)
    while len(path) < len(worth):
        free[path[-1]] = False
        path.append(int(np.where(free, worth[path[-1]], -np.inf).argmax()))
    if len(path) > _MOST_UNCROSSED:
        return path
    # A stop that is worth nothing beside any other closes the path into a tour.
    worth, tour = np.pad(worth, (0, 1)), np.array([len(path), *path])
    while True:
        monitor.check()
        following = np.roll(tour, -1)
        links = worth[tour, following]
        gains = worth[np.ix_(tour, tour)] + worth[np.ix_(following, following)]
        gains = np.triu(gains - links - links[:, None], 1)
        first, last = np.unravel_index(gains.argmax(), gains.shape)
        if gains[first, last] < 1e-12:
            return [int(stop) for stop in tour[1:]]
        tour[first + 1 : last + 1] = tour[first + 1 : last + 1][::-1]
