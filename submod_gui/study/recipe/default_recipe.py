"""The recipe that the window opens a new table with, which depends on the kind of table."""

import numpy as np

from submod_gui.data import Catalogue
from submod_gui.data.problems.election import Election
from submod_gui.data.problems.graph import NODE, Graph, is_edge_list
from submod_gui.data.problems.square import is_labelled_square, read_square
from submod_gui.study.recipe.model import PASTED, Recipe
from submod_gui.study.recipe.rules import SeriesRule


def default_recipe(recipe: Recipe, catalogue: Catalogue) -> Recipe:
    """The recipe for a table's first list. Projects and recipe files never pass through here.

    An election gets its budget, a similarity matrix facility location, and a graph a maximum cut.
    A table of items keeps `recipe`, with the series rule added if it has series.

    Parameters
    ----------
    recipe : Recipe
        The plain recipe that read the table.
    catalogue : Catalogue

    Returns
    -------
    Recipe
    """
    table = catalogue.table
    if isinstance(table, Election) and table.budget and "cost" in table.names:
        return recipe.changed(
            objective={"kind": "sum", "column": "votes"},
            constraints=[{"kind": "budget", "column": "cost", "limit": table.budget}],
        )
    if is_labelled_square(table) and recipe.table != PASTED:
        square = read_square(table, table.size)
        if square and square.rows == square.columns:
            own, others = np.nan_to_num(square.values.diagonal()), np.nan_to_num(square.values)
            # A graph's adjacency has 0 on its diagonal too, but in most other places as well.
            is_distance = not own.any() and np.count_nonzero(others + others.T) > others.size / 2
            return recipe.changed(
                columns={"title": table.names[0], "quality": None, "year": None, "categories": []},
                features=[{"kind": "matrix", "table": recipe.table, "distance": bool(is_distance)}],
                objective={"kind": "facility_location"},
                constraints=[{"kind": "size", "max": min(20, 1 + table.size // 5)}],
            )
    if isinstance(table, Graph):
        return recipe.changed(objective={"kind": "cut"})
    if is_edge_list(table):
        return recipe.changed(graph=True, columns={"title": NODE}, objective={"kind": "cut"})
    if series := SeriesRule.suggested(catalogue):
        return recipe.changed(constraints=[*recipe.constraints, series])
    return recipe
