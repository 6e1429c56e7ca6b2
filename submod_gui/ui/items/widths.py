"""Sharing a table's width among its columns, with the titles served first."""

from collections.abc import Sequence

from submod_gui.ui.items.fields import Field

_PIXELS_PER_STRETCH = 33
"""What a column that stretches starts with, for each unit of its `stretch`."""
_TITLE_SHARE = 0.42
"""Spare columns are hidden before a title is cut to less than this share of the table."""
_YIELDED = 0.2
"""The share of their width that other stretching columns give up to save a title."""


def column_widths(fields: Sequence[Field], natural: Sequence[int], room: int) -> dict[int, int]:
    """The width of each column that is shown, by its index.

    `natural` has the widths at which nothing is cut. The title is the column that stretches most.
    """
    widths = {
        place: min(width, _PIXELS_PER_STRETCH * field.stretch or width)
        for place, (width, field) in enumerate(zip(natural, fields, strict=True))
    }
    stretching = sorted((p for p in widths if fields[p].stretch), key=lambda p: -fields[p].stretch)
    reserved = sum(
        max(min(natural[title], int(_TITLE_SHARE * room)) - widths[title], 0)
        for title in stretching[:1]
    )
    for place in sorted(widths, key=lambda place: (-fields[place].spare, -place)):
        if fields[place].spare and sum(widths.values()) + reserved > room:
            del widths[place]
    stretching = [place for place in stretching if place in widths]
    for place in stretching:
        widths[place] += max(min(natural[place] - widths[place], room - sum(widths.values())), 0)
    for place in stretching[1:]:
        title = stretching[0]
        given = min(natural[title] - widths[title], int(_YIELDED * widths[place]))
        widths[title] += given
        widths[place] -= given
    left, shares = max(room - sum(widths.values()), 0), sum(fields[p].stretch for p in stretching)
    return {p: width + left * fields[p].stretch // (shares or 1) for p, width in widths.items()}
