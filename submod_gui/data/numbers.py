"""Reading numbers and durations as people write them."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from submod_gui.data.arrays import FloatArray, frozen
from submod_gui.data.column import GAP, Column
from submod_gui.data.notes import Note, counted, listed, quoted
from submod_gui.data.text import fold, is_placeholder
from submod_gui.monitor import Monitor

MINUTES = "min"
_DIGITS = r"(?:\d{1,3}(?:[ '’]\d{3})+(?!\d)(?:[.,]\d+)?|\d+(?:[.,]\d+)*\.?|[.,]\d+)"
_CURRENCY = (
    r"(?:[a-z]{0,3} ?[$€£¥₹₩₽₺₪฿₫]|usd|eur|gbp|chf|jpy|inr|cad|aud|cny|krw|sek|nok|dkk|pln|czk"
    r"|huf|brl|mxn|rub|dem|frf|kr\.?|zl|kc|rs\.?|euros?|dollars?)"
)
_QUANTITY = re.compile(
    rf"(?:[~≈<>≤≥]|ca\.?|approx\.?|about)? ?(?P<open>\()?(?P<sign>[-+]?) ?(?P<money>{_CURRENCY})? ?"
    rf"(?P<inner_sign>-?)(?P<digits>{_DIGITS})(?P<power>e[-+]?\d{{1,3}})?"
    rf"(?: ?(?:-|to|bis) ?[$€£]?(?P<upper>{_DIGITS}))?(?:[.,]-+|\+|(?P<trailing_sign>-))? ?"
    r"(?P<unit>[^\d()]{0,24}?[23]?|/ ?100 ?(?:g|ml))(?(open)\))(?: \([^()]*\))?"
)
_OUT_OF = re.compile(
    rf"({_DIGITS}) ?(?:stars? )?(?:/|out of|of|von|sur|de|su|van|av|z) ?({_DIGITS})(?: ?[a-z]+)?"
)
_SCALE = re.compile(
    r"(?:(k|thousand|tsd)|(m|mm|mn|mio|mln|mill?ion[a-z]*)|(b|bn|billions?|mrd|milliard[a-z]*))"
    r"\b\.? ?"
)
_IS_CURRENCY = re.compile(_CURRENCY)
_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d))?([.,]\d+)?(?: ?(h|hrs?|std|mins?)\.?)?")
_TIME_PART = re.compile(
    r"(\d+(?:[.,]\d+)?) ?([a-zа-я]+\.?|''|['\"′″])?(?:,? (?:and |und |et |y )?)?"
)
_MINUTES_IN = {
    word: minutes
    for minutes, spellings in (
        (1440.0, "d day days tag tage jour jours dia dias"),
        (
            60.0,
            "h hr hrs hour hours std stunde stunden heure heures hora horas ora ore u uur godz ч",
        ),
        (1.0, "m mn min mins minute minutes minuten minuto minutos minuti minuter minut мин ' ′"),
        (1 / 60, "s sec secs second seconds sek sekunden seg secondes segundos '' \" ″"),
        (1 / 60_000, "ms msec millis milliseconds"),
    )
    for word in spellings.split()
}
_STARS = re.compile(r"([★⭐]*)(½?)☆*")
_DASHES = str.maketrans("−–—‐", "----", "\ufe0f\u200e\u200f\u200b")
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:([.,])\d{3})(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3}")
_FIRST_DIGITS = re.compile(r"[^\d.,\[{]{0,5}([\d.,]*\d)[^\d]{0,16}(?:\d{1,3}\D{0,8})?")
_PLAIN_BYTES = b"0123456789eE+-. \0"
# Squares and sums of anything larger would overflow further on.
_LARGEST = 1e100


@dataclass(frozen=True)
class NumberStyle:
    """How one column spells its numbers."""

    decimal: str = "."
    is_duration: bool = False  # so `90m` is minutes, not metres or millions
    clock_is_hours: bool = True  # `2:05` is 125 minutes, not 2 minutes and 5 seconds
    bare_minutes: float = 1.0  # minutes in the column's own unit


class Quantity(NamedTuple):
    value: float
    unit: str = ""
    is_range: bool = False


@dataclass(frozen=True)
class Parsed:
    """A column's values, NaN where missing, and what reading them took."""

    values: FloatArray
    notes: tuple[Note, ...] = ()


