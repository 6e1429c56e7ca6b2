"""A table interpreted: its items, their quality, and what its columns can be used for."""

import math
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import chain

import numpy as np

from submod_gui.data.arrays import BoolArray, FloatArray, IntArray, frozen
from submod_gui.data.inference import subject
from submod_gui.data.inference.default_features import default_blocks, vector_groups
from submod_gui.data.inference.profile import Kind
from submod_gui.data.items import column_uses, data_warnings
from submod_gui.data.items.columns import ParsedColumns
from submod_gui.data.items.identity import Identities
from submod_gui.data.items.quality import quality_of
from submod_gui.data.notes import Note
from submod_gui.data.table import Table
from submod_gui.monitor import Monitor


class Catalogue(ParsedColumns):
    """The items of a table: their titles, years, categories, quality and default features.

    Parameters
    ----------
    table : Table
        The cells.
    overrides : mapping, optional
        The columns that the user chose, by role: `title`, `year`, `categories`, `quality`, `votes`
        and `series`. None means that no column has the role. Other roles are detected.
    monitor : Monitor, optional
        Hears of progress, and can stop the work.
    remembered : mapping, optional
        Roles that were detected earlier, as a saved project holds them. They take the place of
        detection, except where the table has lost their columns.

    Examples
    --------
    >>> from submod_gui.data import Catalogue, read_text
    >>> films = Catalogue(read_text("Film,Year,Rating\\nSolaris,1972,8.1\\nHeat,1995,8.3"))
    >>> films.roles.title, films.roles.quality, films.titles[1]
    ('Film', 'Rating', 'Heat')
    """

    def __init__(
        self,
        table: Table,
        overrides: Mapping[str, object] | None = None,
        monitor: Monitor | None = None,
        remembered: Mapping[str, object] | None = None,
    ) -> None:
        monitor, overrides = monitor or Monitor(), overrides or {}
        super().__init__(table, overrides, monitor, remembered or {})
        roles, profiles = self.roles, self.profiles
        self._quality, self.quality_note = quality_of(self, not {"quality", "votes"} & {*overrides})
        describing = {name: p for name, p in profiles.items() if name not in table.set_aside}
        groups = vector_groups(p for name, p in describing.items() if name not in roles.used)
        self.numeric_columns = column_uses.numeric_columns(self, set().union(*groups))
        self.label_columns = column_uses.label_columns(self, set().union(*groups))
        categories = self.categories.names if self.categories else ()
        self.noun = subject.noun_for(profiles, roles, categories)
        self.maker_column = subject.maker_column(profiles, roles)
        self.creator_column = subject.creator_column(profiles, roles)
        self.series_column = roles.series
        self.link_column = subject.link_column(profiles)
        self.description_column = subject.description_column(profiles, roles)
        cells = (name for name, profile in profiles.items() if profile.kind is Kind.VECTOR)
        self.vector_columns = (*cells, *chain(*groups))
        """The columns that hold raw vectors, or one number of a vector each."""
        numeric = [profile for name, profile in profiles.items() if name in self.numeric_columns]
        timed_as = subject.noun_for_durations(profiles, self.noun[0], categories)
        self.duration_column, self.minutes_per_unit = subject.find_duration(numeric, timed_as)
        pages = [profile.name for profile in numeric if subject.is_pages(profile)]
        self._lengths = {
            *pages,
            *(p.name for p in numeric if subject.duration_score(p, timed_as)),
        }
        self.length_column = self.duration_column or next(iter(pages), None)
        tags = (self.category_column or "",) if self.statuses else roles.categories
        self.default_features = default_blocks(
            describing,
            roles,
            groups,
            self.year_column,
            tags if categories else (),
            is_tallied="quality" in table.roles,
        )
        self.id_columns = tuple(
            name
            for name, profile in self.profiles.items()
            if profile.is_id and profile.distinct > 0.9 and profile.filled > 0.5
        )
        self._identities = Identities(self)
        self.notes = (*table.notes, *self._own_notes(overrides))

    def is_length(self, name: str) -> bool:
        """Whether a column holds durations or pages, where 0 means unknown."""
        return self.column_name(name) in self._lengths

    def quality(self) -> FloatArray | None:
        """Each item's Bayesian average, scaled to [0, 1]; None if the table has no rating."""
        return self._quality

    def works(self, rows: Iterable[int]) -> IntArray:
        """A number for each row, shared by repeats: those with one title, year and maker."""
        return self._identities.works(rows)

    @cached_property
    def repeats(self) -> BoolArray:
        """The rows that repeat one with a higher quality, or else an earlier one."""
        order = np.arange(self.size)
        if self._quality is not None:
            order = np.argsort(-self._quality, kind="stable")
        repeated = np.ones(self.size, dtype=np.bool_)
        works = self.works(range(self.size))[order]
        repeated[order[np.unique(works, return_index=True)[1]]] = False
        return frozen(repeated)

    def identity(self, row: int) -> str:
        """A key that finds this item again in a re-sorted or edited table."""
        return self._identities.of(row)

    def rows_with_identity(self, identity: str) -> tuple[int, ...]:
        """The rows that may be the item: one, none if it has gone, or several if unclear."""
        return self._identities.rows(identity)

    def item(self, row: int) -> dict[str, object]:
        """One item as plain values, ready for JSON."""
        return {
            "title": self.titles[row],
            "year": None if self.years is None else _plain(self.years.item(row)),
            "categories": self.categories.of(row) if self.categories else [],
            "numbers": {
                name: _plain(self.parsed[name].values.item(row)) for name in self.number_columns
            },
        }

    def _own_notes(self, overrides: Mapping[str, object]) -> Iterator[Note]:
        yield from (p.decimal_note for p in self.profiles.values() if p.decimal_note)
        yield from data_warnings.on_titles(self)
        yield from self.reading_notes()
        yield from data_warnings.on_guesses(self, overrides)
        if self.noun[0] != "node":
            yield from data_warnings.on_quality(self, overrides)
        for name in self.numeric_columns:
            yield from data_warnings.on_zeros(self, name, self.is_length(name))
        yield from data_warnings.on_categories(self)


def _plain(value: float) -> float | int | None:
    if math.isnan(value):
        return None
    return int(value) if value.is_integer() and abs(value) < 1e15 else value
