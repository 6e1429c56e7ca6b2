"""The goal of cutting a graph."""

from typing import Annotated

import numpy as np
from pydantic import Field

from submod_gui import core
from submod_gui.data import Note, counted
from submod_gui.data.problems.graph import Graph
from submod_gui.data.problems.naming import rows_named
from submod_gui.data.problems.pairs import read_pairs
from submod_gui.errors import InputError
from submod_gui.study.recipe.goals.base import Goal, SimilarityAt
from submod_gui.study.recipe.rules import RuleContext
from submod_gui.study.recipe.spec import TablePath


class CutGoal(Goal):
    title = "Largest cut of a graph"
    hint = "The most weight on the edges between the picks and the rest."
    kind: str = "cut"
    edges: Annotated[
        TablePath | None,
        Field(title="Edges", description="A table of from, to and an optional weight."),
    ] = None
    directed: Annotated[
        bool, Field(title="Directed", description="Count only the edges from a pick.")
    ] = False

    def build(self, context: RuleContext, similarity: SimilarityAt) -> core.Objective:
        from scipy import sparse

        catalogue = context.catalogue
        if self.edges is not None:
            edges = read_pairs(context.open_other(self.edges).table, "weight")
            context.notes += edges.notes
            ends = rows_named(catalogue, edges.names, edges.source)[edges.ends]
        elif isinstance(catalogue.table, Graph):
            edges = catalogue.table.edges
            ends = edges.ends
        else:
            raise InputError(
                "A cut needs its 'edges': a table of from, to and an optional weight, which "
                f"names the {catalogue.noun[1]} by title."
            )
        if not self.directed:
            ends = np.sort(ends, axis=1)
        shape = (catalogue.size, catalogue.size)
        adjacency = sparse.csr_array((edges.values, (ends[:, 0], ends[:, 1])), shape=shape)
        if repeats := len(ends) - adjacency.nnz:
            text = f"Added to an earlier edge between the same nodes: {counted(repeats, 'edge')}."
            context.notes.append(Note(text))
        return core.Cut(adjacency if self.directed else adjacency + adjacency.T)
