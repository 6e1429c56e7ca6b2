"""The recipe's objectives. A new one is a `Goal` here and an entry in `GOALS`."""

from collections.abc import Callable
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field

from submod_gui import core
from submod_gui.core.greedy.tight_example import objective_on
from submod_gui.core.objectives.weighted_sum import WeightedSum
from submod_gui.data import Catalogue, FloatArray, Labels, Note, Table, counted
from submod_gui.data.problems.election import VOTERS, Election
from submod_gui.data.problems.graph import Graph
from submod_gui.data.problems.naming import rows_named
from submod_gui.data.problems.pairs import as_numbers, is_number, read_pairs
from submod_gui.errors import InputError
from submod_gui.study.recipe.rules import RuleContext
from submod_gui.study.recipe.spec import Kinded, LabelColumn, Number, NumberColumn, TablePath

Sigma = Annotated[
    Number,
    Field(gt=0, le=100, title="Bandwidth (σ)", description="Higher makes fewer items look alike."),
]
SimilarityAt = Callable[[float], core.Similarity]
_USUAL_LENGTH, _TRIED = 20, 300


class Goal(Kinded):
    """A recipe's `objective`."""

    hint: ClassVar[str]

    @property
    def purpose(self) -> str:
        """The hint, in terms of this goal's own fields."""
        return self.hint

    @property
    def similarity_sigma(self) -> float | None:
        """The σ at which this goal compares items, or None if it uses no similarity."""
        sigma = dict(self).get("sigma")  # a plug-in's goal has its fields only at run time
        return float(sigma) if isinstance(sigma, int | float) else None

    @classmethod
    def suggested(cls, catalogue: Catalogue) -> Self | None:
        return cls.make()

    def build(self, context: RuleContext, similarity: SimilarityAt) -> core.Objective:
        raise NotImplementedError


class QualityVarietyGoal(Goal):
    title = "Good and varied"
    hint = "High ratings, and picks that are unlike one another."
    kind: str = "quality_variety"
    variety: Annotated[Number, Field(ge=0, le=1, title="Variety")] = 0.5
    weight: Annotated[
        NumberColumn | None,
        Field(title="Count by length", description="An item counts in proportion to this column."),
    ] = None
    sigma: Sigma = 1.0

    def build(self, context: RuleContext, similarity: SimilarityAt) -> core.Objective:
        catalogue = context.catalogue
        _note_quality(context)
        lengths = None
        if self.weight is not None:
            lengths = catalogue.numbers(self.weight)
            unknown = ~(lengths > 0)
            context.note(unknown, f"Counted as of typical length, for having no {self.weight}")
            lengths = np.where(unknown, 0.0, lengths)
        quality = context.quality
        return core.QualityVariety(similarity(self.sigma), quality, self.variety, lengths)


class GraphCutGoal(Goal):
    title = "Typical (graph cut)"
    hint = "The paper's objective: picks like the whole table, less their likeness to each other."
    kind: str = "graph_cut"
    penalty: Annotated[Number, Field(ge=0, le=1, alias="lambda", title="Penalty (λ)")] = 1.0
    sigma: Sigma = 1.0

    def build(self, context: RuleContext, similarity: SimilarityAt) -> core.Objective:
        return core.GraphCut(similarity(self.sigma), self.penalty)


class FacilityLocationGoal(Goal):
    title = "Covering (facility location)"
    hint = "Every item in the table has a pick that is like it."
    kind: str = "facility_location"
    quality: Annotated[
        Number,
        Field(ge=0, le=1, title="Ratings", description="The share that goes to high ratings."),
    ] = 0.0
    sigma: Sigma = 1.0

    def build(self, context: RuleContext, similarity: SimilarityAt) -> core.Objective:
        covering = core.FacilityLocation(similarity(self.sigma))
        if not self.quality:
            return covering
        if context.quality is None:
            context.notes.append(Note("The table has no ratings, so the list only covers it."))
            return covering
        _note_quality(context)
        ratings = core.Sum(context.quality * _late_gain(covering))
        return WeightedSum((1 - self.quality, covering), (self.quality, ratings))


def _late_gain(objective: core.Objective) -> float:
    """What a strong pick adds to a seeded list of about the usual length.

    A cover's first pick is worth a hundred later ones, so this is the scale on which ratings and
    covering pull about equally.
    """
    order = np.random.default_rng(0).permutation(objective.size)
    held = 1 + min(_USUAL_LENGTH, objective.size // 4)
    gains = objective.start(order[:held]).gains(order[held : held + _TRIED])
    return float(gains.max(initial=0.0)) or 1 / objective.size


def _note_quality(context: RuleContext) -> None:
    if note := context.catalogue.quality_note:
        context.notes.append(note)


class SumGoal(Goal):
    title = "Highest total"
    hint = "The largest sum of one column."
    kind: str = "sum"
    column: NumberColumn

    @property
    def purpose(self) -> str:
        return f"The largest total of {self.column}."

    @classmethod
    def suggested(cls, catalogue: Catalogue) -> Self | None:
        column = catalogue.roles.quality or next(iter(catalogue.numeric_columns), None)
        return cls.make(column=column) if column else None

    def build(self, context: RuleContext, similarity: SimilarityAt) -> core.Objective:
        values = context.catalogue.numbers(self.column)
        if len(negative := (values < 0).nonzero()[0]):
            title = context.catalogue.titles[negative[0]]
            raise InputError(
                f"A total needs a column with no negative value, but {self.column} has "
                f"{len(negative):,}, the first for “{title}”."
            )
        context.note(np.isnan(values), f"Worth 0 for having no {self.column}")
        return core.Sum(np.nan_to_num(values))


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
        from scipy import sparse

        labels = context.catalogue.labels(self.column)
        if not labels.names:
            raise InputError(f"The column '{self.column}' has no labels to cover.")
        context.note(np.diff(labels.indptr) == 0, f"Worth 0 for having no {self.column}")
        entries = (np.ones(len(labels.indices)), labels.indices, labels.indptr)
        incidence = sparse.csr_array(entries, shape=(context.catalogue.size, len(labels.names)))
        weights = None
        if self.weights is not None:
            weights = _label_weights(labels, context.open_other(self.weights).table, context.notes)
        return core.WeightedCoverage(incidence, weights)


def _label_weights(labels: Labels, table: Table, notes: list[Note]) -> FloatArray:
    if len(table.names) < 2:
        raise InputError(f"'{table.name}' needs two columns, label and weight, and has one.")
    names, cells = ([*table.cells(name)] for name in table.names[:2])
    if table.reading.header_row and is_number(table.names[1]):  # no header after all
        names, cells = [table.names[0], *names], [table.names[1], *cells]
    weights = np.full(len(labels.names), np.nan)
    for name, weight in zip(names, as_numbers(cells, table, "a weight"), strict=True):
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


class TightExampleGoal(Goal):
    title = "The paper's tight example"
    hint = "Built so that RepeatedGreedy takes the bait in every round."
    kind: str = "tight_example"

    @classmethod
    def suggested(cls, catalogue: Catalogue) -> Self | None:
        return cls.make() if objective_on(catalogue.titles) else None

    def build(self, context: RuleContext, similarity: SimilarityAt) -> core.Objective:
        if (objective := objective_on(context.catalogue.titles)) is None:
            raise InputError("The tight example needs its own table. Open it from the Sweep tab.")
        return objective


GOALS: list[type[Goal]] = [
    QualityVarietyGoal,
    GraphCutGoal,
    FacilityLocationGoal,
    SumGoal,
    CoverageGoal,
    CutGoal,
    TightExampleGoal,
]