def _shown_mark(digits: str) -> str | None:
    """The decimal mark that these digits prove, if they prove one."""
    last = max(digits.rfind("."), digits.rfind(","))
    if last < 0 or _AMBIGUOUS.fullmatch(digits):
        return None
    if _GROUPED.fullmatch(digits):
        return "." if digits[last] == "," else ","
    whole = digits[:last]
    fits = digits[last] not in whole and (
        whole.isdecimal() or not whole or _GROUPED.fullmatch(whole)
    )
    return digits[last] if fits else None


def _digits_in(cells: Iterable[str]) -> list[str]:
    return [match[1] for cell in cells if (match := _FIRST_DIGITS.fullmatch(cell))]


def decimal_evidence(cells: Sequence[str]) -> str | None:
    """The decimal mark that a column's cells prove, if they are numbers and prove one."""
    digits = _digits_in(cells)
    if len(digits) <= len(cells) / 2:
        return None
    marks = Counter(filter(None, map(_shown_mark, digits)))
    return marks.most_common(1)[0][0] if marks else None


def ambiguous_example(cells: Iterable[str]) -> str | None:
    """A number such as 1,234, whose value depends on the decimal mark."""
    return next(filter(_AMBIGUOUS.fullmatch, _digits_in(cells)), None)


def _value_of(digits: str, decimal: str) -> float | None:
    digits = digits.rstrip(".")
    if digits.isdecimal():
        return float(digits)
    plain = re.sub("[ '’]", "", digits)
    if plain != digits:
        return float(plain.replace(",", "."))
    mark = decimal if _AMBIGUOUS.fullmatch(digits) else _shown_mark(digits)
    if mark is None:
        return None
    return float(digits.replace("," if mark == "." else ".", "").replace(",", "."))


def minutes_in(word: str) -> float | None:
    """How many minutes the unit of time with this name is."""
    return _MINUTES_IN.get(word.rstrip("."))


def _duration(text: str, style: NumberStyle) -> float | None:
    """Minutes from `2h 5m`, `1h30`, `2:05`, `PT2H5M` and the like."""
    if clock := _CLOCK.fullmatch(text.removeprefix("0 days ")):
        first, second, third, fraction, unit = clock.groups()
        rest = float((fraction or ".0").replace(",", "."))
        if third is not None:
            return int(first) * 60 + int(second) + (int(third) + rest) / 60
        in_hours = minutes_in(unit) == 60 if unit else style.clock_is_hours and not fraction
        return int(first) * 60 + int(second) if in_hours else int(first) + (int(second) + rest) / 60
    if iso := re.fullmatch(r"p(\d+d)?t((?:[\d.]+[hms])+)", text):
        text = (iso[1] or "") + iso[2]
    total, at, previous, parts = 0.0, 0, math.inf, 0
    while at < len(text):
        part = _TIME_PART.match(text, at)
        if not part:
            return None
        size = minutes_in(part[2]) if part[2] else {60.0: 1.0, 1.0: 1 / 60}.get(previous)
        amount = _value_of(part[1], style.decimal)
        if size is None or amount is None or size >= previous:
            return None
        total, at, previous, parts = total + amount * size, part.end(), size, parts + 1
    is_clear = parts > 1 or style.is_duration or iso or re.search("h|min|std|sec", text)
    return total if parts and is_clear else None


