"""Cuts: the paper's objective, and the cut of a graph."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from submod_gui.core.arrays import FloatArray, IntArray, share
from submod_gui.core.objectives.base import LinearBound, Objective, ObjectiveState
from submod_gui.core.objectives.links import Links, MatrixLinks, VectorLinks
from submod_gui.core.objectives.matrices import Matrix
from submod_gui.core.objectives.sampling import checked
from submod_gui.core.objectives.similarity import GivenSimilarity, Similarity, as_similarity
from submod_gui.core.objectives.terms import LinearTerm, PairwiseTerm, Term
from submod_gui.monitor import Monitor

_NOISE = 1e-14  # of an item's largest gain
_WALK = 6  # steps: enough to blur a node into its community, and not into the whole graph


class GraphCut(Objective):
    """The paper's objective: similarity to all the items, less similarity within the list.

    `f(S) = (Σ_{i∈N} Σ_{j∈S} s(i, j) - λ Σ_{i∈S} Σ_{j∈S} s(i, j)) / n`, where N is all n items.

    Parameters
    ----------
    similarity : Similarity or array_like
        The similarity s, or a feature vector for each item.
    penalty : float, default 1.0
        λ, from 0 to 1. The objective is monotone up to 0.5.
    """

    def __init__(self, similarity: Similarity | ArrayLike, penalty: float = 1.0) -> None:
        self._similarity = similarity = as_similarity(similarity)
        self._penalty = share(penalty, "lambda")
        self.size = similarity.size
        self._scale = 1 / self.size
        self.estimated, self.precision = similarity.estimated, similarity.precision
        self.links: Links
        if isinstance(similarity, GivenSimilarity):
            self.links = MatrixLinks(similarity.mutual)
            last = 2 * similarity.mutual.row_sums - similarity.diagonal
            self.monotone = bool((penalty * last <= similarity.columns.row_sums).all())
        else:
            self.links, self.monotone = VectorLinks(similarity), penalty <= 0.5

    def prepare(self, monitor: Monitor) -> None:
        self._similarity.column_sums(monitor)

    @cached_property
    def alone(self) -> FloatArray:
        """Each item's gain on the empty list."""
        sums = self._similarity.column_sums(Monitor())
        return (sums - self._penalty * self._similarity.diagonal) * self._scale

    @property
    def pair_cost(self) -> float:
        """What two picks lose for each unit of their link."""
        return 2 * self._penalty * self._scale

    @cached_property
    def noise(self) -> FloatArray:
        """For each item, the size under which its gain is what rounding has left of 0."""
        return _NOISE * np.maximum(self.alone, self._similarity.diagonal)

    def error(self, items: IntArray) -> FloatArray:
        """The exact first gains of a few items, less their estimates in `alone`."""
        if (sample := self._similarity.sample) is None:
            return np.zeros(len(items))
        estimates = self._similarity.column_sums(Monitor())[items]
        return (sample.exact_sums(items) - estimates) * self._scale

    def start(self, items: IntArray) -> ObjectiveState:
        alone = self.alone[items] + self.error(items)
        value = alone.sum() - self.pair_cost * self.links.among(items).sum() / 2
        return _CutState.of(self, self.alone, items, float(value))

    def removal_gain(self, items: IntArray, item: int, value: float) -> float:
        others = self.links.totals(np.array([item]), items[items != item]).sum()
        return float(self.pair_cost * others - self.alone[item] - self.error(np.array([item]))[0])

    def linear_bound(self, items: IntArray, shares: FloatArray, monitor: Monitor) -> LinearBound:
        constant, slopes = self.links.lower_bound(items, shares, monitor)
        return LinearBound(-self.pair_cost * constant, self.alone - self.pair_cost * slopes)

    def terms(self, held: IntArray, pool: IntArray) -> list[Term] | None:
        gains = self.start(held).gains(pool)
        return [LinearTerm(1.0, gains), PairwiseTerm(self.pair_cost, self.links.block(pool))]


class Cut(GraphCut):
    """The weight of the edges that leave the chosen nodes of a graph: maximum cut.

    Parameters
    ----------
    adjacency : array_like or sparse matrix
        Row i, column j is the weight, at least 0, of the edge from i to j. An undirected graph's
        matrix is symmetric.

    Examples
    --------
    >>> from submod_gui import core
    >>> path = core.Cut([[0, 1, 0], [1, 0, 2], [0, 2, 0]])
    >>> result = core.solve(core.Problem(path))
    >>> result.items, result.value
    ((1,), 3.0)
    """

    def __init__(self, adjacency: Any) -> None:
        self._edges = Matrix.checked(adjacency, "edge weights", square=True)
        super().__init__(GivenSimilarity(self._edges.transposed()))
        self._scale = 1.0

    def value_limit(self, items: IntArray) -> float:
        """The weight of the edges that touch `items`; between two of them, the heavier way's."""
        edges, outside = self._edges.array, np.ones(self.size)
        outside[items] = 0.0
        within = edges if len(items) == self.size else edges[items][:, items]
        either_way = within.sum() / 2
        if not self._edges.is_symmetric:
            either_way += abs(within - within.T).sum() / 4
        return float((edges @ outside)[items].sum() + either_way - within.diagonal().sum() / 2)

    def sketch(self) -> FloatArray:
        """Where short random walks from each node end."""
        edges = self._edges.symmetric_part()
        places, degrees = edges.sketch(), np.maximum(edges.row_sums, 1e-300)[:, None]
        for _ in range(_WALK):
            places = (places + edges.array @ places / degrees) / 2
        return np.asarray(places - places.mean(axis=0))


@dataclass(slots=True)
class _CutState(ObjectiveState):
    cut: GraphCut
    base: FloatArray  # gains with the penalties of all picks but the recent
    recent: IntArray
    value: float

    @classmethod
    def of(cls, cut: GraphCut, base: FloatArray, recent: IntArray, value: float) -> "_CutState":
        if len(recent) >= cut.links.most_recent:
            base, recent = base - cut.pair_cost * cut.links.totals_for_all(recent), recent[:0]
        return cls(cut, base, recent, value)

    def gains(self, items: IntArray) -> FloatArray:
        gains = self.base[items]
        if len(self.recent):
            gains -= self.cut.pair_cost * self.cut.links.totals(self.recent, items)
        if self.cut.estimated:
            rough = gains
            gains = checked(rough, lambda at: rough[at] + self.cut.error(items[at]), self.cut.size)
        gains[np.abs(gains) < self.cut.noise[items]] = 0.0
        return gains

    def plus(self, item: int, gain: float) -> ObjectiveState:
        if self.cut.estimated:  # and so `gain` may be
            gain = float(self.gains(np.array([item]))[0])
        recent = np.concatenate((self.recent, (item,)))
        return self.of(self.cut, self.base, recent, self.value + gain)
