"""Reading a NumPy array of embeddings, as one column with a vector for each row."""

import io

import numpy as np

from submod_gui.data.column import BLOCK_ROWS
from submod_gui.data.formats.base import File, Format, library_call
from submod_gui.data.table import Table
from submod_gui.data.typed_column import TypedColumn
from submod_gui.errors import InputError

EMBEDDING = "Embedding"


def _read(file: File) -> Table:
    def load() -> np.ndarray:
        return np.asarray(np.load(io.BytesIO(file.data), allow_pickle=False))

    return read_array(library_call(file, load, "a NumPy array of numbers"), file.name)


def read_array(array: np.ndarray, name: str) -> Table:
    """A matrix as a table of one column, with a vector for each row."""
    if array.ndim != 2 or array.dtype.kind not in "fiub" or not len(array) or array.shape[1] < 2:
        raise InputError(
            f"'{name}' holds {array.dtype} in the shape {array.shape}. "
            "It must have a row of numbers for each item."
        )
    values = np.array(array, np.float64)
    column = TypedColumn("lists", values, np.asarray(np.isfinite(values).all(axis=1)), BLOCK_ROWS)
    return Table(name, {EMBEDDING: column}).read_with(decimal=".")


NPY = Format((".npy",), lambda file: file.data.startswith(b"\x93NUMPY"), _read)
