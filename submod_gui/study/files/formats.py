"""The formats in which results can be written. The command line and the window both offer these."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from submod_gui.data import Catalogue, Note
from submod_gui.errors import InputError
from submod_gui.study.dataset import Dataset
from submod_gui.study.files import export
from submod_gui.study.files.letterboxd import letterboxd_csv
from submod_gui.study.files.nearest_sheet import nearest_sheet
from submod_gui.study.files.record import item_records, result_record
from submod_gui.study.files.sharing.calendar import calendar
from submod_gui.study.files.sharing.page import Page
from submod_gui.study.files.sharing.text import markdown
from submod_gui.study.files.sharing.web import web_page
from submod_gui.study.question import Question
from submod_gui.study.recipe import Recipe
from submod_gui.study.research import scoreboard
from submod_gui.study.research.running import Entry
from submod_gui.study.wording import joined, number

_SAME_AS = {".htm": ".html", ".markdown": ".md"}
_OTHER_FORMATS = frozenset(
    {".doc", ".docx", ".gz", ".jsonl", ".odt", ".ods", ".parquet", ".pdf", ".rtf", ".xls", ".xml"}
    | {".feather", ".png", ".submod", ".svg", ".toml", ".xlsb", ".xlsm", ".yaml", ".yml", ".zip"}
)
"""Endings that promise a format which Submod cannot write."""


@dataclass(frozen=True)
class ExportData:
    """All that an export is made from."""

    catalogue: Catalogue
    recipe: Recipe
    entries: Sequence[Entry]
    notes: Sequence[Note] = ()
    dataset: Dataset | None = None
    """The open table, for an export that compares its items."""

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
    """The format that a file's ending names, or CSV where the ending promises no format."""
    ending = _ending(path)
    if ending not in formats and ending in {*_OTHER_FORMATS, *LISTS, *SCORES}:
        hint = " The window saves a list as PDF." if ending == ".pdf" else ""
        endings = joined([*formats], "or")
        raise InputError(
            f"Cannot write {path} as a {ending} file. End its name in {endings}.{hint}"
        )
    return formats.get(ending) or formats.get(".csv") or next(iter(formats.values()))


def format_or_csv(path: Path, formats: Formats) -> tuple[ExportFormat, str]:
    """As `format_of`, but with CSV and a warning in place of a refusal."""
    try:
        return format_of(path, formats), ""
    except InputError as error:
        return formats[".csv"], f"{error} It was written as CSV."


def _ending(path: Path) -> str:
    return _SAME_AS.get(path.suffix.lower(), path.suffix.lower())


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


def _nearest(outcome: ExportData) -> export.Sheet:
    if outcome.dataset is None or len(outcome.entries) != 1:
        raise InputError("The nearest picks are those of one list, and this run has several.")
    return nearest_sheet(Question(outcome.dataset, outcome.recipe), outcome.entries[0].result.items)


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
NEAREST: Formats = _tables(_nearest)
TRACES: Formats = _tables(lambda one: export.traces_sheet(one.catalogue, one.entries))
LETTERBOXD: Formats = {
    ".csv": ExportFormat(
        "CSV", lambda one: letterboxd_csv(one.catalogue, one.recipe, one.entries[0].result)
    )
}
