"""Reading a sheet of an xlsx, xls, xlsb or ods workbook."""

import datetime
import io
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import TYPE_CHECKING

from submod_gui.data.layout import Batch
from submod_gui.data.notes import Note, counted, listed, quoted
from submod_gui.data.table import find_name
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_BATCH_CELLS = 10_000
# A sheet with this many rows is a table, and not a cover page.
_ENOUGH_ROWS = 30


class Workbook:
    """One sheet of a workbook: the one asked for, or else the first that holds a table."""

    def __init__(self, data: bytes, name: str, sheet: str | None, monitor: Monitor) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self._name = name
        with self._plain_errors():
            book = CalamineWorkbook.from_filelike(io.BytesIO(data))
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
                loaded.append(book.get_sheet_by_name(title))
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
        except (KeyboardInterrupt, SystemExit):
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
