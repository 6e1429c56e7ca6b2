"""Array types, and the few array helpers that the whole module shares."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from submod_gui.errors import InputError

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.intp]
BoolArray = NDArray[np.bool_]
Items = Sequence[int] | IntArray

# As arrays, which spares NumPy a conversion in the engine's innermost loop.
_HALF_STEP, _KEPT_BITS = np.array(1 << 14), np.array(-(1 << 15))


def indices(items: Items) -> IntArray:
    return np.asarray(items, dtype=np.intp)


def finite(values: ArrayLike, what: str, dimensions: int = 1) -> FloatArray:
    """`values` as floats, or an error that calls them `what`."""
    array = np.asarray(values, dtype=np.float64)
    if array.ndim != dimensions:
        raise InputError(f"The {what} must be a {dimensions}-D array, not {array.ndim}-D.")
    if not np.isfinite(array).all():
        raise InputError(f"The {what} must be finite numbers, with no NaN.")
    return array


def highest(values: FloatArray, count: int) -> IntArray:
    """Positions of the `count` highest values, in rising order. Ties go to the first."""
    if count >= len(values):
        return np.arange(len(values))
    cutoff = np.partition(values, -count)[-count]
    found: IntArray = (values >= cutoff).nonzero()[0]
    if len(found) > count:
        ties = (values[found] == cutoff).nonzero()[0]
        kept = np.ones(len(found), dtype=np.bool_)
        kept[ties[count - len(found) :]] = False
        found = found[kept]
    return found


def joined_ranges(starts: IntArray, lengths: IntArray) -> tuple[IntArray, IntArray]:
    """Lay ranges end to end. Return which range each number comes from, and the numbers."""
    owners = np.arange(len(starts)).repeat(lengths)
    return owners, np.arange(len(owners)) + (starts + lengths - lengths.cumsum())[owners]


def comparable(gains: FloatArray) -> FloatArray:
    """Gains rounded to 11 significant digits, so that rounding noise cannot break a tie."""
    bits: NDArray[np.int64] = (gains.view(np.int64) + _HALF_STEP) & _KEPT_BITS
    return bits.view(np.float64)


def non_negative(values: ArrayLike, what: str, size: int | None = None) -> FloatArray:
    array = finite(values, what)
    if len(negative := (array < 0).nonzero()[0]):
        place = negative[0]
        raise InputError(
            f"The {what} must not be negative, but number {place} is {array[place]:g}."
        )
    if size is not None and len(array) != size:
        raise InputError(f"There are {len(array)} {what} for {size} items.")
    return array


def share(value: float, name: str) -> float:
    if not 0 <= value <= 1:
        raise InputError(f"{name} must be between 0 and 1, not {value}.")
    return float(value)
