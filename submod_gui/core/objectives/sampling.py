"""Gains on a large table: estimated from a sample, with the leading candidates checked exactly."""

from collections.abc import Callable

import numpy as np

from submod_gui.core.arrays import FloatArray, IntArray, highest
from submod_gui.core.objectives.cover import Cover, VectorCover
from submod_gui.core.objectives.tiles import Kernel, Targets
from submod_gui.core.threads import on_all_cores
from submod_gui.monitor import Monitor

_LEAST_SAMPLE = 2048
_PAIRS_SAMPLED = 100_000_000  # so that a table just too large to be exact has a larger sample
_STRATA = 512
_FITTED_ON = 200  # of the sample, against as many others, to fit the quadratic
_MOST_UNEXPLAINED = 0.1
_FIRST_CHECKS = 4
_PAIRS_CHECKED = 10_000_000  # at each question: about as long as estimating a large batch
_STRETCH, _STRIP = 4096, 64


class Sample(Targets):
    """A seeded sample that stands for all the items but the one asked about.

    An item's likeness to itself is known, and counts once. Were it left to the sample, it would
    count hundreds of times for the sampled items and never for the rest, and they would be picked.
    """

    def __init__(self, kernel: Kernel) -> None:
        count = min(max(_LEAST_SAMPLE, _PAIRS_SAMPLED // kernel.size), kernel.size // 2)
        items = _spread_sample(kernel, count)
        super().__init__(kernel, items, np.full(count, kernel.size / count))
        self.own_weights = np.ones(kernel.size)
        """What to add for each item, in multiples of its own term, to a sum over the sample."""
        self.own_weights[items] -= self.weights
        self._exact_sums = np.full(kernel.size, np.nan)

    def column_sums(self, monitor: Monitor) -> FloatArray:
        """Sums over the sample, corrected by the exact first and second moments of the vectors.

        At a small σ, a quadratic in the cosine explains nearly all of the similarity. It can be
        summed over every item in linear time, which leaves only the remainder to sampling error.
        """
        kernel, unit, sample = self.kernel, self.kernel.unit, self.kernel.unit[self.items]
        fit = _quadratic(sample, kernel.scale)
        first = fit[1] * (unit.sum(axis=0) - self.weights @ sample)
        second = fit[0] * (unit.T @ unit - (sample.T * self.weights) @ sample)
        right, weights = self.right.T.copy(), self.weights.astype(kernel.dtype)

        def strip(start: int) -> FloatArray:
            rows = np.arange(start, min(start + _STRIP, kernel.size))
            tile, vectors = kernel.left(rows) @ right, unit[rows]
            sums = np.exp(tile, out=tile) @ weights
            return np.asarray(sums + ((vectors @ second + first) * vectors).sum(axis=1))

        def stretch(start: int) -> FloatArray:
            monitor.check()
            starts = range(start, min(start + _STRETCH, kernel.size), _STRIP)
            return np.concatenate([strip(row) for row in starts])

        parts = []
        for part in on_all_cores(stretch, range(0, kernel.size, _STRETCH)):
            parts.append(part)
            monitor.progress(len(parts) * _STRETCH / kernel.size, "Measuring similarity")
        own = 1 - kernel.self_excess - np.polyval(fit, kernel.self_excess == 0)
        sums = np.concatenate(parts) + self.own_weights * own + kernel.self_excess
        return np.asarray(np.maximum(sums, 1.0)[kernel.distinct][kernel.group])

    def exact_sums(self, items: IntArray) -> FloatArray:
        """The column sums of a few items, in double precision."""
        everyone, missing = self.kernel.everyone, items[np.isnan(self._exact_sums[items])]
        for start in range(0, len(missing), everyone.rows_at_once):
            some = missing[start : start + everyone.rows_at_once]
            sums = everyone.rows(some) @ everyone.weights
            self._exact_sums[some] = sums + self.kernel.self_excess[some]
        return self._exact_sums[items]


def _quadratic(sample: FloatArray, scale: float) -> FloatArray:
    """The similarity as a quadratic in the cosine; 0 where a poor fit would only add noise."""
    cosines = (sample[0::2][:_FITTED_ON] @ sample[1::2][:_FITTED_ON].T).ravel()
    likeness = np.exp(scale * (cosines - 1))
    fit = np.linalg.lstsq(np.vander(cosines, 3), likeness)[0]
    unexplained = np.var(likeness - np.polyval(fit, cosines))
    return np.asarray(fit * (unexplained < _MOST_UNEXPLAINED * np.var(likeness)))


def _spread_sample(kernel: Kernel, count: int) -> IntArray:
    """Every so-manyth item, in an order that keeps like items together.

    Each item is as likely as in a plain sample, but no cluster gets more than its share by luck.
    """
    rng = np.random.default_rng(0)
    seeds = kernel.unit[rng.integers(0, kernel.size, _STRATA)].T.astype(np.float32)
    nearest, cosines = np.empty(kernel.size, dtype=np.intp), np.empty(kernel.size)
    for start in range(0, kernel.size, _STRETCH):
        span = slice(start, start + _STRETCH)
        tile = kernel.unit[span].astype(np.float32) @ seeds
        nearest[span] = tile.argmax(axis=1)
        cosines[span] = tile[np.arange(len(tile)), nearest[span]]
    places = (np.arange(count) + rng.random()) * (kernel.size / count)
    return np.sort(np.lexsort((cosines, nearest))[places.astype(np.intp)])


def checked(
    estimates: FloatArray, exact: Callable[[IntArray], FloatArray], size: int
) -> FloatArray:
    """`estimates` of gains among `size` items, of which the highest is made exact.

    The highest of many noisy estimates is likely to be a lucky one. So the leaders are checked, by
    `exact` of their places, until the best is one that was checked. If the work allowed runs out
    first, the rest are held just under it, from where they will be asked about again.
    """
    gains, unchecked = estimates.copy(), estimates.copy()
    best, count, left = -np.inf, _FIRST_CHECKS, max(_PAIRS_CHECKED // size, _FIRST_CHECKS)
    while left and unchecked.max(initial=-np.inf) > best:
        places = highest(unchecked, min(count, left))
        places = places[unchecked[places] > -np.inf]
        gains[places], unchecked[places] = exact(places), -np.inf
        best, count, left = max(best, gains[places].max()), 2 * count, left - len(places)
    if best > 0:  # else the rest would be given up unseen
        gains[unchecked >= best] = best * (1 - 1e-9)
    return gains


class SampledCover(Cover):
    """The cover of every item, kept exactly, whose gains are estimated on the sample."""

    def __init__(self, sample: Sample, whole: VectorCover, part: VectorCover) -> None:
        self._sample, self._whole, self._part = sample, whole, part
        self.levels, self.weights = part.levels, part.weights

    def excess(self, items: IntArray) -> FloatArray:
        kernel = self._sample.kernel
        own = 1 - kernel.self_excess[items] - self._whole.levels[kernel.group[items]]
        estimates = self._part.excess(items) + self._sample.own_weights[items] * np.maximum(own, 0)
        return self.checked(items, estimates)

    def checked(self, items: IntArray, estimates: FloatArray) -> FloatArray:
        size = len(self._whole.levels)
        return checked(estimates, lambda places: self._whole.excess(items[places]), size)

    def plus(self, items: IntArray) -> tuple[Cover, float]:
        whole, added = self._whole.plus(items)
        return SampledCover(self._sample, whole, self._part.plus(items)[0]), added

    def shared(self, items: IntArray, shares: FloatArray) -> Cover:
        return self._part.shared(items, shares)

    def rows(self, items: IntArray) -> FloatArray:
        rows = self._part.rows(items)
        rows[items[:, None] == self._sample.items] = 0.0
        return rows

    def apart(self, items: IntArray) -> FloatArray:
        return 1 - self._whole.levels[self._sample.kernel.group[items]]
