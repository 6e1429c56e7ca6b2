"""Sparse rows of tags or terms, and narrow dense rows with about the same cosines."""

from collections.abc import Sequence
from functools import reduce
from itertools import chain
from operator import add
from typing import Any, NamedTuple

import numpy as np

from submod_gui.data.arrays import FloatArray, IntArray, numbered, offsets, spans
from submod_gui.data.column import Column, checked
from submod_gui.data.values.terms import letters_of, terms_of
from submod_gui.data.values.tokens import numbered_pieces
from submod_gui.monitor import Monitor

# Up to this many rows, cosines stay exact however many tags or terms there are.
EXACT_ROWS = 256
_FITTED_ROWS = 20_000
_FITTED_COLUMNS = 4_000
_POWER_STEPS = 4
_SEED = 0


class SparseRows(NamedTuple):
    """A matrix in CSR form, with no column twice in a row."""

    indptr: IntArray
    indices: IntArray
    weights: FloatArray
    width: int

    @property
    def size(self) -> int:
        return len(self.indptr) - 1

    def row_of_entries(self) -> IntArray:
        return np.repeat(np.arange(self.size), np.diff(self.indptr))

    def dense(self) -> FloatArray:
        matrix = np.zeros((self.size, self.width))
        matrix[self.row_of_entries(), self.indices] = self.weights
        return matrix


def tf_idf(columns: Sequence[Column], monitor: Monitor) -> SparseRows:
    """A row for each item, weighting a term by (1 + log of its uses) × smoothed log rarity."""
    from scipy.sparse import csr_array

    def counts(places: IntArray, indptr: IntArray, width: int) -> Any:
        return csr_array(
            (np.ones(len(places), np.float32), places, indptr), (len(indptr) - 1, width)
        )

    size = len(columns[0])
    blocks = (letters_of(cells) for column in columns for cells in column.chunks(monitor))
    runs, places, indptr = numbered_pieces(blocks, b" ")
    cells = counts(places, indptr, len(runs))
    terms = list(map(terms_of, checked(runs, monitor)))
    names, places = numbered(chain.from_iterable(terms))
    of_runs = counts(places, offsets(np.fromiter(map(len, terms), np.int64)), len(names))
    uses = cells @ of_runs
    if len(columns) > 1:
        uses = reduce(add, (uses[span] for span in spans(uses.shape[0], size)))
    rarity = 1 + np.log((1 + size) / (1 + np.bincount(uses.indices, minlength=len(names))))
    weights = (1 + np.log(uses.data, dtype=np.float64)) * rarity[uses.indices]
    return SparseRows(uses.indptr, uses.indices, weights, len(names))


def side_by_side(parts: Sequence[SparseRows]) -> SparseRows:
    if len(parts) == 1:
        return parts[0]
    starts = offsets(np.array([part.width for part in parts]))
    order = np.argsort(np.concatenate([part.row_of_entries() for part in parts]), kind="stable")
    indices = np.concatenate([part.indices + at for part, at in zip(parts, starts, strict=False)])
    weights = np.concatenate([part.weights for part in parts])
    indptr = np.sum([part.indptr for part in parts], axis=0)
    return SparseRows(indptr, indices[order], weights[order], int(starts[-1]))


def narrowed(rows: SparseRows, width: int, monitor: Monitor) -> FloatArray:
    """Dense rows with about the same cosines, and exactly the same if they fit or are few.

    Wider rows are reduced to `width` columns by a randomised SVD and a random projection.
    """
    if rows.width <= width:
        return rows.dense()
    from scipy.sparse import csr_array

    owner = rows.row_of_entries()
    lengths = np.sqrt(np.bincount(owner, rows.weights**2, rows.size))
    # Twice as fast in 32 bits, and a projection is rougher by far.
    weights = (rows.weights / lengths[owner]).astype(
        float if rows.size <= EXACT_ROWS else np.float32
    )
    unit: Any = csr_array((weights, rows.indices, rows.indptr), (rows.size, rows.width))
    if rows.size <= EXACT_ROWS:
        values, vectors = np.linalg.eigh((unit @ unit.T).toarray())
        kept = values > 1e-10
        exact: FloatArray = vectors[:, kept] * np.sqrt(values[kept])
        exact[lengths == 0] = 0
        return exact

    # The main directions hold what is common. They would lose rare tags, such as a director with
    # three films, so what they leave over goes through a random projection, which keeps every
    # cosine on average.
    monitor.check()
    random = np.random.default_rng(_SEED)
    common = np.argsort(-np.bincount(rows.indices), kind="stable")[:_FITTED_COLUMNS]
    fitted: Any = unit[np.sort(random.permutation(rows.size)[:_FITTED_ROWS])][:, common]
    basis = random.standard_normal((len(common), min(len(common), width + 8))).astype(np.float32)
    for step in range(_POWER_STEPS):
        monitor.progress(0.5 * step / _POWER_STEPS)
        basis = np.linalg.qr(fitted.T @ (fitted @ basis))[0]
    monitor.check()
    image = fitted @ basis
    energy, turn = np.linalg.eigh(image.T @ image)
    main = _main_count(energy[::-1] / max(1.0, fitted.multiply(fitted).sum()), width)
    basis = basis @ turn[:, ::-1][:, :main]

    monitor.check()
    rest = width - main
    signs = random.integers(0, 2, (rows.width, rest), np.int8) * np.int8(2) - np.int8(1)
    projection = np.zeros((rows.width, width), np.float32)
    projection[:, main:] = signs
    projection[common, :main] = basis
    projection[common, main:] -= basis @ (basis.T @ signs[common])
    projection[:, main:] /= np.sqrt(rest)
    reduced = np.empty((rows.size, width))
    for span in spans(rows.size, 16_384):
        monitor.progress(0.5 + 0.5 * span.start / rows.size)
        reduced[span] = unit[span] @ projection
    return reduced


def _main_count(shares: FloatArray, width: int) -> int:
    """How many main directions leave the least noise: what is left, over √(columns for it)."""
    left = 1 - np.concatenate([[0.0], np.cumsum(shares)])[:width]
    return int(np.argmin(np.maximum(left, 0) / np.sqrt(width - np.arange(len(left)))))
