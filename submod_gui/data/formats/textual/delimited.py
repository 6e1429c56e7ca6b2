"""Splitting delimited text into records, and finding its separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from submod_gui.data import limits
from submod_gui.data.formats.base import File, Format
from submod_gui.data.formats.layout.assembly import arrange
from submod_gui.data.formats.layout.batch import Batch, Rectangle, is_empty
from submod_gui.data.formats.textual.fast_parser import keep_freed_memory, parse_clean
from submod_gui.data.headings import is_usual_heading, words
from submod_gui.data.notes import Note, counted, listed
from submod_gui.data.table import Table
from submod_gui.errors import InputError

# The first wins a tie: text holds a comma or a bar by chance more often than a tab.
_SEPARATORS = ("\t", "::", ";", ",", "|")
_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}
# Reported as the separator of a file with one column.
NO_SEPARATOR = "none"
_DECLARATION = re.compile(r'"?sep=(::|.)"?[,;\t]*\s*', re.IGNORECASE)
# The csv module splits on one character only, so this stands in for a longer separator.
_STAND_IN = "\x1f"
_BATCH_CHARACTERS = 1 << 17
_CLEAN_CHARACTERS = 1 << 21
_MEASURED_ROWS = 50
LARGE_FILE = 1 << 20
"""From this many bytes, clean stretches are cut by position, without the csv module."""
_NUMBER = re.compile(r"[-+]?[\d.]+(?:[eE][-+]?\d+)?")


def read_delimited(file: File) -> Table:
    """Read CSV and its relatives, detecting the separator and the header unless given."""
    start = [
        line[:_BATCH_CHARACTERS] for line in file.text.open().readlines(_BATCH_CHARACTERS)[:300]
    ]
    separator = file.options.separator
    if declared := _DECLARATION.fullmatch(start[0]) if start else None:
        del start[0]
        separator = declared[1] if separator is None else separator
    separator = _detect_separator(start) if separator is None else _checked(separator)
    splitter = _Splitter(separator, start)
    glue = " " if separator == NO_SEPARATOR else separator
    batches, options = _batches(file, splitter, bool(declared)), file.options
    table = arrange(batches, file.name, options.header_row, glue, bool(options.to_end))
    notes = list(file.text.notes)
    if lines := splitter.stray_quote_lines:
        text = "Quotation marks that do not pair up were kept as text"
        notes.append(Note(f"{text} on {counted(len(lines), 'line')}: {listed(lines)}."))
    return table.read_with(notes, encoding=file.text.encoding, separator=separator)


DELIMITED = Format(
    (".csv", ".tsv", ".tab", ".psv", ".dat", ".data"), lambda _: True, read_delimited
)


def _batches(file: File, splitter: "_Splitter", skipped: int) -> Iterator[Batch | Rectangle]:
    """Stretch by stretch: by `parse_clean` where the file is large and the stretch is clean."""
    csv.field_size_limit(limits.MAX_CELL_LENGTH + 1)
    stream = file.text.open()
    first_line, characters = 1 + skipped, 0
    if skipped:
        stream.readline()
    width = 0  # of the records, once the file has proved large and regular
    unfinished: list[str] = []
    while (
        text := stream.read(_CLEAN_CHARACTERS if width else _BATCH_CHARACTERS) + stream.readline()
    ):
        file.monitor.progress(characters / len(file.data))
        characters += len(text)
        is_tried = width and not unfinished
        if is_tried and (rectangle := parse_clean(text, splitter.separator, width, first_line)):
            yield rectangle
            first_line += len(rectangle.lines)
            continue
        stretch = io.StringIO(text, newline="")
        # Growing the batch keeps the time linear while one record stays unfinished.
        while fresh := stretch.readlines(max(_BATCH_CHARACTERS, sum(map(len, unfinished)))):
            file.monitor.check()
            lines = unfinished + fresh
            if max(map(len, lines)) > limits.MAX_CELL_LENGTH:
                _check_long_lines(lines, first_line, splitter.separator)
            batch, used = splitter.split(lines, first_line, more_follows=True)
            yield batch
            unfinished, first_line = lines[used:], first_line + used
        if not width and len(file.data) >= LARGE_FILE and splitter.is_plain:
            rows = batch.rows[-_MEASURED_ROWS:]
            if len(widths := set(map(len, rows))) == 1 and min(widths) > 1:
                width = min(widths)
                keep_freed_memory()
    yield splitter.split(unfinished, first_line, more_follows=False)[0]


def _check_long_lines(lines: list[str], first_line: int, separator: str) -> None:
    """Refuse a line that cannot be within the limits, before the work of splitting it."""
    for number, line in enumerate(lines, first_line):
        gaps = line.count(separator)
        if len(line) > (gaps + 1) * (limits.MAX_CELL_LENGTH + 4):
            what = f"A cell on line {number:,}"
            raise limits.exceeded(what, limits.MAX_CELL_LENGTH, "characters")
        if gaps > limits.MAX_COLUMNS and '"' not in line:
            raise limits.exceeded(f"Line {number:,}", limits.MAX_COLUMNS, "columns")


def _checked(separator: str) -> str:
    separator = _SEPARATOR_NAMES.get(separator.lower(), separator)
    if not 0 < len(separator) <= 4 or set(separator) & set('"\r\n\0'):
        raise InputError(
            f"{separator!r} cannot be the separator. Usual ones are ',', ';', 'tab', '|' and '::'."
        )
    return separator


class _Splitter:
    """Splits lines by the CSV rules, and a line that breaks those rules as well as it can."""

    def __init__(self, separator: str, start: Sequence[str]) -> None:
        self.stray_quote_lines: list[int] = []
        self.separator = separator
        self._delimiter = separator if len(separator) == 1 else _STAND_IN
        gaps = sum(line.count(separator) for line in start)
        padded = sum(line.count(separator + " ") for line in start)
        before_quote = any(re.search(f'{re.escape(separator)} +"[^"]', line) for line in start)
        self._skip_spaces = separator == " " or (before_quote and padded > 0.7 * gaps)
        self.is_plain = len(separator.encode()) == 1 and not self._skip_spaces
        mark = re.escape(self._delimiter)
        self._loose_field = re.compile(
            rf' *"((?:[^"]|"")*+)" *(?:{mark}|\Z)|"((?:[^"\\]|\\.)*+)"(?:{mark}|\Z)'
            rf"|([^{mark}]*)(?:{mark}|\Z)"
        )

    def split(self, lines: list[str], first_line: int, more_follows: bool) -> tuple[Batch, int]:
        """The records of these lines, and how many lines they used up."""
        if self.separator == " ":
            lines = [line.strip() for line in lines]
        if self.separator in (self._delimiter, NO_SEPARATOR):
            return self._split(lines, first_line, more_follows)
        lines = [line.replace(self.separator, _STAND_IN) for line in lines]
        batch, used = self._split(lines, first_line, more_follows)
        if any('"' in line for line in lines):
            for row in batch.rows:
                row[:] = [cell.replace(_STAND_IN, self.separator) for cell in row]
        return batch, used

    def _split(self, lines: list[str], first_line: int, more_follows: bool) -> tuple[Batch, int]:
        batch = Batch([], [])
        used = 0
        while used < len(lines):
            base = used
            reader = csv.reader(
                map(lines.__getitem__, range(base, len(lines))),
                delimiter=self._delimiter,
                skipinitialspace=self._skip_spaces,
                strict=True,
            )
            try:
                for row in reader:
                    end = base + reader.line_num
                    if end > used + 1 and self._swallowed_rows(lines[used:end], row):
                        break
                    batch.rows.append(row)
                    batch.lines.append(first_line + used)
                    used = end
                else:
                    break
            except csv.Error as error:
                if more_follows and "end of data" in str(error):
                    break
            batch.rows.append(self._split_loosely(lines[used]))
            batch.lines.append(first_line + used)
            self.stray_quote_lines.append(first_line + used)
            used += 1
        return batch, used

    def _swallowed_rows(self, lines: list[str], row: list[str]) -> bool:
        """Whether a cell of several lines is really whole rows between two stray quotes."""
        return len(row) > 2 and all(line.count(self._delimiter) == len(row) - 1 for line in lines)

    def _split_loosely(self, line: str) -> list[str]:
        line = line.rstrip("\r\n")
        cells = []
        for match in self._loose_field.finditer(line):
            doubled, escaped, bare = match.groups()
            if doubled is not None:
                cells.append(doubled.replace('""', '"'))
            else:
                cells.append(bare if escaped is None else escaped.replace('\\"', '"'))
            if match.end() == len(line) and not match[0].endswith(self._delimiter):
                break
        return cells


def _detect_separator(start: list[str]) -> str:
    fits = {separator: _fit(start, separator) for separator in _SEPARATORS}
    best = max(fits, key=fits.__getitem__)
    if fits[best] > 0:
        return best
    fields = [line.split() for line in start if line.strip()][1:]
    numeric = [bool(_NUMBER.fullmatch(field)) for field in chain.from_iterable(fields)]
    widths = set(map(len, fields))
    if len(fields) > 1 and len(widths) == 1 and min(widths) > 2 and sum(numeric) > len(numeric) / 2:
        return " "
    return NO_SEPARATOR


def _usual_headings(row: list[str]) -> int:
    """How many different familiar headings a row has; `tag1` and `tag2` are one."""
    return len({words(cell) for cell in row[:40] if is_usual_heading(cell)})


def _fit(start: list[str], separator: str) -> float:
    """How much like a table the lines look when split on `separator`; 0 for not at all."""
    if not any(separator in line for line in start):
        return 0.0
    splitter = _Splitter(separator, start)
    batch, _ = splitter.split(start, 1, more_follows=False)
    filled = [row for row in batch.rows if not is_empty(row)]
    if not filled:
        return 1.0  # nothing but separators
    rows = [row for row in filled if not row[0].startswith("# ")] or filled
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return 0.0
    width, agreeing = max(widths.items(), key=lambda entry: (entry[1] * min(entry[0], 3), entry[0]))
    headings = max(map(_usual_headings, islice(rows, 12)))
    if headings < 2:
        if widths.total() < 0.6 * len(rows):
            return 0.0
        # "Matrix, The" in a plain list of titles: commas as prose has them, and not everywhere.
        as_prose = all(cell.startswith(" ") for row in rows for cell in row[1:])
        if as_prose and agreeing < len(rows) and (width == 2 or agreeing < 0.6 * len(rows)):
            return 0.0
    broken = sum(any(cell.count('"') % 2 for cell in row) for row in rows)
    shares = (agreeing + widths.total() - (broken + len(splitter.stray_quote_lines)) / 2) / len(
        rows
    )
    return max(0.01, shares + min(headings, 4) / 2 * (headings > 1) + 0.01 * (width > 2))
