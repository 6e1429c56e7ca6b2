"""Who likes what: Steck's EASE, as a product of two thin matrices."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from submod_gui.data.arrays import FloatArray, IntArray, spans
from submod_gui.data.table import Crowd, Ratings
from submod_gui.monitor import Monitor

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Factors = NDArray[np.float32]

_RIDGE = 300.0  # λ
_COSINE_SHRINKAGE = 0.02  # about the squared length of an item with ten fans
_MOST_EXACT_USERS = 2_000
_RANK = 384  # ten million ratings then take some twenty seconds
_MOST_CELLS = 40_000_000  # of the factors, at four bytes each
_POWER_STEPS = 2
_COLUMNS_AT_ONCE = 64


class EaseModel:
    """With X the users × items matrix of liking, `factors` F has F Fᵀ = Xᵀ(X Xᵀ + λI)⁻¹X.

    That is exact for few users. For many, X is first projected on its strongest directions.
    The crowd's items keep their numbers, and -1 is an item that nobody rated.
    """

    def __init__(self, crowd: Crowd, monitor: Monitor) -> None:
        from scipy import linalg, sparse  # slow to import

        monitor.progress(0, "Learning who likes what")
        ratings = crowd.ratings()
        last = int(max(crowd.item_of_row.max(), ratings.items.max()))
        shape = last + 2, int(ratings.users.max()) + 1
        by_item = sparse.csr_array((_confidence(ratings), (ratings.items, ratings.users)), shape)
        by_item.eliminate_zeros()
        self.counts: FloatArray = by_item.sum(axis=1).astype(np.float64)
        """How many liked each item."""
        if shape[1] <= _MOST_EXACT_USERS and shape[0] * shape[1] <= _MOST_CELLS:
            thin: Factors | csr_array = by_item
            gram = (by_item.T @ by_item).toarray()
        else:
            thin = _projected(by_item, monitor.part(0.1, 0.95))
            gram = thin.T @ thin
        root = np.linalg.cholesky(gram + _RIDGE * np.eye(len(gram)))
        inverse = linalg.solve_triangular(root, np.eye(len(gram)), lower=True)
        self.factors: Factors = thin @ inverse.T.astype(np.float32, order="C")
        # EASE lets no item vouch for itself, which comes to this scaling.
        self._scale = 1 / np.maximum(1 - np.einsum("ij,ij->i", self.factors, self.factors), 1e-3)

    def scores(self, items: IntArray, weights: FloatArray) -> FloatArray:
        """Every item's score, for each column of `weights`, whose rows are for `items`."""
        tastes = self.factors[items].T @ weights.astype(np.float32)
        return np.asarray((self.factors @ tastes) * self._scale[:, None], np.float64)

    def between(self, items: IntArray, others: IntArray) -> FloatArray:
        """How far the same people like them, as a cosine that a few shared fans cannot raise."""
        one, other = self.factors[items], self.factors[others]
        lengths = [np.sqrt((side**2).sum(axis=1) + _COSINE_SHRINKAGE) for side in (one, other)]
        return np.asarray(one @ other.T / np.outer(*lengths), np.float64)


def _confidence(ratings: Ratings) -> Factors:
    """Each rating on its user's own scale. To have chosen an item says more than the stars do."""
    users, stars = ratings.users, ratings.stars
    counts = np.maximum(np.bincount(users), 1)
    above = stars - (np.bincount(users, stars) / counts).astype(np.float32)[users]
    spreads = np.sqrt(np.bincount(users, above**2) / counts) + 0.1 * (float(stars.std()) or 1.0)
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
