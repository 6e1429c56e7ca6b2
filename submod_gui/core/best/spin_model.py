"""A sparse quadratic and its linear limits, with the nodes in colour order.

Nodes of one colour share no edge, so all of them can be updated at once from one sparse product.
Annealing and the semidefinite bound both work that way, on spins: +1 in the list and -1 out of it.
"""

import itertools
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from submod_gui.core.arrays import FloatArray, indices
from submod_gui.core.best.colouring import colour_classes
from submod_gui.core.best.quadratic import SparseQuadratic
from submod_gui.core.best.relaxation import Relaxation
from submod_gui.core.best.work_counter import WorkCounter
from submod_gui.core.problem import Problem
from submod_gui.monitor import Monitor

_CELLS_PER_BLOCK = 400_000  # a larger class is split, so that its arrays stay in the cache


class Block(NamedTuple):
    """A run of nodes of one colour, and their rows of the couplings in single precision."""

    span: slice
    couplings: sparse.csr_array


def suits_spin_model(problem: Problem, work: WorkCounter) -> bool:
    """Whether the objective is a sparse cut and every limit is linear."""
    linear = all(limit.vectorised and limit.rows(indices([])) for limit in problem.system)
    return linear and work.quadratic is not None and work.quadratic.links is not None


class SpinModel:
    """With spins s, a node's gain on the rest of the list is `unit * (fields + couplings @ s)`.

    Every array here is in the order of `items`. A list keeps the limits if `rows @ x ≤ upper`.
    """

    def __init__(self, form: SparseQuadratic, relaxation: Relaxation, monitor: Monitor) -> None:
        assert form.links is not None
        classes = colour_classes(form.links, monitor)
        degrees = np.diff(form.links.indptr)
        # Rows of equal length next to each other make the sparse product about twice as quick.
        order = np.concatenate([one[np.argsort(degrees[one], kind="stable")] for one in classes])
        links = form.links[order][:, order]
        monitor.check()
        self.items, self.constant = form.items[order], form.constant
        self.unit = float(np.exp2(np.round(np.log2(np.median(links.data) / 2))))
        self.couplings: sparse.csr_array = links * (-0.5 / self.unit)
        self.fields: FloatArray = form.linear[order] / self.unit + self.couplings.sum(axis=1)
        rows, self.upper = relaxation.breakable_limits()
        self.rows = sparse.csr_array(rows[:, order])
        single: Any = self.couplings.astype(np.float32)
        single.indices, single.indptr = sparse.safely_cast_index_arrays(single)
        ends = np.cumsum([0, *map(len, classes)])
        cuts = single.indptr.searchsorted(np.arange(0, single.nnz, _CELLS_PER_BLOCK))
        spans = itertools.starmap(slice, itertools.pairwise(np.union1d(ends, cuts).tolist()))
        self.blocks = [Block(span, single[span]) for span in spans]
        self.duals = np.zeros(len(self.upper))
        """A Lagrange multiplier for each limit, in `unit`s, as the last annealing left them."""
