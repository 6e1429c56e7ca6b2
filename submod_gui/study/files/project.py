"""Recipe and project files. A project is a recipe with one more key, `project`."""

import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, replace
from operator import methodcaller
from pathlib import Path
from typing import Any

from pydantic import Field

from submod_gui.core import Result
from submod_gui.data import Catalogue, Note
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study.dataset import Dataset
from submod_gui.study.files import columns
from submod_gui.study.files.recipe_file import Origin, read_json
from submod_gui.study.files.targets import refuse_to_overwrite
from submod_gui.study.files.writing import write_atomically
from submod_gui.study.recipe import FORMAT, PASTED, Effect, Recipe, rewritten
from submod_gui.study.recipe.model import collected
from submod_gui.study.recipe.plugin_kinds import Need, needs, stand_in
from submod_gui.study.recipe.spec import PathToTable, RowsOfTable, Spec
from submod_gui.study.research.running import Entry, RecipeRun
from submod_gui.study.wording import joined

MIGRATIONS: dict[int, Callable[[dict[str, Any]], dict[str, Any]]] = {}
"""For each older format, the step that turns its JSON into the next format's."""

_Marks = tuple[int, ...] | dict[int, object]
"""Rows that a recipe lists, or says something of, as in its notes."""


class MissingTable(InputError):
    """A file that a recipe names is not there."""

    def __init__(self, name: str) -> None:
        super().__init__(f"No such file: {name}. The recipe names it as a table.")
        self.name = name


class _SavedRun(Spec):
    recipe: dict[str, Any]
    entries: tuple[Entry, ...]
    preparation_seconds: float
    outdated: bool = False
    skipped: tuple[str, ...] = ()

    @classmethod
    def of(cls, run: RecipeRun) -> "_SavedRun":
        """Without the keys that say what the table is: the project holds those once."""
        return cls(
            recipe={
                k: v
                for k, v in run.recipe.as_json().items()
                if k not in Recipe.keys_with(Effect.TABLE)
            },
            entries=run.entries,
            preparation_seconds=run.preparation_seconds,
            outdated=run.outdated,
            skipped=run.skipped,
        )

    def restored(self, source: dict[str, Any]) -> RecipeRun:
        recipe = Recipe.parse(source | self.recipe)
        return RecipeRun(
            recipe, self.entries, (), self.preparation_seconds, self.outdated, self.skipped
        )


class _Saved(Spec):
    fingerprint: str
    items: dict[int, tuple[str, str]]
    """The identity and the title of every row that the file mentions."""
    headings: tuple[str, ...] = ()
    roles: dict[str, list[str]] = Field(default_factory=dict)
    """The table's columns and their roles, by which a renamed column is noticed."""
    chosen: Result | None = None
    history: tuple[_SavedRun, ...] = ()
    plugins: tuple[Need, ...] = ()
    copy_of: Origin | None = None
    """In a copy for recovery, the project file that the work belongs to."""


