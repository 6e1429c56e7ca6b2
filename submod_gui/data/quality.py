"""Ratings made comparable: shrunk toward the mean by what backs them, then scaled to [0, 1]."""

import numpy as np

from submod_gui.data.arrays import FloatArray

UNBACKED = 1 / 3
"""How much of a rating's distance from the mean is kept where nothing vouches for it."""

_LEAST_DECIMALS, _MOST_DECIMALS = 6, 9
_LEAST_DIVISORS = 20


def scaled_quality(ratings: FloatArray, trust: FloatArray | None) -> FloatArray:
    """q for each item. A missing rating counts as the median, and equal ratings as ½.

    `trust`, from 0 to 1, is how much of each rating's distance from the mean is kept.
    """
    known = ~np.isnan(ratings)
    values = ratings[known]
    if trust is not None and trust[known].any() and values.min() < values.max():
        mean = values[trust[known] > 0].mean()
        values = mean + (values - mean) * trust[known]
    low, high = values.min(), values.max()
    scaled = (values - low) / (high - low) if high > low else np.full(len(values), 0.5)
    quality = np.full(len(ratings), np.median(scaled))
    quality[known] = scaled
    return quality


def trust_from_votes(ratings: FloatArray, votes: FloatArray) -> FloatArray | None:
    rated = ~np.isnan(ratings)
    if not (votes[rated] > 0).any():
        return None
    votes = np.where(votes >= 0, votes, np.median(votes[rated & (votes >= 0)]))
    # Votes are so skewed that their mean is far above a typical item's: about the top tenth of a
    # catalogue has more, and only those items count more for their own rating than for the prior.
    return np.asarray(votes / (votes + votes[rated].mean()))


def trust_from_audience(audience: FloatArray) -> FloatArray | None:
    """From takings, owners or plays. Only a tiny or unknown audience casts doubt on a rating."""
    reached = audience > 0
    if reached.mean() < 0.5:
        return None
    audience = np.where(reached, audience, 0.0)
    small = np.quantile(audience[reached], 0.1)
    return np.asarray(UNBACKED + (1 - UNBACKED) * audience / (audience + small))


def fewest_votes(ratings: FloatArray) -> FloatArray | None:
    """The least count that gives each unrounded mean: 4.428571429 is 31/7, and 5 may be 5/1.

    None unless the ratings are plainly such means, of many different counts.
    """
    values, place = np.unique(np.nan_to_num(ratings), return_inverse=True)
    if len(values) < _LEAST_DIVISORS or np.abs(values).max() > 100:
        return None
    decimals = next(
        (d for d in range(_MOST_DECIMALS) if (np.abs(values - values.round(d)) < 1e-12).all()),
        _MOST_DECIMALS,
    )
    if decimals < _LEAST_DECIMALS:
        return None
    # Past this, any number at all is near enough to some fraction.
    most = float(np.sqrt(0.1 * 10**decimals))
    divisors = _smallest_divisors(values, 10.0**-decimals, most)
    explained = divisors[divisors < most]
    if len(explained) < len(values) / 2 or len(np.unique(explained)) < _LEAST_DIVISORS:
        return None
    # Means of a fixed panel all divide its size, and say nothing about one item against another.
    if not (explained.max() % explained).any():
        return None
    return np.asarray(divisors[place])


def _smallest_divisors(values: FloatArray, tolerance: float, most: float) -> FloatArray:
    """By continued fractions, the first denominator that gives each value; at most `most`."""
    before, divisors, rest = np.zeros(len(values)), np.ones(len(values)), values % 1
    while True:
        error = np.abs(values - np.round(values * divisors) / divisors)
        unsettled = ((error > tolerance) & (divisors < most)).nonzero()[0]
        if not len(unsettled):
            return np.minimum(divisors, most)
        term, rest[unsettled] = np.divmod(1 / np.maximum(rest[unsettled], 1e-15), 1)
        grown = term * divisors[unsettled] + before[unsettled]
        before[unsettled], divisors[unsettled] = divisors[unsettled], grown
