"""The default objective: a sum of qualities plus a DPP's log-determinant for variety."""

import math

import numpy as np
from numpy.typing import ArrayLike

from submod_gui.core.arrays import FloatArray, non_negative, share
from submod_gui.core.objectives.log_determinant import WorthAndLogDet
from submod_gui.core.objectives.similarity import Similarity, as_similarity

_ALPHA = 10.0
_HEAVIEST = 2.0  # times the median length. Uncapped, one boxed set takes a whole budget of pages


class QualityVariety(WorthAndLogDet):
    """Reward a list for good items that are unlike one another. This is the default objective.

    `f(S) = (1 - variety) Σ quality + variety · log det(I + 10 K) / log 11`, for K the
    similarities within S. The second term is the log-determinant of a determinantal point
    process (DPP), scaled so that an item unlike all the others adds 1.

    Parameters
    ----------
    similarity : Similarity or array_like of shape (items, dimensions)
        An array is read as a vector for each item.
    quality : array_like of shape (items,), optional
        How good each item is, best given from 0 to 1. Without it, only variety counts.
    variety : float, default 0.5
        From 0, which takes the best items, to 1, which takes the most varied.
    weight : array_like of shape (items,), optional
        A length for each item, such as its minutes. It keeps a budget from filling up with short
        items. With w an item's length over the median, and at most 2, the item adds a further
        `(w - 1)((1 - variety) quality + variety)`. A length of 0 or NaN counts as the median.
        Very short items can make the objective non-monotone.

    Examples
    --------
    The second-best item is nearly the same as the best, so the third is taken instead.

    >>> from submod_gui import core
    >>> objective = core.QualityVariety([[1, 0], [1, 0.1], [0, 1]], quality=[1, 0.9, 0.7])
    >>> core.solve(core.Problem(objective, [core.Size(2)]), "greedy").items
    (0, 2)
    """

    def __init__(
        self,
        similarity: Similarity | ArrayLike,
        quality: ArrayLike | None = None,
        variety: float = 0.5,
        weight: ArrayLike | None = None,
    ) -> None:
        similarity, variety = as_similarity(similarity), share(variety, "variety")
        if quality is None:
            quality, variety = np.zeros(similarity.size), 1.0
        worth = (1 - variety) * non_negative(quality, "qualities", similarity.size)
        if weight is not None:
            worth += (_relative_lengths(weight, similarity.size) - 1) * (worth + variety)
        super().__init__(similarity, _ALPHA, variety / math.log(1 + _ALPHA), worth)


def _relative_lengths(weight: ArrayLike, size: int) -> FloatArray:
    given = np.asarray(weight, dtype=np.float64)
    lengths = non_negative(np.where(np.isnan(given), 0.0, given), "weights", size)
    if not (known := lengths > 0).any():
        return np.ones(size)
    return np.where(known, np.minimum(lengths / np.median(lengths[known]), _HEAVIEST), 1.0)
