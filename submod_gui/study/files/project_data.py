"""The `project` key of a project file: the results, and the table as it was when they were made."""

from dataclasses import asdict
from typing import Any, Self

from pydantic import Field

from submod_gui.core import Result
from submod_gui.data import Catalogue, Table
from submod_gui.errors import InputError
from submod_gui.study.files import columns
from submod_gui.study.files.recipe_file import Origin
from submod_gui.study.recipe import Effect, Reading, Recipe
from submod_gui.study.recipe.plugin_kinds import Need
from submod_gui.study.recipe.source import Feature
from submod_gui.study.recipe.spec import Spec
from submod_gui.study.research.running import Entry, RecipeRun


class SavedRun(Spec):
    """One comparison or sweep of the history."""

    recipe: dict[str, Any]
    """Without the keys that say what the table is, which the project holds once."""
    entries: tuple[Entry, ...]
    preparation_seconds: float
    outdated: bool = False
    skipped: tuple[str, ...] = ()

    @classmethod
    def of(cls, run: RecipeRun, recipe: Recipe) -> Self:
        """`run` as it is saved in a project whose own recipe is `recipe`."""
        shared = Recipe.keys_with(Effect.TABLE)
        return cls(
            recipe={key: value for key, value in run.recipe.as_json().items() if key not in shared},
            entries=run.entries,
            preparation_seconds=run.preparation_seconds,
            outdated=run.outdated or run.recipe.source != recipe.source,
            skipped=run.skipped,
        )

    def restored(self, table_keys: dict[str, Any]) -> RecipeRun:
        """The run, given the project's keys that say what the table is."""
        recipe = Recipe.parse(table_keys | self.recipe)
        return RecipeRun(
            recipe, self.entries, (), self.preparation_seconds, self.outdated, self.skipped
        )


class ProjectData(Spec):
    """Release 1.0 stored only `fingerprint`, `items` and the results. Release 1.1 added `headings`,
    `roles`, `plugins` and `copy_of`."""

    release: str = ""
    """The release that saved it. Empty for format 1."""
    fingerprint: str
    items: dict[int, tuple[str, str]]
    """The identity and the title of every row that the file mentions."""
    headings: tuple[str, ...] = ()
    reading: Reading = Field(default_factory=Reading)
    roles: dict[str, list[str]] = Field(default_factory=dict)
    features: tuple[Feature, ...] | None = None
    """`reading`, `roles` and `features` are as they were detected, so that they can be kept."""
    tables: dict[str, str] = Field(default_factory=dict)
    """The fingerprints of the other tables that the results were worked out on."""
    chosen: Result | None = None
    is_scored: bool = False
    """Whether the figures of `chosen` are for this very recipe and these tables."""
    history: tuple[SavedRun, ...] = ()
    plugins: tuple[Need, ...] = ()
    copy_of: Origin | None = None
    """In a copy for recovery, the project file that the work belongs to."""

    @classmethod
    def of(cls, catalogue: Catalogue, rows: set[int]) -> Self:
        """How the table is read now, with the identities of these of its rows."""
        table, known = catalogue.table, sorted(row for row in rows if row < catalogue.size)
        return cls(
            fingerprint=table.fingerprint,
            items={row: (catalogue.identity(row), catalogue.titles[row]) for row in known},
            headings=table.names,
            reading=Reading.of(table),
            roles=roles_of(catalogue),
            features=features_of(catalogue),
        )

    def has_rows_of(self, catalogue: Catalogue) -> bool:
        """Whether the table holds the same rows and cells. It may have gained columns."""
        table = catalogue.table
        known = {name: table.columns[name] for name in self.headings if name in table.names}
        return self.fingerprint in (table.fingerprint, Table(table.name, known).fingerprint)

    def check(self, result: Result) -> None:
        """Raise if a saved result contradicts itself."""
        traces, items = result.traces, sorted(result.items)
        if not (
            len(result.items) == len(result.gains)
            and 0 <= result.winner < len(traces)
            and all(len(t.values) == len(t.calls) == len(t.items) + 1 for t in traces)
            and sorted(result.shown) == items
            and (not result.parts or sorted(row for part in result.parts for row in part) == items)
            and rows_in(result) <= self.items.keys()
        ):
            raise InputError("A result's rows and figures do not agree.")


def rows_in(result: Result) -> set[int]:
    """The rows of a result's list and of its traces."""
    return set(result.items).union(*(trace.items for trace in result.traces))


def roles_of(catalogue: Catalogue) -> dict[str, list[str]]:
    """The columns that have each role."""
    return {role: columns.role_columns(held) for role, held in asdict(catalogue.roles).items()}


def features_of(catalogue: Catalogue) -> tuple[Feature, ...]:
    """The table's default features, as a recipe would give them."""
    return tuple(Feature.parse(asdict(block)) for block in catalogue.default_features)
