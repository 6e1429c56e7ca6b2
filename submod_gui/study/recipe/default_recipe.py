"""What a table asks by itself: a graph for a cut, a budget for its projects, and so on."""

import numpy as np

from submod_gui.data import Table
from submod_gui.data.problems.election import Election
from submod_gui.data.problems.graph import NODE, is_edge_list
from submod_gui.data.problems.square import is_labelled_square, read_square
from submod_gui.study.recipe.model import PASTED, Recipe


def default_recipe(recipe: Recipe, table: Table) -> Recipe:
    """The recipe to open `table` with, given the plain one that read it."""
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
    if is_edge_list(table):
        return recipe.changed(graph=True, columns={"title": NODE}, objective={"kind": "cut"})
    return recipe
