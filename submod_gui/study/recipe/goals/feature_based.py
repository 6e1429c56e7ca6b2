"""The feature-based goal, which over members' scores makes a list fair to every member."""

from typing import Annotated, Any, Literal, Self
from weakref import WeakKeyDictionary

import numpy as np
from pydantic import BeforeValidator, Field

from submod_gui import core
from submod_gui.data import Catalogue, FloatArray
from submod_gui.data.reshaping.scores import (
    holds_scores,
    member_columns,
    score_columns,
    score_matrix,
)
from submod_gui.errors import InputError
from submod_gui.study.recipe.goals.base import Goal, SimilarityAt, amounts, incidence
from submod_gui.study.recipe.rules import RuleContext
from submod_gui.study.recipe.spec import ColumnOf
from submod_gui.study.wording import joined

_TOP_SCORE = 10.0  # well above the 1 in log(1 + x), so that a first good pick counts most
_members: WeakKeyDictionary[Catalogue, tuple[str, ...]] = WeakKeyDictionary()


def members_of(catalogue: Catalogue) -> tuple[str, ...]:
    """The columns that each hold one member's scores, if the table has such columns."""
    if catalogue not in _members:
        _members[catalogue] = member_columns(catalogue.table) or score_columns(catalogue.table)
    return _members[catalogue]


class FeatureBasedGoal(Goal):
    """A concave function of each feature's total.

    A column of numbers or scores is one feature. A column of vectors has a feature for each
    coordinate, and a column of labels has one for each label.
    """

    title = "Balanced (feature-based)"
    hint = "Plenty of each of several things. The one that the list has least of counts most."
    kind: str = "feature_based"
    columns: Annotated[
        tuple[str, ...],
        ColumnOf("anything"),
        BeforeValidator(lambda given: [given] if isinstance(given, str) else given),
        Field(min_length=1),
    ]
    concave: Annotated[
        Literal["sqrt", "log"],
        Field(
            title="Diminishing returns",
            description="What is taken of each total. The logarithm evens them out more.",
        ),
    ] = "sqrt"
    scores: Annotated[
        bool,
        Field(
            title="The columns are people's scores",
            description="The lowest score counts as nothing, and a blank as the person's mean.",
        ),
    ] = False

    @property
    def purpose(self) -> str:
        named = joined(self.columns, most=4)
        return f"A balance of {named}: whichever the list has least of counts most."

    @classmethod
    def suggested(cls, catalogue: Catalogue) -> Self | None:
        if fair := cls.fair_to_members(catalogue):
            return fair
        columns = (catalogue.category_column, *catalogue.label_columns)
        if column := next(filter(None, columns), None):
            return cls.make(columns=[column])
        numeric = catalogue.vector_columns or catalogue.numeric_columns
        return cls.make(columns=numeric) if numeric else None

    @classmethod
    def fair_to_members(cls, catalogue: Catalogue) -> Self | None:
        """The goal over the table's members, if it has any.

        The sum of logarithms is Nash welfare, which gives each taste about its share of picks.
        """
        members = members_of(catalogue)
        return cls.make(columns=members, concave="log", scores=True) if members else None

    def build(self, context: RuleContext, similarity: SimilarityAt) -> core.Objective:
        from scipy import sparse

        names = dict.fromkeys(map(context.catalogue.column_name, self.columns))
        if self.scores:
            return core.FeatureBased(_rescaled_scores(context, [*names]), self.concave)
        blocks, with_blanks, blank = [], [], np.zeros(context.catalogue.size, dtype=np.bool_)
        for name in names:
            if (values := _numbers(context.catalogue, name)) is None:
                blocks.append(_one_hot(context.catalogue, name))
                continue
            amounts(context.catalogue, np.fmin.reduce(values, axis=1), name, "A balance")
            if (rows := np.isnan(values).any(axis=1)).any():
                blank |= rows
                with_blanks.append(name)
            blocks.append(np.nan_to_num(values))
        context.note(blank, f"Given 0 for a blank in {joined(with_blanks, 'or', most=4)}")
        if all(isinstance(block, np.ndarray) for block in blocks):
            return core.FeatureBased(np.hstack(blocks), self.concave)
        return core.FeatureBased(sparse.hstack([*map(sparse.csr_array, blocks)]), self.concave)


def _rescaled_scores(context: RuleContext, names: list[str]) -> FloatArray:
    """Scores from 0 for the lowest given to 10 for the highest. A blank is the person's mean.

    On a raw scale of 1 to 5, five hated films would add up to one loved film, and a member who
    is outvoted would seem well served without a single pick of their own.
    """
    scores = score_matrix(context.catalogue.table, names)
    known = ~np.isnan(scores)
    if not known.any():
        raise InputError(f"There are no scores in {joined(names, 'or', most=4)}.")
    low, high = scores[known].min(), scores[known].max()
    scores = _TOP_SCORE * ((scores - low) / (high - low) if high > low else known)
    means = np.nansum(scores, axis=0) / np.maximum(known.sum(axis=0), 1)
    context.note(np.asarray(~known.all(axis=1)), "Given a person's mean score where they gave none")
    return np.where(known, scores, means)


def _numbers(catalogue: Catalogue, name: str) -> FloatArray | None:
    """A column as a row of numbers for each item, or None if it holds labels."""
    if name in (*catalogue.number_columns, *catalogue.vector_columns, catalogue.year_column):
        return catalogue.vectors(name)
    if name in catalogue.table.names and holds_scores(catalogue.table, name):
        return score_matrix(catalogue.table, [name])
    return None


def _one_hot(catalogue: Catalogue, name: str) -> Any:
    labels = catalogue.labels(name)
    if not labels.names:
        raise InputError(f"The column '{name}' has no numbers or labels to balance.")
    return incidence(labels)
