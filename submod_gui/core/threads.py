"""The number of cores that Submod may use, and a thread pool that spreads array work over them."""

import functools
import os
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from submod_gui.core.arrays import FloatArray

_MOST_THREADS = 8  # more would only wait for the global interpreter lock

_lock, _limit = threading.Lock(), ExitStack()
_holders = 0


@functools.cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


@functools.cache
def _helpers() -> ThreadPoolExecutor:
    """The pool, kept while BLAS is limited, because a new thread is slow to get its own core."""
    return ThreadPoolExecutor(max(min(cores(), _MOST_THREADS) - 1, 1))


@contextmanager
def single_threaded_blas() -> Iterator[None]:
    """Limit BLAS to one thread inside the `with` block.

    Our matrix products are small, and BLAS's idle threads would spin on the cores that we need.
    The limit applies to the whole process, so it is lifted when the last such block ends.
    """
    global _holders
    with _lock:
        if not _holders:
            _limit.enter_context(_blas().limit(limits=1))
            _limit.callback(_helpers.cache_clear)
            _limit.enter_context(_helpers())
        _holders += 1
    try:
        yield
    finally:
        with _lock:
            _holders -= 1
            if not _holders:
                _limit.close()


def cores() -> int:
    """How many cores Submod may use, for threads and for worker processes alike.

    This is the environment variable SUBMOD_CORES where it is set. Otherwise it is the number that
    the operating system and any container allow this process.
    """
    if (asked := os.environ.get("SUBMOD_CORES", "")).isdecimal():
        return max(int(asked), 1)
    return _allowed_cores()


@functools.cache
def _allowed_cores() -> int:
    count = os.cpu_count() or 1
    if sys.platform == "linux":
        count = len(os.sched_getaffinity(0))
    with suppress(OSError, ValueError):  # a container sees all its host's cores
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        count = min(count, max(quota // period, 1))
    return count


def on_all_cores(work: Callable[[int], FloatArray], starts: Sequence[int]) -> Iterator[FloatArray]:
    """`map(work, starts)` in threads, in order."""
    if len(starts) < 2 or cores() == 1:
        yield from map(work, starts)
        return
    with single_threaded_blas():
        futures = [_helpers().submit(work, start) for start in starts]
        own: dict[int, FloatArray] = {}
        ahead = 0
        try:
            for place, future in enumerate(futures):
                # Instead of waiting, this thread runs the jobs that the pool has not started.
                while ahead < len(starts) and not future.done():
                    if futures[ahead].cancel():
                        own[ahead] = work(starts[ahead])
                    ahead += 1
                yield own.pop(place) if place in own else future.result()
        finally:
            wait([future for future in futures if not future.cancel()])
