"""The feature matrix: a vector for each item, built from the blocks that a recipe names."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Literal, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from submod_gui.data.arrays import FloatArray, spans
from submod_gui.data.column import Column
from submod_gui.data.features.scaled_rows import ScaledRows
from submod_gui.data.features.sparse import SparseRows, narrowed, side_by_side, tf_idf
from submod_gui.data.features.unit_rows import UnitRows
from submod_gui.data.headings import stem
from submod_gui.data.inference.default_features import FEATURE_KINDS, FeatureBlock
from submod_gui.data.items.catalogue import Catalogue
from submod_gui.data.values.labels import Labels
from submod_gui.errors import InputError, unknown
from submod_gui.monitor import Monitor
from submod_gui.recent import Recent

_TOTAL_WIDTH = 128
_LEAST_WIDTH = 24
_CACHED_BLOCKS = 16
_CACHED_BYTES = 1 << 30
# Standardised rows with no more columns than this have too few directions for cosines.
_FEW_COLUMNS = 3

_caches: WeakKeyDictionary[Catalogue, Recent] = WeakKeyDictionary()


_Rows = UnitRows | ScaledRows | SparseRows
_Tables = tuple[Catalogue, ...]
"""The items' catalogue, and then the targets' if there is one."""
_Read = TypeVar("_Read")


def metric_of(blocks: Sequence[FeatureBlock]) -> Literal["cosine", "euclidean"]:
    """How the rows of these blocks' feature matrix are to be compared."""
    is_euclidean = any(block.metric == "euclidean" and block.weight for block in blocks)
    return "euclidean" if is_euclidean else "cosine"


def feature_matrix(
    catalogue: Catalogue,
    blocks: Sequence[FeatureBlock],
    monitor: Monitor | None = None,
    targets: Catalogue | None = None,
) -> FloatArray:
    """Build a vector for each item by placing the blocks side by side.

    A block's rows are scaled to length 1, or for a Euclidean block to a typical distance of 1,
    and then by the block's weight. With a Euclidean block, the weights are first scaled to
    length 1, so that the other blocks give the same similarity as they do by the cosine.

    Parameters
    ----------
    catalogue : Catalogue
    blocks : sequence of FeatureBlock
    monitor : Monitor, optional
    targets : Catalogue, optional
        A second table with the same columns. Its rows follow the catalogue's.

    Returns
    -------
    ndarray of shape (rows, dimensions)
    """
    tables = (catalogue,) if targets is None else (catalogue, targets)
    monitor = monitor or Monitor()
    blocks = [_checked(catalogue, block) for block in blocks]
    if not blocks:
        raise InputError(
            "There is no usable feature: nothing says how the items differ. "
            "Add a column of categories, numbers or text, or join a table that has one."
        )
    if not any(block.weight for block in blocks):
        raise InputError("Every feature has a weight of 0. Give at least one a weight above 0.")
    cache = _caches.setdefault(catalogue, Recent(_CACHED_BLOCKS, _share_of_cache))
    built: list[_Rows] = []
    for number, block in enumerate(blocks):
        part = monitor.part(
            0.6 * number / len(blocks), 0.6 * (number + 1) / len(blocks), "Features"
        )
        builder = _euclidean if block.metric == "euclidean" else _BUILDERS[block.kind]
        build = partial(builder, tables, block.columns, part)
        built.append(cache.get((builder, block.columns, targets), build))
    room = _room_for_each(built)
    parts = []
    for number, (block, rows) in enumerate(zip(blocks, built, strict=True)):
        if isinstance(rows, SparseRows):
            part = monitor.part(0.6, 1).part(number / len(blocks), (number + 1) / len(blocks))
            key = (block.kind, block.columns, targets, min(room, rows.width))
            rows = cache.get(key, partial(_unit_dense, rows, room, part))
        parts.append(rows)
    weights = [block.weight for block in blocks]
    if metric_of(blocks) == "euclidean":
        weights = [weight / math.hypot(*weights) for weight in weights]
    matrix = np.empty((sum(table.size for table in tables), sum(rows.width for rows in parts)))
    for span in spans(len(matrix), 2_048):
        monitor.check()
        weighted = [rows[span] * weight for weight, rows in zip(weights, parts, strict=True)]
        np.concatenate(weighted, axis=1, out=matrix[span])
    return matrix


def _checked(catalogue: Catalogue, block: FeatureBlock) -> FeatureBlock:
    if block.kind not in FEATURE_KINDS:
        raise unknown("feature kind", block.kind, FEATURE_KINDS)
    if not block.columns:
        raise InputError(f"A '{block.kind}' feature needs at least one column.")
    if not (math.isfinite(block.weight) and block.weight >= 0):
        raise InputError(f"A feature's weight must be 0 or more, not {block.weight}.")
    return replace(block, columns=tuple(map(catalogue.column_name, block.columns)))


def _share_of_cache(rows: _Rows) -> float:
    return (
        2 * rows.weights.nbytes if isinstance(rows, SparseRows) else rows.nbytes
    ) / _CACHED_BYTES


