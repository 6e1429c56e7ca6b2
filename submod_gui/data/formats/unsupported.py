"""Files that are known to hold no table that we read, so that the refusal can name them."""

from submod_gui.data.formats.base import File, Format
from submod_gui.data.table import Table
from submod_gui.errors import InputError

_MARKS = {
    b"%PDF": "a PDF document",
    b"SQLite format": "an SQLite database",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"7z\xbc\xaf": "a 7z archive",
    b"Rar!\x1a": "a RAR archive",
    b"{\\rtf": "a rich-text document",
    b"<!doctype html": "a web page",
    b"<html": "a web page",
}


def _what(file: File) -> str | None:
    start = file.data[:200].removeprefix(b"\xef\xbb\xbf").lstrip()
    start = start.lower() if start.startswith(b"<") else start
    return next((what for mark, what in _MARKS.items() if start.startswith(mark)), None)


def _refuse(file: File) -> Table:
    raise InputError(f"'{file.name}' is {_what(file)}. Save the table as CSV, xlsx, ods or JSON.")


FOREIGN = Format((), lambda file: _what(file) is not None, _refuse)
