"""What each item would add to a cover: the sums behind facility location's gains."""

import threading
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from submod_gui.core.arrays import FloatArray, IntArray, indices
from submod_gui.core.objectives.matrices import Matrix, totals
from submod_gui.core.objectives.tiles import Bands, Targets

_WHOLE = 1 + 1e-9
_SORTED_AT_ONCE = 500_000
_LONGEST_LOG = 50_000  # rises, each of which costs a vector while its cover is being asked
_LONG_LIST = 64  # picks, after which an item beats the cover for about one member in as many
_PAIRS_KEPT_UP_TO = 20_000  # items, whose places fit in 16 bits
_MOST_KEPT = 0.05  # of the audience, for one item
_MOST_SHRINKAGE = 1e-4  # of a sum by subtraction, past which too few of its digits are left

_Pairs = dict[int, tuple[NDArray[Any], NDArray[Any]]]
"""For an item: the members whose level it beat, and its similarity to each."""

_lock = threading.Lock()


class Cover(ABC):
    """How well each of an audience is served: `levels`, each counting for its one of `weights`."""

    levels: FloatArray
    weights: FloatArray

    @abstractmethod
    def excess(self, items: IntArray) -> FloatArray:
        """`Σᵢ weightᵢ · max(s(i, j) - levelᵢ, 0)` for each j of `items`."""

    @abstractmethod
    def plus(self, items: IntArray) -> tuple["Cover", float]:
        """The cover with `items` picked too, and what they add to its total."""

    @abstractmethod
    def shared(self, items: IntArray, shares: FloatArray) -> "Cover":
        """Each level at the similarity where the `shares` nearest to it pass one whole."""

    @abstractmethod
    def rows(self, items: IntArray) -> FloatArray:
        """The similarity of each of `items` to each of the audience, as a new array."""

    def apart(self, items: IntArray) -> FloatArray:
        """What each of `items` adds outside the audience, whatever else is picked."""
        return np.zeros(len(items))

    def checked(self, items: IntArray, estimates: FloatArray) -> FloatArray:
        """`estimates` of the excess of `items`, with the leaders made exact if they may not be."""
        return estimates


class MatrixCover(Cover):
    """The audience is the columns of a matrix."""

    def __init__(self, matrix: Matrix, levels: FloatArray) -> None:
        self.matrix, self.levels = matrix, levels

    @cached_property
    def weights(self) -> FloatArray:  # type: ignore[override]
        return np.ones(len(self.levels))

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
    """The latest of the `total` times that a member's level has risen: whose, from and to what."""

    total: int
    places: IntArray
    low: FloatArray
    high: FloatArray


class VectorCover(Cover):
    """The cover of an audience of vectors.

    The t-th pick raises about 1/t of the levels, and an item's excess falls only where they rose.
    So a cover logs the rises, remembers each item's last excess, and takes off what has been
    covered since. All of a list's questions then cost about log t passes over the pairs.
    """

    def __init__(self, audience: Targets, levels: FloatArray | None = None, picks: int = 0) -> None:
        self._audience, self.weights, self._picks = audience, audience.weights, picks
        self.levels = np.zeros(len(self.weights)) if levels is None else levels
        self._rises = _Rises(0, np.zeros(0, dtype=np.intp), np.zeros(0), np.zeros(0))
        self._known: FloatArray | None = None
        """For each distinct vector: the count of rises when it was last asked about, its excess
        then, and its excess when that was last summed afresh. All are -1 at first."""

    def excess(self, items: IntArray) -> FloatArray:
        kernel, rises = self._audience.kernel, self._rises
        groups, group_of = np.unique(kernel.group[items], return_inverse=True)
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
        return self._without_noise(sums[group_of]) + self.apart(items)

    def plus(self, items: IntArray) -> tuple["VectorCover", float]:
        audience, levels = self._audience, self.levels
        for start in range(0, len(items), audience.rows_at_once):
            rows = audience.rows(items[start : start + audience.rows_at_once])
            levels = np.maximum(levels, rows.max(axis=0))
        added = (levels - self.levels) @ self.weights + self.apart(items).sum()
        return self._raised_to(levels, self._picks + len(items)), float(added)

    def shared(self, items: IntArray, shares: FloatArray) -> Cover:
        levels = np.empty(len(self.levels))
        kernel, members = self._audience.kernel, self._audience.items
        vectors, step = kernel.unit[items].T, 1 + _SORTED_AT_ONCE // len(items)
        for start in range(0, len(levels), step):
            cosines = kernel.unit[members[start : start + step]] @ vectors
            order = np.argsort(-cosines, axis=1)
            reached = (np.cumsum(shares[order], axis=1) <= _WHOLE).sum(axis=1)
            each = np.arange(len(cosines))
            nearest = order[each, np.minimum(reached, len(items) - 1)]
            levels[start : start + step] = np.exp(kernel.scale * (cosines[each, nearest] - 1))
        return VectorCover(self._audience, levels)

    def rows(self, items: IntArray) -> FloatArray:
        return self._audience.rows(items)

    def apart(self, items: IntArray) -> FloatArray:
        return self._audience.kernel.self_excess[items]

    def _raised_to(self, levels: FloatArray, picks: int) -> "VectorCover":
        if picks >= _LONG_LIST and self._audience.kernel.size <= _PAIRS_KEPT_UP_TO:
            return _LongCover(self._audience, levels, {})
        cover = VectorCover(self._audience, levels, picks)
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
        """A twin of a pick must gain nothing."""
        sums[sums < self._audience.noise] = 0.0
        return sums

    @cached_property
    def _above(self) -> Bands:
        return self._audience.bands(self.levels)

    @cached_property
    def _risen(self) -> Bands:
        return self._audience.bands(self._rises.low, self._rises.high, self._rises.places)


class _LongCover(VectorCover):
    """A long list's cover. Levels only rise, so only the few pairs that beat one now can ever
    matter again. They are kept, and handed on to the covers that follow."""

    def __init__(self, audience: Targets, levels: FloatArray, pairs: _Pairs) -> None:
        super().__init__(audience, levels)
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
        members, likeness = (np.concatenate(parts) for parts in zip(*pairs, strict=True))
        depths = np.maximum(likeness - above.low.take(members), 0) * above.weights.take(members)
        owners = np.arange(len(items)).repeat([len(places) for places, _ in pairs])
        return self._without_noise(totals(owners, depths, len(items))) + self.apart(items)

    def _raised_to(self, levels: FloatArray, picks: int) -> VectorCover:
        return _LongCover(self._audience, levels, self._pairs.copy())
