"""The state behind facility location and coverage: how well each target is served so far.

A target's *level* is its similarity to the nearest pick. An item's *excess* is the weighted total
by which it would raise the levels, which is its marginal gain.
"""

import threading
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from submod_gui.core.arrays import FloatArray, IntArray, indices
from submod_gui.core.objectives.matrices import Matrix, totals
from submod_gui.core.objectives.similarity_cache import cached_excess
from submod_gui.core.objectives.tiles import Bands, Targets
from submod_gui.monitor import Monitor

_WHOLE = 1 + 1e-9
_SORTED_AT_ONCE = 500_000
_LONGEST_LOG = 50_000  # rises, each of which costs a vector while its cover is being asked
_LONG_LIST = 64  # picks, after which an item raises only about one level in as many
_PAIRS_KEPT_UP_TO = 20_000  # points, whose places fit in 16 bits
_MOST_KEPT = 0.05  # of the targets, for one item
_MOST_SHRINKAGE = 1e-4  # of a sum by subtraction, past which too few of its digits are left

_Pairs = dict[int, tuple[NDArray[Any], NDArray[Any]]]
"""For an item: the targets whose level it exceeded, and its similarity to each."""

_lock = threading.Lock()


class Cover(ABC):
    """The `levels` of the targets, and the `weights` with which they count."""

    levels: FloatArray
    weights: FloatArray
    noise = 0.0
    """An excess under this may be reported as 0."""

    def prepare(self, monitor: Monitor) -> None:  # noqa: B027
        """Do the slow work that `first_excess` and `excess` share."""

    @abstractmethod
    def first_excess(self, items: IntArray) -> FloatArray:
        """`excess` where every level is 0, from sums that are computed only once."""

    @abstractmethod
    def total_limit(self, items: IntArray) -> float:
        """A total that no cover by some of `items` exceeds."""

    @abstractmethod
    def excess(self, items: IntArray) -> FloatArray:
        """`Σᵢ weightᵢ · max(s(i, j) - levelᵢ, 0)` for each j of `items`."""

    @abstractmethod
    def plus(self, items: IntArray) -> tuple["Cover", float]:
        """The cover with `items` picked too, and what they add to its total."""

    @abstractmethod
    def shared(self, items: IntArray, shares: FloatArray) -> "Cover":
        """The cover of a fractional list, from which the linear upper bound is made.

        Each target takes `shares` of `items`, nearest first. Its level is the similarity of the
        item at which they add up to more than 1.
        """

    @abstractmethod
    def rows(self, items: IntArray) -> FloatArray:
        """The similarity of each of `items` to each target, as a new array."""

    def apart(self, items: IntArray) -> FloatArray:
        """What each of `items` adds beyond its `rows`, whatever else is picked."""
        return np.zeros(len(items))


class MatrixCover(Cover):
    """A cover whose targets are the columns of a matrix, with the weights multiplied in."""

    def __init__(self, matrix: Matrix, levels: FloatArray) -> None:
        self.matrix, self.levels = matrix, levels

    @staticmethod
    def empty(matrix: Matrix, weights: FloatArray | None) -> "MatrixCover":
        """The cover of the empty list, with each column of `matrix` multiplied by its weight."""
        weighted = matrix if weights is None else Matrix.of(matrix.array * weights)
        return MatrixCover(weighted, np.zeros(matrix.shape[1]))

    @cached_property
    def weights(self) -> FloatArray:  # type: ignore[override]
        return np.ones(len(self.levels))

    def first_excess(self, items: IntArray) -> FloatArray:
        return self.matrix.row_sums[items]

    def total_limit(self, items: IntArray) -> float:
        return float(self.matrix.raised(self.levels, items).sum())

    def excess(self, items: IntArray) -> FloatArray:
        return self.matrix.excess(items, self.levels)

    def plus(self, items: IntArray) -> tuple[Cover, float]:
        levels = self.matrix.raised(self.levels, items)
        return MatrixCover(self.matrix, levels), float((levels - self.levels).sum())

    def shared(self, items: IntArray, shares: FloatArray) -> Cover:
        places, columns, values = self.matrix.entries(items)
        order = np.lexsort((-values, columns))
        columns, values, held = columns[order], values[order], shares[places[order]]
        running = held.cumsum()
        before = (running - held)[columns.searchsorted(columns)]
        passed = running - before > _WHOLE
        levels = np.zeros(len(self.levels))
        np.maximum.at(levels, columns[passed], values[passed])
        return MatrixCover(self.matrix, levels)

    def rows(self, items: IntArray) -> FloatArray:
        return self.matrix.block(items, slice(None))


