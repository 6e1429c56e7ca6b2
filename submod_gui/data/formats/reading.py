"""The registry of formats, and reading one table out of a file, folder or archive."""

from dataclasses import replace
from pathlib import PurePosixPath

from submod_gui.data import limits
from submod_gui.data.column import SAMPLE_CELLS
from submod_gui.data.formats.apple_library import APPLE_LIBRARY
from submod_gui.data.formats.archives import ARCHIVES
from submod_gui.data.formats.base import File, other_tables
from submod_gui.data.formats.decimal_mark import decimal_evidence
from submod_gui.data.formats.npy import NPY
from submod_gui.data.formats.parquet import PARQUET
from submod_gui.data.formats.sources import Folder, Source
from submod_gui.data.formats.textual.delimited import DELIMITED
from submod_gui.data.formats.textual.dimacs import DIMACS
from submod_gui.data.formats.textual.json_records import JSON
from submod_gui.data.formats.textual.movielens import U_ITEM, ratings_beside
from submod_gui.data.formats.textual.pabulib import PABULIB
from submod_gui.data.formats.textual.xml_records import XML
from submod_gui.data.formats.unsupported import FOREIGN
from submod_gui.data.formats.workbook import WORKBOOK
from submod_gui.data.table import ReadOptions, Table, find_name
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor

FORMATS = (
    *(WORKBOOK, *ARCHIVES, PARQUET, NPY, APPLE_LIBRARY, FOREIGN),
    *(U_ITEM, XML, JSON, PABULIB, DIMACS, DELIMITED),
)
"""The first that fits a file reads it. Those that look at its text come after the binary ones."""


def read(source: Source | Folder, options: ReadOptions, monitor: Monitor, depth: int = 0) -> Table:
    """The table in `source`, which lies inside `depth` archives."""
    if options.decimal not in (None, ".", ","):
        raise InputError(f"The decimal mark must be '.' or ',', not '{options.decimal}'.")
    if options.header_row is not None and options.header_row < 0:
        raise InputError("The header row must be a line number, or 0 for no header.")
    if depth > limits.MAX_ARCHIVE_DEPTH:
        raise limits.exceeded(f"'{source.name}'", limits.MAX_ARCHIVE_DEPTH, "layers of compression")
    if isinstance(source, Folder):
        return _read_folder(source, options, monitor, depth)
    data = source.read(monitor.part(0, 0.1, "Opening"))
    if not data:
        raise InputError(f"'{source.name}' is empty.")
    file = File(source.name, data, options, monitor.part(0.1, 1, "Reading"))
    found = next(one for one in FORMATS if one.fits(file)).read(file)
    if not isinstance(found, Table):
        return read(found, options, file.monitor, depth + 1)
    if options.sheet is not None and not found.sheets:
        raise InputError(f"'{file.name}' has no sheets, so '{options.sheet}' cannot be read.")
    return _with_decimal_mark(found.read_with(to_end=options.to_end), options.decimal, monitor)


def _with_decimal_mark(table: Table, given: str | None, monitor: Monitor) -> Table:
    if given:
        return replace(table.read_with(decimal=given), decimal_basis="given")
    # Only delimited text has a separator. Other formats hold real numbers, which have a point.
    seen = set() if table.reading.separator else {"."}
    for column in table.columns.values() if table.reading.separator else ():
        monitor.check()
        cells = column.sample(SAMPLE_CELLS)
        seen.update(decimal_evidence(cells[:: 1 + len(cells) // 61]) or "")
    table = table.read_with(decimal="," if seen == {","} else ".")
    return replace(table, decimal_basis="seen" if len(seen) == 1 else "assumed")


def tables_in(folder: Folder) -> dict[str, Source]:
    """The files of a folder or zip that may hold tables, by their paths inside it."""
    known = {suffix for one in FORMATS for suffix in one.suffixes}
    for suffixes, unwanted in ((known, ()), ({".txt", ""}, ("readme", "licen"))):
        if tables := {
            key: file
            for key, file in folder.members.items()
            if PurePosixPath(key).suffix.lower() in suffixes
            and not file.name.lower().startswith((".", "~$", *unwanted))
        }:
            return tables
    raise InputError(
        f"'{folder.name}' holds no table: no CSV, workbook, JSON, XML or Parquet file is in it."
    )


def _read_folder(folder: Folder, options: ReadOptions, monitor: Monitor, depth: int) -> Table:
    members = tables_in(folder)
    by_file = {source.name.lower(): key for key, source in reversed(members.items())}
    rated = [key for key in members if ratings_beside(key, members)]
    inner = replace(options, sheet=None)
    if options.sheet is None:
        key = rated[0] if rated else max(members, key=lambda key: members[key].size)
    elif len(members) == 1 and options.sheet not in members:
        key, inner = next(iter(members)), options  # a sheet of the one workbook inside
    else:
        key = by_file.get(options.sheet.lower()) or find_name("file", options.sheet, members)
    table = read(members[key], inner, monitor, depth)
    if len(members) == 1:
        return table
    notes = other_tables(key, members) if options.sheet is None and not rated else []
    return replace(table.read_with(notes, sheet=key), sheets=tuple(members))
