"""An open table, with the work on it that is worth keeping between questions."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

from submod_gui import data
from submod_gui.core import Similarity
from submod_gui.data import Catalogue, FeatureBlock, ReadOptions, Table, read_table
from submod_gui.data.problems.graph import nodes_of
from submod_gui.data.table import DETECT
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.recent import Recent
from submod_gui.study.recipe import Recipe

_Value = TypeVar("_Value")


class NoFeatures(InputError):
    def __init__(self, catalogue: Catalogue) -> None:
        super().__init__(
            f"{catalogue.table.name} has no usable feature: nothing that tells how alike two "
            f"{catalogue.noun[1]} are. It needs a column of categories, numbers or descriptions."
        )


class Dataset:
    """A recipe's catalogue. `previous` lends its table if the recipe reads the same one.

    `in_memory` has tables that are not files, by the names under which recipes ask for them.
    """

    def __init__(
        self,
        recipe: Recipe,
        monitor: Monitor | None = None,
        previous: "Dataset | None" = None,
        in_memory: Mapping[str, Table] | None = None,
    ) -> None:
        self._in_memory = {} if in_memory is None else in_memory
        monitor = monitor or Monitor()
        self._source: tuple[object, ...] = recipe.source
        self._roles = recipe.columns.model_dump(exclude_unset=True)
        if previous and previous._source == self._source:
            table = previous.catalogue.table
        else:
            table = self._read_source(recipe, monitor.part(0, 0.7, "Reading the table"))
        self.catalogue: Catalogue = Catalogue(table, self._roles, monitor.part(0.7, 1))
        if in_memory is None:
            _ = table.fingerprint  # worked out here, so that saving never waits for it
        self._similarities = Recent(3 if table.size <= 200_000 else 1)
        self._others = Recent(4)
        self._kept = Recent(16)

    def kept(self, key: Hashable, make: Callable[[], _Value]) -> _Value:
        """Slow work on this table, done once for each key."""
        return self._kept.get(key, make)

    def _read(self, name: str, monitor: Monitor, options: ReadOptions = DETECT) -> Table:
        return self._in_memory.get(name) or read_table(name, options, monitor)

    def _read_source(self, recipe: Recipe, monitor: Monitor) -> Table:
        """The recipe's table, with its joins and ratings."""
        options = ReadOptions(**recipe.reading.model_dump())
        share = 1 / (1 + len(recipe.joins) + (recipe.ratings is not None))
        first, rest = monitor.part(0, share), monitor.part(share, 1)
        if recipe.pasted is None:
            table = self._read(recipe.table, first, options)
        else:
            table = data.read_text(recipe.pasted, options, first)
        if recipe.graph:
            table = nodes_of(table)
        for join in recipe.joins:
            table = data.join_tables(table, self._read(join.table, rest), join.on, rest)
        if recipe.ratings is not None:
            table = data.add_ratings(table, self._read(recipe.ratings, rest), rest)
        return table

    def fits(self, recipe: Recipe) -> bool:
        roles = recipe.columns.model_dump(exclude_unset=True)
        return (self._source, self._roles) == (recipe.source, roles)

    def features(self, recipe: Recipe) -> tuple[FeatureBlock, ...]:
        if recipe.matrix:
            return ()
        if recipe.features is None:
            return self.catalogue.default_features
        return tuple(FeatureBlock(**one.model_dump()) for one in recipe.features)

    def similarity(self, recipe: Recipe, sigma: float, monitor: Monitor) -> Similarity:
        if matrix := recipe.matrix:
            given = self.other(matrix.table, monitor).table
            return self._similarities.get(
                (matrix, given), lambda: matrix.similarity(self.catalogue, given)
            )
        blocks = self.features(recipe)
        if not blocks:
            raise NoFeatures(self.catalogue)
        if not any(block.weight for block in blocks):
            raise InputError("Every feature has a weight of 0, so nothing tells the items apart.")

        def make() -> Similarity:
            vectors = data.feature_matrix(self.catalogue, blocks, monitor)
            return Similarity(vectors, sigma, exact=recipe.exact)

        return self._similarities.get((blocks, sigma, recipe.exact), make)

    def other(self, name: str, monitor: Monitor, prefer: Sequence[str] = ()) -> Catalogue:
        """A second table that the recipe names, read again only if it has changed.

        Of a file with several tables, it is the first of `prefer` that is there.
        """

        def read() -> Catalogue:
            table = self._read(name, monitor)
            sheets = {sheet.casefold(): sheet for sheet in table.sheets}
            sheet = next((sheets[s] for s in map(str.casefold, prefer) if s in sheets), None)
            if sheet not in (None, table.reading.sheet):
                table = self._read(name, monitor, ReadOptions(sheet=sheet))
            return Catalogue(table, None, monitor)

        try:
            version = Path(name).stat().st_mtime_ns
        except (OSError, ValueError):
            version = 0
        return self._others.get((name, version, *prefer), read)
