"""Reading one number or duration as people write it."""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

from submod_gui.data.formats.decimal_mark import value_of
from submod_gui.data.text import loose

MINUTES = "min"
SCALE_TOPS = (4, 5, 6, 10, 20, 100)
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
# Squares and sums of anything larger would overflow further on.
LARGEST = 1e100


@dataclass(frozen=True)
class NumberStyle:
    """How one column spells its numbers."""

    decimal: str = "."
    is_duration: bool = False  # so `90m` is minutes, not metres or millions
    clock_is_hours: bool = True  # `2:05` is 125 minutes, not 2 minutes and 5 seconds
    is_count: bool = False  # so `(2,500)` is not negative
    has_billions: bool = True  # so `8B` is not a code, such as a musical key or a seat
    bare_minutes: float = 1.0  # minutes in the column's own unit


class Quantity(NamedTuple):
    """A number read from a cell, its unit, and whether it is the middle of a range."""

    value: float
    unit: str = ""
    is_range: bool = False


def rounded(value: float) -> float:
    """Without the last-digit error that changing units leaves."""
    return float(f"{value:.14g}")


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
        amount = value_of(part[1], style.decimal)
        if size is None or amount is None or size >= previous or (amount >= 60 and not part[2]):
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
    text = loose(cell)
    if text.startswith(('="', "'")):  # two ways of telling a spreadsheet "this is text"
        text = text.lstrip("='").strip('"')
    if text.isdecimal():
        return Quantity(float(text))
    if (minutes := _duration(text, style)) is not None:
        return Quantity(rounded(minutes / style.bare_minutes), MINUTES)
    if share := _OUT_OF.fullmatch(text):
        value, scale = (value_of(digits, style.decimal) for digits in share.groups())
        if value is None or scale is None or value > scale or scale not in SCALE_TOPS:
            return None
        return Quantity(value, f"/{scale:g}")
    match = _QUANTITY.fullmatch(text)
    return _quantity(match, cell, style) if match else None


def _quantity(match: re.Match[str], cell: str, style: NumberStyle) -> Quantity | None:
    value = value_of(match["digits"], style.decimal)
    if value is None:
        return None
    if match["power"]:
        mantissa = match["digits"].replace(",", ".")
        if not re.fullmatch(r"\d*\.?\d*", mantissa):
            return None
        value = float(mantissa + match["power"])
    if match["upper"]:
        upper = value_of(match["upper"], style.decimal)
        if upper is None or upper < value:
            return None
        value = (value + upper) / 2
    unit, money = match["unit"].strip(), match["money"]
    if scale := _SCALE.match(unit):
        rest = unit[scale.end() :]
        # A small "m" alone is metres.
        is_scale = {"m": "M" in cell, "b": style.has_billions}.get(scale[0].strip(), True)
        if money or is_scale or _IS_CURRENCY.fullmatch(rest):
            value, unit = rounded(value * 1_000 ** (scale.lastindex or 0)), rest
    if match["upper"] and (size := minutes_in(unit)) and (style.is_duration or len(unit) > 1):
        value, unit = value * size / style.bare_minutes, MINUTES
    if money or _IS_CURRENCY.fullmatch(unit):
        unit = "$" + (money or unit).replace(" ", "")
    elif unit != MINUTES:
        unit = unit.rstrip(".").removesuffix("s") or unit
    if "-" in (match["sign"], match["inner_sign"], match["trailing_sign"]):
        value = -value
    if match["open"] and not style.is_count:
        value = -value  # as accounts show a loss
    return Quantity(value, unit, bool(match["upper"])) if abs(value) < LARGEST else None
