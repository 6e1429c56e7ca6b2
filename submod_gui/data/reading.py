"""Opening a file, folder or pasted text as a table."""

from dataclasses import replace
from pathlib import Path

from submod_gui.bundled import bundled
from submod_gui.data import limits
from submod_gui.data.decoding import Text, decode
from submod_gui.data.delimited import NO_SEPARATOR, DelimitedText
from submod_gui.data.layout import Grid, arrange
from submod_gui.data.notes import Note, counted, listed, quoted
from submod_gui.data.quantities import decimal_evidence
from submod_gui.data.ratings import add_ratings
from submod_gui.data.records import JsonRecords, is_json
from submod_gui.data.sources import Content, Folder, open_path, unpack
from submod_gui.data.table import DETECT, ReadOptions, Table, find_name
from submod_gui.data.workbook import Workbook
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor

SAMPLE = "sample:movies"
_SAMPLE_READING = ReadOptions("utf-8", ",", 1, ".")
_MOVIELENS_PAIRS = (
    ("movies.csv", "ratings.csv"),
    ("movies.dat", "ratings.dat"),
    ("movie.csv", "rating.csv"),
    ("u.item", "u.data"),
)
# The oldest MovieLens layout has no header, and a 0/1 column for each genre.
_U_ITEM_HEADER = (
    b"movieId|title|release date|video release date|url|unknown|Action|Adventure|Animation"
    b"|Children|Comedy|Crime|Documentary|Drama|Fantasy|Film-Noir|Horror|Musical|Mystery|Romance"
    b"|Sci-Fi|Thriller|War|Western\n"
)


def read_table(
    source: Path | str, options: ReadOptions = DETECT, monitor: Monitor | None = None
) -> Table:
    """Read a file, a folder or zip of tables, or `SAMPLE`."""
    monitor = monitor or Monitor()
    _check(options)
    if str(source) == SAMPLE:
        sample = open_path(bundled("resources", "movies.csv.gz"), monitor.part(0, 0.1))
        options = _SAMPLE_READING if options == DETECT else options
        return _read(replace(sample, name="Sample films"), options, monitor.part(0.1, 1, "Reading"))
    if str(source).startswith("sample:"):
        raise InputError(f"Unknown sample '{source}'. The one sample is '{SAMPLE}'.")
    opened = open_path(Path(source), monitor.part(0, 0.1, "Opening"))
    return _read(opened, options, monitor.part(0.1, 1, "Reading"))


def read_text(text: str, options: ReadOptions = DETECT, monitor: Monitor | None = None) -> Table:
    """Read a table that was pasted."""
    _check(options)
    content = Content("Pasted table", text.encode(errors="replace"))
    return _read(content, replace(options, encoding="utf-8"), monitor or Monitor())


def _check(options: ReadOptions) -> None:
    if options.decimal not in (None, ".", ","):
        raise InputError(f"The decimal mark must be '.' or ',', not '{options.decimal}'.")
    if options.header_row is not None and options.header_row < 0:
        raise InputError("The header row must be a line number, or 0 for no header.")


def _read(
    opened: Content | Folder, options: ReadOptions, monitor: Monitor, depth: int = 0
) -> Table:
    if isinstance(opened, Folder):
        return _read_folder(opened, options, monitor, depth)
    name = opened.name
    if not opened.data:
        raise InputError(f"'{name}' is empty.")
    if opened.is_workbook:
        book = Workbook(opened.data, name, options.sheet, monitor)
        grid = arrange(book.batches(monitor), name, options.header_row)
        reading = ReadOptions(None, None, grid.header_row, options.decimal, book.sheet)
        return _table(name, grid, reading, book.notes, monitor, book.sheets)
    if options.sheet is not None:
        raise InputError(f"'{name}' has no sheets, so the sheet '{options.sheet}' cannot be read.")
    text = decode(opened.data, options.encoding, name, monitor)
    if options.separator is None and is_json(text, name):
        return _read_json(text, name, options, monitor)
    lines = DelimitedText(text, options.separator)
    glue = " " if lines.separator == NO_SEPARATOR else lines.separator
    grid = arrange(lines.batches(monitor), name, options.header_row, glue)
    reading = ReadOptions(text.encoding, lines.separator, grid.header_row, options.decimal)
    return _table(name, grid, reading, [*text.notes, *lines.notes], monitor)


