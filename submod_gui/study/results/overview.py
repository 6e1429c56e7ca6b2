"""Summaries for charts: a PCA map of the items, and a list's categories, years and score."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from submod_gui.core import Result
from submod_gui.core.arrays import FloatArray, IntArray, indices
from submod_gui.data import Catalogue
from submod_gui.monitor import Monitor
from submod_gui.study.question import Question

_MOST_DRAWN = 10_000
_MOST_COLOURS = 7
_SUBSPACE, _ITERATIONS = 8, 15  # the spare dimensions make the leading two converge quickly


@dataclass(frozen=True)
class ItemMap:
    """Every item's position in two dimensions, and the category that gives it its colour."""

    points: FloatArray
    explained: FloatArray
    """The share of the features' variance along each of the two axes."""
    drawn: IntArray
    """The rows to draw: all of a small table, and a seeded sample of a large one."""
    groups: IntArray
    """Each item's place in `group_names`."""
    group_names: tuple[str, ...]


def item_map(question: Question, monitor: Monitor) -> ItemMap:
    """The items on the two leading principal components (PCA) of their features."""
    vectors, size = question.similarity(monitor).points, question.catalogue.size
    rng = np.random.default_rng(0)
    drawn = np.sort(rng.permutation(size)[:_MOST_DRAWN])
    mean = vectors[drawn].mean(axis=0)
    centred = vectors[drawn] - mean
    # Subspace iteration needs no covariance matrix, which would be as wide as the features squared.
    axes = rng.normal(size=(vectors.shape[1], _SUBSPACE))
    for _ in range(_ITERATIONS):
        monitor.check()
        axes = np.linalg.qr(centred.T @ (centred @ axes))[0]
    _, lengths, rotation = np.linalg.svd(centred @ axes, full_matrices=False)
    axes = axes @ rotation[:2].T
    points, explained = np.zeros((size, 2)), np.zeros(2)
    points[:, : axes.shape[1]] = vectors @ axes - mean @ axes
    explained[: axes.shape[1]] = lengths[:2] ** 2 / (np.vdot(centred, centred) or 1)
    # A little jitter keeps identical items from hiding one another.
    points += rng.normal(scale=0.008 * (np.ptp(points) or 1), size=points.shape)
    return ItemMap(points, explained, drawn, *_groups(question.catalogue))


def _groups(catalogue: Catalogue) -> tuple[IntArray, tuple[str, ...]]:
    """Each item's rarest category among the most common few."""
    if not catalogue.category_column:
        return np.zeros(catalogue.size, dtype=np.intp), (catalogue.noun[1].capitalize(),)
    labels = catalogue.labels(catalogue.category_column)
    common = np.argsort(-labels.counts, kind="stable")[:_MOST_COLOURS]
    owners = np.repeat(np.arange(catalogue.size), np.diff(labels.indptr))
    groups = np.full(catalogue.size, len(common))
    for group, category in enumerate(common):
        groups[owners[labels.indices == category]] = group
    return groups, (*(labels.names[category] for category in common), "Other")


@dataclass(frozen=True)
class Spread:
    """The percentage of a list, and of the whole table, under each name."""

    names: list[str]
    of_list: FloatArray
    of_table: FloatArray


def category_spread(catalogue: Catalogue, items: Sequence[int], most: int = 10) -> Spread | None:
    """The list's and the table's shares of the `most` commonest categories, if it has any."""
    if not catalogue.category_column:
        return None
    labels = catalogue.labels(catalogue.category_column)
    held = [c for row in items for c in labels.indices[labels.indptr[row] : labels.indptr[row + 1]]]
    of_list = 100 * np.bincount(indices(held), minlength=len(labels.names)) / max(len(items), 1)
    of_table = 100 * labels.counts / catalogue.size
    top = np.argsort(-(of_list + of_table), kind="stable")[:most]
    return Spread([labels.names[c] for c in top], of_list[top], of_table[top])


def year_spread(catalogue: Catalogue, items: Sequence[int], most: int = 10) -> Spread | None:
    """The same by decade, or by two years where the table spans 25 years or fewer."""
    if catalogue.years is None or np.isnan(catalogue.years).all():
        return None
    last = int(np.nanmax(catalogue.years))
    width = 10 if last - np.nanquantile(catalogue.years, 0.02) > 25 else 2
    first = max(int(np.nanmin(catalogue.years)) // width, last // width - most + 1)

    def shares(years: FloatArray) -> FloatArray:
        spans = np.maximum(years[~np.isnan(years)] // width - first, 0).astype(np.intp)
        return 100 * np.bincount(spans, minlength=last // width - first + 1) / max(len(years), 1)

    starts = range(first * width, last + 1, width)
    names = [f"{year}s" if width == 10 else f"{year}–{(year + 1) % 100:02}" for year in starts]
    if np.nanmin(catalogue.years) < starts[0]:
        names[0] = f"to {starts[0] + width - 1}"
    return Spread(names, shares(catalogue.years[indices(items)]), shares(catalogue.years))


MARKS = ("A random list", "The top rated", "This list", "No list can beat")


def standing(result: Result, top_rated: float | None) -> list[tuple[str, float]]:
    """Each of `MARKS` that is known, as a share of the bound."""
    if not result.upper_bound or result.upper_bound <= 0:
        return []
    values = (result.baseline, top_rated, result.value, result.upper_bound)
    known = ((name, value) for name, value in zip(MARKS, values, strict=True) if value is not None)
    return [(name, min(max(value / result.upper_bound, 0.0), 1.0)) for name, value in known]
