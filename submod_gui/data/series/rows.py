"""The facts about a table's rows that the finders of series go by."""

import math
import re
from functools import cached_property

import numpy as np

from submod_gui.data.arrays import FloatArray
from submod_gui.data.headings import meanings
from submod_gui.data.items.catalogue import Catalogue
from submod_gui.data.series.editions import first_maker
from submod_gui.data.series.titles import plain, plain_titles
from submod_gui.data.values.labels import Labels
from submod_gui.data.values.years import split_title
from submod_gui.monitor import Monitor

# A sequel is nearly always of its original's kind in these respects.
_FORMS = frozenset({"Animation", "Documentary"})
_WORD_END = re.compile(r"\w\b[!?]?")


class SeriesRows:
    """The first `count` rows of a catalogue."""

    def __init__(self, catalogue: Catalogue, count: int, monitor: Monitor) -> None:
        self.catalogue, self.count, self.monitor = catalogue, count, monitor

    @cached_property
    def titles(self) -> list[str]:
        """Each title in its `plain` form."""
        return plain_titles(self.catalogue.titles, self.count, self.monitor)

    @cached_property
    def fame(self) -> FloatArray:
        """Each row's votes, or else its quality, or else 0."""
        catalogue = self.catalogue
        votes = catalogue.roles.votes
        values = catalogue.numbers(votes) if votes else catalogue.quality()
        return np.zeros(catalogue.size) if values is None else np.nan_to_num(values)

    def year(self, row: int) -> float:
        """NaN where it is not known."""
        return math.nan if self.catalogue.years is None else self.catalogue.years.item(row)

    def date_order(self, row: int) -> float:
        """The year as a sort key, by which an unknown year comes last."""
        return math.inf if math.isnan(year := self.year(row)) else year

    def maker(self, row: int) -> str:
        """A key for the first author or artist; empty where the table names none."""
        column = self.catalogue.maker_column
        return first_maker(self.catalogue.table.cell(column, row)) if column else ""

    def name(self, row: int, stem: str) -> str:
        """The start of the title, as it was typed, whose `plain` form is `stem`."""
        title = split_title(self.catalogue.titles[row])[0]
        ends = _WORD_END.finditer(title, max(len(stem) - 4, 0), len(stem) + 20)
        starts = (title[: word.end()] for word in ends)
        return next((start for start in starts if plain(start) == stem), title)

    def are_alike(self, one: int, other: int) -> bool:
        """Whether two rows' categories allow them to be of one series."""
        if (labels := self.catalogue.categories) is None:
            return True
        ours, theirs = set(labels.of(one)), set(labels.of(other))
        return not (ours and theirs) or bool(ours & theirs and not (ours ^ theirs) & _FORMS)

    def tag_overlap(self, one: int, other: int) -> float:
        """The share of the shorter of two rows' tag lists that the other has. 1 if unknown."""
        ours, theirs = (set(self._tags.of(row) if self._tags else ()) for row in (one, other))
        return len(ours & theirs) / min(len(ours), len(theirs)) if ours and theirs else 1.0

    @cached_property
    def _tags(self) -> Labels | None:
        """The most detailed column of tags or categories, such as a game's mechanics."""
        catalogue = self.catalogue
        kinds = {"tags", "genre", "category"}
        names = (name for name in catalogue.label_columns if meanings(name) & kinds)
        return max(map(catalogue.labels, names), key=lambda tags: len(tags.names), default=None)
