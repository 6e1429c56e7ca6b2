"""The goal of covering some targets: the whole table, some of its rows, or a second table."""

from typing import Annotated

import numpy as np
from pydantic import Discriminator, Field, Tag

from submod_gui import core
from submod_gui.core.objectives.weighted_sum import WeightedSum
from submod_gui.data import Catalogue, FloatArray, Note, counted
from submod_gui.errors import InputError
from submod_gui.study.recipe.conditions import Condition, meeting, where
from submod_gui.study.recipe.goals.base import Goal, Sigma, SimilarityAt, amounts, note_quality
from submod_gui.study.recipe.rules import RuleContext
from submod_gui.study.recipe.similarity import rows_matching
from submod_gui.study.recipe.spec import ColumnOf, Number, PathToTable, TablePath

_USUAL_LENGTH, _TRIED, _DRAWN_FOR_EACH = 20, 300, 20
_Targets = Annotated[
    Annotated[Condition, Tag("where")] | Annotated[TablePath, Tag("table")],
    Discriminator(lambda given: "table" if isinstance(given, str) else "where"),
    PathToTable(),
]


class FacilityLocationGoal(Goal):
    title = "Covering (facility location)"
    hint = "Every item in the table has a pick that is like it."
    kind: str = "facility_location"
    targets: _Targets | None = None
    """What to cover: the rows that meet a condition, or a second table. None covers every row."""
    weights: Annotated[str, ColumnOf("numbers")] | None = None
    """The column that says how much each target counts, in the targets' own table."""
    quality: Annotated[
        Number,
        Field(ge=0, le=1, title="Ratings", description="The share that goes to high ratings."),
    ] = 0.0
    sigma: Sigma = 1.0

    @property
    def purpose(self) -> str:
        counting = f", counted by {self.weights}" if self.weights else ""
        which = "target" if self.targets else "item in the table"
        return f"Every {which} has a pick that is like it{counting}."

    @property
    def target_table(self) -> str | None:
        return self.targets if isinstance(self.targets, str) else None

    def build(self, context: RuleContext, similarity: SimilarityAt) -> core.Objective:
        alike = similarity(self.sigma)
        covering = core.FacilityLocation(alike, self._target_weights(context, alike))
        if not self.quality:
            return covering
        if context.quality is None:
            context.notes.append(Note("The table has no ratings, so the list only covers it."))
            return covering
        note_quality(context)
        ratings = core.Sum(context.quality * _late_gain(covering, bool(self.targets)))
        return WeightedSum((1 - self.quality, covering), (self.quality, ratings))

    def _target_weights(self, context: RuleContext, alike: core.Similarity) -> FloatArray | None:
        """A weight for each of the similarity's targets, or None if they all count the same."""
        catalogue, is_separate = context.catalogue, alike.target_count is not None
        if isinstance(self.targets, str):
            other = context.open_other(self.targets)
            weights = self._column(other, context)
            return weights if is_separate else _on_named_rows(context, other, weights)
        if not (self.targets or self.weights):
            return None
        if is_separate:
            raise InputError(
                "The targets are the columns of the matrix, not rows of the table. To weight "
                "them, give 'targets' a second table with a row for each."
            )
        weights = self._column(catalogue, context)
        if self.targets:
            if not (chosen := meeting(catalogue, self.targets)).any():
                condition = where(catalogue, self.targets)
                raise InputError(f"There are no {catalogue.noun[1]}{condition} to cover.")
            weights = weights * chosen
        return weights

    def _column(self, table: Catalogue, context: RuleContext) -> FloatArray:
        if self.weights is None:
            return np.ones(table.size)
        values = table.numbers(self.weights)
        blank = f"Left out of the targets for having no {self.weights}"
        if table is context.catalogue:
            context.note(np.isnan(values), blank)
        elif count := int(np.isnan(values).sum()):
            context.notes.append(Note(f"{blank}: {counted(count, 'row')} of '{table.table.name}'."))
        return amounts(table, values, self.weights, "Weighting the targets")


def _on_named_rows(context: RuleContext, other: Catalogue, weights: FloatArray) -> FloatArray:
    """The `weights` of the rows of `other`, moved to the items that those rows name."""
    rows = rows_matching(context.catalogue, other)
    if len(missing := (rows < 0).nonzero()[0]):
        some = f"{counted(len(missing), 'row')}, such as “{other.titles[missing[0]]}”"
        text = f"Left out of the targets for matching nothing in the table: {some}."
        context.notes.append(Note(text))
    return np.bincount(rows[rows >= 0], weights[rows >= 0], context.catalogue.size).astype(float)


def _late_gain(objective: core.Objective, has_targets: bool) -> float:
    """What a strong pick adds to a seeded list of about the usual length.

    A cover's first pick is worth a hundred later ones, so this is the scale on which ratings and
    covering pull about equally. A random list could miss chosen targets altogether, so with
    those the list is made of the seeded items that serve them best.
    """
    order = np.random.default_rng(0).permutation(objective.size)
    held = 1 + min(_USUAL_LENGTH, objective.size // 4)
    if has_targets:
        drawn = order[: held * _DRAWN_FOR_EACH]
        drawn[:] = drawn[np.argsort(-objective.start(order[:0]).gains(drawn), kind="stable")]
    gains = objective.start(order[:held]).gains(order[held : held + _TRIED])
    return float(gains.max(initial=0.0)) or 1 / objective.size
