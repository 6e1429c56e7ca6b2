"""Independent sets and colourings of a sparse graph, by Luby's method on whole arrays."""

import numpy as np
from scipy import sparse

from submod_gui.core.arrays import BoolArray, FloatArray, IntArray
from submod_gui.monitor import Monitor


def colour_classes(graph: sparse.csr_array, monitor: Monitor) -> list[IntArray]:
    """Split the nodes into classes within which no two share an edge, highest degrees first."""
    degrees = np.diff(graph.indptr)
    edges = directed_edges(graph, degrees)
    left, classes = np.ones(len(degrees), dtype=np.bool_), []
    while left.any():
        monitor.check()
        members = independent_set(edges, left)
        classes.append(members.nonzero()[0])
        left &= ~members
        kept = left[edges[0]] & left[edges[1]]
        edges = edges[0][kept], edges[1][kept]
    return classes


def directed_edges(
    graph: sparse.csr_array, priorities: IntArray | FloatArray
) -> tuple[IntArray, IntArray]:
    """Each edge once, from its end of higher priority. Ties fall at random, always the same way."""
    ranks = priorities + np.random.default_rng(0).permutation(len(priorities)) / len(priorities)
    first = np.repeat(np.arange(len(ranks)), np.diff(graph.indptr))
    second = graph.indices.astype(np.intp)
    kept = ranks[first] > ranks[second]
    return first[kept], second[kept]


def independent_set(edges: tuple[IntArray, IntArray], candidates: BoolArray) -> BoolArray:
    """The maximal independent set that takes `candidates` by priority. `edges` join only those."""
    (higher, lower), undecided = edges, candidates.copy()
    members = np.zeros(len(candidates), dtype=np.bool_)
    while undecided.any():
        winners = undecided.copy()
        winners[lower] = False
        members |= winners
        undecided &= ~winners
        undecided[lower[winners[higher]]] = False
        kept = undecided[higher] & undecided[lower]
        higher, lower = higher[kept], lower[kept]
    return members
