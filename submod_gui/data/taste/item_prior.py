"""Each item's prior: how well it is rated and how widely it is known, whoever is asking."""

import numpy as np

from submod_gui.data.arrays import FloatArray
from submod_gui.data.items.catalogue import Catalogue

_LITTLE_KNOWN = 0.25
"""Discovery does not favour items less popular than this, since their ratings say too little."""
_DISCOVERY = 7.0
"""At full discovery, the most popular item keeps under a hundredth of its score."""
_NO_VOTES = 0.1
"""The share of its merit that an item with no votes keeps."""


class ItemPrior:
    """The part of an item's score that does not depend on the person.

    Parameters
    ----------
    catalogue : Catalogue
    fans : ndarray
        How many of the crowd like each row. It is used where the table has no column of votes.

    Attributes
    ----------
    merit : ndarray
        Each row's rating times its popularity, from 0 to 1.
    votes : ndarray
        Each row's votes or fans, or 0.
    has_popularity : bool
        Whether any row has votes or fans.
    """

    def __init__(self, catalogue: Catalogue, fans: FloatArray) -> None:
        votes = catalogue.numbers(catalogue.roles.votes) if catalogue.roles.votes else fans
        self.votes: FloatArray = np.nan_to_num(votes).clip(0)
        self.has_popularity = bool(self.votes.any())
        self._popularity = np.ones(catalogue.size)
        if self.has_popularity:
            logs = np.log1p(self.votes / self.votes.mean())
            self._popularity = logs / logs.max()
        self.merit = _robust_quality(catalogue) * (_NO_VOTES + (1 - _NO_VOTES) * self._popularity)

    def novelty(self, discovery: float) -> FloatArray:
        """A factor for each row, from 0 to 1, that penalises popularity as `discovery` rises."""
        beyond = (self._popularity - max(_LITTLE_KNOWN, self._popularity.min())).clip(0)
        return np.asarray(np.exp(-_DISCOVERY * discovery * beyond))


def _robust_quality(catalogue: Catalogue) -> FloatArray:
    """Quality on a scale that no outlier stretches: ½ for the median item, near 1 for the best."""
    quality = catalogue.quality()
    if quality is None or catalogue.roles.quality is None:
        return np.ones(catalogue.size)
    middle, high = np.quantile(quality, [0.5, 0.99])
    scaled = 0.5 + 0.5 * np.tanh(
        1.5 * (quality - middle) / (max(high - middle, quality.std()) or 1)
    )
    # The Bayesian average makes an item with one poor vote look middling. Its raw rank undoes that.
    ratings = catalogue.numbers(catalogue.roles.quality)
    given = np.sort(ratings[~np.isnan(ratings)])
    rank = np.searchsorted(given, ratings, side="right") / len(given)  # 1 where there is none
    return np.asarray(np.maximum(scaled * np.minimum(2 * rank, 1), 1e-3))
