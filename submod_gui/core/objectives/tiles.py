"""Sums of the paper's similarity over an audience of items, in cache-sized tiles."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from submod_gui.core.arrays import FloatArray, IntArray
from submod_gui.core.threads import on_all_cores
from submod_gui.monitor import Monitor

_DOUBLE_UP_TO = 5_000  # items. Above this, tiles are single precision and their sums double
_SINGLE_FROM = 2_000  # distinct items, under which double precision is quick enough
_STEEPEST_SINGLE = 16  # σ², past which single precision loses too much in the exponent
_TILE, _WIDE_TILE, _STRIP = 256, 512, 48
_TILE_BYTES = 400_000  # well inside a core's own cache
_PAIRS_FOR_A_THREAD = 400_000
_MOST_PARTS = 4  # of a small batch. It is fixed, so that rounding does not depend on the cores
_ROWS_AT_ONCE, _CELLS_AT_ONCE = 8192, 2_000_000
_PROBED = 16  # one row in so many tells which way a tile is quicker
_SPARSE_BELOW = 0.2  # the share of a tile under which picking out beats taking every exponential


class Kernel:
    """`exp(scale · (cos - 1))` between the rows of `unit`."""

    def __init__(self, unit: FloatArray, scale: float) -> None:
        self.unit, self.scale, self.size = unit, scale, len(unit)
        self.distinct, self.group = _distinct(unit)
        """One row for each distinct vector, and each item's place among those rows."""
        large = self.size > _DOUBLE_UP_TO and len(self.distinct) > _SINGLE_FROM
        self.dtype = np.float32 if large and scale <= _STEEPEST_SINGLE else np.float64
        self.precision = 16 * float(np.finfo(self.dtype).eps) * max(scale, 1.0)
        self.self_excess = np.where(unit.any(axis=1), 0.0, -np.expm1(-scale))
        """What `s(i, i) = 1` adds to the formula: nothing, except for a zero vector."""

    @cached_property
    def everyone(self) -> "Targets":
        return Targets(self, self.distinct, np.bincount(self.group).astype(np.float64))

    def left(self, items: IntArray) -> NDArray[Any]:
        """Rows whose product with an audience's `right` is the exponent."""
        left = np.full((len(items), self.unit.shape[1] + 1), -self.scale, dtype=self.dtype)
        left[:, :-1] = self.unit[items] * self.scale
        return left

    def column_sums(self, monitor: Monitor) -> FloatArray:
        rows, right = self.distinct, self.everyone.right
        weights = self.everyone.weights.astype(self.dtype)

        def strip(start: int) -> FloatArray:
            """One strip from the diagonal rightward, which by symmetry also gives its mirror."""
            own = slice(start, start + _TILE)
            left = self.left(rows[own])
            sums = np.zeros(len(rows))
            for column in range(start, len(rows), _WIDE_TILE):
                monitor.check()
                span = slice(column, column + _WIDE_TILE)
                tile = left @ right[span].T
                np.exp(tile, out=tile)
                sums[own] += tile @ weights[span]
                skip = _TILE if column == start else 0
                sums[column + skip : span.stop] += (weights[own] @ tile)[skip:]
            return sums

        total = np.zeros(len(rows))
        starts = range(0, len(rows), _TILE)
        for done, sums in enumerate(on_all_cores(strip, starts), start=1):
            total += sums
            monitor.progress(1 - (1 - done / len(starts)) ** 2, "Measuring similarity")
        return np.asarray(total[self.group] + self.self_excess)


