"""Notes: what was guessed, repaired or left out, in words for the user."""

from collections.abc import Sequence
from dataclasses import dataclass

_SHOWN = 5


@dataclass(frozen=True)
class Note:
    """A plain sentence, the 0-based items it concerns, and whether the user should decide.

    A `decisive` note is on an unsure guess that decides the list, and is shown above it.
    """

    text: str
    rows: tuple[int, ...] = ()
    needs_review: bool = False
    decisive: bool = False


def counted(count: int, one: str, many: str = "") -> str:
    """`1 row` or `1,200 rows`."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def listed(things: Sequence[object]) -> str:
    """The first few of some things, and how many more there are."""
    more = f" and {len(things) - _SHOWN:,} more" if len(things) > _SHOWN else ""
    return ", ".join(map(str, things[:_SHOWN])) + more


def quoted(cell: str) -> str:
    """A cell on one line, cut short, in quotes."""
    cell = " ".join(cell.split())
    return f"'{cell[:39]}…'" if len(cell) > 40 else f"'{cell}'"
