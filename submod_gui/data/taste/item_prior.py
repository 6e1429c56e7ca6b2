"""What speaks for an item, whoever asks: how well it is rated, and how widely it is known."""

import numpy as np

from submod_gui.data.arrays import FloatArray
from submod_gui.data.items.catalogue import Catalogue

_LITTLE_KNOWN = 0.25
"""Discovery seeks no less popularity than this, for below it ratings tell too little."""
_DISCOVERY = 7.0  # at full discovery, the most famous item keeps under a hundredth of its score
_UNKNOWN = 0.1  # the merit that an item with no votes keeps


class ItemPrior:
    """All from 0 to 1. `fans` stands in for a column of votes."""

    def __init__(self, catalogue: Catalogue, fans: FloatArray) -> None:
        self.quality = _robust_quality(catalogue)
        votes = catalogue.numbers(catalogue.roles.votes) if catalogue.roles.votes else fans
        votes = np.nan_to_num(votes).clip(0)
        self.has_popularity = bool(votes.any())
        popularity = np.log1p(votes / votes.mean()) if self.has_popularity else np.ones(len(votes))
        self._popularity: FloatArray = popularity / popularity.max()

    def novelty(self, discovery: float) -> FloatArray:
        beyond = (self._popularity - max(_LITTLE_KNOWN, self._popularity.min())).clip(0)
        return np.asarray(np.exp(-_DISCOVERY * discovery * beyond))

    def overall(self, discovery: float) -> FloatArray:
        merit = (
            self.quality * (_UNKNOWN + (1 - _UNKNOWN) * self._popularity) * self.novelty(discovery)
        )
        return np.asarray(merit / merit.max())


def _robust_quality(catalogue: Catalogue) -> FloatArray:
    """Quality on a scale that no outlier stretches: ½ for the median item, near 1 for the best."""
    quality = catalogue.quality()
    if quality is None or catalogue.roles.quality is None:
        return np.ones(catalogue.size)
    middle, high = np.quantile(quality, [0.5, 0.99])
    standing = 0.5 + 0.5 * np.tanh(
        1.5 * (quality - middle) / (max(high - middle, quality.std()) or 1)
    )
    # Shrinking makes one poor vote look middling, but nobody wants to be sent to that item.
    ratings = catalogue.numbers(catalogue.roles.quality)
    given = np.sort(ratings[~np.isnan(ratings)])
    rank = np.searchsorted(given, ratings, side="right") / len(given)  # 1 where there is none
    return np.asarray(np.maximum(standing * np.minimum(2 * rank, 1), 1e-3))
