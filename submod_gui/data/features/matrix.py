"""The matrix whose rows' cosines say how alike two items are."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from submod_gui.data.arrays import FloatArray, spans
from submod_gui.data.features.sparse import SparseRows, narrowed, side_by_side, tf_idf
from submod_gui.data.features.unit_rows import UnitRows
from submod_gui.data.headings import stem
from submod_gui.data.inference.default_features import FEATURE_KINDS, FeatureBlock
from submod_gui.data.items.catalogue import Catalogue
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


def feature_matrix(
    catalogue: Catalogue, blocks: Sequence[FeatureBlock], monitor: Monitor | None = None
) -> FloatArray:
    """The blocks side by side, each scaled to unit length per row and then by its weight."""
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
    built: list[UnitRows | SparseRows] = []
    for number, block in enumerate(blocks):
        part = monitor.part(
            0.6 * number / len(blocks), 0.6 * (number + 1) / len(blocks), "Features"
        )
        build = partial(_BUILDERS[block.kind], catalogue, block.columns, part)
        built.append(cache.get((block.kind, block.columns), build))
    room = _room_for_each(built)
    parts = []
    for number, (block, rows) in enumerate(zip(blocks, built, strict=True)):
        if isinstance(rows, SparseRows):
            part = monitor.part(0.6, 1).part(number / len(blocks), (number + 1) / len(blocks))
            key = (block.kind, block.columns, min(room, rows.width))
            rows = cache.get(key, partial(_unit_dense, rows, room, part))
        parts.append(rows)
    matrix = np.empty((catalogue.size, sum(rows.width for rows in parts)))
    for span in spans(catalogue.size, 2_048):
        monitor.check()
        weighted = [rows[span] * block.weight for block, rows in zip(blocks, parts, strict=True)]
        np.concatenate(weighted, axis=1, out=matrix[span])
    return matrix


def _checked(catalogue: Catalogue, block: FeatureBlock) -> FeatureBlock:
    if block.kind not in FEATURE_KINDS:
        raise unknown("feature kind", block.kind, FEATURE_KINDS)
    if not block.columns:
        raise InputError(f"A '{block.kind}' feature needs at least one column.")
    if not (math.isfinite(block.weight) and block.weight >= 0):
        raise InputError(f"A feature's weight must be 0 or more, not {block.weight}.")
    return FeatureBlock(block.kind, tuple(map(catalogue.column_name, block.columns)), block.weight)


def _share_of_cache(rows: UnitRows | SparseRows) -> float:
    return (
        2 * rows.weights.nbytes if isinstance(rows, SparseRows) else rows.nbytes
    ) / _CACHED_BYTES


def _room_for_each(built: Sequence[UnitRows | SparseRows]) -> int:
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


def _vector(catalogue: Catalogue, columns: tuple[str, ...], monitor: Monitor) -> UnitRows:
    return UnitRows([catalogue.vectors(name, monitor) for name in columns], monitor)


def _numbers(catalogue: Catalogue, columns: tuple[str, ...], monitor: Monitor) -> UnitRows:
    """Each column by its ranks, which no skew, scale or outlier can distort."""
    is_few = len(columns) <= _FEW_COLUMNS
    matrix = np.zeros((catalogue.size, len(columns) * (2 if is_few else 1)))
    for number, name in enumerate(columns):
        monitor.progress(number / len(columns))
        values = catalogue.numbers(name, monitor)
        known = ~np.isnan(values)
        _, place, ties = np.unique(values[known], return_inverse=True, return_counts=True)
        quantile = ((np.cumsum(ties) - ties / 2) / len(place))[place]
        if is_few:
            # As an angle on a half circle, so that the cosine falls as the ranks move apart.
            angles = np.full(catalogue.size, np.pi / 2)
            angles[known] = np.pi * quantile
            matrix[:, 2 * number], matrix[:, 2 * number + 1] = np.cos(angles), np.sin(angles)
        elif len(ties) > 1:
            matrix[known, number] = np.clip((quantile - 0.5) / quantile.std(), -3, 3)
    return UnitRows([matrix], monitor)


def _tags(catalogue: Catalogue, columns: tuple[str, ...], monitor: Monitor) -> SparseRows:
    # An actor is the same under Star1 and Star2; "France" as country and as setting is not.
    families: dict[object, list[str]] = defaultdict(list)
    for name in columns:
        is_category = name in catalogue.roles.categories or catalogue.is_yes_or_no(name)
        numbered = stem(name) if stem(name) != "column" else None
        families[is_category or numbered or name].append(name)
    parts = []
    for names in families.values():
        labels = catalogue.joint_labels(names, monitor)
        ones = np.ones(len(labels.indices))
        parts.append(SparseRows(labels.indptr, labels.indices, ones, len(labels.names)))
    return _not_empty(side_by_side(parts), columns, "labels")


def _text(catalogue: Catalogue, columns: tuple[str, ...], monitor: Monitor) -> SparseRows:
    cells = [catalogue.table.cells(name) for name in columns]
    return _not_empty(tf_idf(cells, monitor), columns, "words")


def _not_empty(rows: SparseRows, columns: tuple[str, ...], what: str) -> SparseRows:
    if not rows.width:
        raise InputError(f"'{columns[0]}' has no {what}, so it cannot be a feature.")
    return rows


_BUILDERS: dict[str, Callable[[Catalogue, tuple[str, ...], Monitor], UnitRows | SparseRows]] = {
    "vector": _vector,
    "numbers": _numbers,
    "tags": _tags,
    "text": _text,
}
