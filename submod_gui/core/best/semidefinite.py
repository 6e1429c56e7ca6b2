"""The semidefinite (Goemans-Williamson) bound on a sparse cut, with a proof.

On spins s, with one more spin to carry the fields, the objective plus its limits' Lagrangian terms
is `constant + sᵀ C s / 4`. For any diagonal u with `diag(u) - C` positive semidefinite, no list is
worth more than `constant + Σu / 4`.

A good u comes from the low-rank relaxation of Burer and Monteiro, solved by coordinate ascent.
It counts only once a Cholesky factorisation has succeeded, which proves the condition.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from submod_gui.core.arrays import FloatArray
from submod_gui.core.best.colouring import directed_edges, independent_set
from submod_gui.core.best.spin_model import SpinModel
from submod_gui.core.best.work_counter import WorkCounter
from submod_gui.monitor import Monitor

_RANK, _SWEEPS, _OVER_RELAXATION = 16, 80, 0.7
_RAISES = (0.004, 0.016, 0.064, 0.25)  # shares by which u is raised, in turn, until it is proven
_ROUNDING = 1e-5  # of the unit diagonal: far more than the factorisation's backward error
_MOST_DENSE = 4000  # nodes left for the dense factorisation, which takes 128 MB
_MOST_EDGES = 1_500_000  # at any stage of the sparse elimination, so that a stop is noticed
_DENSE_FROM = 0.03  # the share of linked pairs at which sparse elimination stops paying
_MOST_ROUNDS, _PANEL = 60, 96


class SemidefiniteBound:
    """The bound for one model. `cost` is its work, which is infinite if the graph is too large."""

    def __init__(self, model: SpinModel, work: WorkCounter) -> None:
        self._model, self._work, self.cost = model, work, math.inf
        size, cells = len(model.items), model.couplings.nnz
        # Sparse elimination leaves about this many nodes of a random graph.
        left = size * (1 - 3.3 * size / cells) if cells > 5 * size else cells / 15
        if left <= _MOST_DENSE and cells <= _MOST_EDGES:
            ascent = work.cost(
                _SWEEPS * 15 * len(model.blocks), _SWEEPS * _RANK * (cells + 12 * size) // 2
            )
            self.cost = ascent + _factorisation_cost(left) + 2e-6 * cells

    def bound(self, monitor: Monitor) -> float:
        """A value that no list exceeds, or inf if none could be proven."""
        model = self._model
        self._work.spent += self.cost
        fields = model.fields - model.rows.T @ model.duals
        constant = (
            model.constant / model.unit
            + model.duals @ model.upper
            + fields.sum() / 2
            - model.couplings.sum() / 4
        )
        border = sparse.csr_array(fields[None])
        blocks: Any = [[model.couplings, border.T], [border, None]]
        joined: Any = sparse.block_array(blocks).tocsr()
        diagonal = np.linalg.norm(joined @ self._vectors(fields, monitor), axis=1)
        # A floor keeps the scaling finite. It is 0 only for a node that nothing is linked to.
        diagonal = np.maximum(diagonal, 1e-3 * abs(joined).max(axis=1).toarray().ravel())
        scales = sparse.diags_array(1 / np.sqrt(np.where(diagonal > 0, diagonal, 1.0)))
        scaled = sparse.csr_array(scales @ joined @ scales)
        for share in _RAISES:
            identity = sparse.eye_array(len(diagonal)) * (1 + share - _ROUNDING)
            proven = is_positive_definite(sparse.csr_array(identity - scaled), monitor)
            if proven is None:
                break
            if proven:
                return float(model.unit * (constant + (1 + share) * diagonal.sum() / 4))
        return math.inf

    def _vectors(self, fields: FloatArray, monitor: Monitor) -> FloatArray:
        """A unit vector for each spin, and last the fixed one that carries the fields."""
        vectors = np.random.default_rng(0).standard_normal((len(fields), _RANK), dtype=np.float32)
        vectors = _unit(vectors)
        for _ in range(_SWEEPS):
            monitor.check()
            for span, couplings in self._model.blocks:
                best = couplings @ vectors
                best[:, 0] += fields[span]
                best = _unit(best)
                vectors[span] = _unit(best + _OVER_RELAXATION * (best - vectors[span]))
        return np.vstack((vectors, np.eye(1, _RANK)))


def is_positive_definite(matrix: sparse.csr_array, monitor: Monitor) -> bool | None:
    """Whether a symmetric matrix has a Cholesky factorisation; None if it is too large to tell.

    Independent sets of low degree are eliminated first, while the Schur complement stays sparse.
    What is left is factorised densely, a panel at a time so that a stop is noticed.
    """
    from scipy.linalg import solve_triangular  # slow to import, and only cuts need it

    for _ in range(_MOST_ROUNDS):
        monitor.check()
        size, pivots, degrees = matrix.shape[0], matrix.diagonal(), np.diff(matrix.indptr)
        if not (pivots > 0).all():
            return False
        if size <= _PANEL or matrix.nnz > min(_DENSE_FROM * size**2, _MOST_EDGES):
            break
        low = degrees <= np.median(degrees)
        first, second = directed_edges(matrix, -degrees)
        gone = independent_set((first[low[second]], second[low[second]]), low)
        if (degrees[gone] ** 2.0).sum() > 4 * _MOST_EDGES:
            break
        rest = matrix[~gone]
        border = rest[:, gone]
        fill = border @ sparse.diags_array(1 / pivots[gone]) @ border.T
        matrix = sparse.csr_array(rest[:, ~gone] - fill)
    if matrix.shape[0] > 1.15 * _MOST_DENSE:
        return None
    dense = matrix.toarray()
    for start in range(0, len(dense), _PANEL):
        monitor.check()
        panel, done = dense[start:, start : start + _PANEL], dense[start:, :start]
        panel -= done @ done[:_PANEL].T
        try:
            corner = np.linalg.cholesky(panel[:_PANEL])
        except np.linalg.LinAlgError:
            return False
        panel[:] = solve_triangular(corner, panel.T, lower=True, check_finite=False).T
    return bool(np.isfinite(dense.diagonal()).all())


def _unit(vectors: NDArray[np.float32]) -> NDArray[np.float32]:
    lengths = np.sqrt(np.einsum("ij,ij->i", vectors, vectors))
    return np.asarray(vectors / np.maximum(lengths, 1e-20)[:, None])


def _factorisation_cost(size: float) -> float:
    return 1.5e-11 * size**3 + 2e-8 * size**2
