"""A table's columns as values, each read once and in the way that its role calls for."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain

import numpy as np

from submod_gui.data.arrays import BoolArray, FloatArray, IntArray, frozen
from submod_gui.data.column import GAP, Column, trimmed
from submod_gui.data.inference.categories import status_labels
from submod_gui.data.inference.profile import Kind, Profile, profile_column
from submod_gui.data.inference.roles import choose_roles
from submod_gui.data.notes import Note
from submod_gui.data.table import Table, find_name, unused_name
from submod_gui.data.text import loose
from submod_gui.data.values.labels import Labels, Splitter, flag_labels, is_yes, split_labels
from submod_gui.data.values.number_column import Parsed, read_numbers
from submod_gui.data.values.vectors import read_vectors
from submod_gui.data.values.years import are_dated, read_years, years_in_titles
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor


def loose_hashes(column: Column) -> IntArray:
    """`hash(loose(cell))` for each of a column's trimmed cells."""
    cells = chain.from_iterable(loose(block).split(GAP) for block in column.blocks)
    return np.fromiter(map(hash, cells), np.int64, len(column))


class ParsedColumns:
    """A table's roles and parsed values. The arguments are those of `Catalogue`, which extends it.

    It does not change once made. Two threads may at worst compute the same cached value twice.
    """

    def __init__(
        self,
        table: Table,
        overrides: Mapping[str, object],
        monitor: Monitor,
        remembered: Mapping[str, object],
    ) -> None:
        self.table = table
        self.size = table.size
        self.parsed: dict[str, Parsed] = {}
        self._vectors: dict[str, Parsed] = {}
        self._labels: dict[tuple[str, ...], Labels] = {}
        self.profiles: dict[str, Profile] = {}
        for number, name in enumerate(table.names):
            monitor.progress(0.1 * number / len(table.names), "Looking at the columns")
            self.profiles[name] = profile_column(table, name)
        known = {**table.roles, **remembered}
        self.roles = roles = choose_roles(self.profiles, overrides, known, table.set_aside)

        self.titles: Column = self._titles(monitor)
        self.title_hashes = loose_hashes(self.titles)
        self.year_column = roles.year
        if roles.year is not None and roles.year == roles.title:
            self.year_column = unused_name("Year", table.names)
        sorting = [
            self.profiles[name] for name in roles.categories if "categories" not in overrides
        ]
        self.statuses = status_labels(self.profiles.values(), sorting)
        """The labels that are left out of the categories, by their keys."""
        self.category_column = self._category_name()
        derived = (name for name in (self.year_column, self.category_column) if name)
        self.names = dict.fromkeys((*table.names, *derived))

        self.number_columns = [
            name
            for name, profile in self.profiles.items()
            if name != roles.title and self._holds_numbers(profile)
        ]
        self._read_values(monitor.part(0.1, 1, "Reading the values"))
        self.years = self.numbers(self.year_column) if self.year_column else None
        self.categories = self.labels(self.category_column) if self.category_column else None
        self.misdated = self._find_misdated(monitor.part(1, 1))

    def column_name(self, name: str) -> str:
        """The real or derived column that a user means by `name`."""
        return find_name("column", name, self.names)

    def numbers(self, name: str, monitor: Monitor | None = None) -> FloatArray:
        """A column as numbers, NaN where missing. Dates give their years."""
        name = self.column_name(name)
        if name not in self.parsed:
            self.parsed[name] = self._parse(name, monitor or Monitor())
        values = self.parsed[name].values
        if np.isnan(values).all():
            what = "years" if name == self.year_column else "numbers"
            source = self.roles.title if name not in self.profiles and what == "years" else name
            raise InputError(f"The column '{source}' has no {what}.")
        return values

    def vectors(self, name: str, monitor: Monitor | None = None) -> FloatArray:
        """A column as rows of numbers: a list from each cell, or else its one number."""
        name = self.column_name(name)
        profile = self.profiles.get(name)
        if profile is None or profile.kind in (Kind.NUMBER, Kind.DATE, Kind.FLAG, Kind.EMPTY):
            return self.numbers(name, monitor)[:, np.newaxis]
        if name not in self._vectors:
            self._vectors[name] = read_vectors(name, self.table.cells(name), monitor or Monitor())
        return self._vectors[name].values

    def labels(self, name: str, monitor: Monitor | None = None) -> Labels:
        """A column as a set of labels for each item."""
        name = self.column_name(name)
        if name in self.profiles or name != self.category_column:
            return self._split((name,), (name,) == self.roles.categories, monitor)
        if (name,) not in self._labels:
            labels = self._split(self.roles.categories, True, monitor)
            self._labels[name,] = labels.without(self.statuses) if self.statuses else labels
        return self._labels[name,]

    def joint_labels(self, names: Sequence[str], monitor: Monitor | None = None) -> Labels:
        """The labels of several columns together. A yes-or-no column gives its heading."""
        names = tuple(map(self.column_name, names))
        return (
            self.labels(names[0], monitor) if len(names) == 1 else self._split(names, True, monitor)
        )

    def is_yes_or_no(self, name: str) -> bool:
        """Whether a column holds only yes and no, in any spelling."""
        profile = self.profiles.get(self.column_name(name))
        return profile is not None and profile.kind is Kind.FLAG

    def reading_notes(self) -> Iterator[Note]:
        """Notes on missing and converted values, except in columns of ids."""
        for name, parsed in (*self.parsed.items(), *self._vectors.items()):
            if name not in self.profiles or not self.profiles[name].is_id:
                yield from parsed.notes

    def _titles(self, monitor: Monitor) -> Column:
        if self.roles.title is None:
            return Column.of((f"Row {row + 1}" for row in range(self.size)), monitor)
        column = self.table.cells(self.roles.title)
        blocks = []
        for block in column.blocks:
            monitor.check()
            blocks.append(trimmed(block))
        return Column(blocks, column.step)

    def _category_name(self) -> str | None:
        names = self.roles.categories
        if len(names) < 2 and not self.statuses:
            return next(iter(names), None)
        is_genre = all("genre" in self.profiles[name].meanings for name in names)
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
            for name, profile in self.profiles.items()
            if profile.kind is Kind.VECTOR and name != self.roles.title
        ]
        numbers = dict.fromkeys(filter(None, (self.year_column, *self.number_columns)))
        steps = len(numbers) + len(vectors) + 1
        parts = (monitor.part(step / steps, (step + 1) / steps) for step in range(steps))
        for name in numbers:
            self.parsed[name] = self._parse(name, next(parts))
        for name in vectors:
            self.vectors(name, next(parts))
        if self.category_column:
            self.labels(self.category_column, next(parts))

    def _parse(self, name: str, monitor: Monitor) -> Parsed:
        if name not in self.profiles:
            if name != self.year_column or self.roles.title is None:
                return Parsed(np.full(self.size, np.nan))
            return years_in_titles(self.table.cells(self.roles.title).each(monitor))
        profile, column = self.profiles[name], self.table.cells(name)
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
        profile = self.profiles.get(name)
        if profile and name in self.roles.categories and profile.kind is not Kind.NUMBER:
            return Splitter(profile.sample, expect_lists=True)
        return profile.splitter if profile else Splitter([], expect_lists=False)

    def _find_misdated(self, monitor: Monitor) -> BoolArray | None:
        """Where the year column and the year inside the title are more than a year apart."""
        title = self.roles.title
        if title is None or self.years is None or self.roles.year == title:
            return None
        if not are_dated(self.profiles[title].sample):
            return None
        in_titles = years_in_titles(self.table.cells(title).each(monitor)).values
        return np.asarray(np.abs(in_titles - self.years) > 1)
