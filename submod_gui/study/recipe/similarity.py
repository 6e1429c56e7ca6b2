"""The similarity that a recipe's features define, among the items or toward a second table."""

from collections.abc import Sequence

import numpy as np

from submod_gui.core import Similarity
from submod_gui.data import Catalogue, FeatureBlock, IntArray, feature_matrix
from submod_gui.data.features.matrix import metric_of
from submod_gui.data.joins.matching import matches
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.recent import Recent
from submod_gui.study.wording import joined

_matched = Recent(2)
"""Matching titles takes a pass in Python, and every change of a rule builds the goal again."""


def feature_similarity(
    catalogue: Catalogue,
    blocks: Sequence[FeatureBlock],
    sigma: float,
    exact: bool,
    targets: Catalogue | None,
    monitor: Monitor,
) -> Similarity:
    """The similarity of the items' features.

    A table of `targets` that has the features' columns becomes the similarity's own targets.
    One that lacks some must name items of the catalogue instead, and is left to the goal.
    """
    if targets is not None and (lacking := _lacking(targets, blocks)):
        if (rows_matching(catalogue, targets) < 0).all():
            raise InputError(
                f"'{targets.table.name}' cannot be compared with '{catalogue.table.name}'. It "
                f"names none of its {catalogue.noun[1]}, and it lacks {joined(lacking, most=4)}, "
                "which the features use. Add the missing columns, or change the features."
            )
        targets = None
    vectors, size = feature_matrix(catalogue, blocks, monitor, targets), catalogue.size
    others = None if targets is None else vectors[size:]
    return Similarity(vectors[:size], sigma, metric=metric_of(blocks), targets=others, exact=exact)


def rows_matching(catalogue: Catalogue, other: Catalogue) -> IntArray:
    """For each row of `other`, the item with its id or title, or -1 if there is none."""

    def match() -> IntArray:
        try:
            return np.array([rows[0] if rows else -1 for rows in matches(other, catalogue)])
        except InputError:  # the tables have no id or title to match by
            return np.full(other.size, -1)

    return _matched.get((catalogue.table.fingerprint, catalogue.roles, other), match)


def _lacking(table: Catalogue, blocks: Sequence[FeatureBlock]) -> list[str]:
    lacking = []
    for name in dict.fromkeys(name for block in blocks for name in block.columns):
        try:
            table.column_name(name)
        except InputError:
            lacking.append(name)
    return lacking
