"""Taking a pandas DataFrame by its dtypes."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from submod_gui.data import limits
from submod_gui.data.arrays import spans
from submod_gui.data.column import Column, block_rows, pack
from submod_gui.data.formats.layout.packing import named_columns
from submod_gui.data.table import ReadOptions, Table
from submod_gui.data.typed_column import TypedColumn
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor

if TYPE_CHECKING:
    import pandas as pd

_LISTS = (list, tuple, set, frozenset, np.ndarray)
_FLOAT32_DIGITS = 7


def read_frame(frame: "pd.DataFrame", name: str, monitor: Monitor | None = None) -> Table:
    """A copy of `frame`. An index that says more than the rows' numbers comes first."""
    import pandas as pd

    monitor, parts = monitor or Monitor(), list(_parts(frame))
    if not (len(frame) and parts):
        raise InputError(f"'{name}' is empty.")
    if len(parts) > limits.MAX_COLUMNS:
        raise limits.exceeded(f"'{name}'", limits.MAX_COLUMNS, "columns")
    columns = []
    for number, (_, series) in enumerate(parts):
        monitor.progress(number / len(parts))
        columns.append(_column(series, block_rows(len(parts))))
    named, notes = named_columns(name, [heading for heading, _ in parts], columns, has_header=True)
    reading = ReadOptions(header_row=int(not isinstance(frame.columns, pd.RangeIndex)), decimal=".")
    return Table(name, named, reading, tuple(notes), decimal_basis="seen")


def _parts(frame: "pd.DataFrame") -> Iterator[tuple[str, "pd.Series[Any]"]]:
    """The levels of the index and the columns, with records split into `imdb.rating` and such."""
    import pandas as pd

    for level, label in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        labels_columns = not isinstance(values, pd.RangeIndex) and values.equals(frame.columns)
        if label in frame.columns:
            continue  # set_index(drop=False) leaves it in both places
        if label is not None or values.dtype.kind not in "iu" or labels_columns:
            yield "" if label is None else str(label), pd.Series(values)
    for label, series in frame.items():
        heading = " ".join(map(str, label)) if isinstance(label, tuple) else str(label)
        if series.dtype.kind in "OV" and isinstance(_first(series), dict):
            records = [cell if isinstance(cell, dict) else {} for cell in series]
            yield from (
                (f"{heading}.{key}", part) for key, part in pd.json_normalize(records).items()
            )
        else:
            yield heading, series


def _first(series: "pd.Series[Any]") -> object:
    known = series.notna().to_numpy()
    return series.iloc[int(known.argmax())] if known.any() else None


def _column(series: "pd.Series[Any]", step: int) -> Column:
    known, series = series.notna().to_numpy(), _narrowed(series)
    kind = series.dtype.kind
    if kind in "iu":
        whole = series.to_numpy(np.dtype(f"{kind}8"), na_value=0, copy=True)
        return TypedColumn("numbers", whole, known, step)
    if kind == "f":
        values = _floats(series)
        return TypedColumn("numbers", values, np.isfinite(values), step)
    if kind == "M":
        return TypedColumn("dates", series.dt.tz_localize(None).to_numpy(copy=True), known, step)
    if kind == "m":
        return TypedColumn("minutes", _floats(series.dt.total_seconds()) / 60, known, step)
    cells = series.to_numpy(object, copy=True)
    if isinstance(_first(series), _LISTS):
        for row in np.flatnonzero(known).tolist():
            cells[row] = _members(cells[row])
        return TypedColumn("lists", cells, known, step)
    cells[~known] = ""
    return Column([_block(cells[span].tolist()) for span in spans(len(cells), step)], step)


def _narrowed(series: "pd.Series[Any]") -> "pd.Series[Any]":
    """Categories, and Python or Arrow objects, under the plain dtype that holds their values."""
    import pandas as pd

    if series.dtype.kind in "iufb" or isinstance(series.dtype, pd.StringDtype):
        return series
    if series.dtype.kind in "mM" and not isinstance(series.dtype, pd.ArrowDtype):
        return series
    series = series.astype(object)
    held = pd.api.types.infer_dtype(series.dropna())
    try:
        if held in ("integer", "floating", "mixed-integer-float", "decimal"):
            plain = series.where(series.notna(), None).tolist()
            return pd.Series(plain, dtype="Int64" if held == "integer" else float)
        if held in ("date", "datetime", "datetime64"):
            return pd.to_datetime(series)
        if held in ("timedelta", "timedelta64"):
            return pd.to_timedelta(series)
    except (ValueError, TypeError, OverflowError):
        pass  # such as several time zones, or integers past 64 bits: these stay text
    return series


def _floats(series: "pd.Series[Any]") -> NDArray[np.float64]:
    values: NDArray[np.float64] = series.to_numpy(np.float64, na_value=np.nan, copy=True)
    if getattr(series.dtype, "itemsize", 8) == 4:  # a sparse dtype has none
        # In 32 bits 8.3 is 8.30000019, which a rule of "at most 8.3" would turn away.
        with np.errstate(all="ignore"):
            scale = 10.0 ** (_FLOAT32_DIGITS - 1 - np.floor(np.log10(np.abs(values))))
            short = np.round(values * scale) / scale
            values = np.where(short.astype(np.float32) == values, short, values)
    return values


def _members(cell: Any) -> Any:
    if isinstance(cell, np.ndarray):
        return cell.flatten()
    if isinstance(cell, set | frozenset):
        return sorted(cell, key=str)
    return list(cell) if isinstance(cell, _LISTS) else [cell]


def _block(cells: list[Any]) -> str:
    texts = [c.decode(errors="replace") if isinstance(c, bytes) else str(c) for c in cells]
    return pack(texts).encode(errors="replace").decode()
