"""Gains on a large table: estimated from a sample, with the leading candidates checked exactly."""

from collections.abc import Callable

import numpy as np

from submod_gui.core.arrays import FloatArray, IntArray, highest
from submod_gui.core.objectives.cover import Cover, VectorCover
from submod_gui.core.objectives.metrics import Cosine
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
    """A seeded, stratified sample of the targets `whole`, drawn in proportion to their weights.

    An item's similarity to itself is known, so it is counted exactly. If it were left to the
    sample, it would count hundreds of times for the sampled items, and they would be picked.
    """

    def __init__(self, whole: Targets) -> None:
        kernel, point_weights = whole.kernel, whole.point_weights
        count = max(_LEAST_SAMPLE, _PAIRS_SAMPLED // kernel.size)
        count = min(count, int(np.count_nonzero(point_weights)) // 2)
        items, draws = np.unique(_stratified(kernel, point_weights, count), return_counts=True)
        super().__init__(kernel, items, draws * (point_weights.sum() / count), point_weights)
        self.whole = whole
        self.own_weights = point_weights.copy()
        """The multiple of an item's own term that corrects a sum over the sample."""
        self.own_weights[items] -= self.weights
        self._exact_sums = np.full(kernel.size, np.nan)

    def _summed(self, monitor: Monitor) -> FloatArray:
        """Sums over the sample, with a quadratic in the cosine as a control variate.

        At a small σ the quadratic explains nearly all of the similarity. It can be summed over
        every target in linear time, which leaves only the remainder to sampling error.
        """
        kernel, metric = self.kernel, self.kernel.metric
        points, sample = metric.points, metric.points[self.items]
        fit = _quadratic(sample, metric.scale) if isinstance(metric, Cosine) else np.zeros(3)
        first, second = self._moment_errors() if fit.any() else (0.0, None)
        weights = self.weights.astype(kernel.dtype)
        right = np.asfortranarray(self.right)

        def strip(start: int) -> FloatArray:
            rows = np.arange(start, min(start + _STRIP, kernel.size))
            tile, vectors = metric.product(kernel.left(rows), right), points[rows]
            sums: FloatArray = np.exp(tile, out=tile) @ weights
            if second is None:
                return sums
            slopes = fit[0] * (vectors @ second) + fit[1] * first
            return np.asarray(sums + (slopes * vectors).sum(axis=1))

        def stretch(start: int) -> FloatArray:
            monitor.check()
            starts = range(start, min(start + _STRETCH, kernel.size), _STRIP)
            return np.concatenate([strip(row) for row in starts])

        parts = []
        for part in on_all_cores(stretch, range(0, kernel.size, _STRETCH)):
            parts.append(part)
            monitor.progress(len(parts) * _STRETCH / kernel.size, "Measuring similarity")
        items = slice(kernel.size)
        excess = kernel.self_excess[items]
        own = self.own_weights[items] * (1 - excess - np.polyval(fit, excess == 0))
        sums = np.concatenate(parts) + own + self.self_excess(items)
        sums = np.maximum(sums, self.point_weights[items])
        return np.asarray(sums[kernel.distinct[kernel.group[items]]])

    def _moment_errors(self) -> tuple[FloatArray, FloatArray]:
        """The targets' exact first and second moments, less the sample's estimates of them."""
        points = self.kernel.metric.points
        second = np.zeros((points.shape[1],) * 2)
        for start in range(0, len(points), _STRETCH):
            span = slice(start, start + _STRETCH)
            second += (points[span].T * self.own_weights[span]) @ points[span]
        return self.own_weights @ points, second

    def exact_sums(self, items: IntArray) -> FloatArray:
        """The column sums of a few items, in double precision."""
        whole, missing = self.whole, items[np.isnan(self._exact_sums[items])]
        for start in range(0, len(missing), whole.rows_at_once):
            some = missing[start : start + whole.rows_at_once]
            self._exact_sums[some] = whole.rows(some) @ whole.weights + whole.self_excess(some)
        return self._exact_sums[items]


def _quadratic(sample: FloatArray, scale: float) -> FloatArray:
    """The similarity as a quadratic in the cosine; 0 where a poor fit would only add noise."""
    cosines = (sample[0::2][:_FITTED_ON] @ sample[1::2][:_FITTED_ON].T).ravel()
    similarity = np.exp(scale * (cosines - 1))
    fit = np.linalg.lstsq(np.vander(cosines, 3), similarity)[0]
    unexplained = np.var(similarity - np.polyval(fit, cosines))
    return np.asarray(fit * (unexplained < _MOST_UNEXPLAINED * np.var(similarity)))


def _stratified(kernel: Kernel, weights: FloatArray, count: int) -> IntArray:
    """A systematic sample of the points, taken in an order that keeps similar ones together.

    Each point is as likely as in a plain sample, but no cluster gets more than its share by luck.
    """
    rng, size = np.random.default_rng(0), len(weights)
    seeds = rng.integers(0, size, _STRATA)
    nearest, closeness = np.empty(size, dtype=np.intp), np.empty(size)
    for start in range(0, size, _STRETCH):
        span = slice(start, start + _STRETCH)
        tile = kernel.metric.closeness(span, seeds)
        nearest[span] = tile.argmax(axis=1)
        closeness[span] = tile[np.arange(len(tile)), nearest[span]]
    order = np.lexsort((closeness, nearest))
    running = weights[order].cumsum()
    marks = (np.arange(count) + rng.random()) * (running[-1] / count)
    return np.asarray(order[running.searchsorted(marks, "right")])


def checked(
    estimates: FloatArray, exact: Callable[[IntArray], FloatArray], size: int
) -> FloatArray:
    """`estimates` of gains among `size` items, of which the highest is made exact.

    The highest of many noisy estimates is likely to be too high. So `exact` is called with the
    places of the leaders until the best gain is an exact one. If the allowed work runs out first,
    the remaining leaders are set just under that gain, so that they are asked about again later.
    """
    gains, unchecked = estimates.copy(), estimates.copy()
    best, count, left = -np.inf, _FIRST_CHECKS, max(_PAIRS_CHECKED // size, _FIRST_CHECKS)
    while left and unchecked.max(initial=-np.inf) > best:
        places = highest(unchecked, min(count, left))
        places = places[unchecked[places] > -np.inf]
        gains[places], unchecked[places] = exact(places), -np.inf
        best, count, left = max(best, gains[places].max()), 2 * count, left - len(places)
    if best > 0:  # a gain of 0 would make the engine drop them unchecked
        gains[unchecked >= best] = best * (1 - 1e-9)
    return gains


class SampledCover(Cover):
    """A cover whose levels are kept for every target, but whose gains come from a sample."""

    def __init__(self, sample: Sample, whole: VectorCover, part: VectorCover) -> None:
        self._sample, self._whole, self._part = sample, whole, part
        self.levels, self.weights = part.levels, part.weights

    def prepare(self, monitor: Monitor) -> None:
        self._sample.column_sums(monitor)

    def first_excess(self, items: IntArray) -> FloatArray:
        return self._checked(items, self._sample.column_sums(Monitor())[items])

    def excess(self, items: IntArray) -> FloatArray:
        own = self._unserved(items) - self._sample.kernel.self_excess[items]
        estimates = self._part.excess(items) + self._sample.own_weights[items] * np.maximum(own, 0)
        return self._checked(items, estimates)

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
        return self._sample.point_weights[items] * self._unserved(items)

    def total_limit(self, items: IntArray) -> float:
        return self._whole.total_limit(items)

    def _unserved(self, items: IntArray) -> FloatArray:
        """How far each of `items`, as a target, is from a similarity of 1."""
        return 1 - self._whole.levels[self._sample.whole.place_of[items]]

    def _checked(self, items: IntArray, estimates: FloatArray) -> FloatArray:
        size = len(self._whole.levels)
        return checked(estimates, lambda places: self._whole.excess(items[places]), size)