def read_quantity(cell: str, style: NumberStyle) -> Quantity | None:
    """The number in a cell and its unit, or None where the cell is not a number."""
    if len(cell) > 60:
        return None
    if not cell.isascii():
        cell = cell.translate(_DASHES).strip()
        if cell and (stars := _STARS.fullmatch(cell)):
            return Quantity(len(stars[1]) + len(stars[2]) / 2)
        cell = re.sub(r"(\d?) ?½", lambda half: f"{half[1] or 0}.5", cell)
    text = " ".join(fold(cell).split())
    if text.startswith(('="', "'")):  # two ways of telling a spreadsheet "this is text"
        text = text.lstrip("='").strip('"')
    if text.isdecimal():
        return Quantity(float(text))
    if (minutes := _duration(text, style)) is not None:
        return Quantity(minutes / style.bare_minutes, MINUTES)
    if share := _OUT_OF.fullmatch(text):
        value, scale = (_value_of(digits, style.decimal) for digits in share.groups())
        if value is None or scale is None or value > scale or scale not in (4, 5, 6, 10, 20, 100):
            return None
        return Quantity(value, f"/{scale:g}")
    match = _QUANTITY.fullmatch(text)
    return _quantity(match, cell, style) if match else None


def _quantity(match: re.Match[str], cell: str, style: NumberStyle) -> Quantity | None:
    value = _value_of(match["digits"], style.decimal)
    if value is None:
        return None
    if match["power"]:
        value = (
            float(f"{match['digits'].replace(',', '.')}{match['power']}".replace(" ", ""))
            if (re.fullmatch(r"\d*[.,]?\d*", match["digits"]))
            else math.inf
        )
    if match["upper"]:
        upper = _value_of(match["upper"], style.decimal)
        if upper is None or upper < value:
            return None
        value = (value + upper) / 2
    unit, money = match["unit"].strip(), match["money"]
    if scale := _SCALE.match(unit):
        rest = unit[scale.end() :]
        # A small "m" alone is metres.
        if money or scale[0].strip() != "m" or "M" in cell or _IS_CURRENCY.fullmatch(rest):
            value, unit = float(f"{value:f}e{3 * (scale.lastindex or 0)}"), rest
    if match["upper"] and (size := minutes_in(unit)) and (style.is_duration or len(unit) > 1):
        value, unit = value * size / style.bare_minutes, MINUTES
    if money or _IS_CURRENCY.fullmatch(unit):
        unit = "$" + (money or unit).replace(" ", "")
    elif unit != MINUTES:
        unit = unit.rstrip(".").removesuffix("s") or unit
    if "-" in (match["sign"], match["inner_sign"], match["trailing_sign"]) or match["open"]:
        value = -value
    return Quantity(value, unit, bool(match["upper"])) if abs(value) < _LARGEST else None


def plain_numbers(block: str, decimal: str) -> FloatArray | None:
    """A block of cells that are all plain numbers or empty, read at speed; otherwise None."""
    if decimal == ",":
        if "." in block:
            return None
        block = block.replace(",", ".")
    if not block.isascii() or block.encode().translate(None, _PLAIN_BYTES):
        return None
    cells = block.split(GAP)
    if "" in cells:
        cells = [cell or "nan" for cell in cells]
    try:
        values = np.fromiter(map(float, cells), np.float64, len(cells))
    except ValueError:
        return None
    return None if (np.abs(values) >= _LARGEST).any() else values


def read_numbers(name: str, column: Column, style: NumberStyle, monitor: Monitor) -> Parsed:
    """Every cell of a column as a number, with notes on those that are not."""
    values = np.full(len(column), np.nan)
    rows_by_unit: dict[str, list[int]] = {}
    unreadable: list[int] = []
    ranges: list[int] = []
    for number, block in enumerate(column.blocks):
        monitor.progress(number / len(column.blocks))
        start = number * column.step
        if (plain := plain_numbers(block, style.decimal)) is not None:
            values[start : start + len(plain)] = plain
            continue
        cells = block.split(GAP)
        read = {cell: read_quantity(cell, style) for cell in set(cells)}
        for row, cell in enumerate(cells, start):
            if (quantity := read[cell]) is None:
                if not is_placeholder(cell):
                    unreadable.append(row)
                continue
            values[row] = quantity.value
            if quantity.unit:
                rows_by_unit.setdefault(quantity.unit, []).append(row)
            if quantity.is_range:
                ranges.append(row)
    notes = _settle_units(name, column, values, rows_by_unit, unreadable, style)
    if ranges:
        text = f"'{name}' has {counted(len(ranges), 'range')} such as {quoted(column[ranges[0]])}"
        notes.append(Note(f"{text}; the middle is used.", tuple(ranges)))
    notes += missing_notes(name, column, values, sorted(unreadable), "number")
    return Parsed(frozen(values), tuple(notes))


