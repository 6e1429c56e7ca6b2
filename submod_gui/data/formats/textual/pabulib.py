"""Reading a section of a Pabulib file: META, PROJECTS or VOTES."""

import re
from dataclasses import replace

from submod_gui.data.formats.base import File, Format
from submod_gui.data.formats.textual.delimited import read_delimited
from submod_gui.data.table import Table, find_name

_SECTION = re.compile(r"^(META|PROJECTS|VOTES)[; \t]*\r?\n", re.MULTILINE | re.IGNORECASE)


def _fits(file: File) -> bool:
    start = file.text.open().read(1 << 16)
    found = [name.upper() for name in _SECTION.findall(start)]
    is_asked = file.options.header_row is None and not file.options.to_end
    return is_asked and bool(_SECTION.match(start)) and found[:2] == ["META", "PROJECTS"]


def _read(file: File) -> Table:
    text = file.text.open().read()
    marks = list(_SECTION.finditer(text))
    sheets = tuple(mark[1].upper() for mark in marks)
    sheet = find_name("section", file.options.sheet or "PROJECTS", sheets)
    at = sheets.index(sheet)
    start, end = marks[at].end(), marks[at + 1].start() if marks[at + 1 :] else None
    options = replace(file.options, encoding="utf-8", header_row=1)
    table = read_delimited(replace(file, data=text[start:end].encode(), options=options))
    table = table.read_with(
        file.text.notes, encoding=file.text.encoding, header_row=None, sheet=sheet
    )
    return replace(table, sheets=sheets)


PABULIB = Format((".pb",), _fits, _read)
