"""Facility location's cache of similarities, and the memory budget that all such caches share."""

import os
import threading
import weakref
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from submod_gui.core.arrays import FloatArray, IntArray
from submod_gui.core.threads import on_all_cores

_BUDGET_MB = 512
_SHARE_OF_FREE_MEMORY = 0.25
_LEAST_SHARE = 0.1  # of the rows: caching fewer would save too little time for the memory
_BLOCK_BYTES = 800_000  # with smaller blocks, threads mostly wait for the global interpreter lock
_CELLS_FOR_A_JOB = 800_000
_CONTAINER_FILES = (
    ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory.current"),
    ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "/sys/fs/cgroup/memory/memory.usage_in_bytes"),
)

_lock = threading.Lock()
_filled: list["weakref.ref[SimilarityCache]"] = []  # the oldest first


class SimilarityCache:
    """The first `rows` of a similarity matrix, with a row for each item and a column a target.

    `rows` is None until the cache is filled, and again once a newer cache has needed its memory.
    """

    def __init__(self) -> None:
        self.rows: NDArray[Any] | None = None

    def __reduce__(self) -> tuple[type["SimilarityCache"], tuple[()]]:
        """A pickle or a deep copy starts empty, and so stays small and within the budget."""
        return SimilarityCache, ()

    def keep(self, rows: NDArray[Any]) -> None:
        """Take an array from `allocate` that is now filled."""
        with _lock:
            self.rows = rows
            _filled.append(weakref.ref(self))


def allocate(height: int, width: int, dtype: type) -> NDArray[Any] | None:
    """An empty array for as many of `height` rows as the budget allows, or None if too few fit.

    Older caches are emptied to make room.
    """
    row_bytes = width * np.dtype(dtype).itemsize
    with _lock:
        held = {one: one.rows.nbytes for ref in _filled if (one := ref()) and one.rows is not None}
        budget = budget_bytes(sum(held.values()))
        count = min(height, budget // row_bytes)
        if count < _LEAST_SHARE * height:
            return None
        for oldest in list(held):
            if sum(held.values()) + count * row_bytes > budget:
                oldest.rows = None
                del held[oldest]
        _filled[:] = map(weakref.ref, held)
    try:
        return np.empty((count, width), dtype=dtype)
    except MemoryError:
        return None


def budget_bytes(held: int = 0) -> int:
    """The most that this process's caches may hold together, given the bytes `held` now.

    It is SUBMOD_CACHE_MB where that is set. Otherwise it is 512 MB, or a quarter of the free
    memory if that is less.
    """
    if (asked := os.environ.get("SUBMOD_CACHE_MB", "")).isdecimal():
        return int(asked) << 20
    return int(min(_BUDGET_MB << 20, _SHARE_OF_FREE_MEMORY * (_free_bytes() + held)))


def _free_bytes() -> float:
    """Free memory under Linux's limits. It is infinite where the system does not say."""
    free = float("inf")
    with suppress(OSError, ValueError, IndexError):
        free = 1024 * int(Path("/proc/meminfo").read_text().split("MemAvailable:")[1].split()[0])
    for files in _CONTAINER_FILES:
        with suppress(OSError, ValueError):
            limit, used = (int(Path(name).read_text()) for name in files)
            free = min(free, max(limit - used, 0))
    with suppress(OSError, ValueError, IndexError):  # a limit set by `ulimit -v`
        limit = int(Path("/proc/self/limits").read_text().split("address space")[1].split()[0])
        used = 1024 * int(Path("/proc/self/status").read_text().split("VmSize:")[1].split()[0])
        free = min(free, max(limit - used, 0))
    return free


def cached_excess(
    rows: NDArray[Any], wanted: IntArray, levels: NDArray[Any], weights: NDArray[Any]
) -> FloatArray:
    """`Σᵢ weights[i] · max(rows[j, i] - levels[i], 0)` for each j of `wanted`."""
    height = max(_BLOCK_BYTES // rows[0].nbytes, 1)
    jobs = max(len(wanted) * len(levels) // _CELLS_FOR_A_JOB, 1)
    step = max(-(-len(wanted) // jobs), 1)

    def job(first: int) -> FloatArray:
        mine = wanted[first : first + step]
        sums = np.empty(len(mine))
        buffer = np.empty((min(height, len(mine)), len(levels)), dtype=rows.dtype)
        for start in range(0, len(mine), height):
            some = mine[start : start + height]
            # Any mode but "raise" writes straight into the buffer.
            block = rows.take(some, axis=0, out=buffer[: len(some)], mode="clip")
            np.maximum(block, levels, out=block)
            block -= levels
            sums[start : start + height] = block.dot(weights)
        return sums

    return np.concatenate([np.zeros(0), *on_all_cores(job, range(0, len(wanted), step))])
