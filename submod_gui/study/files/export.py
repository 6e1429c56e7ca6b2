"""Results as tidy tables, and those tables as CSV or xlsx."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from submod_gui.data import Catalogue, guard_formula
from submod_gui.errors import InputError
from submod_gui.study.recipe import Recipe
from submod_gui.study.research.running import Entry
from submod_gui.study.results.programme import Programme

Cell = str | float | None
_PLAIN = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d{1,15})?", re.ASCII)
_LONGEST_XLSX_TEXT = 32_767


@dataclass(frozen=True)
class Sheet:
    """A table to write: its headings and its rows."""

    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    numeric: frozenset[str] = frozenset()
    """Columns of typed text whose plain numbers a workbook should hold as numbers."""


def _keys(entries: Sequence[Entry]) -> tuple[list[str], list[list[Cell]]]:
    """The headings that tell results apart, and each entry's cells under them."""
    columns: dict[str, list[Cell]] = {
        "At": [entry.at for entry in entries],
        "Instance": [entry.instance for entry in entries],
        "Algorithm": [entry.label for entry in entries],
    }
    used = {name: cells for name, cells in columns.items() if set(cells) != {None}}
    return [*used], [[*cells] for cells in zip(*used.values(), strict=True)]


def lists_sheet(catalogue: Catalogue, recipe: Recipe, entries: Sequence[Entry]) -> Sheet:
    """Each list's rows of the table, as they are shown. A lone list needs no keys."""
    table, lists = catalogue.table, [Programme.of(catalogue, recipe, e.result) for e in entries]
    names, keys = _keys(entries)
    keyed = len(entries) > 1 or len(names) > 1
    split = any(part.name for one in lists for part in one.parts)
    noted = any(one.notes for one in lists)
    timed = any(one.slots for one in lists)
    rows: list[list[Cell]] = []
    for entry, key, programme in zip(entries, keys, lists, strict=True):
        gains = dict(zip(entry.result.items, entry.result.gains, strict=True))
        for rank, (part, row) in enumerate(programme.shown, start=1):
            ours = [*key * keyed, rank, float(f"{gains[row]:.10g}"), *[part] * split]
            ours += [programme.start_of(row), programme.end_of(row)] * timed
            cells = [table.cell(name, row) for name in table.names]
            rows.append([*ours, *cells, *[programme.notes.get(row, "")] * noted])
    before = [*names * keyed, "Rank", "Gain", *["Part"] * split, *["Start", "End"] * timed]
    header = [*_unlike(table.names, before), *table.names, *_unlike(table.names, ["Note"] * noted)]
    return Sheet(header, rows, frozenset(catalogue.numeric_columns) - {catalogue.roles.title})


def _unlike(theirs: Sequence[str], ours: Sequence[str]) -> Iterator[str]:
    """Our headings, each changed until it is none of the table's."""
    taken = {name.casefold() for name in theirs}
    for name in ours:
        while name.casefold() in taken:
            name = f"List {name.lower()}"
        yield name


def scores_sheet(entries: Sequence[Entry]) -> Sheet:
    """The scoreboard, or a sweep: a row for each result."""
    names, keys = _keys(entries)
    best: defaultdict[object, float] = defaultdict(float)
    for entry in entries:
        best[entry.at, entry.instance] = max(best[entry.at, entry.instance], entry.result.value)
    header = [
        *names,
        *("Value", "Share of best", "Mean", "Spread", "Size", "Value calls", "Independence calls"),
        *("Seconds", "Guarantee", "Guarantee in expectation", "Upper bound"),
        *("Random list", "Moves"),
    ]
    rows = []
    for entry, key in zip(entries, keys, strict=True):
        one, top = entry.result, best[entry.at, entry.instance]
        share = one.value / top if top else None
        costs = [one.value_calls, one.independence_calls, round(one.seconds, 6)]
        proofs = [one.guarantee, one.expected_guarantee, one.upper_bound]
        values = [one.value, share, one.mean, one.spread, len(one.items)]
        rows.append([*key, *values, *costs, *proofs, one.baseline, one.moves])
    return Sheet(header, rows)


def traces_sheet(catalogue: Catalogue, entries: Sequence[Entry]) -> Sheet:
    """A row for each pick of each candidate solution, with the value and the calls so far."""
    names, keys = _keys(entries)
    rows: list[list[Cell]] = []
    for entry, key in zip(entries, keys, strict=True):
        for place, trace in enumerate(entry.result.traces):
            owner = [*key, trace.label, int(place == entry.result.winner)]
            for pick, row in enumerate(trace.items, start=1):
                item: list[Cell] = [pick, row, catalogue.titles[row]]
                rows.append([*owner, *item, trace.values[pick], trace.calls[pick]])
    header = ["Solution", "Winner", "Pick", "Row", "Title", "Value", "Calls"]
    return Sheet([*names, *header], rows)


def delimited(sheet: Sheet, separator: str) -> bytes:
    """A sheet as CSV or TSV, in which no text can be taken for a formula."""
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(
        [guard_formula(cell) if isinstance(cell, str) else cell for cell in row]
        for row in (sheet.header, *sheet.rows)
    )
    # Without the byte-order mark, Excel reads UTF-8 as a legacy code page.
    return text.getvalue().encode("utf-8-sig", "replace")


def workbook(sheet: Sheet) -> bytes:
    """A sheet as an xlsx workbook."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        page, bold = book.add_worksheet("Submod"), book.add_format({"bold": True})
        page.freeze_panes(1, 0)
        for column, name in enumerate(sheet.header):
            page.write_string(0, column, name, bold)
            for line, row in enumerate(sheet.rows, start=1):
                cell = row[column]
                if name in sheet.numeric and isinstance(cell, str) and _PLAIN.fullmatch(cell):
                    cell = float(cell)
                if cell is None or cell == "":
                    continue
                write = page.write_string if isinstance(cell, str) else page.write_number
                if write(line, column, cell):
                    raise InputError(
                        f"Row {line:,} of '{name}' does not fit in a workbook, whose cells hold "
                        f"{_LONGEST_XLSX_TEXT:,} characters and whose sheets hold about a million "
                        "rows. Export as CSV instead."
                    )
        page.autofit()
    return content.getvalue()