@dataclass(frozen=True)
class Project:
    recipe: Recipe
    chosen: Result | None = None
    history: tuple[RecipeRun, ...] = ()
    saved: _Saved | None = None
    """What a project file knew about its table. None for a bare recipe."""
    notes: tuple[Note, ...] = ()
    origin: Origin | None = None
    """The file that it was read from."""
    gone: frozenset[str] = frozenset()
    """Columns that it names, of which the user has said that the table has them no more."""
    near: Result | None = None
    """What is left of its list where the table has changed, for the next one to stay close to."""

    def relocated(self, old: str, new: str) -> "Project":
        return self.with_recipes(
            lambda r: rewritten(r, PathToTable, lambda p: new if p == old else p)
        )

    def with_recipes(self, change: Callable[[Recipe], Recipe]) -> "Project":
        history = tuple(replace(run, recipe=change(run.recipe)) for run in self.history)
        return replace(self, recipe=change(self.recipe), history=history)

    def require_tables(self) -> None:
        def check(name: str) -> str:
            if not (_is_built_in(name) or _exists(name)):
                raise MissingTable(name)
            return name

        rewritten(self.recipe, PathToTable, check)

    def matched_to(self, catalogue: Catalogue) -> "Project":
        """The project with its rows found again, by identity, in a table that has changed."""
        if self.saved is None or self.saved.fingerprint == catalogue.table.fingerprint:
            return self
        items, marked = self.saved.items, marked_rows(self.recipe)
        # Of twins that have become one row, the marked one keeps it.
        came_from: dict[int, int] = {}
        for row in (*(row for row in marked if row in items), *items):
            if len(found := catalogue.rows_with_identity(items[row][0])) == 1:
                came_from.setdefault(found[0], row)
        moved = {old: new for new, old in came_from.items()}
        project = self.renumbered(moved)
        text = "The table has changed since the project was saved, so the list is checked again."
        notes = [Note(text)]
        if lost := [row for row in marked if row not in moved]:
            titles = [f"“{items.get(row, ('', f'row {row}'))[1]}”" for row in lost]
            cause = "because the table now has no such item or several"
            text = f"These pins, bans, favourites or notes were dropped, {cause}"
            notes.append(Note(f"{text}: {joined(titles, most=50)}."))
        dropped = sum(len(run.entries) for run in self.history)
        if dropped := dropped - sum(len(run.entries) for run in project.history):
            notes.append(Note(f"Earlier results dropped for holding such items: {dropped}."))
        return replace(project, notes=(*self.notes, *notes))

    def renumbered(self, moved: dict[int, int]) -> "Project":
        """Rows changed as `moved` says. Marks and results that hold any other row are dropped."""

        def found(rows: tuple[int, ...]) -> tuple[int, ...]:
            return tuple(moved[row] for row in rows if row in moved)

        def renumber(old: Result) -> Result:
            whole = [t for t in old.traces if len(found(t.items)) == len(t.items)]
            traces = tuple(replace(trace, items=found(trace.items)) for trace in whole)
            winner = whole.index(old.traces[old.winner]) if old.traces[old.winner] in whole else 0
            result = replace(old, items=found(old.items), traces=traces, winner=winner)
            return replace(result, order=found(old.order), parts=tuple(map(found, old.parts)))

        def marks(rows: _Marks) -> _Marks:
            if isinstance(rows, tuple):
                return found(rows)
            return {moved[row]: value for row, value in rows.items() if row in moved}

        project = self.with_recipes(lambda recipe: rewritten(recipe, RowsOfTable, marks))
        history = []
        for run in project.history:
            kept = [e for e in run.entries if all(row in moved for row in e.result.items)]
            entries = tuple(replace(entry, result=renumber(entry.result)) for entry in kept)
            history.append(replace(run, entries=entries, outdated=True))
        near = self.chosen and replace(renumber(self.chosen), baseline=None)
        return replace(project, chosen=None, near=near, history=tuple(history))


def reopened(project: Project, monitor: Monitor) -> tuple[Project, Dataset]:
    """A project with its table read.

    Of a file's several tables, a project that kept no headings was made on the largest, which need
    not be the one that opens now. Its fingerprint tells which it was.
    """
    dataset, saved, reading = (
        Dataset(project.recipe, monitor),
        project.saved,
        project.recipe.reading,
    )
    table = dataset.catalogue.table
    if (
        saved
        and not saved.headings
        and saved.fingerprint != table.fingerprint
        and not reading.sheet
    ):
        for sheet in (sheet for sheet in table.sheets if sheet != table.reading.sheet):
            other = project.with_recipes(
                methodcaller("changed", reading=reading.changed(sheet=sheet))
            )
            with suppress(InputError):
                if (
                    its := Dataset(other.recipe, monitor)
                ).catalogue.table.fingerprint == saved.fingerprint:
                    return other, its
    return project, dataset


def _is_built_in(name: str) -> bool:
    return name == PASTED or name.startswith("sample:")


def _exists(name: str) -> bool:
    try:
        return Path(name).exists()
    except OSError:
        return False


def marked_rows(recipe: Recipe) -> list[int]:
    """The rows that a recipe names: its pins, bans, favourites, notes and so on."""
    return list(dict.fromkeys(row for rows in collected(recipe, RowsOfTable) for row in rows))


def _rows_in(result: Result) -> set[int]:
    return set(result.items).union(*(trace.items for trace in result.traces))


def identities(project: Project, catalogue: Catalogue) -> _Saved:
    """What lets `matched_to` find the project's rows again."""
    results = [entry.result for run in project.history for entry in run.entries]
    results += [project.chosen] if project.chosen else []
    recipes = [project.recipe, *(run.recipe for run in project.history)]
    rows = {row for recipe in recipes for row in marked_rows(recipe)}.union(*map(_rows_in, results))
    known = sorted(row for row in rows if row < catalogue.size)
    items = {row: (catalogue.identity(row), catalogue.titles[row]) for row in known}
    table, roles = catalogue.table, roles_of(catalogue)
    return _Saved(fingerprint=table.fingerprint, items=items, headings=table.names, roles=roles)


