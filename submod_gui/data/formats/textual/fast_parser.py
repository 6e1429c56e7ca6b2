"""pandas' parser, for the stretches of a large delimited file that need no repair."""

import io
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from submod_gui.data.arrays import offsets
from submod_gui.data.column import GAP
from submod_gui.data.formats.layout.batch import Rectangle

# Cells up to this long are parsed into bytes of one width, at a third of the cost of strings.
_WIDEST_FIXED = 48
_END = 0xFF  # never a byte of UTF-8
_END_AS_GAP = bytes.maketrans(bytes([_END]), GAP.encode())
_QUOTE, _LINE_FEED, _RETURN = b'"\n\r'


class FastParser:
    """Parses lines that each hold one record like `rows`, exactly as the csv module would."""

    def __init__(self, separator: str, rows: Sequence[list[str]]) -> None:
        self._separator = separator
        longest = (max(len(cell.encode()) for cell in cells) for cells in zip(*rows, strict=True))
        self._room = [size + 4 for size in longest]

    def parse(self, text: str, first_line: int) -> Rectangle | None:
        """None where the text is anything but clean: pandas would repair it in silence."""
        import pandas as pd

        data = text.encode()
        if not (size := self._records_in(data)):
            return None
        while True:
            kinds = [f"S{room}" if room <= _WIDEST_FIXED else "O" for room in self._room]
            try:
                frame = pd.read_csv(
                    io.BytesIO(data),
                    sep=self._separator,
                    header=None,
                    dtype=dict(enumerate(kinds)),
                    na_filter=False,
                    skip_blank_lines=False,
                    low_memory=False,
                )
            except ValueError:
                return None
            columns = [np.ascontiguousarray(frame[at], kind) for at, kind in enumerate(kinds)]
            cut = [at for at, cells in enumerate(columns) if _may_be_cut(cells)]
            if not cut:
                lines = range(first_line, first_line + size)
                return Rectangle(partial(_block, columns), len(columns), lines)
            for at in cut:
                self._room[at] += self._room[at] // 2

    def _records_in(self, data: bytes) -> int:
        """How many lines there are, if each is well quoted and has all its cells; else 0."""
        if not data.endswith(b"\n") or data.startswith(b"\xef\xbb\xbf") or b"\0" in data:
            return 0
        codes, separator = np.frombuffer(data, np.uint8), ord(self._separator)
        if b"\r" in data and (codes[np.flatnonzero(codes == _RETURN) + 1] != _LINE_FEED).any():
            return 0
        ends, gaps = np.flatnonzero(codes == _LINE_FEED), np.flatnonzero(codes == separator)
        before_end = np.searchsorted(gaps, ends)
        if b'"' in data:
            quotes = np.flatnonzero(codes == _QUOTE)
            opening, closing = quotes[::2], quotes[1::2]
            edges = [separator, _LINE_FEED, _RETURN, _QUOTE]
            if (
                (np.searchsorted(quotes, ends) % 2).any()
                or not np.isin(codes[opening - 1], edges).all()
                or not np.isin(codes[closing + 1], edges).all()
            ):
                return 0
            quoted = offsets(np.searchsorted(gaps, closing) - np.searchsorted(gaps, opening))
            before_end -= quoted[np.searchsorted(closing, ends)]
        return len(ends) if (np.diff(before_end, prepend=0) == len(self._room) - 1).all() else 0


def _bytes(cells: NDArray[Any]) -> NDArray[np.uint8]:
    return cells.view(np.uint8).reshape(len(cells), -1)


def _may_be_cut(cells: NDArray[Any]) -> bool:
    return cells.dtype != object and bool(_bytes(cells)[:, -1].any())


def _block(columns: list[NDArray[Any]], column: int, rows: slice) -> str:
    cells = columns[column][rows]
    if cells.dtype == object:
        return GAP.join(cells.tolist())
    padded = _bytes(cells).copy()
    padded[:, -1] = _END
    return padded.tobytes().translate(_END_AS_GAP, delete=b"\0")[:-1].decode()
