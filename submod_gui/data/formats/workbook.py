"""Reading a sheet of an xlsx, xls, xlsb or ods workbook."""

import datetime
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

from submod_gui.data.formats.archives import zip_members
from submod_gui.data.formats.base import File, Format, other_tables
from submod_gui.data.formats.layout.assembly import arrange
from submod_gui.data.formats.layout.batch import Batch
from submod_gui.data.formats.sheets import open_sheets
from submod_gui.data.notes import Note
from submod_gui.data.table import Table, find_name
from submod_gui.data.typed_column import clock
from submod_gui.errors import InputError

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_PARTS = frozenset({"xl/workbook.xml", "xl/workbook.bin", "content.xml"})
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_BATCH_CELLS = 10_000
# A sheet with this many rows is a table, and not a cover page.
_ENOUGH_ROWS = 30
# In a file up to this size, every sheet is looked at, so that empty ones are not offered.
_SMALL_FILE = 1 << 20


def _fits(file: File) -> bool:
    return file.data.startswith(_OLD_WORKBOOK) or not _PARTS.isdisjoint(zip_members(file))


def _read(file: File) -> Table:
    """The sheet that was asked for, or else the first that holds a table."""
    sheets, visible = open_sheets(file)
    sheet, notes = file.options.sheet, []
    wanted = visible or [*sheets] if sheet is None else [find_name("sheet", sheet, sheets)]
    loaded: list[CalamineSheet] = []
    refused: list[InputError] = []
    for title in wanted:
        if any(map(_is_table, loaded)) and len(file.data) > _SMALL_FILE:
            break
        try:
            loaded.append(sheets[title]())
        except InputError as error:
            refused.append(error)
    empty = {page.name for page in loaded if not page.height}
    loaded = [page for page in loaded if _is_table(page)][:1] or loaded
    largest = max((page.height * page.width for page in loaded), default=0)
    if not largest:
        what = f"The sheet '{sheet}'" if sheet else f"'{file.name}'"
        raise refused[0] if refused else InputError(f"{what} is empty.")
    page = next(page for page in loaded if page.height * page.width >= largest / 2)
    if sheet is None:
        notes = other_tables(
            page.name, (one for one in wanted if one not in empty), needs_review=False
        )
        notes += [Note(str(error)) for error in refused]
    header_row, to_end = file.options.header_row, bool(file.options.to_end)
    table = arrange(_batches(file, page), file.name, header_row, is_one_table=to_end)
    return replace(table.read_with(notes, sheet=page.name), sheets=tuple(sheets))


def _is_table(page: "CalamineSheet") -> bool:
    return page.height >= _ENOUGH_ROWS and page.width > 1


def _batches(file: File, page: "CalamineSheet") -> Iterator[Batch]:
    rows, done = page.iter_rows(), 0
    while chunk := list(islice(rows, max(1, _BATCH_CELLS // page.width))):
        file.monitor.progress(done / (page.total_height + 1))
        lines = list(range(done + 1, done + len(chunk) + 1))
        yield Batch([[_as_text(value) for value in row] for row in chunk], lines)
        done += len(chunk)


def _as_text(value: object) -> str:
    """A cell as a spreadsheet shows it: 2022, not 2022.0."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime.timedelta):
        return clock(value.total_seconds() / 60)
    return str(value).removesuffix(" 00:00:00")


WORKBOOK = Format((".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"), _fits, _read)
