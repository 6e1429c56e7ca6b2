"""How much rounding error a limit allows, and sums that add no error of their own.

A limit on a total is widened once, by the error of storing its numbers in binary. After that the
arithmetic is exact, so whether a list is feasible never depends on the order of its items.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from submod_gui.core.arrays import BoolArray, FloatArray, IntArray

TOLERANCE = 2.0**-50
"""The share of its limit, about 9e-16, by which a total or a gap may miss it.

It lets 0.1 + 0.2 fit in 0.3, and does not let 1e12 + 0.001 fit in 1e12.
"""
_EXACT_UP_TO = 2.0**53  # whole numbers add exactly in floating point up to here


def storage_error(values: FloatArray, offset: float | FloatArray = 0.0) -> FloatArray:
    """Return how far each of `values` may be from the decimal number that it stands for.

    A whole number is exact. A value that had `offset` subtracted keeps the error of both operands.
    """
    error = TOLERANCE / 2 * (np.abs(values) + np.abs(offset))
    return np.where((values == np.round(values)) & (np.abs(values) < _EXACT_UP_TO), 0.0, error)


class ExactSum(NamedTuple):
    """A sum in double-double form: the nearest float, and what that float leaves over."""

    high: float
    low: float

    @classmethod
    def of(cls, terms: Iterable[float]) -> "ExactSum":
        terms = list(terms)
        try:
            high = math.fsum(terms)
        except OverflowError:
            return cls(sum(terms), 0.0)
        return cls(high, math.fsum((*terms, -high)) if math.isfinite(high) else 0.0)

    def plus(self, term: float) -> "ExactSum":
        return self.of((self.high, self.low, term))

    @property
    def rounded_down(self) -> float:
        """The largest float that is not above the sum."""
        return self.high if self.low >= 0 else math.nextafter(self.high, -math.inf)


def inexact_rows(row: IntArray, coefficient: FloatArray, count: int) -> BoolArray:
    """Mark the rows, of `count`, whose entries a floating-point sum might add with an error."""
    fractions = np.bincount(row, coefficient != np.round(coefficient), count)
    return (fractions > 0) | (np.bincount(row, np.abs(coefficient), count) >= _EXACT_UP_TO)


def exact_slack(
    row: IntArray, coefficient: FloatArray, upper: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Subtract each row's entries from its `upper`, giving the two halves of an `ExactSum`.

    A row is broken exactly where the first half is negative.
    """
    used = np.bincount(row, coefficient, len(upper))
    high = upper - used
    taken = upper - high
    low = (upper - (high + taken)) + (taken - used)  # Knuth's two-sum
    for one in inexact_rows(row, coefficient, len(upper)).nonzero()[0].tolist():
        high[one], low[one] = ExactSum.of((upper[one], *(-coefficient[row == one]).tolist()))
    return high, low
