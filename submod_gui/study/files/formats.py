"""The formats in which results can be written. The command line and the window both offer these."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from submod_gui.data import Catalogue, Note
from submod_gui.errors import InputError
from submod_gui.study.files import export
from submod_gui.study.files.letterboxd import letterboxd_csv
from submod_gui.study.files.record import item_records, result_record
from submod_gui.study.files.sharing.calendar import calendar
from submod_gui.study.files.sharing.page import Page
from submod_gui.study.files.sharing.text import markdown
from submod_gui.study.files.sharing.web import web_page
from submod_gui.study.recipe import Recipe
from submod_gui.study.research import scoreboard
from submod_gui.study.research.running import Entry
from submod_gui.study.wording import joined, number

_SAME_AS = {".htm": ".html", ".markdown": ".md"}
_NO_FORMAT = ("", ".txt", ".dat", ".out", ".log", ".tmp")
"""Endings that promise no format, and get CSV."""


@dataclass(frozen=True)
class ExportData:
    """All that an export is made from."""

    catalogue: Catalogue
    recipe: Recipe
    entries: Sequence[Entry]
    notes: Sequence[Note] = ()

    def pages(self) -> list[Page]:
        """A page for each list. Where there are several, each says which it is."""
        pages = []
        for entry in self.entries:
            page = Page.of(self.catalogue, self.recipe, entry.result)
            if len(self.entries) > 1:
                at = "" if entry.at is None else f" at {number(entry.at)}"
                on = "" if entry.instance is None else f" on subset {entry.instance + 1}"
                page = replace(page, summary=f"{entry.label}{at}{on} · {page.summary}")
            pages.append(page)
        return pages


@dataclass(frozen=True)
class ExportFormat:
    title: str
    write: Callable[[ExportData], bytes]


Formats = Mapping[str, ExportFormat]
"""By the file's ending."""


def format_of(path: Path, formats: Formats) -> ExportFormat:
    suffix = path.suffix.lower()
    if suffix in _NO_FORMAT or suffix[1:].isdecimal():  # as in "variety-0.5"
        suffix = ".csv"
    if found := formats.get(_SAME_AS.get(suffix, suffix)):
        return found
    hint = " The window saves a list as PDF." if suffix == ".pdf" else ""
    endings = joined([*formats], "or")
    raise InputError(f"Cannot write {path} as a {suffix} file. End its name in {endings}.{hint}")


def _tables(sheet: Callable[[ExportData], export.Sheet]) -> dict[str, ExportFormat]:
    return {
        ".csv": ExportFormat("CSV", lambda outcome: export.delimited(sheet(outcome), ",")),
        ".xlsx": ExportFormat("Excel workbook", lambda outcome: export.workbook(sheet(outcome))),
        ".tsv": ExportFormat(
            "Tab-separated text", lambda outcome: export.delimited(sheet(outcome), "\t")
        ),
    }


def _text(title: str, write: Callable[[ExportData], str]) -> ExportFormat:
    return ExportFormat(title, lambda outcome: write(outcome).encode(errors="replace"))


def _json(outcome: ExportData) -> str:
    """What `--json` prints, with the title, and each list's items as they are shown."""
    catalogue, pages = outcome.catalogue, outcome.pages()
    results = [
        {"items": item_records(catalogue, page), **result_record(catalogue, outcome.recipe, entry)}
        for entry, page in zip(outcome.entries, pages, strict=True)
    ]
    notes = [note.text for note in outcome.notes]
    content = {"title": pages[0].title, "results": results, "notes": notes}
    return json.dumps(content, allow_nan=False, ensure_ascii=False, indent=1) + "\n"


LISTS: Formats = {
    **_tables(lambda one: export.lists_sheet(one.catalogue, one.recipe, one.entries)),
    ".html": _text("Web page", lambda one: web_page(one.pages())),
    ".md": _text("Markdown", lambda one: markdown(one.pages())),
    ".json": _text("JSON", _json),
    ".ics": ExportFormat("Calendar", lambda one: calendar(one.pages())),
}
SCORES: Formats = {
    **_tables(lambda one: export.scores_sheet(one.entries)),
    ".tex": _text("LaTeX", lambda one: scoreboard.latex(one.entries)),
    ".md": _text("Markdown", lambda one: scoreboard.markdown(one.entries)),
}
TRACES: Formats = _tables(lambda one: export.traces_sheet(one.catalogue, one.entries))
LETTERBOXD: Formats = {
    ".csv": ExportFormat(
        "CSV", lambda one: letterboxd_csv(one.catalogue, one.recipe, one.entries[0].result)
    )
}
