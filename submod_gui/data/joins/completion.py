"""Taste vectors for items, by matrix factorisation.

Ratings are completed by alternating least squares (ALS) with biases. Implicit feedback has no
values to complete, so it gets a truncated singular value decomposition (SVD).
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from submod_gui.data.arrays import BoolArray, FloatArray, IntArray, offsets
from submod_gui.monitor import Monitor

RANK = 20
_SWEEPS = 12
_SKETCH_RATINGS, _LAST_SWEEPS = 1_500_000, 2
"""A very large crowd is fitted on a sample of users with about this many ratings, then on all."""
_FACTOR_PENALTY = 14.0
_BIAS_PENALTY = 4.0
_BATCH_RATINGS = 30_000
_POWER_ITERATIONS = 5


@dataclass(frozen=True)
class Completion:
    """A rating is about mean + scale × (user's bias + item's bias + user · item)."""

    mean: float
    scale: float
    user_biases: FloatArray
    item_biases: FloatArray
    user_vectors: FloatArray
    item_vectors: FloatArray

    def predict(self, users: IntArray, items: IntArray) -> FloatArray:
        """The rating that each of `users` is expected to give to the matching one of `items`."""
        taste = np.einsum("ij,ij->i", self.user_vectors[users], self.item_vectors[items])
        offset = self.user_biases[users] + self.item_biases[items] + taste
        return np.asarray(self.mean + self.scale * offset, np.float64)


def complete(
    users: IntArray,
    items: IntArray,
    ratings: FloatArray,
    shape: tuple[int, int],
    rank: int = RANK,
    monitor: Monitor | None = None,
) -> Completion:
    """Fit a low-rank model of the ratings by alternating least squares.

    Parameters
    ----------
    users, items, ratings : ndarray
        One entry for each rating. Users and items are numbered from 0.
    shape : tuple of int
        The numbers of users and of items.
    rank : int
        The length of each vector. At 0, only the biases are fitted.
    monitor : Monitor, optional
        Takes progress, and can stop the work.

    Returns
    -------
    Completion
    """
    monitor = monitor or Monitor()
    mean, scale = float(ratings.mean()), float(ratings.std()) or 1.0
    scores = (ratings - mean) / scale
    # The last column of each side holds its biases.
    item_side = np.random.default_rng(0).normal(0, 0.1, (shape[1], rank + 1))
    item_side[:, -1] = 0
    stages: list[tuple[BoolArray | slice, int]] = [(slice(None), _SWEEPS)]
    if (step := len(ratings) // _SKETCH_RATINGS) > 1 and (some := users % step == 0).any():
        stages = [(some, _SWEEPS), (slice(None), _LAST_SWEEPS)]
    for number, (kept, sweeps) in enumerate(stages):
        part = monitor.part(number / len(stages), (number + 1) / len(stages), "Learning tastes")
        by_user = _Side(users[kept], items[kept], scores[kept], shape[0])
        monitor.check()
        by_item = _Side(items[kept], users[kept], scores[kept], shape[1])
        for sweep in range(sweeps):
            part.progress(sweep / sweeps)
            user_side = by_user.solve(item_side, monitor)
            part.progress((sweep + 0.5) / sweeps)
            item_side = by_item.solve(user_side, monitor)
    return Completion(
        mean, scale, user_side[:, -1], item_side[:, -1], user_side[:, :-1], item_side[:, :-1]
    )


def svd_vectors(
    users: IntArray, items: IntArray, shape: tuple[int, int], monitor: Monitor
) -> FloatArray:
    """A vector for each item, close for items that the same users chose.

    Parameters
    ----------
    users, items : ndarray
        One entry for each distinct pair, numbered from 0.
    shape : tuple of int
        The numbers of users and of items.
    monitor : Monitor
        Takes progress, and can stop the work.

    Returns
    -------
    ndarray
        Items by at most `RANK`, from a randomised SVD of the degree-normalised matrix.
    """
    from scipy import sparse  # slow to import

    degrees = np.bincount(users)[users] * np.sqrt(np.bincount(items)[items])
    by_item = sparse.csr_array((degrees**-0.5, (items, users)), shape[::-1])
    basis = np.random.default_rng(0).standard_normal((shape[0], min(2 * RANK, *shape)))
    for step in range(_POWER_ITERATIONS):
        monitor.progress(step / _POWER_ITERATIONS, "Learning tastes")
        basis = np.linalg.qr(np.asarray(by_item.T @ (by_item @ basis)))[0]
    projected = np.asarray(by_item @ basis)
    return np.asarray(projected @ np.linalg.eigh(projected.T @ projected)[1][:, ::-1][:, :RANK])


class _Side:
    """The ratings grouped by user, or by item."""

    def __init__(self, own: IntArray, other: IntArray, scores: FloatArray, size: int) -> None:
        order = np.argsort(own, kind="stable")
        self._other, self._scores = other[order], scores[order]
        self._counts = np.bincount(own, minlength=size).astype(np.int64)
        self._starts = offsets(self._counts)

    def _batches(self) -> Iterator[IntArray]:
        """Groups with about as many ratings each, so that padding them to a block wastes little."""
        order = np.argsort(self._counts, kind="stable")
        counts = self._counts[order]
        start = int(np.searchsorted(counts, 1))
        while start < len(order):
            alike = int(np.searchsorted(counts, counts[start] * 1.25, side="right"))
            stop = min(alike, start + max(1, _BATCH_RATINGS // max(counts[start], RANK)))
            yield order[start:stop]
            start = stop

    def solve(self, fixed: FloatArray, monitor: Monitor) -> FloatArray:
        """The best vectors and biases for this side, given those of the other."""
        design = fixed.copy()
        design[:, -1] = 1
        penalty = np.diag([_FACTOR_PENALTY] * (fixed.shape[1] - 1) + [_BIAS_PENALTY])
        solved = np.zeros((len(self._counts), fixed.shape[1]))
        for batch in self._batches():
            monitor.check()
            steps = np.arange(self._counts[batch[-1]])
            real = steps < self._counts[batch, np.newaxis]
            at = np.where(real, self._starts[batch, np.newaxis] + steps, 0)
            other = self._other[at]
            rows = design[other] * real[..., np.newaxis]
            targets = (self._scores[at] - fixed[other, -1])[..., np.newaxis]
            turned = rows.transpose(0, 2, 1)
            solved[batch] = np.linalg.solve(turned @ rows + penalty, turned @ targets)[..., 0]
        return solved
