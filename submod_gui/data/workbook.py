"""Reading a sheet of an xlsx, xls, xlsb or ods workbook."""

import datetime
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, TypeVar

from submod_gui.data import limits
from submod_gui.data.arrays import spans
from submod_gui.data.notes import Note, counted, listed, quoted
from submod_gui.data.rows import Batch
from submod_gui.data.sources import Source
from submod_gui.data.table import find_name
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor, Stopped

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_BATCH_CELLS = 10_000
# A sheet with this many rows is a table, and not a cover page.
_ENOUGH_ROWS = 30
_FAR_CELL = re.compile(rb' r="([A-Z]{2,3})\d+"[^<>/]*>')
_CELL_ROW = re.compile(rb' r="[A-Z]+(\d{1,12})"')

_Result = TypeVar("_Result")


class Workbook:
    """One sheet of a workbook: the one asked for, or else the first that holds a table."""

    def __init__(self, data: bytes, name: str, sheet: str | None, monitor: Monitor) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self._name = name
        _check_extents(data, name, monitor)
        with self._plain_errors():
            book = _stoppable(partial(CalamineWorkbook.from_filelike, io.BytesIO(data)), monitor)
            pages = [page for page in book.sheets_metadata if page.typ == SheetTypeEnum.WorkSheet]
        self.sheets = tuple(page.name for page in pages)
        if sheet is not None:
            wanted = [find_name("sheet", sheet, self.sheets)]
        else:
            wanted = [page.name for page in pages if page.visible == SheetVisibleEnum.Visible]
        loaded: list[CalamineSheet] = []
        for title in wanted or self.sheets:
            monitor.check()
            with self._plain_errors():
                loaded.append(_stoppable(partial(book.get_sheet_by_name, title), monitor))
            if loaded[-1].height >= _ENOUGH_ROWS and loaded[-1].width > 1:
                del loaded[:-1]
                break
        largest = max((page.height * page.width for page in loaded), default=0)
        if not largest:
            raise InputError(f"The sheet '{sheet}' is empty." if sheet else f"'{name}' is empty.")
        self._page = next(page for page in loaded if page.height * page.width >= largest / 2)
        self.sheet = self._page.name
        self.notes = []
        if sheet is None and (others := [quoted(s) for s in self.sheets if s != self.sheet]):
            self.notes.append(
                Note(
                    f"Read the sheet '{self.sheet}'. Set 'sheet' to read "
                    f"{counted(len(others), 'other')}: {listed(others)}."
                )
            )

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except (KeyboardInterrupt, SystemExit, Stopped):
            raise
        except BaseException as error:  # a panic in the Rust reader is no Exception
            locked = "password" in str(error).lower()
            cause = "is protected by a password" if locked else "is damaged, or is not a workbook"
            raise InputError(f"'{self._name}' {cause}.") from error

    def batches(self, monitor: Monitor) -> Iterator[Batch]:
        rows = self._page.iter_rows()
        done = 0
        while True:
            monitor.progress(done / (self._page.total_height + 1))
            with self._plain_errors():
                chunk = list(islice(rows, max(1, _BATCH_CELLS // self._page.width)))
            if not chunk:
                return
            lines = list(range(done + 1, done + len(chunk) + 1))
            yield Batch([[_as_text(value) for value in row] for row in chunk], lines)
            done += len(chunk)


def _stoppable(task: Callable[[], _Result], monitor: Monitor) -> _Result:
    """Wait for a library call that cannot be interrupted. After a stop it ends on its own."""
    pool = ThreadPoolExecutor(1)
    future = pool.submit(task)
    pool.shutdown(wait=False)
    while not wait([future], timeout=0.05).done:
        monitor.check()
    pool.shutdown()
    return future.result()


def _check_extents(data: bytes, name: str, monitor: Monitor) -> None:
    """Refuse an xlsx sheet with a value far out in a corner.

    The reader makes room for every cell up to the last one, and aborts the process if it cannot.
    """
    if not data.startswith(b"PK"):
        return
    archive = zipfile.ZipFile(io.BytesIO(data))
    for entry in archive.infolist():
        if not re.fullmatch(r"xl/worksheets/[^/]+\.xml", entry.filename):
            continue
        sheet = Source(name, entry.file_size, partial(archive.open, entry)).read(monitor.part(0, 0))
        width, height = 26, 1
        for span in spans(len(sheet), 1 << 18):
            monitor.check()
            chunk = sheet[span.start : span.stop + 256]
            for letters in set(_FAR_CELL.findall(chunk)):
                width = max(width, sum((c - 64) * 26**i for i, c in enumerate(reversed(letters))))
            last_value = max(chunk.rfind(b"v>"), chunk.rfind(b"is>"), 0)
            if row := _CELL_ROW.match(chunk, max(0, chunk.rfind(b' r="', 0, last_value))):
                height = max(height, int(row[1]))
        if width * height > limits.MAX_SHEET_CELLS:
            what = f"A sheet of '{name}' reaches row {height:,} and column {width:,}, so it"
            raise limits.exceeded(what, limits.MAX_SHEET_CELLS, "cells")


def _as_text(value: object) -> str:
    """A cell as a spreadsheet shows it: 2022, not 2022.0."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value).removesuffix(" 00:00:00")
