"""A matrix that the caller gives, dense or sparse, behind one set of operations on its rows."""

import contextlib
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from submod_gui.core.arrays import FloatArray, IntArray, finite, joined_ranges
from submod_gui.errors import InputError

_CELLS_IN_CACHE = 65_536
_DENSE_BELOW = 40_000  # cells, under which a sparse matrix's bookkeeping costs more than its zeros
_SKETCH_WIDTH = 64
# Limits on the rows. Eigenvalues and factorisations cannot be stopped, so they must be brief.
_EIGENVALUES_UP_TO, _MADE_DENSE_UP_TO = 500, 2_500
_MARGIN, _RESTARTS = 1.002, 12  # of an estimated eigenvalue, and of the search for it
_ROUNDING_SHIFTS = (1e-3, 0.05)  # typical deficits from float32 and from few decimals

Entrywise = Callable[[FloatArray, IntArray | slice], FloatArray]
"""A function of some entries and the columns that they are in. It must map 0 to 0."""


def is_sparse(matrix: object) -> bool:
    return hasattr(matrix, "tocsr")  # without importing SciPy, which is slow


class Matrix(ABC):
    """Non-negative numbers with a row for each item. `array` is NumPy's, or SciPy's CSR."""

    def __init__(self, array: Any) -> None:
        self.array = array
        self.shape: tuple[int, int] = array.shape

    @staticmethod
    def checked(given: Any, what: str, *, square: bool = False) -> "Matrix":
        """A copy of `given`, or an error that calls its entries `what` and names a bad one."""
        if is_sparse(given) and given.ndim == 2:
            from scipy import sparse

            array: Any = sparse.csr_array(given, dtype=np.float64, copy=True)
            array.sum_duplicates()
            array.eliminate_zeros()
            values = finite(array.data, what)
        else:
            array = values = np.array(finite(given, what, dimensions=2), order="C")
        height, width = array.shape
        if not height or (square and height != width):
            wanted = "a row and a column" if square else "a row"
            raise InputError(f"The {what} need {wanted} for each item, not {height}×{width}.")
        if values.min(initial=0.0) < 0:
            row, column = (int(places[0]) for places in (array < 0).nonzero())
            raise InputError(
                f"The {what} must not be negative, but the one in row {row}, column {column} "
                f"is {array[row, column]:g}."
            )
        return Matrix.of(array)

    @staticmethod
    def of(array: Any) -> "Matrix":
        if not is_sparse(array):
            return _Dense(np.ascontiguousarray(array))
        return _Dense(array.toarray()) if math.prod(array.shape) < _DENSE_BELOW else _Sparse(array)

    @cached_property
    def row_sums(self) -> FloatArray:
        return np.asarray(self.array.sum(axis=1))

    @cached_property
    def is_symmetric(self) -> bool:
        return not (self.array != self.array.T).sum()

    def transposed(self) -> "Matrix":
        return self if self.is_symmetric else Matrix.of(self.array.T)

    def symmetric_part(self) -> "Matrix":
        return self if self.is_symmetric else Matrix.of((self.array + self.array.T) / 2)

    def sketch(self) -> FloatArray:
        """A seeded random projection of the rows, which roughly keeps the angles between them."""
        directions = np.random.default_rng(0).normal(size=(self.shape[1], _SKETCH_WIDTH))
        return np.asarray(self.array @ directions)

    @abstractmethod
    def block(self, rows: IntArray, columns: IntArray | slice) -> FloatArray:
        """Those rows and columns, as a new dense array."""

    @abstractmethod
    def entries(self, rows: IntArray) -> tuple[IntArray, IntArray, FloatArray]:
        """The positive entries of `rows`, row by row: place in `rows`, column and value."""

    @abstractmethod
    def blend(self, rows: IntArray, shares: FloatArray) -> FloatArray:
        """The sum of `rows`, each times its share."""

    @abstractmethod
    def excess(self, rows: IntArray, levels: FloatArray) -> FloatArray:
        """For each of `rows`, the sum of what its entries exceed their columns' `levels` by."""

    @abstractmethod
    def mapped_sums(self, rows: IntArray, function: Entrywise, weights: FloatArray) -> FloatArray:
        """For each of `rows`, the sum of `function` of its entries, weighted by column."""

    @abstractmethod
    def raised(self, levels: FloatArray, rows: IntArray) -> FloatArray:
        """A copy of `levels`, raised to the highest entry of `rows` in each column."""


