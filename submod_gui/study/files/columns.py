"""The columns that a recipe names, and pointing it at others when the table's are renamed."""

from collections.abc import Iterable, Sequence

from submod_gui.study.recipe import Recipe, rewritten
from submod_gui.study.recipe.model import collected
from submod_gui.study.recipe.source import Feature
from submod_gui.study.recipe.spec import ColumnOf, Spec


def columns_in(spec: Spec) -> list[str]:
    """The columns that a rule, a goal or an order names; for a recipe, all of those."""
    return [name for held in collected(spec, ColumnOf) for name in role_columns(held)]


def column_features(recipe: Recipe) -> list[Feature]:
    """The features that are made from the table's own columns."""
    return [one for one in recipe.features or () if isinstance(one, Feature)]


def feature_columns(recipe: Recipe) -> list[str]:
    return [name for block in column_features(recipe) for name in block.columns]


def role_columns(held: str | Sequence[str] | None) -> list[str]:
    """A role holds one column, several or none."""
    return [held] if isinstance(held, str) else list(held or ())


def with_role_columns(recipe: Recipe, role: str, columns: Sequence[str]) -> Recipe:
    """With no columns, the role is left to be detected."""
    roles = {key: held for key, held in recipe.columns.as_json().items() if key != role}
    if columns:
        roles[role] = columns if role == "categories" else columns[0]
    return recipe.changed(columns=roles)


def is_same_name(one: str, other: str) -> bool:
    """As a table matches names: whatever their case and padding."""
    return one.casefold().split() == other.casefold().split()


def renamed(names: Iterable[str], old: str, new: str | None) -> list[str]:
    changed = (new if is_same_name(name, old) else name for name in names)
    return [name for name in changed if name is not None]


def with_column(recipe: Recipe, old: str, new: str | None) -> Recipe:
    """`new` wherever the recipe names `old`.

    With None, roles, features and joins do without it. A rule stays, to show its fault.
    """
    for role, held in recipe.columns.as_json().items():
        if (names := renamed(role_columns(held), old, new)) != role_columns(held):
            recipe = with_role_columns(recipe, role, names)
    if renamed(named := feature_columns(recipe), old, new) != named:
        blocks = column_features(recipe)
        left = [b.changed(columns=names) for b in blocks if (names := renamed(b.columns, old, new))]
        recipe = recipe.changed(features=left or None)
    for place, join in enumerate(recipe.joins):
        if join.on and (names := renamed(join.on, old, new)) != [*join.on]:
            joins = [*recipe.joins]
            joins[place] = join.changed(on=names if new else None)
            recipe = recipe.changed(joins=joins)
    if new is None:
        return recipe
    if recipe.edits:
        recipe = recipe.changed(edits=recipe.edits.renamed(old, new))

    def rename(held: str | tuple[str, ...]) -> str | tuple[str, ...]:
        names = renamed(role_columns(held), old, new)
        return names[0] if isinstance(held, str) else tuple(names)

    return rewritten(recipe, ColumnOf, rename)
