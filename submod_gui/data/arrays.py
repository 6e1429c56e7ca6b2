"""Array types and the few operations on them that several modules share."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count
from typing import Any, AnyStr, TypeVar

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]

_Array = TypeVar("_Array", bound=NDArray[Any])


def frozen(array: _Array) -> _Array:
    """Make a cached array read-only, so that no caller can change it for the others."""
    array.setflags(write=False)
    return array


def spans(size: int, step: int) -> Iterator[slice]:
    """Consecutive slices that cover `size` rows, `step` at a time."""
    return (slice(start, min(start + step, size)) for start in range(0, size, step))


def rows_where(mask: BoolArray) -> tuple[int, ...]:
    """The rows at which `mask` is true."""
    return tuple(np.flatnonzero(mask).tolist())


def offsets(lengths: IntArray | BoolArray) -> IntArray:
    """Where each of a run of pieces starts, and where the last one ends."""
    return np.concatenate([[0], np.cumsum(lengths)]).astype(np.int64)


def numbered(texts: Iterable[AnyStr]) -> tuple[list[AnyStr], IntArray]:
    """The different texts in the order met, and the place of each text among them."""
    places: dict[AnyStr, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(places.__getitem__, texts), np.int64)
    return list(places), codes


def scale_to_unit_rows(matrix: FloatArray) -> FloatArray:
    """Scale each row to length 1, in place. Zero rows stay zero."""
    lengths = np.linalg.norm(matrix, axis=1, keepdims=True)
    matrix /= np.where(lengths > 0, lengths, 1)
    return matrix
