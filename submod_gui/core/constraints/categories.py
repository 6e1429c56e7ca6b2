"""Limits on how many picks each category has."""

import copy
from collections.abc import Collection, Hashable
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from submod_gui.core.arrays import (
    BoolArray,
    FloatArray,
    IntArray,
    Items,
    finite,
    indices,
    joined_ranges,
)
from submod_gui.core.constraints.base import Constraint, ConstraintState, Rows
from submod_gui.errors import InputError


@runtime_checkable
class CsrMatrix(Protocol):
    """Each item's categories, as in a SciPy CSR matrix."""

    @property
    def indptr(self) -> ArrayLike: ...

    @property
    def indices(self) -> ArrayLike: ...


class CategoryLimits(Constraint):
    """Upper and lower limits on how many chosen items each category has.

    Parameters
    ----------
    membership : array_like or sparse matrix
        Booleans with a row for each item and a column for each category, or one category number
        for each item.
    limits : array_like
        The most items for each category. `inf` is no limit.
    minimums : array_like, optional
        The fewest items for each category. Only `best` accepts minimums.

    Examples
    --------
    >>> from submod_gui import core
    >>> one_each = core.CategoryLimits([0, 0, 1], [1, 1])
    >>> core.solve(core.Problem(core.Sum([3, 2, 1]), [one_each])).items
    (0, 2)
    """

    def __init__(
        self,
        membership: ArrayLike | CsrMatrix,
        limits: ArrayLike,
        minimums: ArrayLike | None = None,
    ) -> None:
        self._starts, self._categories = _as_sparse_rows(membership)
        self.size = len(self._starts) - 1
        self._owners = np.repeat(np.arange(self.size), np.diff(self._starts))
        upper = np.floor(np.asarray(limits, dtype=np.float64))
        lower = np.zeros(upper.shape) if minimums is None else np.ceil(finite(minimums, "minimums"))
        if upper.ndim != 1 or upper.shape != lower.shape or (self._categories >= len(upper)).any():
            raise InputError("Category limits and minimums need one number for each category.")
        if not ((upper >= 0).all() and (lower >= 0).all()):
            raise InputError("Category limits and minimums must be numbers of at least 0.")
        self._members = self._owners[np.argsort(self._categories, kind="stable")]
        sizes = np.bincount(self._categories, minlength=len(upper))
        self._member_starts = np.concatenate(([0], np.cumsum(sizes)))
        self._set_limits(upper, lower)

    def _set_limits(self, limits: FloatArray, minimums: FloatArray) -> None:
        self.limits, self.minimums = limits, minimums
        self.has_minimums = bool(minimums.any())
        self._open = ~self._in_any(limits == 0)

    def _in_any(self, categories: BoolArray) -> BoolArray:
        found = np.zeros(len(self._starts) - 1, dtype=np.bool_)
        found[self._owners[categories[self._categories]]] = True
        return found

    def of(self, item: int) -> IntArray:
        """The categories of an item."""
        return self._categories[self._starts[item] : self._starts[item + 1]]

    def members(self, category: int) -> IntArray:
        """The items of a category."""
        return self._members[self._member_starts[category] : self._member_starts[category + 1]]

    def counts(self, items: IntArray) -> IntArray:
        """How many of `items` each category has."""
        starts = self._starts[items]
        held = self._categories[joined_ranges(starts, self._starts[items + 1] - starts)[1]]
        return np.bincount(held, minlength=len(self.limits))

    def k(self, eligible: IntArray) -> int:
        limited = self._owners[np.isfinite(self.limits)[self._categories]]
        return int(np.bincount(limited, minlength=len(self._open))[eligible].max(initial=0))

    def start(self, items: IntArray) -> ConstraintState:
        counts = self.counts(items)
        full = ((counts >= self.limits) & (counts > 0)).nonzero()[0]
        return _CategoryState(self, counts, self._open).closing(full.tolist())

    def keeps(self, items: Items) -> bool:
        return bool((self.counts(indices(items)) <= self.limits).all())

    def rows(self, items: IntArray) -> Rows:
        place = np.full(len(self._open), -1)
        place[items] = np.arange(len(items))
        column = place[self._owners]
        row, column = self._categories[column >= 0], column[column >= 0]
        # A minimum is a limit on the negated count.
        upper = np.concatenate((self.limits, np.where(self.minimums > 0, -self.minimums, np.inf)))
        row = np.concatenate((row, row + len(self.limits)))
        coefficient = np.repeat((1.0, -1.0), len(column))
        real = np.isfinite(upper)
        kept = real[row]
        renumbered = (np.cumsum(real) - 1)[row[kept]]

        def part_of(number: int) -> Hashable:
            side, category = divmod(int(real.nonzero()[0][number]), len(self.limits))
            return ("max", "min")[side], category

        return Rows(renumbered, np.tile(column, 2)[kept], coefficient[kept], upper[real], part_of)

    def parts(self) -> list[Hashable]:
        lower: list[Hashable] = [("min", int(c)) for c in self.minimums.nonzero()[0]]
        return lower + [("max", int(c)) for c in np.isfinite(self.limits).nonzero()[0]]

    def keeping(self, parts: Collection[Hashable]) -> Constraint:
        wanted, every = set(parts), range(len(self.limits))
        kept = copy.copy(self)
        kept._set_limits(
            np.where([("max", c) in wanted for c in every], self.limits, np.inf),
            np.where([("min", c) in wanted for c in every], self.minimums, 0.0),
        )
        return kept


@dataclass(slots=True)
class _CategoryState(ConstraintState):
    rule: CategoryLimits
    counts: IntArray
    open: BoolArray

    def allows(self, items: IntArray) -> BoolArray:
        return self.open[items]

    def plus(self, item: int) -> ConstraintState:
        counts, full = self.counts.copy(), []
        for category in self.rule.of(item).tolist():
            counts[category] += 1
            if counts[category] >= self.rule.limits[category]:
                full.append(category)
        return _CategoryState(self.rule, counts, self.open).closing(full)

    def closing(self, categories: list[int]) -> "_CategoryState":
        if not categories:
            return self
        still_open = self.open.copy()
        for category in categories:
            still_open[self.rule.members(category)] = False
        return _CategoryState(self.rule, self.counts, still_open)

    def wanted(self, items: IntArray) -> BoolArray | None:
        short = (self.counts < self.rule.minimums).nonzero()[0]
        if not len(short):
            return None
        helps = np.zeros(len(self.open), dtype=np.bool_)
        for category in short.tolist():
            helps[self.rule.members(category)] = True
        return helps[items]


@runtime_checkable
class _SparseMatrix(Protocol):
    """A SciPy sparse matrix of any format, told without importing SciPy."""

    def tocsr(self) -> CsrMatrix: ...

    def __ne__(self, other: object) -> Any: ...


def _as_sparse_rows(membership: ArrayLike | CsrMatrix) -> tuple[IntArray, IntArray]:
    if isinstance(membership, _SparseMatrix):
        membership = (membership != 0).tocsr()
    if isinstance(membership, CsrMatrix):
        return np.asarray(membership.indptr, np.intp), np.asarray(membership.indices, np.intp)
    table = np.asarray(membership)
    if table.ndim == 1 and table.dtype.kind in "iu" and (table >= 0).all():
        return np.arange(len(table) + 1), table.astype(np.intp)
    if table.ndim != 2:
        raise InputError("Give categories as a 2-D array of booleans, or a number for each item.")
    return np.concatenate(([0], np.cumsum((table != 0).sum(axis=1)))), table.nonzero()[1]
