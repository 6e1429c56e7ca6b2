"""The rule that a list begins each series at its beginning, or goes on from what was seen."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from pydantic import Field

from submod_gui import core
from submod_gui.core.arrays import BoolArray
from submod_gui.core.constraints.base import Constraint
from submod_gui.core.constraints.precedence import Precedence
from submod_gui.data import Catalogue
from submod_gui.data.series import Series, find_series, has_series
from submod_gui.study.recipe.rules.base import Built, Rule, RuleContext
from submod_gui.study.recipe.spec import Count
from submod_gui.study.wording import titled

_IN_SEQUENCE = "in sequence"


class SeriesRule(Rule):
    """At most `max` items of a series, and only its earliest parts that nobody knows yet.

    With `max` 1 it only narrows what is eligible. With more, a part also needs the one before it.
    A pinned item is always allowed, and takes up one of its series' places.
    """

    title = "Series from the start"
    hint = "No sequel before its first part, and no spin-offs of what you like"
    sentence = "At most {max} of a series, from its start"
    in_parts = False
    group = "only"
    kind: str = "series"
    max: Annotated[Count, Field(title="At most", ge=1)] = 1

    @classmethod
    def suggested(cls, catalogue: Catalogue, column: str | None = None) -> Self | None:
        return cls.make() if has_series(catalogue) else None

    def build(self, context: RuleContext) -> Built:
        found, progress = find_series(context.catalogue, context.monitor), _Progress(context)
        allowed, needs = found.ids < 0, dict[int, int]()
        for series in found.series:
            rows = progress.open_rows(series, self.max)
            allowed[rows] = True
            needs |= {later: earlier for earlier, later in pairwise(rows)}
        allowed[list(context.pinned)] = True
        built: dict[Hashable, Constraint] = {None: core.Only(allowed)}
        return built | {_IN_SEQUENCE: Precedence(needs)} if needs else built

    def describe(self, catalogue: Catalogue, part: Hashable = None) -> str:
        if part == _IN_SEQUENCE:
            return "no part of a series without the one before it"
        return f"at most {self.max} of a series, from its start"

    def reason(self, context: RuleContext, row: int) -> str | None:
        series, progress = find_series(context.catalogue).of(row), _Progress(context)
        open_rows = progress.open_rows(series, self.max) if series else []
        if series is None or row in open_rows or row in context.pinned:
            return None

        def named(rows: Sequence[int]) -> str:
            return titled(context.catalogue, rows[:1])

        editions = next((part for part in series.parts if row in part), ())
        known = [one for one in series.rows if progress.known[one]]
        known.sort(key=lambda one: not progress.liked[one])
        verb = "liked" if known and progress.liked[known[0]] else "rated or seen"
        if row in known:
            return "It has been liked, rated or seen already."
        if same := [one for one in editions if one in known or one in open_rows]:
            return f"It is another edition of {named(same)}."
        place = series.parts.index(editions) if editions else None
        if known and (place is None or any(place in series.stands_for.get(k, ()) for k in known)):
            return f"It is a spin-off or version of {named(known)}, which was {verb}."
        if pins := [one for one in series.rows if one in context.pinned]:
            return f"Its series already has {named(pins)}, which you pinned."
        if not open_rows:
            return f"The table lacks the first part of its series, {series.name}."
        if known:
            return f"Its series goes on with {named(open_rows)}."
        return f"Its series starts with {named(open_rows)}."

    def in_order(self, catalogue: Catalogue, rows: Sequence[int]) -> list[int]:
        """The parts of each series change places among themselves, to run from first to last."""
        found, ordered = find_series(catalogue), list(rows)
        places: dict[int, list[int]] = defaultdict(list)
        for place, row in enumerate(rows):
            places[found.ids.item(row)].append(place)
        for number, held in places.items():
            if number >= 0 and len(held) > 1:
                in_turn = sorted((rows[at] for at in held), key=found.series[number].rows.index)
                for place, row in zip(held, in_turn, strict=True):
                    ordered[place] = row
        return ordered


class _Progress:
    """How far the people on the For card have got in each series, and what is pinned."""

    def __init__(self, context: RuleContext) -> None:
        nobody: BoolArray = np.zeros(context.catalogue.size, dtype=np.bool_)
        self.known = nobody if context.known is None else context.known
        self.liked = nobody if context.liked is None else context.liked
        self._known_rows = set(np.flatnonzero(self.known).tolist())
        self._pinned = set(context.pinned)

    def open_rows(self, series: Series, most: int) -> list[int]:
        """The rows of `series` that may join the list, in order: one edition of each part."""
        rows = series.rows
        known, pinned = self._known_rows.intersection(rows), self._pinned.intersection(rows)
        if not (series.has_start or known or pinned):
            return []
        done = known | pinned
        covered = {place for row in done for place in series.stands_for.get(row, ())}
        ahead = [
            part[0]
            for place, part in enumerate(series.parts)
            if place not in covered and done.isdisjoint(part)
        ]
        if not known:  # spin-offs come last; a boxed set would only repeat the parts
            ahead += [
                row
                for row in series.spin_offs
                if row not in pinned and len(series.stands_for.get(row, ())) < 2
            ]
        return ahead[: max(most - len(pinned), 0)]
