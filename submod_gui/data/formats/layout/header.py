"""Finding the header among the first records of a table."""

import re
from statistics import median
from typing import NamedTuple

from submod_gui.data.headings import is_usual_heading
from submod_gui.data.text import is_placeholder

_CANDIDATES = 40
_COMPARED_ROWS = 25
_COMPARED_COLUMNS = 40
_NUMERIC = re.compile(
    r"\s*[-+−(\[$€£¥]{0,2} ?\.?\d[\d\s.,:/'’+\-–eE]*(?:[%$€£)\]]|[a-zA-Z]{1,3}\.?)?\s*"
    r"|\s*(?:https?://|tt\d).*"
)
_RULER = re.compile(r"[:+|]*[-=]{3}[-=:+|]*|```\w*")


class _Evidence(NamedTuple):
    filled: int
    usual_words: int  # cells such as "Title"
    unlike: int  # words above a column of numbers
    alike: int  # cells that look like the ones below them


def looks_numeric(cell: str) -> bool:
    """Whether a cell looks like a number, date, id or link, which a heading seldom does."""
    return _NUMERIC.fullmatch(cell[:80]) is not None


def used_width(row: list[str]) -> int:
    """The length of a row without the blank cells at its end."""
    return next((at + 1 for at in reversed(range(len(row))) if row[at].strip()), 0)


def is_ruler(row: list[str]) -> bool:
    """Whether a row only draws a line or a fence, as Markdown and database shells do."""
    return _RULER.fullmatch("".join(row).replace(" ", "")) is not None


def names_columns(row: list[str]) -> bool:
    """Whether a row is plainly a header, judged by its words alone."""
    filled = [cell for cell in row[:_COMPARED_COLUMNS] if cell.strip()]
    usual = sum(map(is_usual_heading, filled))
    return usual >= max(2, 0.6 * len(filled)) and not any(map(looks_numeric, filled))


def numeric_shares(rows: list[list[str]], width: int) -> list[float]:
    """For each column: 1 if it holds numbers, 0 if text, and ½ if that is unclear."""
    filled = [[row[at] for row in rows if at < len(row) and row[at]] for at in range(width)]
    return [round(2 * sum(map(looks_numeric, c)) / len(c)) / 2 if c else 0.5 for c in filled]


def heads_new_table(
    row: list[str], below: list[list[str]], numeric: list[float], is_set_apart: bool
) -> bool:
    """Whether a row is the header of another table, under one whose columns are so `numeric`."""
    filled = [cell for cell in row if cell.strip()]
    if len(filled) < 2 or any(looks_numeric(cell) or is_placeholder(cell) for cell in filled):
        return False
    clashes = sum(share == 1 and bool(cell) for share, cell in zip(numeric, row, strict=False))
    if names_columns(row):
        return is_set_apart or clashes > 0
    # In unfamiliar words, only the cells can tell.
    width, widths = used_width(row), [used_width(other) for other in below]
    if max(widths, default=0) != width or len(filled) < width - 1:
        return False
    over_numbers = _weigh([row, *below], 0).unlike
    if width != len(numeric):
        return len(below) > 1 and (over_numbers > 0 or (is_set_apart and clashes > 1))
    pattern = [float(looks_numeric(cell)) for cell in below[0][:width]]
    return is_set_apart and (clashes > 1 or (over_numbers > 0 and pattern != numeric))


def gives_units(row: list[str], below: list[list[str]]) -> bool:
    """Whether the row under a header holds only units, as `min` or `[kg]` over numbers."""
    numeric: list[str] = []
    named: list[str] = []
    for place, cell in enumerate(row[:_COMPARED_COLUMNS]):
        column = [other[place] for other in below if place < len(other) and other[place].strip()]
        if len(column) > len(below) / 2:
            is_numeric = sum(map(looks_numeric, column)) > 0.8 * len(column)
            (numeric if is_numeric else named).append(cell.strip())
    return (
        any(numeric)
        and not any(map(looks_numeric, row))
        and all(len(cell) < 16 for cell in numeric)
        and not any(cell.strip("-") for cell in named)
    )


