"""Reading a whole column as numbers, and counting what is missing or converted."""

import io
from dataclasses import dataclass
from functools import cache
from itertools import compress
from typing import Any

import numpy as np

from submod_gui.data.arrays import BoolArray, FloatArray, frozen, rows_where, spans
from submod_gui.data.column import GAP, Column
from submod_gui.data.notes import Note, counted, listed, quoted
from submod_gui.data.text import is_placeholder
from submod_gui.data.typed_column import TypedColumn
from submod_gui.data.values.number_cell import (
    LARGEST,
    MINUTES,
    SCALE_TOPS,
    NumberStyle,
    read_quantity,
    rounded,
)
from submod_gui.monitor import Monitor
from submod_gui.slow_imports import preload

_PLAIN_BYTES = b"0123456789eE+-. \0"
LONG_COLUMN = 50_000
"""From this many rows, pandas' parser earns back the time that it takes to import."""
_BLOCKS_AT_ONCE = 256
# Each unit as a kind of measure and its size.
_MEASURES = {
    unit: (measure, size)
    for measure, sizes in {
        "mass": {"mg": 1e-3, "g": 1, "kg": 1e3, "oz": 28.3495, "lb": 453.592},
        "length": {"mm": 1e-3, "cm": 1e-2, "m": 1, "km": 1e3, "mi": 1609.344},
        "volume": {"ml": 1, "cl": 10, "l": 1e3},
        "data": {"kb": 1e3, "mb": 1e6, "gb": 1e9, "tb": 1e12},
        "share": {"%": 0.01} | {f"/{top}": 1 / top for top in SCALE_TOPS},
    }.items()
    for unit, size in sizes.items()
}


@dataclass(frozen=True)
class Parsed:
    """A column's values, NaN where missing, and what reading them took."""

    values: FloatArray
    notes: tuple[Note, ...] = ()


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
    return None if (np.abs(values) >= LARGEST).any() else values


def _typed(column: Column, style: NumberStyle) -> FloatArray | None:
    if not (isinstance(column, TypedColumn) and column.holds in ("numbers", "minutes")):
        return None
    values = column.values / (style.bare_minutes if column.holds == "minutes" else 1.0)
    return np.where(column.known & (np.abs(values) < LARGEST), values, np.nan)


def _all_plain(column: Column, decimal: str, monitor: Monitor) -> FloatArray | None:
    """A long column of plain numbers and blanks, through pandas' parser; otherwise None."""
    if len(column) < LONG_COLUMN:
        return None
    preload("pandas", monitor)
    import pandas as pd

    # Before 3.1, pandas rounds long numbers as Python does only when told to.
    is_old = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
    exact: dict[str, Any] = {"float_precision": "round_trip"} if is_old else {}
    allowed = b"0123456789eE+-" + decimal.encode()
    as_lines = b"\n" + bytes(code if code in allowed else ord("?") for code in range(1, 256))
    parts = []
    for span in spans(len(column.blocks), _BLOCKS_AT_ONCE):
        monitor.progress(span.start / len(column.blocks))
        # A first line of its own keeps pandas from giving up on a blank one.
        data = GAP.join(["0", *column.blocks[span], ""]).encode().translate(as_lines)
        if b"?" in data:
            return None
        lines, is_end = io.BytesIO(data), np.frombuffer(data, np.uint8) == ord("\n")
        try:
            read = pd.read_csv(
                lines,
                sep=";",
                decimal=decimal,
                header=None,
                dtype=float,
                skip_blank_lines=False,
                na_filter=bool((is_end[1:] & is_end[:-1]).any()),
                low_memory=False,
                **exact,
            )
        except ValueError:
            return None
        parts.append(read[0].to_numpy()[1:])
    values = np.concatenate(parts) if parts[1:] else parts[0]
    return None if max(np.fmax.reduce(values), -np.fmin.reduce(values)) >= LARGEST else values


def read_numbers(name: str, column: Column, style: NumberStyle, monitor: Monitor) -> Parsed:
    """Every cell of a column as a number, with notes on those that are not."""
    if (values := _typed(column, style)) is None:
        values = _all_plain(column, style.decimal, monitor)
    if values is not None:
        return Parsed(frozen(values), tuple(missing_notes(name, column, values, "number")))
    values = np.full(len(column), np.nan)
    rows_by_unit: dict[str, list[int]] = {}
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
                continue
            values[row] = quantity.value
            if quantity.unit:
                rows_by_unit.setdefault(quantity.unit, []).append(row)
            if quantity.is_range:
                ranges.append(row)
    notes = _settle_units(name, column, values, rows_by_unit, style)
    if ranges:
        text = f"'{name}' has {counted(len(ranges), 'range')} such as {quoted(column[ranges[0]])}"
        notes.append(Note(f"{text}; the middle is used.", tuple(ranges)))
    notes += missing_notes(name, column, values, "number")
    return Parsed(frozen(values), tuple(notes))


def _settle_units(
    name: str,
    column: Column,
    values: FloatArray,
    rows_by_unit: dict[str, list[int]],
    style: NumberStyle,
) -> list[Note]:
    """Bring a column to its commonest unit. Cells that cannot be become missing."""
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
            factor = _MEASURES[unit][1] / _MEASURES[usual][1]
            values[rows] = [rounded(value * factor) for value in values[rows].tolist()]
            converted += rows
        else:
            values[rows] = np.nan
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


def written_rows(column: Column, among: BoolArray) -> tuple[int, ...]:
    """Which of some rows hold more than a blank or a placeholder."""
    if isinstance(column, TypedColumn):
        return rows_where(among & column.known)
    is_blank = cache(is_placeholder)
    cells = compress(enumerate(column), among.tolist()) if among.any() else ()
    return tuple(row for row, cell in cells if cell and not is_blank(cell))


def missing_notes(name: str, column: Column, values: FloatArray, what: str) -> list[Note]:
    """Notes on the cells that are blank, and on those that hold something else."""
    notes = []
    missing = np.isnan(values)
    unreadable = written_rows(column, missing)
    missing[list(unreadable)] = False
    if rows := rows_where(missing):
        notes.append(Note(f"'{name}' has no value in {counted(len(rows), 'row')}.", rows))
    if unreadable:
        examples = list(dict.fromkeys(quoted(column[row]) for row in unreadable[:3]))
        text = f"'{name}' has {counted(len(unreadable), 'value')} with no usable {what}"
        notes.append(Note(f"{text}, such as {listed(examples)}; taken as missing.", unreadable))
    return notes
