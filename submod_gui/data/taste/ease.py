"""Collaborative filtering with EASE, a linear item-to-item model with a closed form.

See Steck, "Embarrassingly Shallow Autoencoders for Sparse Data" (2019).
"""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from submod_gui.data.arrays import FloatArray, IntArray, spans
from submod_gui.data.table import Crowd, Ratings
from submod_gui.monitor import Monitor
from submod_gui.slow_imports import preload

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Factors = NDArray[np.float32]

_RIDGE = 300.0  # λ
_COSINE_SHRINKAGE = 0.02  # about the squared length of an item with ten fans
_MOST_EXACT_USERS = 2_000
_RANK = 384  # ten million ratings then take some twenty seconds
_MOST_CELLS = 40_000_000  # of the low-rank form, at four bytes each
_POWER_STEPS = 2
_COLUMNS_AT_ONCE, _ROWS_AT_ONCE = 64, 2_000


class EaseModel:
    """EASE on one crowd, without its items × items matrix.

    With X the users × items matrix of liking, Woodbury's identity gives EASE's weights from
    G = Xᵀ(X Xᵀ + λI)⁻¹X, whose inverse is only users × users. With many users, X is first
    projected on its strongest directions by a randomised SVD.

    Parameters
    ----------
    crowd : Crowd
        Its items keep their numbers, and -1 is an item that nobody rated.
    monitor : Monitor

    Attributes
    ----------
    counts : ndarray
        How many liked each item.
    """

    def __init__(self, crowd: Crowd, monitor: Monitor) -> None:
        preload("scipy.linalg", monitor)
        from scipy import linalg, sparse

        monitor.progress(0, "Learning who likes what")
        ratings = crowd.ratings()
        last = int(max(crowd.item_of_row.max(), ratings.items.max()))
        shape = last + 2, int(ratings.users.max()) + 1
        by_item = sparse.csr_array((_confidence(ratings), (ratings.items, ratings.users)), shape)
        by_item.eliminate_zeros()
        self.counts: FloatArray = by_item.sum(axis=1).astype(np.float64)
        if shape[1] <= _MOST_EXACT_USERS:
            self._by_item: Factors | csr_array[np.float32] = by_item
            gram = (by_item.T @ by_item).toarray()
        else:
            self._by_item = projected = _projected(by_item, monitor.part(0.1, 0.95))
            gram = projected.T @ projected
        root = np.linalg.cholesky(gram + _RIDGE * np.eye(len(gram)))
        inverse = linalg.solve_triangular(root, np.eye(len(gram)), lower=True)
        self._whitening: Factors = inverse.T.astype(np.float32, order="C")
        self._diagonal = np.zeros(shape[0])
        for span in spans(shape[0], _ROWS_AT_ONCE):
            monitor.check()
            factors = self._factors(span)
            self._diagonal[span] = np.einsum("ij,ij->i", factors, factors)

    def scores(self, items: IntArray, weights: FloatArray) -> FloatArray:
        """Every item's score, for each column of `weights`, whose rows are for `items`."""
        tastes = self._whitening @ (self._factors(items).T @ weights.astype(np.float32))
        # EASE holds each item's weight on itself at 0, which comes to this scaling.
        return np.asarray((self._by_item @ tastes) / np.maximum(1 - self._diagonal, 1e-3)[:, None])

    def between(self, items: IntArray, others: IntArray) -> FloatArray:
        """How far the same people like them: a cosine, shrunk toward 0 where fans are few."""
        lengths = [np.sqrt(self._diagonal[side] + _COSINE_SHRINKAGE) for side in (items, others)]
        return np.asarray(self._factors(items) @ self._factors(others).T / np.outer(*lengths))

    def _factors(self, items: IntArray | slice) -> Factors:
        """Some rows of F, where G = F Fᵀ."""
        return np.asarray(self._by_item[items] @ self._whitening)


def _confidence(ratings: Ratings) -> Factors:
    """Each rating as a degree of liking: 0.7 at its user's mean, and 0.3 more for each deviation.

    Even a mediocre rating counts, since choosing an item says more than the stars do. Where all
    ratings are equal, as with implicit feedback, each is a full like.
    """
    users, stars = ratings.users, ratings.stars
    if stars.min() == stars.max():
        return np.ones(len(stars), np.float32)
    counts = np.maximum(np.bincount(users), 1)
    above = stars - (np.bincount(users, stars) / counts).astype(np.float32)[users]
    spreads = np.sqrt(np.bincount(users, above**2) / counts) + 0.1 * float(stars.std())
    liking: Factors = np.clip(0.7 + 0.3 * above / spreads.astype(np.float32)[users], 0, 1.3)
    return liking


def _projected(by_item: "csr_array[np.float32]", monitor: Monitor) -> Factors:
    """Xᵀ in an orthonormal basis of users, by subspace iteration. No step holds users × rank."""
    from scipy import linalg

    rank = max(1, min(_RANK, *by_item.shape, _MOST_CELLS // by_item.shape[0]))
    by_user = by_item.T.tocsr()
    spread = np.random.default_rng(0).standard_normal((by_item.shape[0], rank), np.float32)
    for step in range(_POWER_STEPS + 1):
        basis = linalg.qr(spread, mode="economic", check_finite=False)[0]
        for span in spans(rank, _COLUMNS_AT_ONCE):
            monitor.progress((step + span.start / rank) / (_POWER_STEPS + 1))
            spread[:, span] = by_item @ (by_user @ basis[:, span])
    strengths, directions = np.linalg.eigh((basis.T @ spread).astype(np.float64))
    real = strengths > 1e-6 * strengths[-1]
    return np.asarray(spread @ (directions[:, real] / np.sqrt(strengths[real])).astype(np.float32))
