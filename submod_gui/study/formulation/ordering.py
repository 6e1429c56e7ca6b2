"""Putting a list's items in order: sorted, as an arc, or as a flow from each to the next."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from submod_gui.core import Similarity
from submod_gui.core.arrays import FloatArray
from submod_gui.data import Catalogue, fold
from submod_gui.monitor import Monitor
from submod_gui.study import wording
from submod_gui.study.recipe import Order
from submod_gui.study.recipe.conditions import known_numbers

_MOST_FOR_TWO_OPT = 300
"""A longer flow is not improved by 2-opt, each step of which costs the length squared."""
_DIGITS = re.compile(r"(?<![.\d])\d+")


def natural(text: str) -> str:
    """A key for natural sorting, in which "Part 2" comes before "Part 10"."""
    return _DIGITS.sub(lambda digits: digits[0].zfill(10), text.strip()[:40])


def arranged(
    items: Sequence[int],
    order: Order | None,
    catalogue: Catalogue,
    similarity: Callable[[], Similarity],
    monitor: Monitor,
) -> list[int]:
    """`items` in `order`. `similarity` is called only for a flow."""
    if order is None:
        return list(items)
    if order.arc is not None:
        return _arc(items, known_numbers(catalogue, order.arc))
    if order.by is not None:
        return _sorted(items, catalogue, catalogue.column_name(order.by), order.descending)
    if order.rows is not None:
        places = {row: place for place, row in enumerate(dict.fromkeys(order.rows))}
        return sorted(items, key=lambda row: places.get(row, len(places)))
    if len(items) < 3:
        return list(items)
    sign = 1 if order.flow == "smooth" else -1
    if len(items) > _MOST_FOR_TWO_OPT:
        return _nearest_neighbours(items, similarity(), sign, monitor)
    first = _nearest_neighbours(items, similarity(), sign, monitor)
    return [first[at] for at in _two_opt(sign * similarity().within(first), monitor)]


def opening_short(flow: tuple[int, ...], lengths: FloatArray) -> tuple[int, ...]:
    """A flow, reversed if it opens with its longest item. It is as smooth either way."""
    is_longest = bool(flow) and np.nan_to_num(lengths[list(flow)]).argmax() == 0
    return flow[::-1] if is_longest else flow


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


def _arc(items: Sequence[int], values: FloatArray) -> list[int]:
    """From the lowest value up, items go to the start and to the end in turn. Blanks come last."""
    rising = sorted((row for row in items if not np.isnan(values[row])), key=values.item)
    return [*rising[::2], *rising[1::2][::-1], *(row for row in items if np.isnan(values[row]))]


def _nearest_neighbours(
    items: Sequence[int], similarity: Similarity, sign: int, monitor: Monitor
) -> list[int]:
    """From the first item on, the most similar of the rest comes next; or the least, with -1."""
    path, rest = [items[0]], np.array(items[1:])
    while len(rest):
        monitor.check()
        at = int((sign * similarity.between(path[-1:], rest)[0]).argmax())
        path.append(int(rest[at]))
        rest = np.delete(rest, at)
    return path


def _two_opt(worth: FloatArray, monitor: Monitor) -> list[int]:
    """The path 0, 1, 2…, with stretches reversed while that raises the worth of its steps."""
    # One more stop, worth nothing beside any other, makes the path a tour and frees its ends.
    worth, tour = np.pad(worth, (0, 1)), np.roll(np.arange(len(worth) + 1), 1)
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
