"""A column of text, stored compactly and handed out a block at a time."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice
from typing import TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from submod_gui.monitor import Monitor

# No cell holds this character, so it can stand between the cells of a block.
GAP = "\0"
BLOCK_ROWS = 2_048
SAMPLE_CELLS = 300
_BLOCK_CELLS = 50_000
_SAMPLED_BLOCKS = 8

_Cell = TypeVar("_Cell")


def block_rows(width: int) -> int:
    """The rows to a block, in a table of `width` columns."""
    return max(8, min(BLOCK_ROWS, _BLOCK_CELLS // width))


def sampled(blocks: int, size: int, filled: Callable[[int], Iterable[_Cell]]) -> list[_Cell]:
    """About `size` of the cells that `filled` gives for each block, from all along the blocks."""
    stride = max(1, blocks // _SAMPLED_BLOCKS)
    found: list[_Cell] = []
    for start in range(stride):
        for number in range(start, blocks, stride):
            found += filled(number)
        if len(found) >= size:
            break
    if len(found) <= size:
        return found
    # Uneven steps, so that a table with a period is not seen at one phase only.
    places = np.unique((np.arange(size) * 0.6180339887 % 1 * len(found)).astype(int))
    return [found[place] for place in places.tolist()]


def pack(cells: Sequence[str]) -> str:
    """Join cells into a block."""
    block = GAP.join(cells)
    if block.count(GAP) >= len(cells):
        block = GAP.join(cell.replace(GAP, "") for cell in cells)
    return block


def trimmed(block: str) -> str:
    """A block without the white space round each of its cells."""
    if block.isascii():
        # Gaps and white space are all codes up to a space's, and two are seldom side by side.
        codes = np.frombuffer(f"{GAP}{block}{GAP}".encode(), np.uint8)
        is_low = codes <= ord(" ")
        if not (is_low[1:] & is_low[:-1]).any():
            return block
    return GAP.join(map(str.strip, block.split(GAP)))


def checked(cells: Iterable[_Cell], monitor: Monitor) -> Iterator[_Cell]:
    """`cells`, in a loop that can be stopped."""
    remaining = iter(cells)
    while chunk := list(islice(remaining, BLOCK_ROWS)):
        monitor.check()
        yield from chunk


class Column(Sequence[str]):
    """Cells joined into one string per `step` rows: a sixth of the memory of a string each."""

    def __init__(self, blocks: Sequence[str], step: int) -> None:
        self.blocks: Sequence[str] = tuple(blocks)
        self.step = step
        self._size = (len(blocks) - 1) * step + blocks[-1].count(GAP) + 1 if blocks else 0
        self._samples: dict[int, list[str]] = {}
        self._ends: dict[int, NDArray[np.uint32]] = {}

    @classmethod
    def of(cls, cells: Iterable[str], monitor: Monitor | None = None) -> "Column":
        """A column of these cells."""
        remaining = checked(cells, monitor or Monitor())
        chunks = iter(lambda: list(islice(remaining, BLOCK_ROWS)), [])
        return cls(list(map(pack, chunks)), BLOCK_ROWS)

    def __len__(self) -> int:
        return self._size

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(block.split(GAP) for block in self.blocks)

    @overload
    def __getitem__(self, row: int) -> str: ...
    @overload
    def __getitem__(self, row: slice) -> list[str]: ...
    def __getitem__(self, row: int | slice) -> str | list[str]:
        if isinstance(row, slice):
            return list(map(self._cell, range(self._size)[row]))
        return self._cell(range(self._size)[row])

    def _cell(self, row: int) -> str:
        number, place = divmod(row, self.step)
        block = self.blocks[number]
        if (ends := self._ends.get(number)) is None:
            lengths = np.fromiter(map(len, block.split(GAP)), np.uint32)
            ends = self._ends[number] = np.cumsum(lengths + 1, dtype=np.uint32)
        return block[ends.item(place - 1) if place else 0 : ends.item(place) - 1]

    def chunks(self, monitor: Monitor) -> Iterator[list[str]]:
        """The cells a block at a time, reporting progress between blocks."""
        for number, block in enumerate(self.blocks):
            monitor.progress(number / len(self.blocks))
            yield block.split(GAP)

    def each(self, monitor: Monitor) -> Iterator[str]:
        """Every cell, in a loop that can be stopped."""
        return chain.from_iterable(self.chunks(monitor))

    @property
    def is_blank(self) -> bool:
        """Whether no cell holds anything but spaces."""
        return not any(block.strip("\0 \t\r\n\xa0") for block in self.blocks)

    def sample(self, size: int) -> list[str]:
        """About `size` cells that are not blank, trimmed, from all along the column."""

        def filled(number: int) -> Iterable[str]:
            return filter(None, trimmed(self.blocks[number]).split(GAP))

        if size not in self._samples:
            self._samples[size] = sampled(len(self.blocks), size, filled)
        return list(self._samples[size])

    @property
    def filled(self) -> float:
        """The share of cells that are not empty, at the column's two ends."""
        ends = (self.blocks[0] + GAP + self.blocks[-1]).split(GAP)
        return 1 - ends.count("") / len(ends)

    @cached_property
    def digest(self) -> bytes:
        """A hash of the cells, whatever the size of the blocks."""
        state = hashlib.sha256()
        for block in self.blocks:
            state.update(block.encode() + b"\0")
        return state.digest()
