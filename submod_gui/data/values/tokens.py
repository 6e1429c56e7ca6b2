"""Numbering the words or labels of many cells, without making a string of each."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count

import numpy as np

from submod_gui.data.arrays import IntArray, numbered
from submod_gui.data.column import GAP

# From this many bytes at once, pandas earns back the time that it takes to import.
_LARGE = 1 << 21
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_LOW_BYTES = np.array([(1 << 8 * size) - 1 for size in range(9)], np.uint64)


def numbered_pieces(blocks: Iterable[bytes], cut: bytes) -> tuple[list[str], IntArray, IntArray]:
    """Split blocks of cells at the byte `cut`, leaving out empty pieces.

    Gives the different pieces in the order met, each piece's place among them, and where each
    cell's pieces start and the last cell's end.
    """
    gap = GAP.encode()
    places: dict[bytes, int] = defaultdict(count(1).__next__, {gap: 0})
    parts = [np.zeros(1, np.int32)]
    is_large = False
    for text in _joined((block + gap).replace(gap, cut + gap + cut) for block in blocks):
        is_large = is_large or len(text) >= _LARGE
        distinct, codes = (
            _by_hash(text, cut) if is_large else numbered(filter(None, text.split(cut)))
        )
        parts.append(np.fromiter(map(places.__getitem__, distinct), np.int32)[codes])
    found = np.concatenate(parts)
    ends = np.flatnonzero(found == 0)
    names = [piece.decode() for piece in places][1:]
    return names, found[found > 0].astype(np.int64) - 1, ends - np.arange(len(ends))


def _joined(texts: Iterable[bytes]) -> Iterator[bytes]:
    waiting = bytearray()
    for text in texts:
        waiting += text
        if len(waiting) >= _LARGE:
            yield bytes(waiting)
            waiting.clear()
    if waiting:
        yield bytes(waiting)


def _by_hash(text: bytes, cut: bytes) -> tuple[list[bytes], IntArray]:
    """As `numbered`, by a 64-bit hash of each piece that takes in eight bytes at a time."""
    import pandas as pd

    inside = np.frombuffer(text, np.uint8) != ord(cut)
    starts, ends = np.flatnonzero(np.diff(inside, prepend=False)).reshape(-1, 2).T.copy()
    eights = np.ndarray(len(text), "<u8", text + bytes(7), strides=1)
    keys = eights[starts] & _LOW_BYTES[np.minimum(ends - starts, 8)]
    longer, done = np.flatnonzero(ends - starts > 8), 8
    while len(longer):
        at = starts[longer] + done
        left, mixed = ends[longer] - at, keys[longer] * _MIXER
        mixed = (mixed ^ mixed >> np.uint64(32)) * _MIXER
        keys[longer] = mixed ^ eights[at] & _LOW_BYTES[np.minimum(left, 8)]
        longer, done = longer[left > 8], done + 8
    codes, distinct = pd.factorize(keys)
    example = np.empty(len(distinct), np.int64)
    example[codes] = np.arange(len(codes))
    spans = map(slice, starts[example].tolist(), ends[example].tolist())
    return list(map(text.__getitem__, spans)), codes
