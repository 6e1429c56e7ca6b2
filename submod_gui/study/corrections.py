"""Recipes in which the user has corrected the table: its roles, features, cells and rows."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, replace

from submod_gui.data import Catalogue, FeatureBlock
from submod_gui.data.inference.profile import Kind
from submod_gui.study.dataset import Dataset
from submod_gui.study.recipe import Recipe, rewritten
from submod_gui.study.recipe.spec import RowsOfTable

_FEATURE_KINDS = {Kind.NUMBER: "numbers", Kind.DATE: "numbers", Kind.PROSE: "text"}


def with_role(recipe: Recipe, dataset: Dataset, role: str, column: str | None) -> Recipe:
    """The recipe with another column, or none, in a role.

    A column that is no longer the categories or the year stops being compared too, since the user
    has said that it does not describe the items.
    """
    catalogue, changed = dataset.catalogue, recipe.columns.as_json() | {role: column}
    old = {
        "categories": {*catalogue.roles.categories, catalogue.category_column},
        "year": {catalogue.year_column},
    }.get(role, set()) - {column}
    before = dataset.features(recipe)
    if (blocks := _without(before, old)) == [*before]:
        return recipe.changed(columns=changed)
    if column and column != catalogue.roles.title:
        blocks = _with(_without(blocks, {column}), catalogue, column, role == "categories")
    return recipe.changed(columns=changed, features=[*map(asdict, blocks)] or None)


def with_compared(recipe: Recipe, dataset: Dataset, names: Sequence[str], is_on: bool) -> Recipe:
    """The recipe with some columns added to its features, or taken out unless they are the last."""
    blocks = _without(dataset.features(recipe), names)
    for name in names if is_on else ():
        blocks = _with(blocks, dataset.catalogue, name, name in dataset.catalogue.roles.categories)
    return recipe.changed(features=[*map(asdict, blocks)]) if blocks else recipe


def _without(blocks: Sequence[FeatureBlock], names: Collection[str | None]) -> list[FeatureBlock]:
    left = (replace(b, columns=tuple(n for n in b.columns if n not in names)) for b in blocks)
    return [block for block in left if block.columns]


def _with(
    blocks: list[FeatureBlock], catalogue: Catalogue, name: str, is_category: bool
) -> list[FeatureBlock]:
    """Numbers join the block of numbers. Any other column is a block of its own."""
    profile = catalogue.profiles.get(name)
    kind = _FEATURE_KINDS.get(profile.kind, "tags") if profile else "tags"
    if name == catalogue.year_column or name in catalogue.vector_columns:
        kind = "numbers" if name == catalogue.year_column else "vector"
    if is_category:
        return [FeatureBlock("tags", (name,)), *blocks]
    for place, block in enumerate(blocks):
        if block.kind == kind == "numbers":
            grown = replace(block, columns=(*block.columns, name))
            return [*blocks[:place], grown, *blocks[place + 1 :]]
    return [*blocks, FeatureBlock(kind, (name,), 0.6 if blocks else 1.0)]


def with_cells(
    recipe: Recipe, dataset: Dataset, row: int | None, cells: Mapping[str, str]
) -> Recipe:
    """The recipe with new text in some cells of a row. With no `row`, one is added."""
    edits = recipe.edits.anchored(dataset.catalogue.table)
    return recipe.changed(edits=edits.with_cells(dataset.unedited, row, cells))


def without_edits(recipe: Recipe, dataset: Dataset, row: int) -> Recipe:
    """The recipe with a row as the file has it. An added row goes, with its pins and notes."""
    unedited = dataset.unedited.table
    if row < unedited.size:
        return with_cells(recipe, dataset, row, {n: unedited.cell(n, row) for n in unedited.names})
    edits = recipe.edits.anchored(dataset.catalogue.table)
    kept = [one for at, one in enumerate(edits.rows, unedited.size) if at != row]

    def closed_up(rows: tuple[int, ...] | dict[int, object]) -> object:
        if isinstance(rows, dict):
            return {at - (at > row): value for at, value in rows.items() if at != row}
        return tuple(at - (at > row) for at in rows if at != row)

    edits = edits.changed(rows=kept)
    return rewritten(recipe, RowsOfTable, closed_up).changed(edits=edits or {})