def roles_of(catalogue: Catalogue) -> dict[str, list[str]]:
    return {role: columns.role_columns(held) for role, held in asdict(catalogue.roles).items()}


def _migrated(given: dict[str, Any]) -> dict[str, Any]:
    version = given.get("format")
    if isinstance(version, int) and version > FORMAT:
        raise InputError(
            f"It is in format {version}, and this Submod reads up to format {FORMAT}. "
            "Open it with a newer Submod."
        )
    while isinstance(version, int) and version in MIGRATIONS:
        given = MIGRATIONS[version](given) | {"format": (version := version + 1)}
    return given


def load_project(path: Path) -> Project:
    """Read a recipe or a project. Its paths come back absolute."""
    try:
        given, origin = read_json(path)
        if not isinstance(given, dict):
            raise InputError("A recipe is a JSON object with the keys 'format' and 'table'.")
        given = _migrated(given)
        extra = given.pop("project", None)
        project = Project(Recipe.parse(given)) if extra is None else _with_saved(given, extra)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None

    def absolute(name: str) -> str:
        special = _is_built_in(name)
        return name if special else os.path.realpath(path.parent / os.path.expanduser(name))  # noqa: PTH111

    if "\0" in project.recipe.table:
        raise InputError(f"{path.name}: The table's name holds a NUL character.")
    project = replace(project, origin=origin)
    return project.with_recipes(lambda recipe: rewritten(recipe, PathToTable, absolute))


def _with_saved(given: dict[str, Any], extra: object) -> Project:
    with _blaming_the_results():
        saved = _Saved.parse(extra)
    notes = stand_in(saved.plugins) if saved.plugins else ()  # before any recipe names their kinds
    recipe = Recipe.parse(given)
    with _blaming_the_results():
        source = {key: given[key] for key in Recipe.keys_with(Effect.TABLE) if key in given}
        history = tuple(run.restored(source) for run in saved.history)
        results = [entry.result for run in history for entry in run.entries]
        for result in results + ([saved.chosen] if saved.chosen else []):
            _check_result(result, saved)
    return Project(recipe, saved.chosen, history, saved, tuple(notes))


@contextmanager
def _blaming_the_results() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"Its saved results are damaged. {error}") from None


def _check_result(result: Result, saved: _Saved) -> None:
    traces, items = result.traces, sorted(result.items)
    if not (
        len(result.items) == len(result.gains)
        and 0 <= result.winner < len(traces)
        and all(len(t.values) == len(t.calls) == len(t.items) + 1 for t in traces)
        and sorted(result.shown) == items
        and (not result.parts or sorted(row for part in result.parts for row in part) == items)
        and _rows_in(result) <= saved.items.keys()
    ):
        raise InputError("A result's rows and figures do not agree.")


def save_project(
    project: Project, catalogue: Catalogue, path: Path, copy_of: Origin | None = None
) -> Origin:
    refuse_to_overwrite(path, project.recipe)
    folder = os.path.realpath(path.parent)

    def relative(name: str) -> str:
        try:
            is_path = Path(name).is_absolute()
            return Path(os.path.relpath(name, folder)).as_posix() if is_path else name
        except ValueError:  # on another drive
            return name

    portable = project.with_recipes(lambda recipe: rewritten(recipe, PathToTable, relative))
    saved = identities(project, catalogue).changed(
        chosen=project.chosen,
        history=[_SavedRun.of(run) for run in portable.history],
        plugins=needs([project.recipe, *(run.recipe for run in project.history)]),
        copy_of=copy_of,
    )
    # Defaults are written out, so that a later change to them cannot change a saved question.
    recipe = portable.recipe
    recipe = recipe.changed(
        objective=recipe.objective, constraints=recipe.constraints, algorithms=recipe.algorithms
    )
    lines = [f" {json.dumps(key)}: {json.dumps(value)}" for key, value in recipe.as_json().items()]
    lines.sort(key=lambda line: not line.startswith((' "format"', ' "table"')))
    lines.append(f' "project": {json.dumps(saved.model_dump(mode="json"))}')
    content = ("{\n" + ",\n".join(lines) + "\n}\n").encode()
    write_atomically(path, content)
    return Origin.of(path, content)
