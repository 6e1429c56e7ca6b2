"""An open table, with the work on it that is worth keeping between questions."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Generic, TypeVar

from submod_gui import data
from submod_gui.core import Similarity
from submod_gui.data import SAMPLE, Catalogue, FeatureBlock, ReadOptions, Table
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study.recipe import Recipe

_Value = TypeVar("_Value")


class NoFeatures(InputError):
    def __init__(self, catalogue: Catalogue) -> None:
        super().__init__(
            f"{catalogue.table.name} has no usable feature: nothing that tells how alike two "
            f"{catalogue.noun[1]} are. It needs a column of categories, numbers or descriptions."
        )


class _Recent(Generic[_Value]):
    """The last few values made, safe to share between threads."""

    def __init__(self, most: int) -> None:
        self._most, self._lock = most, threading.Lock()
        self._values: OrderedDict[Hashable, _Value] = OrderedDict()

    def get(self, key: Hashable, make: Callable[[], _Value]) -> _Value:
        with self._lock:
            value = self._values.get(key)
        if value is None:
            value = make()
        with self._lock:
            self._values[key] = value
            self._values.move_to_end(key)
            while len(self._values) > self._most:
                self._values.popitem(last=False)
        return value


def _read(name: str, options: ReadOptions, monitor: Monitor) -> Table:
    if name.startswith("sample:") and name != SAMPLE:
        raise InputError(f"Unknown sample '{name}'. The only one is '{SAMPLE}'.")
    return data.read_table(name if name == SAMPLE else Path(name), options, monitor)


def read_source(recipe: Recipe, monitor: Monitor) -> Table:
    """The recipe's table, with its joins and ratings."""
    options = ReadOptions(**recipe.reading.model_dump())
    others = len(recipe.joins) + (recipe.ratings is not None)
    first = monitor.part(0, 1 / (1 + others))
    if recipe.pasted is None:
        table = _read(recipe.table, options, first)
    else:
        table = data.read_text(recipe.pasted, options, first)
    rest = monitor.part(1 / (1 + others), 1)
    for join in recipe.joins:
        table = data.join_tables(table, _read(join.table, ReadOptions(), rest), join.on, rest)
    if recipe.ratings is not None:
        table = data.add_ratings(table, _read(recipe.ratings, ReadOptions(), rest), rest)
    return table


class Workspace:
    """A recipe's catalogue. `previous` lends its table if the recipe reads the same one."""

    def __init__(
        self, recipe: Recipe, monitor: Monitor | None = None, previous: "Workspace | None" = None
    ) -> None:
        monitor = monitor or Monitor()
        self._source: tuple[object, ...] = recipe.source
        self._roles = recipe.columns.model_dump(exclude_unset=True)
        if previous and previous._source == self._source:
            table = previous.catalogue.table
        else:
            table = read_source(recipe, monitor.part(0, 0.7, "Reading the table"))
        self.catalogue: Catalogue = Catalogue(table, self._roles, monitor.part(0.7, 1))
        self._similarities: _Recent[Similarity] = _Recent(3 if table.size <= 200_000 else 1)
        self._others: _Recent[Catalogue] = _Recent(4)

    def fits(self, recipe: Recipe) -> bool:
        roles = recipe.columns.model_dump(exclude_unset=True)
        return (self._source, self._roles) == (recipe.source, roles)

    def features(self, recipe: Recipe) -> tuple[FeatureBlock, ...]:
        if recipe.features is None:
            return self.catalogue.default_features
        return tuple(FeatureBlock(**one.model_dump()) for one in recipe.features)

    def similarity(self, recipe: Recipe, sigma: float, monitor: Monitor) -> Similarity:
        blocks = self.features(recipe)
        if not blocks:
            raise NoFeatures(self.catalogue)
        if not any(block.weight for block in blocks):
            raise InputError("Every feature has a weight of 0, so nothing tells the items apart.")

        def make() -> Similarity:
            vectors = data.feature_matrix(self.catalogue, blocks, monitor)
            return Similarity(vectors, sigma, exact=recipe.exact)

        return self._similarities.get((blocks, sigma, recipe.exact), make)

    def other(self, name: str, monitor: Monitor) -> Catalogue:
        """A second table that a rule names, read again only if it has changed."""
        try:
            version = Path(name).stat().st_mtime_ns
        except (OSError, ValueError):
            version = 0
        return self._others.get(
            (name, version), lambda: Catalogue(_read(name, ReadOptions(), monitor), None, monitor)
        )