# Each unit as a kind of measure and its size.
_MEASURES = {
    **{"mg": ("mass", 1e-3), "g": ("mass", 1.0), "kg": ("mass", 1e3), "oz": ("mass", 28.3495)},
    **{"lb": ("mass", 453.592), "mm": ("length", 1e-3), "cm": ("length", 1e-2)},
    **{"m": ("length", 1.0), "km": ("length", 1e3), "mi": ("length", 1609.344)},
    **{"ml": ("volume", 1.0), "cl": ("volume", 10.0), "l": ("volume", 1e3)},
    **{"kb": ("data", 1e3), "mb": ("data", 1e6), "gb": ("data", 1e9), "tb": ("data", 1e12)},
    **{f"/{top}": ("share", 1 / top) for top in (4, 5, 6, 10, 20, 100)},
    "%": ("share", 0.01),
}


def _settle_units(
    name: str,
    column: Column,
    values: FloatArray,
    rows_by_unit: dict[str, list[int]],
    unreadable: list[int],
    style: NumberStyle,
) -> list[Note]:
    """Bring a column to its commonest unit. Cells that cannot be are added to `unreadable`."""
    if not rows_by_unit:
        return []
    usual = max(rows_by_unit, key=lambda unit: len(rows_by_unit[unit]))
    usual = MINUTES if style.is_duration and MINUTES in rows_by_unit else usual
    converted: list[int] = []
    foreign: list[int] = []
    for unit, rows in rows_by_unit.items():
        if unit == usual:
            continue
        if unit[0] == usual[0] == "$":
            foreign += rows
        elif {unit, usual} <= _MEASURES.keys() and _MEASURES[unit][0] == _MEASURES[usual][0]:
            values[rows] *= _MEASURES[unit][1] / _MEASURES[usual][1]
            converted += rows
        else:
            values[rows] = np.nan
            unreadable += rows
    rows = rows_by_unit[usual]
    example = f"{quoted(column[rows[0]])} is {values[rows[0]]:,.10g}"
    notes = [
        Note(f"'{name}' has {counted(len(rows), 'value')} with a unit: {example}.", tuple(rows))
    ]
    for others, what in (
        (sorted(converted), "in another unit, converted"),
        (sorted(foreign), "in another currency, taken at face value"),
    ):
        if others:
            text = f"'{name}' has {counted(len(others), 'value')} {what}"
            notes.append(Note(f"{text}, such as {quoted(column[others[0]])}.", tuple(others)))
    return notes


def missing_notes(
    name: str, column: Column, values: FloatArray, unreadable: list[int], what: str
) -> list[Note]:
    """Notes on the cells that are blank, and on those that hold something else."""
    notes = []
    blank = np.isnan(values)
    blank[unreadable] = False
    if rows := tuple(np.flatnonzero(blank).tolist()):
        notes.append(Note(f"'{name}' has no value in {counted(len(rows), 'row')}.", rows))
    if unreadable:
        examples = list(dict.fromkeys(quoted(column[row]) for row in unreadable[:3]))
        text = f"'{name}' has {counted(len(unreadable), 'value')} with no usable {what}"
        notes.append(
            Note(f"{text}, such as {listed(examples)}; taken as missing.", tuple(unreadable))
        )
    return notes
