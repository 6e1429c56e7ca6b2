"""Loading and saving recipes and projects. A project is a recipe with one more key, `project`."""

import json
import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from submod_gui import __version__
from submod_gui.core import Result, Trace
from submod_gui.data import Catalogue, Note, counted
from submod_gui.errors import InputError
from submod_gui.study.files.migrations import migrated
from submod_gui.study.files.project_data import ProjectData, SavedRun, rows_in
from submod_gui.study.files.recipe_file import Origin, read_json
from submod_gui.study.files.targets import refuse_to_overwrite
from submod_gui.study.files.writing import write_atomically
from submod_gui.study.fingerprints import Fingerprints, second_table_names, second_tables
from submod_gui.study.recipe import FORMAT, PASTED, Effect, Recipe, rewritten
from submod_gui.study.recipe.model import collected
from submod_gui.study.recipe.plugin_kinds import needs, stand_in
from submod_gui.study.recipe.spec import PathToTable, RowsOfTable
from submod_gui.study.research.running import RecipeRun
from submod_gui.study.wording import joined

_UNKNOWN_NAME = re.compile(r"unknown (key|kind|algorithm|parameter)|unexpected keyword", re.I)
_Marks = tuple[int, ...] | dict[int, object]
"""Rows that a recipe lists, or says something of, as in its notes."""


class MissingTable(InputError):
    """A file that a recipe names is not there."""

    def __init__(self, name: str) -> None:
        super().__init__(f"No such file: {name}. The recipe names it as a table.")
        self.name = name


class NewGuess(NamedTuple):
    """How detection now differs from a project's, and the recipe keys that would follow it."""

    text: str
    keys: Mapping[str, object]


