"""What is known of a table's series, and how it is put together from clues about single rows."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from submod_gui.data.arrays import FloatArray, IntArray, frozen


class Clue(NamedTuple):
    """That a row belongs to a series.

    Attributes
    ----------
    row : int
    key : hashable
        The same for all rows of the series.
    name : str
        What to call the series.
    place : tuple of float
        Sorts the parts. Rows with the same place are editions of one part. Empty for a spin-off.
    is_later : bool
        Whether the row says of itself that it is not the first part, as "#3" does.
    holds : (float, float), optional
        For a boxed set or another version of a game, the lowest and highest `place[0]` of the
        parts that it stands in for.
    """

    row: int
    key: Hashable
    name: str
    place: tuple[float, ...] = ()
    is_later: bool = False
    holds: tuple[float, float] | None = None


@dataclass(frozen=True)
class Series:
    """One series.

    Attributes
    ----------
    name : str
    parts : tuple of tuple of int
        From first to last, the rows of each part's editions, with the best known first.
    spin_offs : tuple of int
        Its other rows, the best known first: variants, companions and boxed sets.
    stands_for : mapping of int to tuple of int
        For a spin-off that holds or remakes some parts, their places in `parts`.
    has_start : bool
        False where the table plainly lacks the first part.
    """

    name: str
    parts: tuple[tuple[int, ...], ...]
    spin_offs: tuple[int, ...]
    stands_for: Mapping[int, tuple[int, ...]]
    has_start: bool

    @property
    def rows(self) -> list[int]:
        """All its rows, in order."""
        return [*(row for part in self.parts for row in part), *self.spin_offs]


class SeriesIndex:
    """All the series of a table.

    Attributes
    ----------
    series : list of Series
    ids : ndarray of int
        For each row, the place of its series in `series`, or -1 if it is in none.
    names : list of str
        The name of each series.
    """

    def __init__(self, clues: Iterable[Clue], fame: FloatArray) -> None:
        groups: dict[Hashable, list[Clue]] = defaultdict(list)
        for clue in clues:
            groups[clue.key].append(clue)
        self.series = [_assemble(group, fame) for group in groups.values()]
        self.names = [one.name for one in self.series]
        ids = np.full(len(fame), -1, np.int64)
        for number, group in enumerate(groups.values()):
            ids[[clue.row for clue in group]] = number
        self.ids: IntArray = frozen(ids)

    def of(self, row: int) -> Series | None:
        """The series that `row` is in, if any."""
        return self.series[self.ids[row]] if self.ids[row] >= 0 else None


def _assemble(clues: Sequence[Clue], fame: FloatArray) -> Series:
    clues = sorted(clues, key=lambda clue: (-fame.item(clue.row), clue.row))
    if not any(clue.place and not clue.is_later for clue in clues):
        # Without its first part, a series starts with a boxed set that holds that part. One that
        # has nothing but spin-offs starts with the best known of them.
        sets = [clue for clue in clues if clue.holds and not clue.is_later]
        if firsts := sets if any(clue.place for clue in clues) else sets or clues:
            clues[clues.index(firsts[0])] = firsts[0]._replace(place=(-np.inf,))
    by_place: dict[tuple[float, ...], list[Clue]] = defaultdict(list)
    for clue in clues:
        by_place[clue.place].append(clue)
    spin_offs = by_place.pop((), [])
    places = sorted(by_place)
    stands_for = {
        clue.row: tuple(
            at for at, place in enumerate(places) if clue.holds[0] <= place[0] <= clue.holds[1]
        )
        for clue in clues
        if clue.holds
    }
    first = by_place[places[0]][0]
    return Series(
        first.name,
        tuple(tuple(clue.row for clue in by_place[place]) for place in places),
        tuple(clue.row for clue in spin_offs),
        stands_for,
        has_start=not first.is_later,
    )
