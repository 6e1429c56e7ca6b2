"""A block of features as rows of unit length, with blanks filled in."""

from collections.abc import Sequence

import numpy as np

from submod_gui.data.arrays import FloatArray, spans
from submod_gui.monitor import Monitor

_ROWS_AT_ONCE = 2_048


class UnitRows:
    """`parts` side by side, scaled as they are asked for, so that no second copy is held.

    An item with nothing to say is given the most typical row. Left at zero it would be unlike
    every other item, and so would look like the best for variety.
    """

    def __init__(self, parts: Sequence[FloatArray], monitor: Monitor) -> None:
        self._parts, size = parts, len(parts[0])
        self.width = sum(part.shape[1] for part in parts)
        self.nbytes = sum(part.nbytes for part in parts)
        # Dividing by the largest entry first keeps the squares from overflowing.
        self._largest, self._length = np.empty((size, 1)), np.empty((size, 1))
        self._typical, total = np.zeros(self.width), np.zeros(self.width)
        self._blank = np.empty(size, np.bool_)
        for span in spans(size, _ROWS_AT_ONCE):
            monitor.check()
            rows = self._raw(span)
            largest = np.abs(rows).max(axis=1, keepdims=True, initial=0.0)
            self._blank[span] = largest[:, 0] == 0
            self._largest[span] = np.where(largest > 0, largest, 1)
            rows /= self._largest[span]
            self._length[span] = np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1)
            total += (1 / self._length[span, 0]) @ rows
        if self._blank.any():
            typicality = np.concatenate([self[span] @ total for span in spans(size, _ROWS_AT_ONCE)])
            # Rounded, so that the first of equally typical rows wins on every machine.
            row = int(np.where(self._blank, -np.inf, typicality.astype(np.float32)).argmax())
            self._typical = self[row : row + 1][0]

    def __getitem__(self, span: slice) -> FloatArray:
        rows = self._raw(span)
        rows /= self._largest[span]
        rows /= self._length[span]
        rows[self._blank[span]] = self._typical
        return rows

    def _raw(self, span: slice) -> FloatArray:
        rows: FloatArray = np.concatenate([part[span] for part in self._parts], axis=1)
        rows[np.isnan(rows)] = 0
        return rows