def find_header(rows: list[list[str]], after_gap: list[bool]) -> tuple[int, bool, bool]:
    """Where the table starts, whether that record is a header, and whether that is clear."""
    rows = [[cell.strip() for cell in row[:_COMPARED_COLUMNS]] for row in rows]
    filled = [sum(map(bool, row)) for row in rows]
    usual = median(filled[len(filled) // 2 :])
    candidates = [
        at
        for at, count in enumerate(filled[:_CANDIDATES])
        if (count > usual / 2 or count == usual or sum(map(is_usual_heading, rows[at])) > 1)
        and not (rows[at][0].startswith("# ") and count < usual)
    ] or [0]
    if len(rows[0]) > 1 and filled[0] == 1 and _is_lone_heading(rows):
        candidates = [0]
    start = candidates[0]
    best = _weigh(rows, start)
    for at in candidates[1:]:
        below = len(rows) - at - 1
        if not below or rows[at] == rows[start] or any(map(looks_numeric, rows[at][:2])):
            continue
        other = _weigh(rows, at)
        named = other.usual_words >= max(min(2, usual), other.filled / 2)
        is_stray = (
            names_columns(rows[start]) and not other.usual_words and other.filled == best.filled
        )
        if other.alike > other.usual_words / 3 or is_stray:
            continue
        if after_gap[at] and below >= at - start - 1:
            replaces = named or (other.unlike > 0 and other.unlike + other.usual_words > 1)
            replaces = replaces or (other.unlike > 0 and not _is_header(best))
        elif at <= start + 3 and other.filled > best.filled and other.unlike:
            replaces = other.usual_words >= best.usual_words
        else:
            replaces = named and other.usual_words > best.usual_words and below > at - start
        if replaces and (usual > 1 or at <= 3):
            start, best = at, other
    if _is_header(best) or _counts_columns(rows[start]):
        return start, True, True
    if best.alike or len(rows) == start + 1:
        return start, False, True
    # All is text, with no familiar heading. One column is then a bare list; several have a header.
    return start, best.filled > 1, best.filled == 1


def _is_lone_heading(rows: list[list[str]]) -> bool:
    """Whether the first row names one column of a table whose other headings are empty."""
    return (
        len(rows) > 1
        and any(map(is_usual_heading, rows[0][1:]))
        and any(map(looks_numeric, rows[1]))
    )


def _is_header(evidence: _Evidence) -> bool:
    return evidence.usual_words + evidence.unlike > evidence.alike or (
        evidence.usual_words > 0 and evidence.unlike > 0
    )


def _counts_columns(row: list[str]) -> bool:
    """Whether a row is headings such as 0, 1, 2 or 2019, 2020, 2021."""
    numbers = [int(cell) for cell in row if cell.isdecimal() and len(cell) < 5]
    return (
        len(numbers) >= max(3, len(row) - 3)
        and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
        and (numbers[0] == 0 or len(numbers) < len(row))
    )


def _weigh(rows: list[list[str]], at: int) -> _Evidence:
    below = rows[at + 1 : at + 1 + _COMPARED_ROWS]
    usual_words = unlike = alike = 0
    for place, cell in enumerate(rows[at]):
        column = [row[place] for row in below if place < len(row) and row[place]]
        if not cell:
            continue
        if looks_numeric(cell):
            alike += not column or sum(map(looks_numeric, column)) > len(column) / 2
        elif cell in column and not (is_usual_heading(cell) and rows[at] in below):
            alike += 1
        else:
            usual_words += is_usual_heading(cell)
            if not is_placeholder(cell):
                unlike += sum(map(looks_numeric, column)) > 0.6 * len(column)
    return _Evidence(sum(map(bool, rows[at])), usual_words, unlike, alike)
