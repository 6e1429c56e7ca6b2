"""A project whose table has lost a column: noticing it, and taking another in its place."""

import difflib
from dataclasses import dataclass, replace

from submod_gui.data import Catalogue, MissingColumn
from submod_gui.study.files import columns
from submod_gui.study.files.project import Project
from submod_gui.study.files.project_data import roles_of
from submod_gui.study.recipe import Recipe


def require_columns(project: Project, catalogue: Catalogue) -> None:
    """Raise `MissingColumn` for a column that the project uses and the table has lost."""
    names, recipe, saved = catalogue.table.names, project.recipe, project.saved
    if saved and (new := set(names) - set(saved.headings)):
        # A detected role is not in the recipe, and would pass to another column in silence.
        for role, now in roles_of(catalogue).items():
            if role not in recipe.columns.model_fields_set and new.isdisjoint(now):
                for name in saved.roles.get(role, ()):
                    if name not in names and name not in project.gone:
                        raise MissingColumn(name, names, role)
    for name in (*columns.feature_columns(recipe), *columns.columns_in(recipe)):
        if name not in project.gone:
            catalogue.column_name(name)


@dataclass(frozen=True)
class LostColumn:
    project: Project
    missing: MissingColumn

    @property
    def can_be_replaced(self) -> bool:
        """False for a column that the recipe does not name, as one of a second table may be."""
        is_named = self.replaced_by("?").recipe != self.project.recipe
        return is_named and self.missing.name not in self.project.gone

    @property
    def text(self) -> str:
        use = f" as its {self.missing.role}" if self.missing.role else ""
        return f"The table has no column '{self.missing.name}', which this project uses{use}."

    @property
    def candidates(self) -> list[str]:
        """The table's columns, likeliest first: new ones, in the same place, of a like name."""
        old, known = self.missing.name, self.project.saved.headings if self.project.saved else ()

        def likelihood(placed: tuple[int, str]) -> tuple[bool, bool, float]:
            place, name = placed
            similarity = difflib.SequenceMatcher(None, name.casefold(), old.casefold()).ratio()
            return name not in known, old in known[place : place + 1], similarity

        ranked = sorted(enumerate(self.missing.columns), key=likelihood, reverse=True)
        return [name for _, name in ranked]

    def replaced_by(self, new: str | None) -> Project:
        """The project and its history with `new` for the column, or else without it."""
        old, role, saved = self.missing.name, self.missing.role, self.project.saved

        def change(recipe: Recipe) -> Recipe:
            if saved and role and new and role not in recipe.columns.model_fields_set:
                recipe = columns.with_role_columns(recipe, role, saved.roles.get(role, ()))
            return columns.with_column(recipe, old, new)

        project = self.project.with_recipes(change)
        if new is None:
            return replace(project, gone=project.gone | {old})
        if saved:
            roles = {key: columns.renamed(held, old, new) for key, held in saved.roles.items()}
            saved = saved.changed(headings=columns.renamed(saved.headings, old, new), roles=roles)
        return replace(project, saved=saved)
