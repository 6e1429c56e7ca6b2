"""The two ways of comparing vectors, by angle and by distance, as the exponent of a similarity."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from submod_gui.core.arrays import FloatArray, IntArray

_ROWS_AT_ONCE = 8192
_STEEPEST_PRODUCT = 1e4  # past this, a distance taken from dot products keeps too few digits


class Metric(ABC):
    """The logarithm of the similarity between any two rows of `points`. `scale` is σ²."""

    def __init__(self, points: FloatArray, scale: float) -> None:
        self.points, self.scale = points, scale
        self.steepness = scale
        """The size of the terms that cancel in an exponent, which sets its rounding error."""

    def exponents(self, rows: IntArray | slice, columns: IntArray | slice) -> FloatArray:
        """The exponent for each pair of a row and a column, in double precision."""
        return self.product(self.left(rows, np.float64), self.right(columns, np.float64))

    def closeness(self, rows: slice, columns: IntArray) -> NDArray[Any]:
        """A quick measure that rises with the similarity, and is only good for ranking."""
        return self.exponents(rows, columns)

    @abstractmethod
    def left(self, rows: IntArray | slice, dtype: type) -> NDArray[Any]:
        """Some points, extended so that their `product` with `right` ones is the exponent."""

    @abstractmethod
    def right(self, rows: IntArray | slice, dtype: type) -> NDArray[Any]:
        """The other factor of `product`."""

    def product(self, left: NDArray[Any], right: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(left @ right.T)

    def self_excess(self) -> FloatArray:
        """What `s(i, i) = 1` adds to the formula, for each point."""
        return np.zeros(len(self.points))


class Cosine(Metric):
    """`σ² (cos(x, y) - 1)`. A zero vector has cosine 0 with every other."""

    def __init__(self, vectors: FloatArray, scale: float) -> None:
        super().__init__(unit_rows(vectors), scale)

    def exponents(self, rows: IntArray | slice, columns: IntArray | slice) -> FloatArray:
        block: FloatArray = _taken(self.points, rows).dot(_taken(self.points, columns).T)
        block -= 1.0
        if self.scale != 1.0:
            block *= self.scale
        return block

    def closeness(self, rows: slice, columns: IntArray) -> NDArray[Any]:
        return self.points[rows].astype(np.float32) @ self.points[columns].T.astype(np.float32)

    def left(self, rows: IntArray | slice, dtype: type) -> NDArray[Any]:
        return _extended(self.points[rows] * self.scale, dtype, -self.scale)

    def right(self, rows: IntArray | slice, dtype: type) -> NDArray[Any]:
        return _extended(self.points[rows], dtype, 1.0)

    def self_excess(self) -> FloatArray:
        return np.where(self.points.any(axis=1), 0.0, -np.expm1(-self.scale))


class _Euclidean(Metric):
    """`-σ² ‖x - y‖² / 2`, expanded into dot products of centred points."""

    def __init__(self, centred: FloatArray, scale: float) -> None:
        super().__init__(centred, scale)
        self._halves = np.einsum("ij,ij->i", centred, centred) / 2
        self.steepness = 2 * scale * float(self._halves.max())

    def exponents(self, rows: IntArray | slice, columns: IntArray | slice) -> FloatArray:
        block: FloatArray = _taken(self.points, rows).dot(_taken(self.points, columns).T)
        block -= self._halves[rows, None]
        block -= self._halves[columns]
        block *= self.scale
        return np.minimum(block, 0.0, out=block)

    def left(self, rows: IntArray | slice, dtype: type) -> NDArray[Any]:
        scale = self.scale
        return _extended(self.points[rows] * scale, dtype, -scale * self._halves[rows], -scale)

    def right(self, rows: IntArray | slice, dtype: type) -> NDArray[Any]:
        return _extended(self.points[rows], dtype, 1.0, self._halves[rows])


class _FarEuclidean(Metric):
    """The same exponent from differences. That is slower, but exact for points far apart."""

    def __init__(self, vectors: FloatArray, scale: float) -> None:
        super().__init__(vectors, scale)
        self.steepness = _STEEPEST_PRODUCT  # which also keeps it in double precision

    def left(self, rows: IntArray | slice, dtype: type) -> NDArray[Any]:
        return self.points[rows]

    right = left

    def product(self, left: NDArray[Any], right: NDArray[Any]) -> NDArray[Any]:
        from scipy.spatial.distance import cdist

        block: FloatArray = cdist(left, right, "sqeuclidean")
        np.minimum(block, 1e300, out=block)
        block *= -self.scale / 2
        return block


def euclidean(vectors: FloatArray, scale: float) -> Metric:
    """The Euclidean metric on `vectors`, in the fastest form that is accurate for them."""
    expanded = _Euclidean(vectors - vectors.mean(axis=0), scale)
    if expanded.steepness <= _STEEPEST_PRODUCT:
        return expanded
    return _FarEuclidean(vectors.copy(), scale)


def unit_rows(vectors: FloatArray) -> FloatArray:
    """Each row scaled to length 1. A row of zeros stays as it is."""
    unit = np.empty(vectors.shape)
    for start in range(0, len(vectors), _ROWS_AT_ONCE):
        block = vectors[start : start + _ROWS_AT_ONCE]
        # Scaling by the largest entry first keeps the squares from overflowing or vanishing.
        block = block / np.maximum(np.abs(block).max(axis=1, keepdims=True), 1e-300)
        length = np.sqrt(np.einsum("ij,ij->i", block, block))[:, None]
        unit[start : start + _ROWS_AT_ONCE] = block / np.maximum(length, 1e-300)
    return unit


def _taken(points: FloatArray, rows: IntArray | slice) -> FloatArray:
    return points[rows] if isinstance(rows, slice) else points.take(rows, axis=0)


def _extended(points: FloatArray, dtype: type, *columns: FloatArray | float) -> NDArray[Any]:
    width = points.shape[1]
    extended: NDArray[Any] = np.empty((len(points), width + len(columns)), dtype=dtype)
    extended[:, :width] = points
    for place, column in enumerate(columns, start=width):
        extended[:, place] = column
    return extended
