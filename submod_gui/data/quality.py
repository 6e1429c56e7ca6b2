"""Ratings made comparable: shrunk toward the mean by votes, then scaled to [0, 1]."""

import numpy as np

from submod_gui.data.arrays import FloatArray


def scaled_quality(ratings: FloatArray, votes: FloatArray | None) -> FloatArray:
    """q for each item. A missing rating counts as the median, and equal ratings as ½."""
    known = ~np.isnan(ratings)
    values = ratings[known]
    if votes is not None:
        values = _shrunk(values, votes[known])
    low, high = values.min(), values.max()
    scaled = (values - low) / (high - low) if high > low else np.full(len(values), 0.5)
    quality = np.full(len(ratings), np.median(scaled))
    quality[known] = scaled
    return quality


def _shrunk(ratings: FloatArray, votes: FloatArray) -> FloatArray:
    counted = votes >= 0
    if not (votes > 0).any() or ratings.min() == ratings.max():
        return ratings
    votes = np.where(counted, votes, np.median(votes[counted]))
    # Votes are so skewed that their mean is far above a typical item's: about the top tenth of a
    # catalogue has more, and only those items count more for their own rating than for the prior.
    prior_votes = votes.mean()
    mean = ratings[votes > 0].mean()
    return np.asarray(mean + (ratings - mean) * (votes / (votes + prior_votes)), np.float64)