def _room_for_each(built: Sequence[_Rows]) -> int:
    """The width that a sparse block may have: an equal share of what narrower ones leave."""
    left: int = _TOTAL_WIDTH - sum(rows.width for rows in built if not isinstance(rows, SparseRows))
    widths: list[int] = sorted(rows.width for rows in built if isinstance(rows, SparseRows))
    for number, width in enumerate(widths):
        share = max(_LEAST_WIDTH, left // (len(widths) - number))
        if width > max(share, 2 * _LEAST_WIDTH):
            return max(share, *widths[:number], 0)
        left -= width
    return max(widths, default=0)


def _unit_dense(rows: SparseRows, width: int, monitor: Monitor) -> UnitRows:
    return UnitRows([narrowed(rows, width, monitor)], monitor)


def _from_each(tables: _Tables, read: Callable[[Catalogue], _Read]) -> list[_Read]:
    """`read` of each table. A fault in the targets' table says which table it is in."""
    found = [read(tables[0])]
    for other in tables[1:]:
        try:
            found.append(read(other))
        except InputError as error:
            raise InputError(f"In '{other.table.name}': {error}") from None
    return found


def _stacked_vectors(tables: _Tables, name: str, monitor: Monitor) -> FloatArray:
    own, *others = _from_each(tables, lambda table: table.vectors(name, monitor))
    if others and others[0].shape[1] != own.shape[1]:
        raise InputError(
            f"The vectors in '{name}' have {own.shape[1]} numbers in '{tables[0].table.name}', "
            f"but {others[0].shape[1]} in '{tables[1].table.name}'."
        )
    return np.vstack((own, *others)) if others else own


def _vector(tables: _Tables, columns: tuple[str, ...], monitor: Monitor) -> UnitRows:
    return UnitRows([_stacked_vectors(tables, name, monitor) for name in columns], monitor)


def _euclidean(tables: _Tables, columns: tuple[str, ...], monitor: Monitor) -> ScaledRows:
    parts = [_stacked_vectors(tables, name, monitor) for name in columns]
    return ScaledRows(parts, tables[0].size)


def _numbers(tables: _Tables, columns: tuple[str, ...], monitor: Monitor) -> UnitRows:
    """Each column by its ranks among the items, which no skew, scale or outlier can distort."""
    is_few = len(columns) <= _FEW_COLUMNS
    size = sum(table.size for table in tables)
    matrix = np.zeros((size, len(columns) * (2 if is_few else 1)))
    for number, name in enumerate(columns):
        monitor.progress(number / len(columns))
        own, *others = _from_each(tables, partial(Catalogue.numbers, name=name, monitor=monitor))
        known = ~np.isnan(np.concatenate((own, *others)))
        levels, place, ties = np.unique(
            own[known[: len(own)]], return_inverse=True, return_counts=True
        )
        ranks = (np.cumsum(ties) - ties / 2) / len(place)
        beside = (np.interp(other[~np.isnan(other)], levels, ranks) for other in others)
        quantile = np.concatenate((ranks[place], *beside))
        if is_few:
            # As an angle on a half circle, so that the cosine falls as the ranks move apart.
            angles = np.full(size, np.pi / 2)
            angles[known] = np.pi * quantile
            matrix[:, 2 * number], matrix[:, 2 * number + 1] = np.cos(angles), np.sin(angles)
        elif len(ties) > 1:
            matrix[known, number] = np.clip((quantile - 0.5) / quantile[: len(place)].std(), -3, 3)
    return UnitRows([matrix], monitor)


def _tags(tables: _Tables, columns: tuple[str, ...], monitor: Monitor) -> SparseRows:
    # An actor is the same under Star1 and Star2; "France" as country and as setting is not.
    catalogue = tables[0]
    families: dict[object, list[str]] = defaultdict(list)
    for name in columns:
        is_category = name in catalogue.roles.categories or catalogue.is_yes_or_no(name)
        numbered = stem(name) if stem(name) != "column" else None
        families[is_category or numbered or name].append(name)
    parts = []
    for names in families.values():
        read = partial(Catalogue.joint_labels, names=names, monitor=monitor)
        parts.append(_one_hot(*_from_each(tables, read)))
    return _not_empty(side_by_side(parts), columns, "labels")


def _one_hot(labels: Labels, others: Labels | None = None) -> SparseRows:
    """A column for each label. The rows of `others` follow, and their new labels come last."""
    indptr, indices, width = labels.indptr, labels.indices, len(labels.names)
    if others is not None:
        places = np.array([-1 if (at := labels.find(n)) is None else at for n in others.names], int)
        new = (places < 0).nonzero()[0]
        places[new], width = width + np.arange(len(new)), width + len(new)
        indptr = np.concatenate((indptr, indptr[-1] + others.indptr[1:]))
        indices = np.concatenate((indices, places[others.indices]))
    return SparseRows(indptr, indices, np.ones(len(indices)), width)


def _text(tables: _Tables, columns: tuple[str, ...], monitor: Monitor) -> SparseRows:
    cells = []
    for name in columns:
        own, *others = (one.table.cells(one.column_name(name)) for one in tables)
        cells.append(Column.of(chain(own, *others), monitor) if others else own)
    return _not_empty(tf_idf(cells, monitor), columns, "words")


def _not_empty(rows: SparseRows, columns: tuple[str, ...], what: str) -> SparseRows:
    if not rows.width:
        raise InputError(f"'{columns[0]}' has no {what}, so it cannot be a feature.")
    return rows


_BUILDERS: dict[str, Callable[[_Tables, tuple[str, ...], Monitor], _Rows]] = {
    "vector": _vector,
    "numbers": _numbers,
    "tags": _tags,
    "text": _text,
}
