"""Sums of similarities between items and targets, computed in tiles that fit a core's cache."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from submod_gui.core.arrays import FloatArray, IntArray
from submod_gui.core.objectives.metrics import Metric
from submod_gui.core.objectives.similarity_cache import SimilarityCache, allocate
from submod_gui.core.threads import on_all_cores
from submod_gui.monitor import Monitor

_DOUBLE_UP_TO = 5_000  # items. Above this, tiles are single precision and their sums double
_SINGLE_FROM = 2_000  # distinct items, under which double precision is quick enough
_STEEPEST_SINGLE = 16  # the steepness past which single precision loses too much in the exponent
# Not powers of two, whose rows would collide in the cache when a tile is transposed. Larger tiles
# make longer runs of memory to write.
_TILE, _KEPT_TILE = 240, 400
_TALLEST_STRIP, _STRIP = 256, 48
_TILE_BYTES = 400_000  # well inside a core's own cache
_PAIRS_FOR_A_THREAD = 400_000
_MOST_PARTS = 4  # of a small batch. It is fixed, so that rounding does not depend on the cores
_ROWS_AT_ONCE, _CELLS_AT_ONCE = 8192, 2_000_000
_PROBED = 16  # one row in so many is tested, to choose between the sparse and the dense sum
_SPARSE_BELOW = 0.2  # the share of a tile under which the sparse sum is the faster one


class Kernel:
    """A metric's points, with equal ones grouped so that each is computed once.

    The first `size` points are the items. Any others are only targets.
    """

    def __init__(self, metric: Metric, size: int) -> None:
        self.metric, self.size = metric, size
        self.distinct, self.group = _distinct(metric.points, size)
        """One point from each group, the items' groups first; and the group of each point."""
        self.item_groups = int(np.count_nonzero(self.distinct < size))
        large = len(self.group) > _DOUBLE_UP_TO and len(self.distinct) > _SINGLE_FROM
        self.dtype = np.float32 if large and metric.steepness <= _STEEPEST_SINGLE else np.float64
        self.precision = 16 * float(np.finfo(self.dtype).eps) * max(metric.steepness, 1.0)
        self.self_excess = metric.self_excess()

    def left(self, items: IntArray) -> NDArray[Any]:
        """Rows whose `metric.product` with some targets' `right` is the exponent."""
        return self.metric.left(items, self.dtype)


