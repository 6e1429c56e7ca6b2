"""Trying every short list against the linear limits, many lists at a time.

Exact totals make subset-sum problems, on which branch and bound learns nothing from its
relaxation. Where the lists number a few million or fewer, it is quicker to try them all.
"""

from collections.abc import Iterator

import numpy as np

from submod_gui.core.arrays import FloatArray, IntArray
from submod_gui.monitor import Monitor

_CELLS_AT_ONCE, _MOST_CELLS = 200_000, 50_000_000  # lists times rows
_LONGEST = 60  # a search that gets this deep would never end
_MARGIN = 2.0**-46  # of a row's numbers: more than the rounding error of so many additions
_CELLS_PER_CHECK = 20_000  # what the caller's exact check of a list costs


class TooManyLists(Exception):
    """The enumeration was given up before it had tried every list."""


def nearly_feasible_lists(
    uses: FloatArray, upper: FloatArray, longest: int, monitor: Monitor
) -> Iterator[IntArray]:
    """Yield every non-empty list that keeps the limits, and some that miss them by rounding.

    Parameters
    ----------
    uses : ndarray
        A row for each item and a column for each limit.
    upper : ndarray
        The most that a list's rows may total in each column.
    longest : int
        The most items in a list.
    monitor : Monitor
        Checked for a stop between batches.

    Raises
    ------
    TooManyLists
        After about half a second of work.
    """
    size, cells = len(uses), 0
    # What the items after each one can give back to each limit: all together, and the best alone.
    later = np.vstack((np.maximum(-uses[1:], 0), np.zeros(len(upper))))[::-1]
    together, alone = later.cumsum(axis=0)[::-1], np.maximum.accumulate(later)[::-1]
    step = max(_CELLS_AT_ONCE // uses.size, 1)

    def extend(lists: IntArray, slack: FloatArray) -> Iterator[IntArray]:
        nonlocal cells
        monitor.check()
        last = lists[:, -1] if lists.shape[1] else np.array([-1])
        parent, item = (np.arange(size) > last[:, None]).nonzero()
        cells += len(item) * len(upper) + _CELLS_PER_CHECK // 10
        if cells > _MOST_CELLS or lists.shape[1] > _LONGEST:
            raise TooManyLists
        slack = slack[parent] - uses[item]
        for place in np.flatnonzero((slack >= 0).all(axis=1)).tolist():
            if (cells := cells + _CELLS_PER_CHECK) > _MOST_CELLS:
                raise TooManyLists
            yield np.append(lists[parent[place]], item[place])
        if room := longest - lists.shape[1] - 1:
            hopeful = (slack + np.minimum(together, room * alone)[item] >= 0).all(axis=1)
            lists, slack = np.column_stack((lists[parent[hopeful]], item[hopeful])), slack[hopeful]
            for start in range(0, len(lists), step):
                yield from extend(lists[start : start + step], slack[start : start + step])

    if longest > 0:
        margin = _MARGIN * (np.abs(upper) + np.abs(uses).sum(axis=0))
        yield from extend(np.zeros((1, 0), dtype=np.intp), (upper + margin)[None])
