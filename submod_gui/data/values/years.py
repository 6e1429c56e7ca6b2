"""Years from numbers, dates, ranges and titles."""

import datetime
import math
import re
from collections.abc import Iterable

import numpy as np

from submod_gui.data.arrays import frozen, numbered, rows_where
from submod_gui.data.column import Column, checked
from submod_gui.data.notes import Note, counted, quoted
from submod_gui.data.text import loose
from submod_gui.data.typed_column import TypedColumn
from submod_gui.data.values.number_column import Parsed, missing_notes
from submod_gui.monitor import Monitor

_YEAR = r"(?:1\d{3}|2[01]\d\d)"
_MONTH = (
    r"(?:jan|feb|fev|mar|mrz|maa|apr|avr|abr|ma[yig]|mei|jun|jui|jul|giu|lug|aug|ao[uû]|ago|sep"
    r"|set|o[ck]t|ott|out|nov|de[czs]|dic|ene|gen)[a-z]{0,7}\.?"
)
_TIME = r"(?:(?:t|,? )\d\d?:\d\d.{0,24})?"
_DAY = r"\d\d?(?:st|nd|rd|th|er|\.)?"
_FULL_DATE = re.compile(
    rf"(?:[a-z]{{2,10}}\.?,? )?(?:{_YEAR}([-/.])\d\d?(?:\1\d\d?)?|{_YEAR}年.*"
    rf"|\d\d?(?:[-/.] ?\d\d?[-/.] ?|/){_YEAR}|{_YEAR}[- ]{_MONTH}(?:[- ]\d\d?)?"
    rf"|(?:{_DAY}[- /]?(?:de |of )?)?{_MONTH}[- /]?(?:{_DAY})?,? ?(?:de )?{_YEAR})"
    rf"{_TIME}(?: \(.*\))?"
)
_SHORT_DATE = re.compile(
    rf"(?:\d\d?([-/.])\d\d?\1|(?:\d\d?[- ])?{_MONTH}[- ]|{_MONTH} \d\d?,? )'?(\d\d){_TIME}"
)
_ISO_DATE = re.compile(rf"{_YEAR}-\d\d-\d\d", re.ASCII)
_ANY_YEAR = re.compile(rf"(?<!\d){_YEAR}(?!\d)")
_WHOLE = re.compile(r"([-−]?)(\d[,. '\xa0]\d{3}|\d{1,13})(?:[.,]0+)?( ?(?:bce?|v\. ?chr\.?))?")
_FRACTIONAL = re.compile(r"\d{4,13}[.,]\d+|\d(?:[.,]\d+)?e\+?0?\d")
_PACKED_DATE = re.compile(rf"({_YEAR})(?:0[1-9]|1[0-2])(?:[0-2]\d|3[01])?(?:t?\d{{6}}z?)?")
_IN_TITLE = re.compile(
    rf"(?<=\S)\s*[(\[](?:[A-Za-z ]{{1,16}} )?({_YEAR})"
    r"(?:\s?[-–/]\s?\w{0,7}\s?| [A-Za-z ]{1,16})?[)\]]+(?:\s*[(\[][^()\[\]]{1,20}[)\]])?\s*\Z"
)
_AFTER_TITLE = re.compile(rf"(?<=\S)(?:,| [-–]) ({_YEAR})\s*\Z")
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)
_LATEST_YEAR = 2199
# Two digits up to this are read as 20yy, the rest as 19yy, as spreadsheets do.
_PIVOT = 29


def is_date(cell: str) -> bool:
    """Whether a cell is a date with at least a month and a year."""
    if len(cell) > 60:
        return False
    text = loose(cell)
    if re.fullmatch(r"\d+\.\d+", text):
        return False
    return bool(_FULL_DATE.fullmatch(text) or _SHORT_DATE.fullmatch(text))


