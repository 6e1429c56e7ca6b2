"""Each item's quality: the Bayesian average of its rating, scaled to [0, 1].

A rating r from v votes becomes (v·r + m·c) / (v + m), where the prior c is the table's mean rating
and its weight m is the mean number of votes. That is c + w·(r - c), with w = v / (v + m). Where a
table has no votes, other evidence gives the weight w.
"""

import numpy as np

from submod_gui.data.arrays import BoolArray, FloatArray, frozen, rows_where
from submod_gui.data.items.columns import ParsedColumns
from submod_gui.data.notes import Note, counted

LEAST_WEIGHT = 1 / 3
"""The weight w of a rating that has no votes and that other evidence casts doubt on."""

_LEAST_DECIMALS, _MOST_DECIMALS = 6, 9
_LEAST_DIVISORS = 20
_OPT_OUT = "Set the votes column to none to take ratings as they are."
_UNKNOWN = Note("With no votes column, a top rating from one person counts as much as any other.")


def quality_of(columns: ParsedColumns, is_detected: bool) -> tuple[FloatArray | None, Note | None]:
    """Each item's quality, and a note on what stood in for votes if the table has none.

    A quality column that the user named is taken as it is, unless it has votes.
    """
    roles = columns.roles
    votes = columns.numbers(roles.votes) if roles.votes else None
    if roles.quality is None:
        return None, None
    ratings = columns.numbers(roles.quality)
    weights, note = None, None
    if votes is not None:
        weights = _bayesian_weights(ratings, votes)
    elif {"rating", "vote"} & columns.profiles[roles.quality].meanings:
        note = _UNKNOWN
        if is_detected and (found := _weights_without_votes(columns, ratings)):
            weights, why, doubted = found
            note = Note(f"With no votes column, {why}. {_OPT_OUT}", rows_where(doubted))
    return frozen(_scaled_average(ratings, weights)), note


def _weights_without_votes(
    columns: ParsedColumns, ratings: FloatArray
) -> tuple[FloatArray | None, str, BoolArray] | None:
    """Weights from the best evidence other than votes, the reason, and the rows weighted down."""
    if (votes := fewest_votes(ratings)) is not None:
        why = "the ratings' decimals stand in: 4.428571 takes seven votes, while 5 may be one"
        return _bayesian_weights(ratings, votes), why, votes <= 2
    for name in columns.number_columns:
        profile = columns.profiles[name]
        if (
            {"audience", "popularity"} & profile.meanings
            and not (profile.is_position or columns.is_yes_or_no(name))
            and name != columns.roles.quality
            and (weights := _weights_from_audience(columns.parsed[name].values)) is not None
        ):
            why = f"'{name}' stands in: a rating counts for less where that is tiny or unknown"
            return weights, why, weights < (1 + LEAST_WEIGHT) / 2
    if (misdated := columns.misdated) is not None and 0 < misdated.mean() < 0.25:
        rows = counted(int(misdated.sum()), "row")
        why = f"only {rows} whose year contradicts the title count for less, as likely mix-ups"
        return np.where(misdated, LEAST_WEIGHT, 1.0), why, misdated
    return None


def _scaled_average(ratings: FloatArray, weights: FloatArray | None) -> FloatArray:
    """The Bayesian averages, min-max scaled. A missing rating gets the median, and equal ones ½.

    Each of `weights`, from 0 to 1, is the share of a rating's distance from the mean that is kept.
    """
    known = ~np.isnan(ratings)
    values = ratings[known]
    if weights is not None and weights[known].any() and values.min() < values.max():
        mean = values[weights[known] > 0].mean()
        values = mean + (values - mean) * weights[known]
    low, high = values.min(), values.max()
    scaled = (values - low) / (high - low) if high > low else np.full(len(values), 0.5)
    quality = np.full(len(ratings), np.median(scaled))
    quality[known] = scaled
    return quality


def _bayesian_weights(ratings: FloatArray, votes: FloatArray) -> FloatArray | None:
    """w = v / (v + m). An unknown number of votes is taken as the median."""
    rated = ~np.isnan(ratings)
    if not (votes[rated] > 0).any():
        return None
    votes = np.where(votes >= 0, votes, np.median(votes[rated & (votes >= 0)]))
    # Votes are so skewed that their mean is far above a typical item's: about the top tenth of a
    # catalogue has more, and only those items count more for their own rating than for the prior.
    return np.asarray(votes / (votes + votes[rated].mean()))


def _weights_from_audience(audience: FloatArray) -> FloatArray | None:
    """From takings, owners or plays. Only a tiny or unknown audience casts doubt on a rating."""
    reached = audience > 0
    if reached.mean() < 0.5:
        return None
    audience = np.where(reached, audience, 0.0)
    small = np.quantile(audience[reached], 0.1)
    return np.asarray(LEAST_WEIGHT + (1 - LEAST_WEIGHT) * audience / (audience + small))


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
    # With a larger denominator, some fraction would fit any number by chance.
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
