"""What changed between one list and the next, in words."""

import math
from dataclasses import dataclass

from submod_gui.core import Result
from submod_gui.data import Catalogue, fold
from submod_gui.study import wording


@dataclass(frozen=True)
class Changes:
    """The rows that came in, the names of the items that left, and how many changed parts.

    A row that replaces another row for the same item is no change.
    """

    new: frozenset[int]
    out: tuple[str, ...]
    moved: int

    @classmethod
    def between(cls, catalogue: Catalogue, before: Result, after: Result) -> "Changes":
        """The changes from `before` to `after`."""
        old, new = (
            {row: fold(_full_name(catalogue, row)) for row in one.shown} for one in (before, after)
        )
        were, are = set(old.values()), set(new.values())
        titles = {fold(catalogue.titles[row]) for row in new}
        out = (
            _full_name(catalogue, row) if fold(title := catalogue.titles[row]) in titles else title
            for row, name in old.items()
            if name not in are
        )
        pairs = zip(before.parts, after.parts, strict=False)
        unmoved = sum(len({*one} & {*other}) for one, other in pairs)
        moved = len(old.keys() & new.keys()) - unmoved if before.parts and after.parts else 0
        fresh = frozenset(row for row, name in new.items() if name not in were)
        return cls(fresh, tuple(dict.fromkeys(out)), moved)


def _full_name(catalogue: Catalogue, row: int) -> str:
    """The title with what tells it from a namesake: its artist or author, or else its year."""
    title = catalogue.titles[row]
    if catalogue.maker_column and (maker := wording.cell(catalogue, catalogue.maker_column, row)):
        return f"{title} ({maker})"
    if catalogue.years is not None and not math.isnan(year := catalogue.years[row]):
        return f"{title} ({year:.0f})"
    return title
