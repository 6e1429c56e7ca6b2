"""Opening a project with the reading, roles and features that it was made with.

Detection improves from one release to the next, and changes when a table does. A project keeps
what was detected when it was saved. Where detection now differs, the new guess is only offered.
"""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from submod_gui.data import NO_SEPARATOR, Catalogue, Table
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study.dataset import Dataset
from submod_gui.study.files.project import NewGuess, Project
from submod_gui.study.files.project_data import ProjectData, features_of, roles_of
from submod_gui.study.recipe import Reading, Recipe
from submod_gui.study.wording import joined

_MOST_OTHER_TABLES = 20


def reopened(project: Project, monitor: Monitor) -> tuple[Project, Dataset]:
    """A recipe or project with its table read. Call `Project.matched_to` next."""
    if (saved := project.saved) is None:
        return project, Dataset(project.recipe, monitor)
    given = project.recipe
    recipe, dataset = _read_as_saved(given, saved, monitor)
    differences = ["read the file in another way"] * (recipe.reading != given.reading)
    if roles := _changed_roles(recipe, saved, dataset.catalogue):
        now = roles_of(dataset.catalogue)
        differences += [f"take {joined(now[role]) or 'nothing'} as the {role}" for role in roles]
        recipe = recipe.changed(detected_columns=recipe.detected_columns.as_json() | roles)
        dataset = Dataset(recipe, monitor, dataset)
    if _has_other_features(recipe, saved, dataset.catalogue):
        names = [name for block in features_of(dataset.catalogue) for name in block.columns]
        differences.append(f"compare items by {joined(names, most=4) or 'nothing'}")
        recipe = recipe.changed(features=saved.features)
    if not differences:
        return project, dataset

    def as_saved(other: Recipe) -> Recipe:
        """The history's recipes get the same, except where they say otherwise themselves."""
        keys = ("reading", "detected_columns", "features")
        agreeing = [key for key in keys if getattr(other, key) == getattr(given, key)]
        return other.changed(**{key: getattr(recipe, key) for key in agreeing})

    text = f"This project is read as it was saved. Submod would now {joined(differences)}."
    keys = {"reading": given.reading, "detected_columns": {}, "features": given.features}
    return replace(project.with_recipes(as_saved), new_guess=NewGuess(text, keys)), dataset


def _read_as_saved(given: Recipe, saved: ProjectData, monitor: Monitor) -> tuple[Recipe, Dataset]:
    """The reading that gives the saved table, or else the table that is most like it.

    Today's detection comes first and wins a tie, since a file that has been saved again may well
    be in another encoding or have another separator.
    """
    read: list[tuple[tuple[bool, int, int], Recipe, Dataset]] = []
    faults: list[InputError] = []
    stated = {key: one for key, one in given.reading.as_json().items() if one is not None}
    as_saved = saved.reading.changed(**stated)

    def attempts() -> Iterator[Reading]:
        yield given.reading
        yield given.reading.changed(steps=as_saved.steps)
        yield as_saved
        if read and not saved.release:
            yield from _older_readings(as_saved, read[-1][2].catalogue.table)

    for reading in attempts():
        # A key that is stated as it was detected gives the same table, so that is not read again.
        if any(_agrees(reading, done.catalogue.table) for *_, done in read):
            continue
        recipe = given.changed(reading=reading) if reading != given.reading else given
        try:
            dataset = Dataset(recipe, monitor)
        except InputError as fault:
            faults.append(fault)
            continue
        catalogue = dataset.catalogue
        has_steps = (Reading.of(catalogue.table).steps or ()) == (as_saved.steps or ())
        if has_steps and saved.has_rows_of(catalogue):
            return recipe, dataset
        found = sum(len(catalogue.rows_with_identity(key)) == 1 for key, _ in saved.items.values())
        match = has_steps, len({*saved.headings} & {*catalogue.table.names}), found
        read.append((match, recipe, dataset))
        if saved.release and match == (True, len(saved.headings), len(saved.items)):
            break
    if not read:
        raise faults[0]
    return max(read, key=lambda attempt: attempt[0])[1:]


def _agrees(reading: Reading, table: Table) -> bool:
    """Whether `table` was read as `reading` says, in all that it says."""
    used = Reading.of(table).as_json()
    return all(used.get(key) == one for key, one in reading.as_json().items() if one is not None)


def _older_readings(reading: Reading, table: Table) -> Iterator[Reading]:
    """Format 1 stored no reading, so these are the ones that its releases may have taken."""
    if not reading.sheet:
        others = [sheet for sheet in table.sheets if sheet != table.reading.sheet]
        yield from (reading.changed(sheet=sheet) for sheet in others[:_MOST_OTHER_TABLES])
    if reading.header_row is None:
        lines = table.other_headers[:_MOST_OTHER_TABLES]
        yield from (reading.changed(header_row=line) for line in lines)
    if len(table.sheets) > 1 or table.other_headers:
        # Release 1.0 took all that follows a header for one table.
        starts = (None, 1, 2, 3) if reading.header_row is None else (reading.header_row,)
        yield from (reading.changed(to_end=True, header_row=line) for line in starts)
    if reading.separator is None:
        yield reading.changed(separator=NO_SEPARATOR)


def _changed_roles(recipe: Recipe, saved: ProjectData, catalogue: Catalogue) -> dict[str, object]:
    """The saved roles that detection would now give to other columns, as a recipe names them."""
    roles = saved.roles or _roles_from_items(saved, catalogue)
    now, names = roles_of(catalogue), set(catalogue.table.names)
    return {
        role: held if role == "categories" else next(iter(held), None)
        for role, held in roles.items()
        if role not in recipe.columns.model_fields_set
        and held != now.get(role, held)
        and names.issuperset(held)
    }


def _roles_from_items(saved: ProjectData, catalogue: Catalogue) -> dict[str, list[str]]:
    """Release 1.0 stored no roles, but its items' titles and years show which columns had two."""
    if not (saved.items and saved.has_rows_of(catalogue)):
        return {}
    table, now, roles = catalogue.table, roles_of(catalogue), {}
    items = {row: item for row, item in saved.items.items() if row < table.size}
    for name in (*now["title"], *table.names):
        if all(table.cell(name, row).strip() == title for row, (_, title) in items.items()):
            roles["title"] = [name]
            break
    with suppress(ValueError, LookupError):
        years = {row: json.loads(identity)[1] for row, (identity, _) in items.items()}
        dated = {row: str(year) for row, year in years.items() if year is not None}
        for name in (*now["year"], *table.names) if dated else ():
            if all(year in table.cell(name, row) for row, year in dated.items()):
                roles["year"] = [name]
                break
    return roles


def _has_other_features(recipe: Recipe, saved: ProjectData, catalogue: Catalogue) -> bool:
    """Whether the saved features differ from today's default ones, and can still be used."""
    if recipe.features is not None or not saved.features:
        return False
    is_usable = all(name in catalogue.names for one in saved.features for name in one.columns)
    return is_usable and saved.features != features_of(catalogue)
