"""Telling a decimal mark from a thousands mark."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:([.,])\d{3})(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3}")
_FIRST_DIGITS = re.compile(r"[^\d.,\[{]{0,5}([\d.,]*\d)[^\d]{0,16}(?:\d{1,3}\D{0,8})?")


def _shown_mark(digits: str) -> str | None:
    """The decimal mark that these digits prove, if they prove one."""
    last = max(digits.rfind("."), digits.rfind(","))
    if last > 0 and len(digits) - last != 4 and digits[:last].isdecimal():
        return digits[last]  # the usual case, in which the digits cannot be grouped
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


def value_of(digits: str, decimal: str) -> float | None:
    """The number that digits and marks spell. `decimal` decides only an ambiguous one."""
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
