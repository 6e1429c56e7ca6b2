"""How a column spells its numbers, judged from its heading and a sample of its cells."""

import re

from submod_gui.data.formats.decimal_mark import ambiguous_example, decimal_evidence
from submod_gui.data.headings import meanings, words
from submod_gui.data.notes import Note, quoted
from submod_gui.data.table import Table
from submod_gui.data.values.number_cell import NumberStyle, minutes_in

_LARGE = re.compile(r"\d[.,]\d+ ?[Bb]\b|\d ?[KkM]\b")
_CLOCK = re.compile(r"(\d+):\d\d")


def number_style(
    table: Table, name: str, sample: list[str], called: str = ""
) -> tuple[NumberStyle, Note | None]:
    """The style of the column headed `name`, and a note if its decimal mark is a guess.

    The note speaks of the column as `called`, or else by its heading.
    """
    hints = meanings(name)
    parts = words(name)
    # "Min Players" is a least number, while "Runtime (min)" is a time.
    is_duration = "duration" in hints and not (
        parts[0] == "min" and len(parts) > 1 and "duration" not in meanings(" ".join(parts[1:]))
    )
    units = [minutes_in(word) for word in (parts[1:] or parts) if is_duration]
    bare_minutes = next(filter(None, reversed(units)), 1.0)
    clocks = [int(match[1]) for cell in sample if (match := _CLOCK.fullmatch(cell))]
    clock_is_hours = (
        not clocks
        or "hh" in parts
        or "h" in parts
        or (max(clocks) < 12 and "ss" not in parts and not _is_about_music(table))
    )
    decimal, note = _decimal(table, name, sample, called or name)
    is_count = _is_count(name)
    has_billions = (
        is_count or bool(hints & {"audience", "other"}) or any(map(_LARGE.search, sample))
    )
    style = NumberStyle(decimal, is_duration, clock_is_hours, is_count, has_billions, bare_minutes)
    return style, note


def _is_count(name: str) -> bool:
    hints = meanings(name)
    if "mean" not in hints and {"owned", "owners", "followers", "downloads"} & set(words(name)):
        return True
    return (
        "votes" in hints or {"vote", "count"} <= hints or words(name) in (("reviews",), ("views",))
    )


def _is_about_music(table: Table) -> bool:
    musical = {"artist", "artists", "album", "interpret", "artiste", "artista", "bpm"}
    return any("song" in meanings(name) or musical & set(words(name)) for name in table.names)


def _decimal(table: Table, name: str, sample: list[str], called: str) -> tuple[str, Note | None]:
    """A column's decimal mark, with a note where its own numbers do not settle it."""
    usual = table.reading.decimal or "."
    if table.decimal_basis == "given":
        return usual, None
    if shown := decimal_evidence(sample):
        return shown, None
    if not (example := ambiguous_example(sample)):
        return usual, None
    mark = example[-4]
    other = "," if mark == "." else "."
    hints = meanings(name)
    # A mark on the large numbers and on none of the small ones is a thousands mark.
    has_hundreds = any(cell.isdecimal() and len(cell) == 3 for cell in sample)
    has_thousands = any(cell.isdecimal() and len(cell) > 3 for cell in sample)
    is_european = table.reading.separator == ";"
    if _is_count(name) and table.reading.separator:
        decimal, sure = other, True
    elif table.decimal_basis == "seen":
        decimal, sure = usual, True
    elif has_thousands or "rating" in hints:
        decimal, sure = mark, True
    elif is_european:
        decimal, sure = other if has_hundreds else ",", False
    else:
        decimal = "."
        sure = table.reading.separator == "," or has_hundreds == (mark == ",")
    if sure and decimal == mark == ".":
        return decimal, None
    value = example.replace(mark, "." if decimal == mark else "")
    opposite = "," if decimal == "." else "."
    text = f"In '{called}', {quoted(example)} was read as {value}."
    return decimal, Note(f"{text} If that is wrong, set 'decimal' to '{opposite}'.", (), not sure)
