"""The goal of covering as many labels of one column as possible."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field

from submod_gui import core
from submod_gui.data import Catalogue, FloatArray, Labels, Note, Table, counted
from submod_gui.data.problems.cell_numbers import as_numbers, is_number
from submod_gui.data.problems.election import VOTERS, Election
from submod_gui.errors import InputError
from submod_gui.study.recipe.goals.base import Goal, SimilarityAt, incidence
from submod_gui.study.recipe.rules import RuleContext
from submod_gui.study.recipe.spec import LabelColumn, TablePath


class CoverageGoal(Goal):
    title = "Widest coverage"
    hint = "As many different values of one column as possible."
    kind: str = "coverage"
    column: LabelColumn
    weights: Annotated[
        TablePath | None, Field(title="Weights", description="A table of label and weight.")
    ] = None

    @property
    def purpose(self) -> str:
        return f"As many different {self.column} covered as possible."

    @classmethod
    def suggested(cls, catalogue: Catalogue) -> Self | None:
        if isinstance(catalogue.table, Election):
            return cls.make(column=VOTERS)
        return cls.make(column=catalogue.label_columns[0]) if catalogue.label_columns else None

    def build(self, context: RuleContext, similarity: SimilarityAt) -> core.Objective:
        labels = context.catalogue.labels(self.column)
        if not labels.names:
            raise InputError(f"The column '{self.column}' has no labels to cover.")
        context.note(np.diff(labels.indptr) == 0, f"Worth 0 for having no {self.column}")
        weights = None
        if self.weights is not None:
            weights = _label_weights(labels, context.open_other(self.weights).table, context.notes)
        return core.WeightedCoverage(incidence(labels), weights)


def _label_weights(labels: Labels, table: Table, notes: list[Note]) -> FloatArray:
    if len(table.names) < 2:
        raise InputError(f"'{table.name}' needs two columns, label and weight, and has one.")
    names, cells = ([*table.cells(name)] for name in table.names[:2])
    if table.reading.header_row and is_number(table.names[1]):  # no header after all
        names, cells = [table.names[0], *names], [table.names[1], *cells]
    weights = np.full(len(labels.names), np.nan)
    given = as_numbers(cells, table, "a weight", table.names[1], notes)
    for name, weight in zip(names, given, strict=True):
        if weight < 0:
            raise InputError(
                f"In '{table.name}', the weight of '{name}' is {weight:g}. It must not be negative."
            )
        if (place := labels.find(name)) is not None:
            weights[place] = weight
    missing = [labels.names[place] for place in np.isnan(weights).nonzero()[0]]
    if len(missing) == len(weights):
        raise InputError(f"'{table.name}' has a weight for no label, such as '{missing[0]}'.")
    if missing:
        some = f"{counted(len(missing), 'label')}, such as '{missing[0]}'"
        notes.append(Note(f"'{table.name}' has no weight for {some}. Each counts as 1."))
    return np.where(np.isnan(weights), 1.0, weights)
