"""An open table, with the work on it that is worth keeping between questions."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from submod_gui import data
from submod_gui.core import Similarity
from submod_gui.data import Catalogue, FeatureBlock, Note, ReadOptions, Table, read_table
from submod_gui.data.problems.graph import nodes_of
from submod_gui.data.reshaping.steps import reshaped
from submod_gui.data.table import AS_IT_IS
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.recent import Recent
from submod_gui.study.recipe import Recipe
from submod_gui.study.recipe.matrix import MatrixFeature
from submod_gui.study.recipe.model import collected
from submod_gui.study.recipe.similarity import feature_similarity
from submod_gui.study.recipe.source import Columns, Feature, Reading
from submod_gui.study.recipe.spec import ColumnOf, Effect

_Value = TypeVar("_Value")


class NoFeatures(InputError):
    """A table has no column by which to tell how alike its items are."""

    def __init__(self, catalogue: Catalogue) -> None:
        super().__init__(
            f"{catalogue.table.name} has no usable feature: nothing that tells how alike two "
            f"{catalogue.noun[1]} are. It needs a column of categories, numbers or descriptions."
        )


class Dataset:
    """The catalogue that a recipe reads, with caches for the slow work on it.

    The table is made in stages: read, reshaped, joined and edited.

    Parameters
    ----------
    recipe : Recipe
        Only its keys about the table and its columns matter.
    monitor : Monitor, optional
        Hears of progress, and can stop the work.
    previous : Dataset, optional
        Lends the stages that are the same for both recipes.
    in_memory : mapping, optional
        Tables that are not files, by the names under which recipes ask for them.

    Attributes
    ----------
    catalogue : Catalogue
        The items.
    unedited : Catalogue
        The items before the recipe's `edits`.
    as_read : Table
        The file's own table, before it was reshaped.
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
        self._roles = recipe.values_of(Effect.ROLES)
        options = recipe.reading.options
        self._file: object = (recipe.table, recipe.pasted, replace(options, steps=()))
        self._shape: object = (
            self._file,
            options.steps,
            recipe.graph,
            recipe.joins,
            recipe.ratings,
        )
        reading = monitor.part(0, 0.7, "Reading the table")
        share = 0.95 / (1 + len(recipe.joins) + (recipe.ratings is not None))
        if previous and previous._file == self._file:
            self.as_read: Table = previous.as_read
        else:
            self.as_read = self._read_file(recipe, reading.part(0, share))
        if previous and previous._shape == self._shape:
            table = previous.unedited.table
        else:
            table = self._shaped(recipe, reading.part(share, 1))
        if previous and previous.unedited.table is table and previous._roles == self._roles:
            self.unedited: Catalogue = previous.unedited
        else:
            self.unedited = _catalogue(
                table, recipe, monitor.part(0.7, 0.85 if recipe.edits else 1)
            )
        self.catalogue: Catalogue = self.unedited
        if recipe.edits:
            table = recipe.edits.applied_to(self.unedited)
            self.catalogue = _catalogue(table, recipe, monitor.part(0.85, 1))
        if in_memory is None:
            _ = table.fingerprint  # worked out here, so that saving never waits for it
        self._similarities = Recent(3 if table.size <= 200_000 else 1)
        self._others = Recent(4)
        self._kept = Recent(16)

    def kept(self, key: Hashable, make: Callable[[], _Value]) -> _Value:
        """Slow work on this table, done once for each key."""
        return self._kept.get(key, make)

    def _read(self, name: str, monitor: Monitor, options: ReadOptions = AS_IT_IS) -> Table:
        return self._in_memory.get(name) or read_table(name, options, monitor)

    def _read_file(self, recipe: Recipe, monitor: Monitor) -> Table:
        options = replace(recipe.reading.options, steps=())
        if recipe.pasted is None:
            return self._read(recipe.table, monitor, options)
        return data.read_text(recipe.pasted, options, monitor)

    def _shaped(self, recipe: Recipe, monitor: Monitor) -> Table:
        """The file's table reshaped, with the recipe's joins and ratings."""
        steps = recipe.reading.options.steps
        if steps is None and (recipe.graph or recipe.matrix or recipe.table in self._in_memory):
            steps = ()
        table = reshaped(self.as_read, steps, monitor.part(0, 0.1), _named_columns(recipe))
        rest = monitor.part(0.1, 1)
        if recipe.graph:
            table = nodes_of(table)
        for join in recipe.joins:
            table = data.join_tables(table, self._read(join.table, rest), join.on, rest)
        if recipe.ratings is not None:
            table = data.add_ratings(table, self._read(recipe.ratings, rest), rest)
        return table

    def fits(self, recipe: Recipe) -> bool:
        """Whether `recipe` reads this very catalogue."""
        return (self._source, self._roles) == (recipe.source, recipe.values_of(Effect.ROLES))

    def features(self, recipe: Recipe) -> tuple[FeatureBlock, ...]:
        """The feature blocks by which `recipe` compares items: its own, or the defaults."""
        if recipe.matrix:
            return ()
        if recipe.features is None:
            return self.catalogue.default_features
        return tuple(FeatureBlock(**one.model_dump()) for one in recipe.features)

    def similarity(self, recipe: Recipe, sigma: float, monitor: Monitor) -> Similarity:
        """How alike the items are, by the recipe's features or matrix."""
        if matrix := recipe.matrix:
            return self._matrix(recipe, matrix, monitor)[0]
        blocks = self.features(recipe)
        if not blocks:
            raise NoFeatures(self.catalogue)
        if not any(block.weight for block in blocks):
            raise InputError("Every feature has a weight of 0, so nothing tells the items apart.")
        targets = self._targets(recipe, monitor)
        settings = (blocks, sigma, recipe.exact, targets)
        make = partial(feature_similarity, self.catalogue, *settings, monitor)
        return self._similarities.get(settings, make)

    def matrix_notes(self, recipe: Recipe, monitor: Monitor) -> list[Note]:
        """What was guessed in reading the recipe's matrix, if its goal uses one."""
        if recipe.matrix is None or recipe.objective.similarity_sigma is None:
            return []
        return self._matrix(recipe, recipe.matrix, monitor)[1]

    def _matrix(
        self, recipe: Recipe, matrix: MatrixFeature, monitor: Monitor
    ) -> tuple[Similarity, list[Note]]:
        given, targets = self.other(matrix.table, monitor).table, self._targets(recipe, monitor)

        def read() -> tuple[Similarity, list[Note]]:
            notes: list[Note] = []
            return matrix.similarity(self.catalogue, given, targets, notes), notes

        return self._similarities.get((matrix, given, targets), read)

    def _targets(self, recipe: Recipe, monitor: Monitor) -> Catalogue | None:
        name = recipe.objective.target_table
        return None if name is None else self.other(name, monitor)

    def other(
        self,
        name: str,
        monitor: Monitor,
        prefer: Sequence[str] = (),
        reading: Reading | None = None,
        columns: Columns | None = None,
    ) -> Catalogue:
        """A second table that the recipe names, read again only if its file has changed.

        Parameters
        ----------
        name : str
            Its path, or its name in memory.
        monitor : Monitor
            Hears of progress, and can stop the work.
        prefer : sequence of str, optional
            Of a file with several tables, the first of these that is there is read.
        reading : Reading, optional
            How to read it. Without one, the table is never reshaped.
        columns : Columns, optional
            The roles that are not to be detected.

        Returns
        -------
        Catalogue
        """
        wanted = reading.options if reading else AS_IT_IS
        roles = columns.model_dump(exclude_unset=True) if columns else {}

        def read() -> Catalogue:
            options = replace(wanted, steps=())
            table = self._read(name, monitor, options)
            sheets = {sheet.casefold(): sheet for sheet in table.sheets if not options.sheet}
            sheet = next((sheets[s] for s in map(str.casefold, prefer) if s in sheets), None)
            if sheet not in (None, table.reading.sheet):
                table = self._read(name, monitor, replace(options, sheet=sheet))
            table = reshaped(table, wanted.steps, monitor, _role_columns(roles))
            return Catalogue(table, roles, monitor)

        try:
            version = Path(name).stat().st_mtime_ns
        except (OSError, ValueError):
            version = 0
        return self._others.get((name, version, wanted, *roles.items(), *prefer), read)


def _catalogue(table: Table, recipe: Recipe, monitor: Monitor) -> Catalogue:
    return Catalogue(table, recipe.columns.as_json(), monitor, recipe.detected_columns.as_json())


def _role_columns(roles: Mapping[str, str | Sequence[str] | None]) -> list[str]:
    held = ([names] if isinstance(names, str) else names or () for names in roles.values())
    return [name for names in held for name in names]


def _named_columns(recipe: Recipe) -> list[str]:
    """The columns of its table that a recipe names in its roles, features, joins and rules."""
    features = [one for one in recipe.features or () if isinstance(one, Feature)]
    return [
        *_role_columns(recipe.columns.as_json()),
        *(name for feature in features for name in feature.columns),
        *(join.on[0] for join in recipe.joins if join.on),
        *(name for name in collected(recipe, ColumnOf) if isinstance(name, str)),
    ]