class Targets:
    """The points that a sum runs over: `items`, each multiplied by its one of `weights`.

    `point_weights` has the weight of every point of the kernel, before grouping or sampling.
    """

    def __init__(
        self, kernel: Kernel, items: IntArray, weights: FloatArray, point_weights: FloatArray
    ) -> None:
        self.kernel, self.items, self.weights = kernel, items, weights
        self.point_weights = point_weights
        self.rows_at_once = 1 + _CELLS_AT_ONCE // len(items)
        self.noise = kernel.precision * float(weights.max())
        self.cache = SimilarityCache()
        self._sums: FloatArray | None = None

    @staticmethod
    def of(kernel: Kernel, point_weights: FloatArray) -> "Targets":
        """The points whose weight is above 0, with equal ones merged."""
        weights = np.bincount(kernel.group, point_weights).astype(np.float64)
        return Targets(kernel, kernel.distinct[weights > 0], weights[weights > 0], point_weights)

    @cached_property
    def place_of(self) -> IntArray:
        """Each point's place among these targets. It is 0 for a point that is equal to none."""
        places = np.zeros(len(self.kernel.distinct), dtype=np.intp)
        places[self.kernel.group[self.items]] = np.arange(len(self.items))
        return places[self.kernel.group]

    @cached_property
    def right(self) -> NDArray[Any]:
        kernel = self.kernel
        width = kernel.left(self.items[:1]).shape[1]
        right = np.empty((len(self.items), width), dtype=kernel.dtype)
        for start in range(0, len(right), _ROWS_AT_ONCE):
            span = slice(start, start + _ROWS_AT_ONCE)
            right[span] = kernel.metric.right(self.items[span], kernel.dtype)
        return right

    def rows(self, items: IntArray) -> FloatArray:
        """The similarity of each of `items` to each target, in double precision."""
        metric = self.kernel.metric
        if 2 * len(self.items) < len(metric.points):
            block = metric.exponents(items, self.items)
        else:  # this avoids copying nearly all the points
            block = metric.exponents(items, slice(None)).take(self.items, axis=1)
        return np.exp(block, out=block)

    def self_excess(self, items: IntArray | slice) -> FloatArray:
        """What `s(i, i) = 1` adds to the sum for each of `items`."""
        return self.kernel.self_excess[items] * self.point_weights[items]

    def column_sums(self, monitor: Monitor) -> FloatArray:
        """The weighted sum of each item's similarities to the targets, computed once."""
        if self._sums is None:
            self._sums = self._summed(monitor)
        return self._sums

    def fill_cache(self, monitor: Monitor) -> None:
        """Cache as many similarities as the memory budget allows, and sum them on the way."""
        if self.cache.rows is None:
            rows = allocate(self.kernel.item_groups, len(self.items), self.kernel.dtype)
            if rows is not None:
                self._sums = self._tile_sums(monitor, rows)
                self.cache.keep(rows)

    def _summed(self, monitor: Monitor) -> FloatArray:
        return self._tile_sums(monitor, np.empty((0, len(self.items))))

    def _tile_sums(self, monitor: Monitor, kept: NDArray[Any]) -> FloatArray:
        """The column sums. The first rows of the similarity matrix are also written to `kept`."""
        kernel, right = self.kernel, self.right
        rows, weights = kernel.distinct[: kernel.item_groups], self.weights.astype(kernel.dtype)
        symmetric = np.array_equal(rows, self.items)  # then each tile also gives its mirror image
        side = _KEPT_TILE if len(kept) else _TILE
        height = side * max(side // len(right), 1)

        def strip(start: int) -> FloatArray:
            """A symmetric strip ends at the diagonal. Its mirror image then falls in rows that
            are in use already, so each thread takes its own share of the slow page faults."""
            own = slice(start, start + height)
            left = kernel.left(rows[own])
            before = start * symmetric  # the earlier rows that this strip adds to
            sums = np.zeros(before + len(left))
            for column in range(0, len(sums) if symmetric else len(right), side):
                monitor.check()
                span = slice(column, column + side)
                tile = kernel.metric.product(left, right[span])
                np.exp(tile, out=tile)
                sums[before:] += tile @ weights[span]
                if start < len(kept):
                    kept[own, span] = tile[: len(kept) - start]
                if column < before:
                    sums[span] += weights[own] @ tile
                    if column < len(kept):
                        kept[span, own] = tile.T[: len(kept) - column]
            return sums

        total, starts = np.zeros(len(rows)), range(0, len(rows), height)
        for done, sums in enumerate(on_all_cores(strip, starts)):
            total[0 if symmetric else starts[done] :][: len(sums)] += sums
            share = (done + 1) / len(starts)
            monitor.progress(share**2 if symmetric else share, "Measuring similarity")
        items = slice(kernel.size)
        return np.asarray(total[kernel.group[items]] + self.self_excess(items))

    def bands(
        self, low: FloatArray, high: FloatArray | None = None, places: IntArray | None = None
    ) -> "Bands":
        """The bands from `low` to `high` of the targets at `places`, or of all the targets."""
        dtype = self.kernel.dtype
        floor = low.astype(dtype)
        log_floor = np.log(np.maximum(floor, np.finfo(dtype).tiny))
        top = None if high is None else high.astype(dtype)
        right = self.right if places is None else self.right.take(places, axis=0)
        weights = self.weights if places is None else self.weights[places]
        return Bands(self.kernel, right, weights.astype(dtype), floor, log_floor, top)


class Bands(NamedTuple):
    """An interval of similarity, from `low` to `high`, for each of some targets.

    A gain in facility location is the total of how far an item reaches into such intervals.
    """

    kernel: Kernel
    right: NDArray[Any]
    weights: NDArray[Any]
    low: NDArray[Any]
    log_low: NDArray[Any]
    high: NDArray[Any] | None

    def filled(self, items: IntArray, firsts: IntArray | None = None) -> FloatArray:
        """For each of `items`, the weighted sum of how far its similarity rises into each band.

        With `firsts`, which must be sorted, each item skips that many bands at the start.
        """
        if not len(items):
            return np.zeros(0)
        firsts = np.zeros(len(items), dtype=np.intp) if firsts is None else firsts
        pairs = len(self.low) * len(items) - int(firsts.sum())
        parts = max(
            min(pairs // _PAIRS_FOR_A_THREAD, _MOST_PARTS), -(-len(items) // _TALLEST_STRIP)
        )
        step = -(-len(items) // parts)

        def part(start: int) -> FloatArray:
            return self._strip(items[start : start + step], firsts[start : start + step])

        each = on_all_cores if pairs > _PAIRS_FOR_A_THREAD else map
        return np.concatenate(list(each(part, range(0, len(items), step))))

    def reached(self, items: IntArray) -> Iterator[tuple[IntArray, NDArray[Any]]]:
        """For each of `items`, the bands that it rises into and its similarity at each."""
        for start in range(0, len(items), _STRIP):
            left = self.kernel.left(items[start : start + _STRIP])
            for exponents in self.kernel.metric.product(left, self.right):
                bands = (exponents > self.log_low).nonzero()[0]
                yield bands, np.exp(exponents.take(bands))

    def _strip(self, items: IntArray, firsts: IntArray) -> FloatArray:
        left, sums = self.kernel.left(items), np.zeros(len(items))
        steps = (firsts[1:] > firsts[:-1]).nonzero()[0] + 1
        later = list(zip(steps.tolist(), firsts[steps].tolist(), strict=True))
        width = _TILE_BYTES // self.low.itemsize // len(items)
        for start in range(firsts[0], len(self.low), width):
            span = slice(start, start + width)
            height = int(firsts.searchsorted(span.stop))
            tile = self.kernel.metric.product(left[:height], self.right[span])
            for row, first in later:
                if start < first < span.stop:
                    tile[row : firsts.searchsorted(first, "right"), : first - start] = -np.inf
            probe = tile[::_PROBED] > self.log_low[span]
            if np.count_nonzero(probe) < _SPARSE_BELOW * probe.size:
                rises = (tile > self.log_low[span]).ravel().nonzero()[0]
                sums[:height] += self._sparse_sums(tile, rises, start)
            else:
                high = None if self.high is None else self.high[span]
                sums[:height] += _depths(tile, self.low[span], high) @ self.weights[span]
        return sums

    def _sparse_sums(self, tile: NDArray[Any], flat: IntArray, start: int) -> FloatArray:
        """The sums of a tile's rows, given where in it they rise into their bands."""
        offsets = np.arange(len(tile) + 1) * tile.shape[1]
        ends, exponents = flat.searchsorted(offsets), tile.take(flat)
        counts = ends[1:] - ends[:-1]
        flat -= (offsets[:-1] - start).repeat(counts)
        high = None if self.high is None else self.high.take(flat)
        depths = _depths(exponents, self.low.take(flat), high)
        depths *= self.weights.take(flat)
        sums = np.zeros(len(tile))
        if len(filled := counts.nonzero()[0]):
            sums[filled] = np.add.reduceat(depths, ends[filled])
        return sums


def _depths(exponents: NDArray[Any], low: NDArray[Any], high: NDArray[Any] | None) -> NDArray[Any]:
    """How far each similarity reaches into its band. This overwrites `exponents`."""
    np.maximum(np.exp(exponents, out=exponents), low, out=exponents)
    if high is not None:
        np.minimum(exponents, high, out=exponents)
    exponents -= low
    return exponents


def _distinct(points: FloatArray, size: int) -> tuple[IntArray, IntArray]:
    """Group equal rows by a hash of their bits, because sorting the rows themselves is slow.

    Gives the first row of each group and the group of each row. The groups that hold one of the
    first `size` rows come first.
    """
    keys = np.empty(len(points), dtype=np.uint64)
    mixers = np.random.default_rng(0).integers(0, 2**63, points.shape[1], dtype=np.uint64)
    for start in range(0, len(points), _ROWS_AT_ONCE):
        span = slice(start, start + _ROWS_AT_ONCE)
        bits = points[span].view(np.uint64)
        mixed = (bits ^ (bits >> np.uint64(31))) * (mixers | np.uint64(1))
        keys[span] = (mixed ^ (mixed >> np.uint64(29))).sum(axis=1)
    _, rows, group = np.unique(keys, return_index=True, return_inverse=True)
    if size == len(points):
        return rows, group
    order = np.argsort(rows >= size, kind="stable")
    return rows[order], order.argsort()[group]
