"""What every goal is, and the helpers that goals share."""

from collections.abc import Callable
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import Field

from submod_gui import core
from submod_gui.data import Catalogue, FloatArray, Labels
from submod_gui.errors import InputError
from submod_gui.study.recipe.rules import RuleContext
from submod_gui.study.recipe.spec import Kinded, Number

Sigma = Annotated[
    Number,
    Field(gt=0, le=100, title="Bandwidth (σ)", description="Higher makes fewer items look alike."),
]
SimilarityAt = Callable[[float], core.Similarity]
"""Gives the similarity of the recipe's features at a given σ."""


class Goal(Kinded):
    """A recipe's `objective`: its settings, and how to build the `core.Objective` from them."""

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

    @property
    def target_table(self) -> str | None:
        """The second table whose rows the list should cover, if there is one."""
        return None

    @classmethod
    def suggested(cls, catalogue: Catalogue) -> Self | None:
        """The goal that a form starts with, or None where it does not suit this table."""
        return cls.make()

    def build(self, context: RuleContext, similarity: SimilarityAt) -> core.Objective:
        """The objective over the rows of the table. Notes for the user go into `context`."""
        raise NotImplementedError


def note_quality(context: RuleContext) -> None:
    """Pass on the catalogue's note about how its ratings were read."""
    if note := context.catalogue.quality_note:
        context.notes.append(note)


def incidence(labels: Labels) -> Any:
    """A sparse matrix of items by labels, with 1 where the item has the label."""
    from scipy import sparse

    entries = (np.ones(len(labels.indices)), labels.indices, labels.indptr)
    return sparse.csr_array(entries, shape=(len(labels.indptr) - 1, len(labels.names)))


def amounts(catalogue: Catalogue, values: FloatArray, column: str, use: str) -> FloatArray:
    """A column's `values` with 0 for each blank. A negative one is refused on behalf of `use`."""
    if len(negative := (values < 0).nonzero()[0]):
        raise InputError(
            f"{use} needs a column with no negative value, but {column} has "
            f"{len(negative):,}, the first for “{catalogue.titles[negative[0]]}”."
        )
    return np.nan_to_num(values)