@dataclass(frozen=True)
class Project:
    """A recipe with its list and its history of comparisons and sweeps."""

    recipe: Recipe
    chosen: Result | None = None
    """The list on the List tab."""
    history: tuple[RecipeRun, ...] = ()
    saved: ProjectData | None = None
    """What a project file knew about its table. None for a bare recipe."""
    notes: tuple[Note, ...] = ()
    origin: Origin | None = None
    """The file that it was read from."""
    gone: frozenset[str] = frozenset()
    """Columns that it names, of which the user has said that the table has them no more."""
    near: Result | None = None
    """In place of `chosen`, an earlier list for the next one to stay close to."""
    scored_on: Fingerprints | None = field(default_factory=dict)
    """The second tables that the figures of `chosen` are for. None if those cannot be trusted."""
    new_guess: NewGuess | None = None

    def relocated(self, old: str, new: str) -> "Project":
        """The project with one of its tables at a new path."""
        return self.with_paths(lambda path: new if path == old else path)

    def with_paths(self, change: Callable[[str], str]) -> "Project":
        """The project with `change` applied to the path of every table."""

        def moved(tables: Fingerprints) -> dict[str, str]:
            return {change(path): fingerprint for path, fingerprint in tables.items()}

        return replace(
            self.with_recipes(lambda recipe: rewritten(recipe, PathToTable, change)),
            saved=self.saved and self.saved.changed(tables=moved(self.saved.tables)),
            scored_on=self.scored_on and moved(self.scored_on),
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
        """The project brought up to date with its tables, with a note on each that has changed."""
        if (saved := self.saved) is None:
            return self
        project = self._with_second_tables_checked(saved)
        if saved.fingerprint == catalogue.table.fingerprint:
            return project
        project = replace(project, scored_on=None)
        if saved.has_rows_of(catalogue):
            return project
        return project._with_rows_found_again(saved, catalogue)

    def _with_second_tables_checked(self, saved: ProjectData) -> "Project":
        now = second_tables(self.recipe, *(run.recipe for run in self.history))
        changed = {name for name in now if saved.tables.get(name, now[name]) != now[name]}
        history = tuple(
            replace(run, outdated=True) if changed & second_table_names(run.recipe) else run
            for run in self.history
        )
        names = [Path(name).name for name in sorted(changed & second_table_names(self.recipe))]
        text = (
            f"{joined(names)} {'have' if names[1:] else 'has'} changed since the project was saved."
        )
        return replace(self, history=history, notes=(*self.notes, *[Note(text)] * bool(names)))

    def _with_rows_found_again(self, saved: ProjectData, catalogue: Catalogue) -> "Project":
        """Rows are found by their identities, which last when a table is sorted or edited."""
        items, marked = saved.items, marked_rows(self.recipe)
        # Of twins that have become one row, the marked one keeps it.
        came_from: dict[int, int] = {}
        for row in (*(row for row in marked if row in items), *items):
            if len(found := catalogue.rows_with_identity(items[row][0])) == 1:
                came_from.setdefault(found[0], row)
        moved = {old: new for new, old in came_from.items()}
        project = self.renumbered(moved)
        cause = "" if saved.release else ", or is read differently by this release"
        text = f"The table has changed since the project was saved{cause}."
        if self.chosen and (missing := [row for row in self.chosen.items if row not in moved]):
            titles = [f"“{items[row][1]}”" for row in missing]
            text += (
                f" It no longer has {counted(len(missing), 'item')} of the list: {joined(titles)}."
            )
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
            gains = tuple(
                gain for row, gain in zip(old.items, old.gains, strict=True) if row in moved
            )
            traces = traces or (Trace("Your list", (), (0.0,), (0,)),)
            result = replace(old, items=found(old.items), gains=gains, traces=traces, winner=winner)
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
        project = replace(project, history=tuple(history), scored_on=None)
        if self.chosen and all(row in moved for row in self.chosen.items):
            return replace(project, chosen=renumber(self.chosen), near=None)
        near = self.chosen or self.near
        return replace(project, chosen=None, near=near and renumber(near))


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


def project_data(project: Project, catalogue: Catalogue) -> ProjectData:
    """What lets `matched_to` find the project's rows again."""
    results = [entry.result for run in project.history for entry in run.entries]
    results += filter(None, (project.chosen, project.near))
    recipes = [project.recipe, *(run.recipe for run in project.history)]
    rows = {row for recipe in recipes for row in marked_rows(recipe)}
    return ProjectData.of(catalogue, rows.union(*map(rows_in, results))).changed(
        release=__version__
    )


def load_project(path: Path) -> Project:
    """Read a recipe or a project. Its paths come back absolute."""
    try:
        given, origin = read_json(path)
        if not isinstance(given, dict):
            raise InputError("A recipe is a JSON object with the keys 'format' and 'table'.")
        given = migrated(given)
        extra = given.pop("project", None)
        project = Project(Recipe.parse(given)) if extra is None else _with_saved(given, extra)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None

    def absolute(name: str) -> str:
        special = _is_built_in(name)
        return name if special else os.path.realpath(path.parent / os.path.expanduser(name))  # noqa: PTH111

    if "\0" in project.recipe.table:
        raise InputError(f"{path.name}: The table's name holds a NUL character.")
    return replace(project, origin=origin).with_paths(absolute)


def _with_saved(given: dict[str, Any], extra: object) -> Project:
    release = extra.get("release") if isinstance(extra, dict) else None
    with _explaining(release, "Its saved results are damaged. "):
        saved = ProjectData.parse(extra)
    notes = stand_in(saved.plugins) if saved.plugins else ()  # before any recipe names their kinds
    with _explaining(release, ""):
        recipe = Recipe.parse(given)
    with _explaining(release, "Its saved results are damaged. "):
        table_keys = {key: given[key] for key in Recipe.keys_with(Effect.TABLE) if key in given}
        history = tuple(run.restored(table_keys) for run in saved.history)
        results = [entry.result for run in history for entry in run.entries]
        for result in results + ([saved.chosen] if saved.chosen else []):
            saved.check(result)
    # Another release, or an edited plug-in, may score other lists differently.
    is_trusted = saved.is_scored and saved.release == __version__ and not saved.plugins
    own = {name: saved.tables.get(name, "") for name in second_table_names(recipe)}
    scored_on = own if is_trusted else None
    return Project(recipe, saved.chosen, history, saved, tuple(notes), scored_on=scored_on)


@contextmanager
def _explaining(release: object, otherwise: str) -> Iterator[None]:
    """Put a fault down to a newer release where that is the likely cause."""

    def numbers(version: str) -> list[int]:
        return [int(part) for part in re.findall(r"\d{1,9}", version)]

    try:
        yield
    except InputError as error:
        if isinstance(release, str) and numbers(release) > numbers(__version__):
            cause = f"It was saved by Submod {release[:20]}, and this is {__version__}."
        elif _UNKNOWN_NAME.search(str(error)):
            cause = "It holds something that this Submod does not know, perhaps from a newer one."
        else:
            raise InputError(f"{otherwise}{error}") from None
        raise InputError(f"{cause} Open it with a newer Submod. {error}") from None


def save_project(
    project: Project, catalogue: Catalogue, path: Path, copy_of: Origin | None = None
) -> Origin:
    """Write a project in one step. Its paths are stored relative to the file."""
    refuse_to_overwrite(path, project.recipe)
    folder = os.path.realpath(path.parent)

    def relative(name: str) -> str:
        try:
            is_path = Path(name).is_absolute()
            return Path(os.path.relpath(name, folder)).as_posix() if is_path else name
        except ValueError:  # on another drive
            return name

    recipes = [project.recipe, *(run.recipe for run in project.history)]
    tables = {**second_tables(*recipes), **(project.scored_on or {})}
    portable = project.with_paths(relative)
    saved = project_data(project, catalogue).changed(
        tables={relative(name): fingerprint for name, fingerprint in tables.items()},
        chosen=project.chosen or project.near,
        is_scored=project.chosen is not None and project.scored_on is not None,
        history=[SavedRun.of(run, portable.recipe) for run in portable.history],
        plugins=needs(recipes),
        copy_of=copy_of,
    )
    # Defaults are written out, so that a later change to them cannot change a saved question.
    recipe = portable.recipe
    recipe = recipe.changed(
        format=FORMAT,
        objective=recipe.objective,
        constraints=recipe.constraints,
        algorithms=recipe.algorithms,
    )
    if recipe.edits:
        recipe = recipe.changed(edits=recipe.edits.anchored(catalogue.table))
    lines = [f" {json.dumps(key)}: {json.dumps(value)}" for key, value in recipe.as_json().items()]
    lines.sort(key=lambda line: not line.startswith((' "format"', ' "table"')))
    lines.append(f' "project": {json.dumps(saved.model_dump(mode="json"))}')
    content = ("{\n" + ",\n".join(lines) + "\n}\n").encode()
    write_atomically(path, content)
    return Origin.of(path, content)
