"""Taking a file of edges for a graph, where `inspect` or `load` has not been told what it is."""

from collections.abc import Mapping

from submod_gui.data import Table
from submod_gui.data.problems.graph import is_edge_list
from submod_gui.study.dataset import Dataset
from submod_gui.study.recipe import Recipe


def as_graph_if_edges(
    recipe: Recipe, dataset: Dataset, in_memory: Mapping[str, Table] | None = None
) -> Dataset | None:
    """The graph's nodes, if `dataset` lists edges and `recipe` says nothing about its rows.

    A recipe file is never read in this way: without `graph`, its items are the edges.
    """
    if recipe.model_fields_set - {"format", "table", "reading"}:
        return None
    if not is_edge_list(dataset.catalogue.table):
        return None
    return Dataset(recipe.changed(graph=True), previous=dataset, in_memory=in_memory)