class _Rises(NamedTuple):
    """The latest of `total` rises of a level: each one's target, old level and new level."""

    total: int
    places: IntArray
    low: FloatArray
    high: FloatArray


class VectorCover(Cover):
    """A cover whose targets are vectors.

    An item's excess is read from the similarity cache where that holds its row. For other items
    it is updated: the t-th pick raises about 1/t of the levels, and an excess falls only where
    they rose. So the cover logs the rises, remembers each item's last excess, and subtracts what
    has been covered since. A list of t picks then costs about log t passes over all the pairs.
    """

    def __init__(self, targets: Targets, levels: FloatArray | None = None, picks: int = 0) -> None:
        self._targets, self.weights, self._picks = targets, targets.weights, picks
        self.levels = np.zeros(len(self.weights)) if levels is None else levels
        self.noise = targets.noise
        self._rises = _Rises(0, np.zeros(0, dtype=np.intp), np.zeros(0), np.zeros(0))
        self._known: FloatArray | None = None
        """For each distinct vector: the count of rises when it was last asked about, its excess
        then, and its excess when that was last summed afresh. All are -1 at first."""

    def prepare(self, monitor: Monitor) -> None:
        self._targets.fill_cache(monitor)
        self._targets.column_sums(monitor)

    def first_excess(self, items: IntArray) -> FloatArray:
        return self._targets.column_sums(Monitor())[items]

    def total_limit(self, items: IntArray) -> float:
        return float(self.weights.sum())

    def excess(self, items: IntArray) -> FloatArray:
        groups, group_of = np.unique(self._targets.kernel.group[items], return_inverse=True)
        rows, sums = self._targets.cache.rows, np.empty(len(groups))
        cached = 0 if rows is None else int(groups.searchsorted(len(rows)))
        if rows is not None:
            above = self._above
            sums[:cached] = cached_excess(rows, groups[:cached], above.low, above.weights)
        if cached < len(groups):
            sums[cached:] = self._updated_excess(groups[cached:])
        return self._without_noise(sums[group_of]) + self.apart(items)

    def _updated_excess(self, groups: IntArray) -> FloatArray:
        kernel, rises = self._targets.kernel, self._rises
        with _lock:
            if self._known is None:
                self._known = np.full((len(kernel.distinct), 3), -1.0)
            known = self._known[groups]
        seen, sums, summed = known.T
        firsts = seen.astype(np.intp) - (rises.total - len(rises.places))
        logged = ((firsts >= 0) & (seen < rises.total) & (sums > 0)).nonzero()[0]
        if len(logged):
            logged = logged[firsts[logged].argsort(kind="stable")]
            sums[logged] -= self._risen.filled(kernel.distinct[groups[logged]], firsts[logged])
        is_lost = (firsts < 0) | (sums < _MOST_SHRINKAGE * summed)
        afresh = (summed < 0) | ((summed > 0) & is_lost)
        if afresh.any():
            sums[afresh] = summed[afresh] = self._above.filled(kernel.distinct[groups[afresh]])
        seen[:] = rises.total
        with _lock:
            self._known[groups] = known
        return np.asarray(sums)

    def plus(self, items: IntArray) -> tuple["VectorCover", float]:
        targets, levels = self._targets, self.levels
        for start in range(0, len(items), targets.rows_at_once):
            rows = targets.rows(items[start : start + targets.rows_at_once])
            levels = np.maximum(levels, rows.max(axis=0))
        added = (levels - self.levels) @ self.weights + self.apart(items).sum()
        return self._raised_to(levels, self._picks + len(items)), float(added)

    def shared(self, items: IntArray, shares: FloatArray) -> Cover:
        levels = np.empty(len(self.levels))
        metric, targets = self._targets.kernel.metric, self._targets.items
        step = 1 + _SORTED_AT_ONCE // len(items)
        for start in range(0, len(levels), step):
            exponents = metric.exponents(targets[start : start + step], items)
            order = np.argsort(-exponents, axis=1)
            reached = (np.cumsum(shares[order], axis=1) <= _WHOLE).sum(axis=1)
            each = np.arange(len(exponents))
            nearest = order[each, np.minimum(reached, len(items) - 1)]
            levels[start : start + step] = np.exp(exponents[each, nearest])
        return VectorCover(self._targets, levels)

    def rows(self, items: IntArray) -> FloatArray:
        return self._targets.rows(items)

    def apart(self, items: IntArray) -> FloatArray:
        return self._targets.self_excess(items)

    def _raised_to(self, levels: FloatArray, picks: int) -> "VectorCover":
        if picks >= _LONG_LIST and len(self._targets.kernel.group) <= _PAIRS_KEPT_UP_TO:
            return _LongCover(self._targets, levels, {})
        cover = VectorCover(self._targets, levels, picks)
        if self._known is not None:
            risen = (levels > self.levels).nonzero()[0]
            kept = min(len(levels), _LONGEST_LOG)  # going further back costs more than a fresh sum
            logs = zip(self._rises[1:], (risen, self.levels[risen], levels[risen]), strict=True)
            places, low, high = (np.concatenate(log)[-kept:] for log in logs)
            cover._rises = _Rises(self._rises.total + len(risen), places, low, high)
            with _lock:
                cover._known = self._known.copy()
        return cover

    def _without_noise(self, sums: FloatArray) -> FloatArray:
        """Round to 0 what is only rounding error, so that a duplicate of a pick gains nothing."""
        sums[sums < self.noise] = 0.0
        return sums

    @cached_property
    def _above(self) -> Bands:
        return self._targets.bands(self.levels)

    @cached_property
    def _risen(self) -> Bands:
        return self._targets.bands(self._rises.low, self._rises.high, self._rises.places)


