"""From nested records, as JSON and XML have them, to columns such as `imdb.rating`."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from submod_gui.data import limits
from submod_gui.data.arrays import spans
from submod_gui.data.formats.layout.assembly import arrange
from submod_gui.data.formats.layout.batch import Batch
from submod_gui.data.table import Table
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor

_BATCH_ROWS = 500


def too_deep(name: str) -> InputError:
    """The error for a file that is nested past the limit."""
    return limits.exceeded(f"'{name}'", limits.MAX_JSON_DEPTH, "levels of nesting")


def flattened(records: Sequence[Any], name: str, header_row: int | None, monitor: Monitor) -> Table:
    """`header_row` is for records that are lists. Those with fields name their own columns."""
    has_fields = any(isinstance(record, dict) for record in records[:1])
    try:
        batches = _batches(records, name, monitor)
        table = arrange(batches, name, 1 if has_fields else header_row, is_one_table=True)
    except RecursionError:
        raise too_deep(name) from None
    return table.read_with(header_row=None) if has_fields else table


def _batches(records: Sequence[Any], name: str, monitor: Monitor) -> Iterator[Batch]:
    places: dict[str, int] = {}
    rows: list[list[str]] = []
    for number, record in enumerate(records):
        if number % _BATCH_ROWS == 0:
            monitor.progress(number / len(records))
        if isinstance(record, dict):
            cells = {places.setdefault(k, len(places)): v for k, v in _flat(record, name)}
            if len(places) > limits.MAX_COLUMNS:
                raise limits.exceeded(f"'{name}'", limits.MAX_COLUMNS, "columns")
            rows.append([cells.get(place, "") for place in range(len(places))])
        else:
            rows.append(list(map(_cell, record if isinstance(record, list) else [record])))
    if places:
        rows.insert(0, list(places))
    for span in spans(len(rows), _BATCH_ROWS):
        monitor.check()
        padded = [row + [""] * (len(places) - len(row)) for row in rows[span]]
        yield Batch(padded, list(range(span.start + 1, span.stop + 1)))


def _flat(
    record: dict[str, Any], name: str, prefix: str = "", depth: int = 0
) -> Iterator[tuple[str, str]]:
    if depth > limits.MAX_JSON_DEPTH:
        raise too_deep(name)
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _flat(value, name, f"{prefix}{key}.", depth + 1)
        else:
            yield _cell(prefix + key), _cell(value)


def _cell(value: object) -> str:
    if value is None:
        return ""
    if type(value) in (int, float):
        return repr(value)
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    # JSON can spell half of a surrogate pair, which no file can hold.
    return text if text.isascii() else text.encode(errors="replace").decode()