def _read_json(text: Text, name: str, options: ReadOptions, monitor: Monitor) -> Table:
    records = JsonRecords(text, name, monitor.part(0, 0.4))
    header_row = records.header_row or options.header_row
    grid = arrange(records.batches(monitor.part(0.4, 1)), name, header_row)
    used_row = None if records.header_row else grid.header_row
    reading = ReadOptions(text.encoding, None, used_row, options.decimal)
    return _table(name, grid, reading, [*text.notes, *records.notes], monitor)


def _table(
    name: str,
    grid: Grid,
    reading: ReadOptions,
    notes: list[Note],
    monitor: Monitor,
    sheets: tuple[str, ...] = (),
) -> Table:
    basis = "given"
    if reading.decimal is None:
        # Workbooks and JSON hold real numbers, which reach us with a point.
        seen = {"."} if reading.separator is None else set()
        for column in grid.columns.values() if reading.separator else ():
            monitor.check()
            seen.add(decimal_evidence(column.sample(60)) or "")
        seen.discard("")
        basis = "seen" if len(seen) == 1 else "assumed"
        reading = replace(reading, decimal="," if seen == {","} else ".")
    return Table(name, grid.columns, reading, [*notes, *grid.notes], sheets, basis, monitor)


def _read_folder(folder: Folder, options: ReadOptions, monitor: Monitor, depth: int) -> Table:
    if depth >= limits.MAX_ARCHIVE_DEPTH:
        raise limits.exceeded(f"'{folder.name}'", limits.MAX_ARCHIVE_DEPTH, "layers of compression")
    members = folder.members
    by_file = {source.name.lower(): key for key, source in reversed(members.items())}
    pairs = {by_file[a]: by_file[b] for a, b in _MOVIELENS_PAIRS if {a, b} <= by_file.keys()}
    inner = replace(options, sheet=None)
    if options.sheet is None:
        key = next(iter(pairs), None) or max(members, key=lambda key: members[key].size)
    elif len(members) == 1 and options.sheet not in members:
        key, inner = next(iter(members)), options  # a sheet of the one workbook inside
    else:
        key = by_file.get(options.sheet.lower()) or find_name("file", options.sheet, members)

    def read_member(key: str, options: ReadOptions, monitor: Monitor) -> Table:
        opened = unpack(members[key], monitor.part(0, 0.1))
        if isinstance(opened, Content) and opened.name == "u.item":
            opened = replace(opened, data=_U_ITEM_HEADER + opened.data)
        return _read(opened, options, monitor.part(0.1, 1), depth + 1)

    table = read_member(key, inner, monitor.part(0, 0.1 if key in pairs else 1))
    if len(members) == 1:
        return table
    notes = list(table.notes)
    name = table.name
    if key in pairs:
        ratings = read_member(pairs[key], DETECT, monitor.part(0.1, 0.4))
        table = add_ratings(table, ratings, monitor.part(0.4, 1))
        notes, name = list(table.notes), folder.name
    elif options.sheet is None:
        others = [quoted(other) for other in members if other != key]
        text = f"Read '{key}', the largest table in '{folder.name}'. Set 'sheet' to read"
        notes.append(Note(f"{text} {counted(len(others), 'other')}: {listed(others)}.", (), True))
    columns = {heading: table.cells(heading) for heading in table.names}
    reading = replace(table.reading, sheet=key)
    return Table(name, columns, reading, notes, members, table.decimal_basis, monitor)
