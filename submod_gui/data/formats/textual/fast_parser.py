"""Cutting the clean stretches of a large delimited file into columns, with NumPy.

A stretch is clean if each line is one well-quoted record with all its cells. Checking that finds
every separator, so the cells can be copied out by position and nothing is tokenised twice. Other
stretches go to the repairing reader in `delimited`.
"""

from functools import cache, partial

import numpy as np
from numpy.typing import NDArray

from submod_gui.data.arrays import IntArray
from submod_gui.data.column import GAP
from submod_gui.data.formats.layout.batch import Rectangle

# Cells shorter than this are copied eight bytes at a time, with no Python object for each.
_WIDEST_FIXED = 64
_LONGEST_STRETCH = 1 << 28  # so that every place fits in 32 bits
_REUSED_UP_TO = 24 << 20
_END = 0xFF  # never a byte of UTF-8
_END_AS_GAP = bytes.maketrans(bytes([_END]), GAP.encode())
_QUOTE, _LINE_FEED, _RETURN = b'"\n\r'
_Places = NDArray[np.int32]
_Words = NDArray[np.uint64]


def keep_freed_memory() -> None:
    """Have glibc reuse the buffers of each stretch and column, which saves a tenth of the time.

    It hands a freed block back to the system unless a larger one has been freed before (see
    M_MMAP_THRESHOLD in mallopt(3)). This one is never touched, so it costs nothing anywhere.
    """
    np.empty(_REUSED_UP_TO, np.uint8)


def parse_clean(text: str, separator: str, width: int, first_line: int) -> Rectangle | None:
    """The records of a clean stretch, exactly as the csv module splits them; otherwise None."""
    if not text.endswith("\n") or "\0" in text or len(text) > _LONGEST_STRETCH:
        return None
    data = text.encode() + bytes(_WIDEST_FIXED)
    codes = np.frombuffer(data, np.uint8)
    if (in_order := _cell_ends(data, ord(separator), width)) is None:
        return None
    ends = in_order.astype(np.int32).reshape(-1, width).T.copy()  # a row for each column
    starts = np.empty_like(ends)
    starts[0, 0], starts[0, 1:], starts[1:] = 0, ends[-1, :-1] + 1, ends[:-1] + 1
    if b"\r" in data:
        ends[-1] -= codes[ends[-1] - 1] == _RETURN
    if b'"' in data:
        is_quoted = codes.take(starts) == _QUOTE
        starts += is_quoted
        ends -= is_quoted
    lines = range(first_line, first_line + starts.shape[1])
    padded = [*map(partial(_padded, data), starts, ends - starts)]
    return Rectangle(partial(_block, data, starts, ends, padded), width, lines)


def _cell_ends(data: bytes, separator: int, width: int) -> IntArray | None:
    """The place of the separator or line feed after each cell, if the stretch is clean."""
    codes = np.frombuffer(data, np.uint8)
    if b"\r" in data and (codes[np.flatnonzero(codes == _RETURN) + 1] != _LINE_FEED).any():
        return None
    is_end = codes == _LINE_FEED
    lines = np.count_nonzero(is_end)
    is_end |= codes == separator
    ends = np.flatnonzero(is_end)
    if b'"' in data:
        quotes = np.flatnonzero(codes == _QUOTE)
        opening, closing = quotes[::2], quotes[1::2]
        edges = [separator, _LINE_FEED, _RETURN, _QUOTE]
        if (
            len(quotes) % 2
            or not (np.isin(codes[opening - 1], edges) | (opening == 0)).all()
            or not np.isin(codes[closing + 1], edges).all()
        ):
            return None
        first, last = np.searchsorted(ends, opening), np.searchsorted(ends, closing)
        counts = last - first
        quoted = np.repeat(last - np.cumsum(counts), counts) + np.arange(counts.sum())
        ends = np.delete(ends, quoted)
    is_whole = len(ends) == lines * width and (codes[ends[width - 1 :: width]] == _LINE_FEED).all()
    return ends if is_whole else None


@cache
def _masks(words: int) -> tuple[_Words, _Words]:
    """For each length of cell: the bits to keep of some 8-byte words, and those that end it."""
    size = 8 * words
    kept, end = 0xFF * np.tri(size, k=-1, dtype=np.uint8), _END * np.eye(size, dtype=np.uint8)
    return kept.view(np.uint64), end.view(np.uint64)


def _padded(data: bytes, starts: _Places, sizes: _Places) -> _Words | None:
    """A column's cells, each ended by `_END` and filled with zeros; None if one is too long."""
    if (longest := int(sizes.max())) >= _WIDEST_FIXED:
        return None
    words = longest // 8 + 1
    windows = np.ndarray(len(data) - 8 * words + 1, f"V{8 * words}", data, strides=1)
    cells: _Words = windows[starts].view(np.uint64).reshape(-1, words)
    kept, end = _masks(words)
    cells &= kept.take(sizes, axis=0)
    cells |= end.take(sizes, axis=0)
    return cells


def _block(
    data: bytes,
    starts: _Places,
    ends: _Places,
    padded: list[_Words | None],
    column: int,
    rows: slice,
) -> str:
    if (cells := padded[column]) is not None:
        joined = cells[rows].tobytes().translate(_END_AS_GAP, delete=b"\0")[:-1]
    else:
        spans = map(slice, starts[column, rows].tolist(), ends[column, rows].tolist())
        joined = GAP.encode().join(map(data.__getitem__, spans))
    return (joined.replace(b'""', b'"') if b'"' in joined else joined).decode()