class _Dense(Matrix):
    def block(self, rows: IntArray, columns: IntArray | slice) -> FloatArray:
        if isinstance(columns, slice):
            return np.asarray(self.array[rows, columns])
        return np.asarray(self.array[rows[:, None], columns])

    def entries(self, rows: IntArray) -> tuple[IntArray, IntArray, FloatArray]:
        block = self.array[rows]
        places, columns = block.nonzero()
        return places, columns, block[places, columns]

    def blend(self, rows: IntArray, shares: FloatArray) -> FloatArray:
        total = np.zeros(self.shape[1])
        for span, strip in self._strips(rows):
            total += shares[span] @ strip
        return total

    def excess(self, rows: IntArray, levels: FloatArray) -> FloatArray:
        sums = np.empty(len(rows))
        for span, strip in self._strips(rows):
            np.maximum(strip, levels, out=strip)
            strip -= levels
            sums[span] = strip.sum(axis=1)
        return sums

    def mapped_sums(self, rows: IntArray, function: Entrywise, weights: FloatArray) -> FloatArray:
        sums = np.empty(len(rows))
        for span, strip in self._strips(rows):
            sums[span] = function(strip, slice(None)) @ weights
        return sums

    def raised(self, levels: FloatArray, rows: IntArray) -> FloatArray:
        levels = levels.copy()
        for _, strip in self._strips(rows):
            np.maximum(levels, strip.max(axis=0), out=levels)
        return levels

    def _strips(self, rows: IntArray) -> Iterator[tuple[slice, FloatArray]]:
        step = 1 + _CELLS_IN_CACHE // max(self.shape[1], 1)
        for start in range(0, len(rows), step):
            span = slice(start, start + step)
            yield span, self.array.take(rows[span], axis=0)


class _Sparse(Matrix):
    """Reads the CSR arrays itself, as SciPy's indexing takes far longer for a few rows."""

    def __init__(self, array: Any) -> None:
        super().__init__(array.tocsr())
        self._starts: IntArray = self.array.indptr.astype(np.intp)
        self._lengths = np.diff(self._starts)

    def block(self, rows: IntArray, columns: IntArray | slice) -> FloatArray:
        return np.asarray(self.array[rows][:, columns].toarray())

    def entries(self, rows: IntArray) -> tuple[IntArray, IntArray, FloatArray]:
        places, flat = joined_ranges(self._starts[rows], self._lengths[rows])
        return places, self.array.indices.take(flat), self.array.data.take(flat)

    def blend(self, rows: IntArray, shares: FloatArray) -> FloatArray:
        places, columns, values = self.entries(rows)
        return totals(columns, values * shares[places], self.shape[1])

    def excess(self, rows: IntArray, levels: FloatArray) -> FloatArray:
        places, columns, values = self.entries(rows)
        return totals(places, np.maximum(values - levels.take(columns), 0), len(rows))

    def mapped_sums(self, rows: IntArray, function: Entrywise, weights: FloatArray) -> FloatArray:
        places, columns, values = self.entries(rows)
        return totals(places, function(values, columns) * weights.take(columns), len(rows))

    def raised(self, levels: FloatArray, rows: IntArray) -> FloatArray:
        _, columns, values = self.entries(rows)
        levels = levels.copy()
        np.maximum.at(levels, columns, values)
        return levels


def totals(places: IntArray, values: NDArray[Any], count: int) -> FloatArray:
    """The sum of the `values` at each of `count` places."""
    return np.asarray(np.bincount(places, values, count), dtype=np.float64)


def deficit(symmetric: Matrix, scales: FloatArray) -> float:
    """A multiple of `scales` that, added to the diagonal, makes the matrix positive semidefinite.

    It is the lowest that Gershgorin's discs or a Cholesky factorisation can prove, and 0 where
    the matrix is positive semidefinite already, to within rounding.
    """
    array, size = symmetric.array, len(scales)
    by_discs = float(((symmetric.row_sums - 2 * array.diagonal()) / scales).max(initial=0.0))
    if not by_discs or (is_sparse(array) and size > _MADE_DENSE_UP_TO):
        return by_discs
    roots = np.sqrt(scales)
    scaled = (array.toarray() if is_sparse(array) else array) / roots
    scaled /= roots[:, None]
    noise, diagonal = 1e-13 * float(scaled.sum(axis=1).max()), scaled.diagonal().copy()
    for shift in _likely_shifts(scaled):
        np.fill_diagonal(scaled, diagonal + shift + noise)
        with contextlib.suppress(np.linalg.LinAlgError):
            np.linalg.cholesky(scaled)  # the proof, and several times quicker than the eigenvalues
            return min(shift, by_discs)
        np.fill_diagonal(scaled, diagonal)
    return by_discs


def _likely_shifts(matrix: FloatArray) -> Iterator[float]:
    """Rising guesses at how far the lowest eigenvalue is under 0."""
    yield 0.0
    if len(matrix) <= _EIGENVALUES_UP_TO:
        yield _MARGIN * max(-float(np.linalg.eigvalsh(matrix)[0]), 0.0)
        return
    from scipy.sparse.linalg import ArpackError, eigsh

    least, start = 0.0, np.random.default_rng(0).normal(size=len(matrix))
    with contextlib.suppress(ArpackError):  # Lanczos is slow where eigenvalues crowd around 0
        found = eigsh(matrix, 1, which="SA", v0=start, tol=1e-3, maxiter=_RESTARTS)[0]
        least = max(-float(found[0]), 0.0)
    yield from sorted(shift for shift in (_MARGIN * least, *_ROUNDING_SHIFTS) if shift > least)
