"""An objective on a small pool of items, as a sum of terms in closed form.

From such terms the tabu search in `best` computes the worth of every move at once. Below, T is a
set of positions in the pool.
"""

from dataclasses import dataclass

import numpy as np

from submod_gui.core.arrays import FloatArray


@dataclass(frozen=True)
class Term:
    """`weight` times a function of T, which is 0 where T is empty."""

    weight: float
    table: FloatArray


class LinearTerm(Term):
    """The sum of `table[T]`."""


class PairwiseTerm(Term):
    """Minus the sum of `table[u, v]` over the pairs u < v of T. `table` is symmetric."""


class LogDetTerm(Term):
    """`log det table[T, T]`, for a positive definite `table`."""


class MaxTerm(Term):
    """The sum over rows of the highest of `table[row, T]`, for a `table` of at least 0.

    A row stands for the same target whatever the pool.
    """


@dataclass(frozen=True)
class ConcaveTerm(Term):
    """The sum over rows of `shares[row] · (g(held[row] + table[row, T].sum()) - g(held[row]))`.

    g is `concave`. The entries of `table` and `held` are at least 0.
    """

    shares: FloatArray
    held: FloatArray
    concave: np.ufunc
