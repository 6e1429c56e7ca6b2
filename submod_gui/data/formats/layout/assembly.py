"""From raw records to named columns: placing the header, then collecting the rows."""

from bisect import bisect
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

from submod_gui.data import limits
from submod_gui.data.formats.layout.batch import Batch, Rectangle, is_empty
from submod_gui.data.formats.layout.collector import RowCollector
from submod_gui.data.formats.layout.header import (
    find_header,
    gives_units,
    heads_new_table,
    is_ruler,
    looks_numeric,
    numeric_shares,
    used_width,
)
from submod_gui.data.notes import Note, counted, listed, quoted
from submod_gui.data.table import ReadOptions, Table
from submod_gui.errors import InputError

_HEAD_ROWS = 120
_COMPARED_ROWS = 10
# Fewer rows above a table are a few facts about it, not a table of their own.
_LEAST_ROWS = 3


def arrange(
    batches: Iterable[Batch | Rectangle],
    name: str,
    header_row: int | None,
    separator: str | None = None,
    is_one_table: bool = False,
) -> Table:
    """Make columns of records. `separator` is given for delimited text only."""
    batches, seen = iter(batches), Batch([], [])
    head, after_gap, rulers = _head(_records(batches, seen), name, header_row or 0)
    start, is_header, notes = _start_of_table(head, after_gap, header_row, name)
    header, first = head.rows[start] if is_header else [], start + is_header
    if first == len(head.rows):
        raise InputError(f"'{name}' has a header but no rows under it.")
    if is_header and gives_units(head.rows[first], head.rows[first + 1 :]):
        notes.append(Note(f"Left out 1 row of units under the header: line {head.lines[first]}."))
        first += 1
    end = _end_of_run(head, after_gap, first) if is_header and not is_one_table else len(head.rows)
    collector = RowCollector(name, header, head.rows[first:end], separator, is_one_table)
    begin = bisect(seen.lines, head.lines[first - 1] if first else 0)
    collector.rulers += rulers
    kept = [at for at in range(begin, len(seen.rows)) if seen.lines[at] not in rulers]
    rest = Batch([seen.rows[at] for at in kept], [seen.lines[at] for at in kept])
    for batch in chain([rest], batches):
        collector.add(batch)
        if collector.next_header:
            break
    columns = collector.finish()
    others = [] if header_row else _headers_above(head, after_gap, start)
    others += [collector.next_header] if collector.next_header else []
    reading = ReadOptions(header_row=head.lines[start] if is_header else 0)
    notes += collector.notes + other_headers(others, is_guess=header_row is None)
    table = Table(name, columns, reading, tuple(notes), other_headers=tuple(others))
    return replace(table, after_gaps=collector.after_gaps)


def other_headers(lines: Iterable[int], is_guess: bool) -> list[Note]:
    """The notes that offer the tables stacked above and below the one that was read."""
    text = "Left out another table, from line {0}. To read it instead, set 'header_row' to {0}."
    return [Note(text.format(line), (), is_guess, is_guess) for line in lines]


def _records(batches: Iterator[Batch | Rectangle], seen: Batch) -> Iterator[tuple[list[str], int]]:
    """Records one at a time. Each batch that is begun is added to `seen`."""
    for batch in batches:
        rows, lines = batch.batch() if isinstance(batch, Rectangle) else batch
        seen.rows.extend(rows)
        seen.lines.extend(lines)
        yield from zip(rows, lines, strict=True)


def _head(
    records: Iterable[tuple[list[str], int]], name: str, after_line: int
) -> tuple[Batch, list[bool], list[int]]:
    """The first records with content, whether each follows a gap, and the lines of drawn rules."""
    head, after_gap, rulers = Batch([], []), [], []
    gap, beyond = False, 0
    for row, line in records:
        if is_empty(row):
            gap = True
        elif is_ruler(row) and len(head.rows) < 2:
            rulers.append(line)
        elif used_width(row) > limits.MAX_COLUMNS:
            raise limits.exceeded(f"'{name}'", limits.MAX_COLUMNS, "columns")
        else:
            head.rows.append(row)
            head.lines.append(line)
            after_gap.append(gap)
            gap, beyond = False, beyond + (line > after_line)
            if beyond >= _HEAD_ROWS:
                break
    if not head.rows:
        raise InputError(f"'{name}' is empty.")
    return head, after_gap, rulers


def _end_of_run(head: Batch, after_gap: list[bool], first: int) -> int:
    """Where the items from `first` on are plainly followed by another table, or else their end."""
    for at in range(first + 1, len(head.rows) - 1):
        row = head.rows[at]
        if used_width(row) > 1 and not any(map(looks_numeric, row)) and row != head.rows[first - 1]:
            has_heading = used_width(head.rows[at - 1]) == 1 and at > first + 1
            above = head.rows[first : at - has_heading][-_COMPARED_ROWS:]
            numeric = numeric_shares(above, used_width(head.rows[first - 1]))
            if heads_new_table(
                row, head.rows[at + 1 : at + 5], numeric, after_gap[at] or has_heading
            ):
                return at - has_heading
    return len(head.rows)


def _headers_above(head: Batch, after_gap: list[bool], start: int) -> list[int]:
    """The line of a table of a few rows or more that was passed over for a later one."""
    for at in range(start - _LEAST_ROWS):
        row, below = head.rows[at], head.rows[at + 1 : at + 1 + _LEAST_ROWS]
        is_run = not any(after_gap[at + 1 : at + 1 + _LEAST_ROWS])
        if is_run and used_width(row) > 1 and heads_new_table(row, below, [], is_set_apart=True):
            return [head.lines[at]]
    return []


def _start_of_table(
    head: Batch, after_gap: list[bool], header_row: int | None, name: str
) -> tuple[int, bool, list[Note]]:
    """Which record of `head` starts the table, and whether it is a header."""
    notes = []
    if header_row == 0:
        return 0, False, []
    if header_row is not None:
        if header_row not in head.lines:
            raise InputError(f"Row {header_row} of '{name}' is empty, so it is not the header.")
        start, is_header = head.lines.index(header_row), True
    else:
        start, is_header, sure = find_header(head.rows, after_gap)
        if not (is_header and sure):
            first = f"Line {head.lines[start]} ({quoted(', '.join(head.rows[start]))})"
            reading = "the header" if is_header else "an item, and the columns were numbered"
            other = 0 if is_header else head.lines[start]
            text = f"{first} was read as {reading}. If that is wrong, set 'header_row' to {other}."
            notes.append(Note(text, () if is_header else (0,), needs_review=not sure))
    if start:
        above = head.lines[:start]
        notes.append(Note(f"Left out {counted(start, 'line')} above the table: {listed(above)}."))
    return start, is_header, notes
