"""A table understood: its roles, numbers, labels and quality."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np

from submod_gui.data import findings
from submod_gui.data.arrays import BoolArray, FloatArray, IntArray, frozen
from submod_gui.data.backing import UNKNOWN, Backing, backing_without_votes
from submod_gui.data.blocks import default_blocks, vector_groups
from submod_gui.data.column import GAP, Column
from submod_gui.data.duration import find_duration
from submod_gui.data.identity import Identities, work_numbers
from submod_gui.data.labels import Labels, Splitter, flag_labels, is_yes, split_labels
from submod_gui.data.notes import Note
from submod_gui.data.nouns import maker_column, noun_for
from submod_gui.data.numbers import Parsed, read_numbers
from submod_gui.data.profile import Kind, Profile, profile_column
from submod_gui.data.quality import scaled_quality, trust_from_votes
from submod_gui.data.roles import choose_roles
from submod_gui.data.table import Table, find_name, unused_name
from submod_gui.data.vectors import read_vectors
from submod_gui.data.vocabulary import words
from submod_gui.data.years import are_dated, read_years, years_in_titles
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor

_MOST_NUMBER_LABELS = 12


class Catalogue:
    """The items of a table. `overrides` corrects detected roles, by the fields of `Roles`.

    Nothing changes once made. Two threads may at worst compute the same cached value twice.
    """

    def __init__(
        self,
        table: Table,
        overrides: Mapping[str, object] | None = None,
        monitor: Monitor | None = None,
    ) -> None:
        monitor, overrides = monitor or Monitor(), overrides or {}
        self.table = table
        self.size = table.size
        self._parsed: dict[str, Parsed] = {}
        self._vectors: dict[str, Parsed] = {}
        self._labels: dict[tuple[str, ...], Labels] = {}
        self._profiles: dict[str, Profile] = {}
        for number, name in enumerate(table.names):
            monitor.progress(0.1 * number / len(table.names), "Looking at the columns")
            self._profiles[name] = profile_column(table, name)
        self.roles = roles = choose_roles(self._profiles, overrides)

        self.titles: Column = self._titles(monitor)
        self.year_column = roles.year
        if roles.year is not None and roles.year == roles.title:
            self.year_column = unused_name("Year", table.names)
        self.category_column = self._category_name()
        derived = (name for name in (self.year_column, self.category_column) if name)
        self._names = dict.fromkeys((*table.names, *derived))

        self._number_columns = [
            name
            for name, profile in self._profiles.items()
            if name != roles.title and self._holds_numbers(profile)
        ]
        self._read_values(monitor.part(0.1, 1, "Reading the values"))
        self.years = self.numbers(self.year_column) if self.year_column else None
        self._misdated = self._find_misdated(monitor.part(1, 1))
        trust, self.quality_note = self._backing(
            is_detected=not {"quality", "votes"} & {*overrides}
        )
        self._quality = (
            frozen(scaled_quality(self.numbers(roles.quality), trust)) if roles.quality else None
        )
        self._categories = self.labels(self.category_column) if self.category_column else None

        used = {roles.title, roles.year, roles.quality, roles.votes, *roles.categories}
        groups = vector_groups(p for name, p in self._profiles.items() if name not in used)
        self.numeric_columns = self._numeric_columns(set().union(*groups))
        self.label_columns = self._label_columns(set().union(*groups))
        self.noun = noun_for(
            self._profiles, roles, self._categories.names if self._categories else ()
        )
        self.maker_column = maker_column(self._profiles, roles)
        self.duration_column, self.minutes_per_unit = find_duration(
            [p for name, p in self._profiles.items() if name in self.numeric_columns], self.noun[0]
        )
        has_categories = self._categories is not None and bool(self._categories.names)
        self.default_features = tuple(
            block
            for block in default_blocks(self._profiles, roles, groups, self.year_column)
            if has_categories or block.columns != roles.categories
        )
        self.id_columns = tuple(
            name
            for name, profile in self._profiles.items()
            if profile.is_id and profile.distinct > 0.9 and profile.filled > 0.5
        )
        self._identities = self._identify(monitor.part(1, 1))
        self.notes = (*table.notes, *self._own_notes(overrides, monitor))

    def column_name(self, name: str) -> str:
        """The real or derived column that a user means by `name`."""
        return find_name("column", name, self._names)

    def numbers(self, name: str, monitor: Monitor | None = None) -> FloatArray:
        """A column as numbers, NaN where missing. Dates give their years."""
        name = self.column_name(name)
        if name not in self._parsed:
            self._parsed[name] = self._parse(name, monitor or Monitor())
        values = self._parsed[name].values
        if np.isnan(values).all():
            what = "years" if name == self.year_column else "numbers"
            source = self.roles.title if name not in self._profiles and what == "years" else name
            raise InputError(f"The column '{source}' has no {what}.")
        return values

    def vectors(self, name: str, monitor: Monitor | None = None) -> FloatArray:
        """A column as rows of numbers: a list from each cell, or else its one number."""
        name = self.column_name(name)
        profile = self._profiles.get(name)
        if profile is None or profile.kind in (Kind.NUMBER, Kind.DATE, Kind.FLAG, Kind.EMPTY):
            return self.numbers(name, monitor)[:, np.newaxis]
        if name not in self._vectors:
            self._vectors[name] = read_vectors(name, self.table.cells(name), monitor or Monitor())
        return self._vectors[name].values

    def labels(self, name: str, monitor: Monitor | None = None) -> Labels:
        """A column as a set of labels for each item."""
        name = self.column_name(name)
        is_derived = name == self.category_column and name not in self._profiles
        names = self.roles.categories if is_derived else (name,)
        return self._split(names, len(names) > 1 or names == self.roles.categories, monitor)

    def joint_labels(self, names: Sequence[str], monitor: Monitor | None = None) -> Labels:
        """The labels of several columns together. A yes-or-no column gives its heading."""
        names = tuple(map(self.column_name, names))
        return (
            self.labels(names[0], monitor) if len(names) == 1 else self._split(names, True, monitor)
        )

    def is_yes_or_no(self, name: str) -> bool:
        profile = self._profiles.get(self.column_name(name))
        return profile is not None and profile.kind is Kind.FLAG

    def quality(self) -> FloatArray | None:
        """Each item's quality in [0, 1], or None where the table has no quality column."""
        return self._quality

    def works(self, rows: Iterable[int]) -> IntArray:
        """A number for each row, shared by repeats: those with one title, year and maker."""
        makers = self.table.cells(self.maker_column) if self.maker_column else None
        return work_numbers(rows, self.titles, self.years, makers)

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
        return self._identities.rows(identity)

    def item(self, row: int) -> dict[str, object]:
        """One item as plain values, ready for JSON."""
        return {
            "title": self.titles[row],
            "year": None if self.years is None else _plain(self.years.item(row)),
            "categories": self._categories.of(row) if self._categories else [],
            "numbers": {
                name: _plain(self._parsed[name].values.item(row)) for name in self._number_columns
            },
        }

    def _titles(self, monitor: Monitor) -> Column:
        if self.roles.title is None:
            return Column.of((f"Row {row + 1}" for row in range(self.size)), monitor)
        column = self.table.cells(self.roles.title)
        blocks = [
            GAP.join(map(str.strip, cells)) for cells in column.chunks(monitor.part(0.1, 0.1))
        ]
        return Column(blocks, column.step)

    def _category_name(self) -> str | None:
        names = self.roles.categories
        if len(names) < 2:
            return next(iter(names), None)
        is_genre = all("genre" in self._profiles[name].meanings for name in names)
        taken = {name.title() for name in self.table.names}
        return unused_name("Genres" if is_genre else "Categories", taken)

    def _holds_numbers(self, profile: Profile) -> bool:
        if profile.name in (self.roles.year, self.roles.quality, self.roles.votes):
            return True
        if profile.kind is Kind.FLAG:
            return bool(profile.numbers) and profile.name not in self.roles.categories
        return profile.kind is Kind.NUMBER or (
            profile.kind is Kind.DATE and "year" in profile.meanings
        )

    def _read_values(self, monitor: Monitor) -> None:
        """Read now all that the notes report on, so that no later call is slow."""
        vectors = [
            name
            for name, profile in self._profiles.items()
            if profile.kind is Kind.VECTOR and name != self.roles.title
        ]
        numbers = dict.fromkeys(filter(None, (self.year_column, *self._number_columns)))
        steps = len(numbers) + len(vectors) + 1
        parts = (monitor.part(step / steps, (step + 1) / steps) for step in range(steps))
        for name in numbers:
            self._parsed[name] = self._parse(name, next(parts))
        for name in vectors:
            self.vectors(name, next(parts))
        if self.category_column:
            self.labels(self.category_column, next(parts))

    def _parse(self, name: str, monitor: Monitor) -> Parsed:
        if name not in self._profiles:
            if name != self.year_column or self.roles.title is None:
                return Parsed(np.full(self.size, np.nan))
            return years_in_titles(self.table.cells(self.roles.title).each(monitor))
        profile, column = self._profiles[name], self.table.cells(name)
        if name == self.year_column or profile.kind is Kind.DATE:
            return read_years(name, column, monitor)
        if profile.kind is Kind.FLAG and len(profile.numbers) < len(profile.sample):
            return Parsed(frozen(np.fromiter(map(is_yes, column.each(monitor)), np.float64)))
        if profile.kind is not Kind.NUMBER and len(profile.numbers) <= len(profile.sample) / 5:
            return Parsed(np.full(self.size, np.nan))  # "1917" does not make titles numbers
        return read_numbers(name, column, profile.style, monitor)

    def _split(
        self, names: tuple[str, ...], flags_by_heading: bool, monitor: Monitor | None
    ) -> Labels:
        if names not in self._labels:
            flags = [name for name in names if flags_by_heading and self.is_yes_or_no(name)]
            headings = dict(zip(flags, flag_labels(flags), strict=True)) if flags else {}
            columns = [
                (self._cells(name), headings.get(name) or self._splitter(name))
                for name in names
                if headings.get(name) != "" or len(names) == 1
            ]
            self._labels[names] = split_labels(names[0], columns, monitor or Monitor())
        return self._labels[names]

    def _cells(self, name: str) -> Column:
        if name == self.year_column:
            years = self.numbers(name).tolist()
            return Column.of("" if math.isnan(year) else f"{year:.0f}" for year in years)
        return self.table.cells(name)

    def _splitter(self, name: str) -> Splitter:
        profile = self._profiles.get(name)
        if profile and name in self.roles.categories and profile.kind is not Kind.NUMBER:
            return Splitter(profile.sample, expect_lists=True)
        return profile.splitter if profile else Splitter([], expect_lists=False)

    def _find_misdated(self, monitor: Monitor) -> BoolArray | None:
        """Where the year column and the year inside the title are more than a year apart."""
        title = self.roles.title
        if title is None or self.years is None or self.roles.year == title:
            return None
        if not are_dated(self._profiles[title].sample):
            return None
        in_titles = years_in_titles(self.table.cells(title).each(monitor)).values
        return np.asarray(np.abs(in_titles - self.years) > 1)

    def _backing(self, is_detected: bool) -> Backing:
        """A quality column that the user named is taken as it is, unless it has votes."""
        votes = self.numbers(self.roles.votes) if self.roles.votes else None
        if self.roles.quality is None:
            return Backing(None)
        ratings = self.numbers(self.roles.quality)
        if votes is not None:
            return Backing(trust_from_votes(ratings, votes))
        if not {"rating", "vote"} & self._profiles[self.roles.quality].meanings:
            return Backing(None)
        if not is_detected:
            return UNKNOWN
        audiences = {
            name: self._parsed[name].values
            for name in self._number_columns
            if {"audience", "popularity"} & self._profiles[name].meanings
            and not (self._profiles[name].is_position or self.is_yes_or_no(name))
            and name != self.roles.quality
        }
        return backing_without_votes(ratings, audiences, self._misdated)

    def _numeric_columns(self, vector_parts: set[str]) -> tuple[str, ...]:
        roles = (self.year_column, self.roles.quality, self.roles.votes)
        return tuple(
            name
            for name in self._names
            if name in roles
            or (
                name in self._number_columns
                and name not in vector_parts
                and self._profiles[name].kind is not Kind.FLAG
                and not self._profiles[name].is_id
                and (not self._profiles[name].is_position or "rank" in words(name))
                and not np.isnan(self._parsed[name].values).all()
            )
        )

    def _label_columns(self, vector_parts: set[str]) -> tuple[str, ...]:
        roles = self.roles
        skipped = {roles.title, roles.year, roles.quality, roles.votes, *roles.categories}

        def sorts_items(profile: Profile) -> bool:
            if profile.kind is Kind.NUMBER:
                values = set(profile.numbers)
                is_few = 1 < len(values) <= min(_MOST_NUMBER_LABELS, len(profile.numbers) / 5)
                return is_few and all(value.is_integer() for value in values)
            if profile.kind is not Kind.WORDS:
                return profile.kind is Kind.FLAG
            named = profile.meanings & {"people", "tags", "genre", "category", "kind"}
            return bool(named) or (
                "title" not in profile.meanings and profile.label_spread()[1] > 0.02
            )

        others = [
            name
            for name, profile in self._profiles.items()
            if name not in skipped | vector_parts and not profile.is_key and sorts_items(profile)
        ]
        return tuple(filter(None, (self.category_column, *others)))

    def _identify(self, monitor: Monitor) -> Identities:
        links = [p.name for p in self._profiles.values() if p.kind is Kind.LINK and p.distinct == 1]
        name = next(iter((*self.id_columns, *links)), None)
        titles = self.titles
        if self.roles.title is None:
            # With nothing to name an item, its first few values have to.
            plain = [name for name, profile in self._profiles.items() if not profile.is_position]
            columns = [
                self.table.cells(name).each(monitor) for name in plain[:4] or self.table.names
            ]
            titles = Column.of(map(" ".join, zip(*columns, strict=True)))
        if name is None:
            return Identities(titles, None, False, self.years)
        numbers = self._profiles[name].numbers
        is_serial = bool(numbers) and max(numbers) <= self.size + 1
        return Identities(titles, self.table.cells(name), is_serial, self.years)

    def _own_notes(self, overrides: Mapping[str, object], monitor: Monitor) -> list[Note]:
        roles, profiles = self.roles, self._profiles
        notes = [p.decimal_note for p in profiles.values() if p.decimal_note]
        notes += findings.on_titles(roles.title, self.titles, self.years, monitor.part(1, 1))
        for name, parsed in (*self._parsed.items(), *self._vectors.items()):
            if name not in profiles or not profiles[name].is_id:
                notes += parsed.notes
        if self._misdated is not None:
            notes += findings.on_misdated(roles, self.titles, self._misdated)
        notes += findings.on_guesses(roles, self.category_column, profiles, overrides)
        for name in self.numeric_columns:
            notes += findings.on_zeros(name, self.numbers(name), name == self.duration_column)
        if self._categories:
            notes += findings.on_categories(roles, self.category_column, self._categories)
        return notes


def _plain(value: float) -> float | int | None:
    if math.isnan(value):
        return None
    return int(value) if value.is_integer() and abs(value) < 1e15 else value