class _LongCover(VectorCover):
    """A long list's cover, which keeps the few (item, target) pairs that exceed a level.

    Levels only rise, so no other pair can matter again. Later covers inherit the pairs.
    """

    def __init__(self, targets: Targets, levels: FloatArray, pairs: _Pairs) -> None:
        super().__init__(targets, levels)
        self._pairs = pairs

    def excess(self, items: IntArray) -> FloatArray:
        if not len(items):
            return np.zeros(0)
        above, asked = self._above, items.tolist()
        new = [item for item in asked if item not in self._pairs]
        found: _Pairs = {}
        for item, (places, values) in zip(new, above.reached(indices(new)), strict=True):
            is_few = len(places) <= _MOST_KEPT * len(self.levels)
            (self._pairs if is_few else found)[item] = (places.astype(np.uint16), values)
        pairs = [self._pairs.get(item) or found[item] for item in asked]
        places, similarities = (np.concatenate(parts) for parts in zip(*pairs, strict=True))
        depths = np.maximum(similarities - above.low.take(places), 0) * above.weights.take(places)
        owners = np.arange(len(items)).repeat([len(reached) for reached, _ in pairs])
        return self._without_noise(totals(owners, depths, len(items))) + self.apart(items)

    def _raised_to(self, levels: FloatArray, picks: int) -> VectorCover:
        return _LongCover(self._targets, levels, self._pairs.copy())
