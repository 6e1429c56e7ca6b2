"""Sharing a table's width among its columns, with the titles served first."""

from collections.abc import Sequence
from typing import NamedTuple

from submod_gui.ui.items.fields import Field

_PIXELS_PER_STRETCH = 33
"""What a column that stretches starts with, for each unit of its `stretch`."""
_TITLE_SHARE = 0.45
"""Spare columns are hidden before a title is cut to less than this share of the table."""
_MERE_EXTRA = 3
"""A column that is this `spare` is hidden even for the sake of the longest title."""
_YIELDED = 0.2
"""The share of its width that a column of chips gives up, if then no title is cut."""


class ColumnWidth(NamedTuple):
    """The widths at which nine in ten of a column's cells fit, and at which all do."""

    most: int
    all: int


def column_widths(
    fields: Sequence[Field], needs: Sequence[ColumnWidth], room: int
) -> dict[int, int]:
    """The width of each column that is shown, by its index.

    The title is the column that stretches most. It is served first, but the longest tenth of the
    titles wait until other texts, such as artists, mostly fit.
    """
    widths = {
        place: min(need.most, _PIXELS_PER_STRETCH * field.stretch) if field.stretch else need.all
        for place, (need, field) in enumerate(zip(needs, fields, strict=True))
    }
    stretching = sorted((p for p in widths if fields[p].stretch), key=lambda p: -fields[p].stretch)

    def reserved(title: int, field: Field) -> int:
        """What the title should gain before `field` is shown."""
        wanted = needs[title].all if field.spare >= _MERE_EXTRA else needs[title].most
        return max(min(wanted, int(_TITLE_SHARE * room)) - widths.get(title, wanted), 0)

    for place in sorted(widths, key=lambda place: (-fields[place].spare, -place)):
        needed = sum(widths.values()) + sum(reserved(one, fields[place]) for one in stretching[:1])
        if fields[place].spare and needed > room:
            del widths[place]
    stretching = [place for place in stretching if place in widths]
    texts = [place for place in stretching if not fields[place].chips]
    turns = [(p, needs[p].most) for p in texts] + [(p, needs[p].all) for p in stretching]
    for place, wanted in turns:
        widths[place] += max(min(wanted - widths[place], room - sum(widths.values())), 0)
    for place in (place for place in stretching[1:] if fields[place].chips):
        title = stretching[0]
        if (lacking := needs[title].all - widths[title]) <= _YIELDED * widths[place]:
            widths[title] += lacking
            widths[place] -= lacking
    left, shares = max(room - sum(widths.values()), 0), sum(fields[p].stretch for p in stretching)
    return {p: width + left * fields[p].stretch // (shares or 1) for p, width in widths.items()}
