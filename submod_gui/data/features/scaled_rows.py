"""A block of vectors that is compared by Euclidean distance, scaled to its typical distance."""

from collections.abc import Sequence

import numpy as np

from submod_gui.data.arrays import FloatArray, IntArray

_SAMPLED_ROWS = 400
_FARTHEST = 1e100  # typical distances, which keeps the squares finite


class ScaledRows:
    """`parts` side by side, centred, and divided by the median distance between two items.

    This is the median heuristic for a Gaussian kernel's bandwidth. The median is taken over the
    pairs that differ, in a seeded sample of the first `items` rows. All columns share the one
    scale. A blank counts as its column's median.
    """

    def __init__(self, parts: Sequence[FloatArray], items: int) -> None:
        from scipy.spatial.distance import pdist

        self._parts = parts
        self.width = sum(part.shape[1] for part in parts)
        self.nbytes = sum(part.nbytes for part in parts)
        self._centre = np.array([_median(column[:items]) for part in parts for column in part.T])
        sample = self._centred(np.random.default_rng(0).permutation(items)[:_SAMPLED_ROWS])
        if not sample.any():  # nearly all the items are equal, so measure from those that are not
            rows = self._centred(slice(items))
            sample = np.vstack((sample[:1], rows[rows.any(axis=1)][:_SAMPLED_ROWS]))
        largest = float(np.abs(sample).max()) or 1.0
        distances = pdist(sample / largest)
        self._typical = largest * (_median(distances[distances > 0]) or 1.0)

    def __getitem__(self, span: slice) -> FloatArray:
        with np.errstate(over="ignore"):
            rows = self._centred(span) / self._typical
        return np.asarray(rows.clip(-_FARTHEST, _FARTHEST))

    def _centred(self, rows: slice | IntArray) -> FloatArray:
        block: FloatArray = np.concatenate([part[rows] for part in self._parts], axis=1)
        return np.asarray(np.nan_to_num(block - self._centre))


def _median(values: FloatArray) -> float:
    known = values[~np.isnan(values)]
    return float(np.median(known)) if len(known) else 0.0
