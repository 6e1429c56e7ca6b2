"""A column that arrives as values, not as text. Only the cells that are shown get spelled."""

import hashlib
import json
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from submod_gui.data.arrays import BoolArray, frozen
from submod_gui.data.column import Column, pack, sampled

Holding = Literal["numbers", "dates", "minutes", "lists"]


class TypedColumn(Column):
    """`values` has an entry for each row, which counts where the row is `known`.

    Numbers and minutes are integers or floats, dates are `datetime64`, and lists are Python
    lists, arrays or the rows of a matrix.
    """

    def __init__(self, holds: Holding, values: NDArray[Any], known: BoolArray, step: int) -> None:
        super().__init__((), step)
        self.holds, self.values, self.known = holds, frozen(values), known
        self._size = len(values)
        self.blocks = _Blocks(self._block, range(0, len(values), step))

    def _cell(self, row: int) -> str:
        return _SPELLINGS[self.holds](self.values[row]) if self.known[row] else ""

    def _block(self, start: int) -> str:
        return pack(self[start : start + self.step])

    def sample(self, size: int) -> list[str]:
        """About `size` of the known values, spelled out, from all along the column."""

        def filled(number: int) -> list[int]:
            """The share of values that are known, at the column's two ends."""
            start = number * self.step
            return list(start + np.flatnonzero(self.known[start : start + self.step]))

        return list(map(self._cell, sampled(len(self.blocks), size, filled)))

    @property
    def filled(self) -> float:
        """The share of values that are known, at the column's two ends."""
        last = (len(self.blocks) - 1) * self.step
        return float(np.concatenate([self.known[: self.step], self.known[last:]]).mean())

    @cached_property
    def digest(self) -> bytes:
        """A hash of the values."""
        if self.values.dtype == object:
            return super().digest
        state = hashlib.sha256(self.known.tobytes())
        state.update(np.ascontiguousarray(self.values).view(np.uint8).data)
        return state.digest()


class _Blocks(Sequence[str]):
    def __init__(self, block: Callable[[int], str], starts: range) -> None:
        self._block, self._starts = block, starts

    def __len__(self) -> int:
        return len(self._starts)

    def __getitem__(self, number: Any) -> Any:
        return self._block(self._starts[number])


def _number(value: np.number[Any]) -> str:
    return str(value).removesuffix(".0")


def _date(value: np.datetime64) -> str:
    return str(value.astype("datetime64[s]")).replace("T", " ").removesuffix(" 00:00:00")


def clock(minutes: float) -> str:
    """`2:05:00` for 125 minutes."""
    whole, seconds = divmod(round(abs(minutes) * 60), 60)
    return f"{'-' * int(minutes < 0)}{whole // 60}:{whole % 60:02}:{seconds:02}"


def _list(members: Any) -> str:
    members = members.tolist() if isinstance(members, np.ndarray) else members
    return json.dumps(members, ensure_ascii=False, default=_plain).encode(errors="replace").decode()


def _plain(member: Any) -> object:
    return member.tolist() if isinstance(member, np.generic | np.ndarray) else str(member)


_SPELLINGS: dict[Holding, Callable[[Any], str]] = {
    "numbers": _number,
    "dates": _date,
    "minutes": clock,
    "lists": _list,
}
