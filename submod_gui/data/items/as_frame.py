"""A catalogue as a pandas DataFrame."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from submod_gui.data.inference.profile import Kind
from submod_gui.data.items.catalogue import Catalogue
from submod_gui.data.typed_column import TypedColumn

if TYPE_CHECKING:
    import pandas as pd

_LARGEST_WHOLE = 2**53


def frame_of(
    catalogue: Catalogue, names: Sequence[str] | None = None, rows: Sequence[int] | None = None
) -> "pd.DataFrame":
    """Numbers and vectors as they were read, and the rest as typed. The index is the rows."""
    import pandas as pd

    index = pd.RangeIndex(catalogue.size) if rows is None else pd.Index(rows, dtype=np.int64)
    names = catalogue.table.names if names is None else names
    return pd.DataFrame({name: _values(catalogue, name, index) for name in names}, index)


def _values(catalogue: Catalogue, name: str, index: "pd.Index[int]") -> Any:
    import pandas as pd

    column, profile = catalogue.table.cells(name), catalogue.profiles[name]
    rows = index.to_numpy()
    if isinstance(column, TypedColumn) and column.holds != "minutes":
        values = column.values[rows]
        cells = pd.Series(list(values) if values.ndim > 1 else values, index)
        is_whole = values.dtype.kind == "i" and not column.known.all()
        return (cells.astype("Int64") if is_whole else cells).where(column.known[rows])
    if profile.kind is Kind.VECTOR and name != catalogue.roles.title:
        return [vector if vector.any() else None for vector in catalogue.vectors(name)[rows]]
    is_date = profile.kind is Kind.DATE and any(len(cell) > 6 for cell in profile.sample[:1])
    is_code = profile.is_id and any(
        not c.isdecimal() or c[0] == "0" for c in profile.sample if c != "0"
    )
    if name in catalogue.number_columns and not (is_date or is_code):
        numbers = catalogue.parsed[name].values
        known = numbers[~np.isnan(numbers)]
        if (known % 1).any():
            return numbers[rows]
        if np.abs(known).max(initial=0) < _LARGEST_WHOLE:
            return pd.Series(
                numbers[rows], index, "int64" if len(known) == len(numbers) else "Int64"
            )
    texts = column if isinstance(index, pd.RangeIndex) else map(column.__getitem__, rows.tolist())
    return [cell or None for cell in texts]