class Targets:
    """Some `items`, each counting for its one of `weights` in a sum."""

    def __init__(self, kernel: Kernel, items: IntArray, weights: FloatArray) -> None:
        self.kernel, self.items, self.weights = kernel, items, weights
        self.rows_at_once = 1 + _CELLS_AT_ONCE // len(items)
        self.noise = kernel.precision * float(weights.max())

    @cached_property
    def right(self) -> NDArray[Any]:
        unit = self.kernel.unit
        right = np.ones((len(self.items), unit.shape[1] + 1), dtype=self.kernel.dtype)
        for start in range(0, len(right), _ROWS_AT_ONCE):
            span = slice(start, start + _ROWS_AT_ONCE)
            right[span, :-1] = unit[self.items[span]]
        return right

    def rows(self, items: IntArray) -> FloatArray:
        """The similarity of each of `items` to each of the audience, in double precision."""
        unit = self.kernel.unit
        block: FloatArray
        if 2 * len(self.items) < len(unit):
            block = unit[items] @ unit[self.items].T
        else:  # which spares a copy of nearly all the vectors
            block = (unit[items] @ unit.T).take(self.items, axis=1)
        block -= 1.0
        block *= self.kernel.scale
        return np.exp(block, out=block)

    def bands(
        self, low: FloatArray, high: FloatArray | None = None, places: IntArray | None = None
    ) -> "Bands":
        """Bands for the members at `places`, or for all."""
        dtype = self.kernel.dtype
        floor = low.astype(dtype)
        log_floor = np.log(np.maximum(floor, np.finfo(dtype).tiny))
        top = None if high is None else high.astype(dtype)
        right = self.right if places is None else self.right.take(places, axis=0)
        weights = self.weights if places is None else self.weights[places]
        return Bands(self.kernel, right, weights.astype(dtype), floor, log_floor, top)


class Bands(NamedTuple):
    """For each of some members of an audience, a band of similarity from `low` to `high`."""

    kernel: Kernel
    right: NDArray[Any]
    weights: NDArray[Any]
    low: NDArray[Any]
    log_low: NDArray[Any]
    high: NDArray[Any] | None

    def filled(self, items: IntArray, firsts: IntArray | None = None) -> FloatArray:
        """For each of `items`, the weighted sum of how far its similarity rises into each band.

        With `firsts`, which must not fall, each item skips that many bands.
        """
        if not len(items):
            return np.zeros(0)
        firsts = np.zeros(len(items), dtype=np.intp) if firsts is None else firsts
        pairs = len(self.low) * len(items) - int(firsts.sum())
        parts = max(min(pairs // _PAIRS_FOR_A_THREAD, _MOST_PARTS), -(-len(items) // _TILE))
        step = -(-len(items) // parts)

        def part(start: int) -> FloatArray:
            return self._strip(items[start : start + step], firsts[start : start + step])

        each = on_all_cores if pairs > _PAIRS_FOR_A_THREAD else map
        return np.concatenate(list(each(part, range(0, len(items), step))))

    def reached(self, items: IntArray) -> Iterator[tuple[IntArray, NDArray[Any]]]:
        """For each of `items`, the bands that it rises into and its similarity at each."""
        for start in range(0, len(items), _STRIP):
            for exponents in self.kernel.left(items[start : start + _STRIP]) @ self.right.T:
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
            tile = left[:height] @ self.right[span].T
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
    """In place."""
    np.maximum(np.exp(exponents, out=exponents), low, out=exponents)
    if high is not None:
        np.minimum(exponents, high, out=exponents)
    exponents -= low
    return exponents


def _distinct(unit: FloatArray) -> tuple[IntArray, IntArray]:
    """By a hash of each row's bits, as sorting the rows themselves is slow."""
    keys = np.empty(len(unit), dtype=np.uint64)
    mixers = np.random.default_rng(0).integers(0, 2**63, unit.shape[1], dtype=np.uint64)
    for start in range(0, len(unit), _ROWS_AT_ONCE):
        span = slice(start, start + _ROWS_AT_ONCE)
        bits = unit[span].view(np.uint64)
        mixed = (bits ^ (bits >> np.uint64(31))) * (mixers | np.uint64(1))
        keys[span] = (mixed ^ (mixed >> np.uint64(29))).sum(axis=1)
    _, rows, group = np.unique(keys, return_index=True, return_inverse=True)
    return rows, group
