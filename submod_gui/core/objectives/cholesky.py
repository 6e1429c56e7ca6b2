"""The Cholesky factor of `I + αK` over a list, grown by a row for each pick."""

import math
import threading
from dataclasses import dataclass

import numpy as np

from submod_gui.core.arrays import FloatArray, IntArray
from submod_gui.core.objectives.similarity import Similarity

_BLOCK = 64  # rows: enough for fast matrix products, and few enough to copy at each pick
_CELLS_AT_ONCE = 500_000

_lock = threading.Lock()


class _Finished:
    """Whole blocks of rows of the factor's inverse, which longer lists share.

    For each item it caches the squared length of the blocks' product with that item's column, so
    that no block is applied to an item twice.
    """

    def __init__(self, blocks: tuple[FloatArray, ...], size: int, earlier: "_Finished | None"):
        self.blocks = blocks
        self._applied: IntArray = np.zeros(size, dtype=np.intp)
        self._explained: FloatArray = np.zeros(size)
        if earlier:
            with _lock:
                self._applied[:], self._explained[:] = earlier._applied, earlier._explained

    def explained(self, items: IntArray, similarities: FloatArray) -> FloatArray:
        """The squared length of the blocks' product with each column of `similarities`."""
        with _lock:
            applied, explained = self._applied[items], self._explained[items]
        for number in range(int(applied.min()), len(self.blocks)):
            block, behind = self.blocks[number], (applied <= number).nonzero()[0]
            explained[behind] += _squares(
                block @ similarities[: block.shape[1]].take(behind, axis=1)
            )
        with _lock:
            self._applied[items], self._explained[items] = len(self.blocks), explained
        return explained


@dataclass(frozen=True, slots=True)
class CholeskyFactor:
    """The inverse of the factor: `finished` blocks, and then the `recent` rows."""

    similarity: Similarity
    alpha: float
    items: IntArray
    finished: _Finished | None
    recent: FloatArray

    @classmethod
    def of(
        cls, similarity: Similarity, alpha: float, items: IntArray, lower: FloatArray
    ) -> "CholeskyFactor":
        """Invert the lower-triangular factor `lower` of the list `items`, block by block."""
        blocks: list[FloatArray] = []
        for start in range(0, len(items) + 1, _BLOCK):
            own = slice(start, start + _BLOCK)
            before = np.zeros((len(lower[own]), start))
            for number, block in enumerate(blocks):
                end = block.shape[1]
                before[:, :end] -= lower[own, number * _BLOCK : end] @ block
            corner = np.linalg.inv(lower[own, own])
            blocks.append(np.hstack((corner @ before, corner)))
        *whole, recent = blocks
        finished = _Finished(tuple(whole), similarity.size, None) if whole else None
        return cls(similarity, alpha, items, finished, recent)

    def pivots(self, items: IntArray) -> FloatArray:
        """What adding each of `items` would multiply the determinant by."""
        if len(items) > (step := 1 + _CELLS_AT_ONCE // (1 + len(self.items))):
            parts = [self.pivots(items[at : at + step]) for at in range(0, len(items), step)]
            return np.concatenate(parts)
        similarities = self.similarity.between(self.items, items)
        explained = _squares(self.recent @ similarities)
        if self.finished and len(items):
            explained += self.finished.explained(items, similarities)
        left = 1 + self.alpha * self.similarity.diagonal[items] - self.alpha**2 * explained
        return np.asarray(np.maximum(left, self._least_pivot))

    def plus(self, item: int) -> "CholeskyFactor":
        similarities = self.alpha * self.similarity.between(self.items, [item])[:, 0]
        finished, count = self.finished, len(self.items)
        blocks = finished.blocks if finished else ()
        recent = np.zeros((len(self.recent) + 1, count + 1))
        recent[:-1, :-1] = self.recent
        last, left = recent[-1], 1 + self.alpha * float(self.similarity.diagonal[item])
        for block in (*blocks, self.recent):
            row = block @ similarities[: block.shape[1]]
            last[: block.shape[1]] -= row @ block
            left -= float(row @ row)
        last[-1] = 1.0
        last /= math.sqrt(max(left, self._least_pivot))
        if len(recent) == _BLOCK:
            finished, recent = (
                _Finished((*blocks, recent), self.similarity.size, finished),
                recent[:0],
            )
        return CholeskyFactor(
            self.similarity, self.alpha, np.concatenate((self.items, (item,))), finished, recent
        )

    @property
    def _least_pivot(self) -> float:
        """Only rounding could take a pivot under this."""
        return 1 - self.alpha * self.similarity.deficit


def _squares(columns: FloatArray) -> FloatArray:
    return np.asarray(np.einsum("ij,ij->j", columns, columns))
