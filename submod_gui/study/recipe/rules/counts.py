"""Rules on how many items a list holds: in all, or of a kind."""

from typing import Annotated

import numpy as np
from pydantic import Field

from submod_gui.core.arrays import FloatArray
from submod_gui.data import Catalogue
from submod_gui.study.recipe.conditions import (
    Clause,
    Condition,
    meeting,
    where,
)
from submod_gui.study.recipe.rules.base import (
    Offer,
)
from submod_gui.study.recipe.rules.linear import BoundedRule
from submod_gui.study.recipe.spec import Count

_Fewest = Annotated[Count | None, Field(title="At least")]
_MostItems = Annotated[Count | None, Field(title="At most")]


class SizeRule(BoundedRule):
    """The fewest and the most items in the list."""

    title = "List size"
    sentence = "{bounds} {items}"
    counts = True
    kind: str = "size"
    min: _Fewest = None
    max: _MostItems = None

    def weights(self, catalogue: Catalogue) -> FloatArray:
        return np.ones(catalogue.size)

    def phrase(self, catalogue: Catalogue, limit: str, value: float) -> str:
        return f"a list size of {limit.removeprefix('at most ')}"


class CountRule(BoundedRule):
    """The fewest and the most items that meet a condition."""

    title = "So many of a kind"
    hint = "At least two comedies, at most one from before 1970"
    sentence = "{bounds} {items} {where}"
    counts = True
    group = "spread"
    kind: str = "count"
    where: Annotated[Condition, Field(min_length=1)]
    min: _Fewest = None
    max: _MostItems = None

    @classmethod
    def offers(cls, catalogue: Catalogue) -> list[Offer]:
        if (clause := Clause.suggested(catalogue)) is None:
            return []
        items = catalogue.noun[1]
        return [
            Offer(f"At least so many {items} where…", cls, cls.make(where=[clause], min=2)),
            Offer(f"At most so many {items} where…", cls, cls.make(where=[clause], max=2)),
        ]

    def weights(self, catalogue: Catalogue) -> FloatArray:
        return meeting(catalogue, self.where).astype(np.float64)

    def phrase(self, catalogue: Catalogue, limit: str, value: float) -> str:
        return f"{limit} {catalogue.noun[value != 1]}{where(catalogue, self.where)}"