def year_of(cell: str) -> float:
    """The year that a cell gives, the first where it is a range; NaN where it gives none."""
    if _ISO_DATE.fullmatch(cell):
        return float(cell[:4])
    text = loose(cell[:80])
    if packed := _PACKED_DATE.fullmatch(text):
        return float(packed[1])
    if whole := _WHOLE.fullmatch(text):
        number = int(re.sub(r"\D", "", whole[2]))
        if whole[1] or whole[3]:
            return -number if 1 < number <= 9_999 else math.nan
        return _year_of_number(number)
    if _FRACTIONAL.fullmatch(text):
        return _year_of_number(int(float(text.replace(",", "."))))
    if short := _SHORT_DATE.fullmatch(text):
        return _with_century(int(short[2]))
    if match := _ANY_YEAR.search(text):
        return float(match[0])
    return _with_century(int(text[1:])) if re.fullmatch(r"'\d\d", text) else math.nan


def _with_century(year: int) -> float:
    return year + (2000.0 if year <= _PIVOT else 1900.0)


def _year_of_number(number: int) -> float:
    """A year itself, a spreadsheet's count of days, or Unix time in seconds or milliseconds."""
    if 0 < number <= _LATEST_YEAR:
        return float(number)
    if 3_000 < number < 80_000 and number != 9_999:
        return float((_SPREADSHEET_EPOCH + datetime.timedelta(number)).year)
    seconds = number if number < 5e9 else number / 1_000
    if 1e8 <= seconds < 5e9:
        return float((datetime.date(1970, 1, 1) + datetime.timedelta(seconds=seconds)).year)
    return math.nan


def read_years(name: str, column: Column, monitor: Monitor) -> Parsed:
    """The year of each cell of a column of years or dates."""
    if isinstance(column, TypedColumn) and column.holds in ("numbers", "dates"):
        values = column.values.astype("datetime64[Y]") if column.holds == "dates" else column.values
        distinct, codes = np.unique(values, return_inverse=True)
        cells, codes = [*map(str, distinct), ""], np.where(column.known, codes, -1)
    else:
        cells, codes = numbered(column.each(monitor))
    years = np.fromiter(map(year_of, checked(cells, monitor)), np.float64)[codes]
    is_short = [bool(_SHORT_DATE.fullmatch(cell.strip().lower())) for cell in cells]
    shortened = rows_where(np.array(is_short)[codes])
    known = years[~np.isnan(years)]
    if len(known) and known.min() > 0 and known.max() < 100 and np.median(known) > _PIVOT:
        shortened = rows_where(~np.isnan(years))
        years += np.where(years <= _PIVOT, 2000, 1900)
    notes = missing_notes(name, column, years, "year")
    if shortened:
        example = f"{quoted(column[shortened[0]])} is {years[shortened[0]]:.0f}"
        text = f"'{name}' has {counted(len(shortened), 'year')} of two digits, read as"
        notes.append(Note(f"{text} {1901 + _PIVOT} to {2000 + _PIVOT}: {example}.", shortened))
    return Parsed(frozen(years), tuple(notes))


def split_title(title: str) -> tuple[str, float]:
    """`("Alien", 1979)` from `Alien (1979)`. The year is NaN where the title has none."""
    start = max(0, len(title) - 64)
    match = _IN_TITLE.search(title, start) or _AFTER_TITLE.search(title, start)
    return (title[: match.start()], float(match[1])) if match else (title, math.nan)


def share_with_year(titles: list[str]) -> float:
    """The share of titles that end in a year."""
    return sum(not math.isnan(split_title(title)[1]) for title in titles) / max(1, len(titles))


def are_dated(titles: list[str]) -> bool:
    """Whether a column's titles usually hold their year, and not just by chance."""
    return share_with_year(titles) > 0.4


def years_in_titles(titles: Iterable[str]) -> Parsed:
    """The year inside each title, with a note on those that have none."""
    years = np.fromiter((split_title(title)[1] for title in titles), np.float64)
    without = rows_where(np.isnan(years))
    text = f"Took the year from inside {counted(len(years) - len(without), 'title')}"
    note = Note(f"{text}; {len(without):,} have none." if without else f"{text}.", without)
    return Parsed(frozen(years), (note,))
