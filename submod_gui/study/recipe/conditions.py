"""Conditions: which items a rule is about, as clauses that must all hold."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Annotated, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from submod_gui.core.arrays import BoolArray, FloatArray
from submod_gui.data import Catalogue, Labels, fold
from submod_gui.errors import InputError, unknown
from submod_gui.recent import Recent
from submod_gui.study.recipe.spec import AnyColumn, Number, Spec
from submod_gui.study.wording import amount, joined, number

Value = bool | int | float | str
_matches = Recent(16)
"""A cache: testing text is slow, and explaining a conflict builds each rule dozens of times."""
_TESTS = ("any", "none", "min", "max", "contains", "lacks")


def _values(given: object) -> object:
    values = list(given) if isinstance(given, list | tuple | set) else [given]
    values = [one.item() if isinstance(one, np.generic) else one for one in values]
    if not values or not all(isinstance(one, Value) for one in values):
        raise InputError("should be a list of one or more labels or numbers.")
    return values


_Values = Annotated[tuple[Value, ...], BeforeValidator(_values)]
_Text = Annotated[str, Field(min_length=1)]


def known_numbers(catalogue: Catalogue, column: str) -> FloatArray:
    """A column's numbers. A length of 0 means that nobody knew it."""
    values = catalogue.numbers(column)
    return np.where(values == 0, np.nan, values) if catalogue.is_length(column) else values


def quantity(catalogue: Catalogue, column: str) -> str:
    """A column's name for a message. A duration is given in minutes, so "duration_ms" would lie."""
    is_converted = column == catalogue.duration_column and catalogue.minutes_per_unit != 1
    is_taken = any(name.casefold() == "length" for name in catalogue.table.names)
    return "length" if is_converted and not is_taken else column


def label_number(labels: Labels, name: str, column: str) -> int:
    """The index of a label. An unknown one raises an error that suggests the nearest."""
    found = labels.find(name)
    if found is None:
        raise unknown(f"value of {column}", name, labels.names)
    return found


def having(labels: Labels, wanted: Sequence[int]) -> BoolArray:
    """The items with any of these labels."""
    hits = np.isin(labels.indices, wanted)
    return np.diff(np.concatenate(([0], np.cumsum(hits)))[labels.indptr]) > 0


class Clause(Spec):
    """A column and one test of it. A blank meets only `none` and `lacks`."""

    column: AnyColumn
    any: _Values | None = None
    none: _Values | None = None
    min: Number | None = None
    max: Number | None = None
    contains: _Text | None = None
    lacks: _Text | None = None

    @model_validator(mode="after")
    def _has_one_test(self) -> Self:
        if len(self.tests) != 1 and self.tests != ("min", "max"):
            found = f"has {joined(self.tests)}" if self.tests else "has none"
            raise InputError(
                f"The clause on '{self.column}' needs one test, but {found}. The tests are any, "
                "none, min and max, contains, and lacks."
            )
        if self.min is not None and self.max is not None and self.min > self.max:
            ends = f"starts at {number(self.min)}, past its end {number(self.max)}"
            raise InputError(f"The range of {self.column} {ends}.")
        return self

    @property
    def tests(self) -> tuple[str, ...]:
        """The names of the tests that are set."""
        return tuple(name for name in _TESTS if getattr(self, name) is not None)

    def matches(self, catalogue: Catalogue) -> BoolArray:
        """Which items meet the clause."""
        column = catalogue.column_name(self.column)
        if values := self.any or self.none:
            found = np.logical_or.reduce([_equal(catalogue, column, one) for one in values])
        elif text := self.contains or self.lacks:
            found = _containing(catalogue, column, fold(text))
        else:
            numbers = known_numbers(catalogue, column)
            low = -np.inf if self.min is None else self.min
            found = (numbers >= low) & (numbers <= (np.inf if self.max is None else self.max))
        return np.asarray(~found if self.none or self.lacks else found)

    def describe(self, catalogue: Catalogue) -> str:
        """The clause as a phrase, such as "Genres is Horror"."""
        if values := self.any or self.none:
            names = joined([spelled_value(one) for one in values], "or")
            return f"{self.column} is {'not ' * bool(self.none)}{names}"
        if text := self.contains or self.lacks:
            return f"{self.column} {'contains' if self.contains else 'lacks'} “{text}”"
        low, high = (
            v if v is None else amount(catalogue, self.column, v) for v in (self.min, self.max)
        )
        name = quantity(catalogue, self.column)
        if low and high:
            return f"{name} is {low}" if low == high else f"{name} is {low} to {high}"
        return f"{name} is at least {low}" if low else f"{name} is up to {high}"

    @classmethod
    def suggested(cls, catalogue: Catalogue, column: str | None = None) -> Self | None:
        """A clause that some items meet and others do not; None where text has to be typed."""
        columns = (catalogue.category_column, *catalogue.label_columns, *catalogue.numeric_columns)
        column = column or next(filter(None, columns), None)
        if column and column in catalogue.numeric_columns:
            values = known_numbers(catalogue, column)
            middle = np.quantile(values[~np.isnan(values)], 0.5, method="lower")
            is_merit = column in (catalogue.roles.quality, catalogue.roles.votes)
            return cls.parse({"column": column, "min" if is_merit else "max": float(middle)})
        if (
            column
            and column in catalogue.label_columns
            and (labels := catalogue.labels(column)).names
        ):
            return cls.parse({"column": column, "any": labels.names[labels.counts.argmax()]})
        return None


def spelled_value(value: Value) -> str:
    """A label, a number or a yes-or-no value, as a person reads it."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str) else number(value)


def _equal(catalogue: Catalogue, column: str, value: Value) -> BoolArray:
    if not isinstance(value, str):
        if column in catalogue.numeric_columns or catalogue.is_yes_or_no(column):
            return np.asarray(catalogue.numbers(column) == value)
        value = f"{value:.15g}"
    if column in catalogue.label_columns:
        labels = catalogue.labels(column)
        return having(labels, [label_number(labels, value, column)])
    # Any other column is compared cell by cell: a title may well hold a comma.
    cells = _cells(catalogue, column)
    found = np.array([fold(cell).strip() for cell in cells], dtype=object) == fold(value).strip()
    if found.any():
        return np.asarray(found)
    labels = catalogue.labels(column)
    return having(labels, [label_number(labels, value, column)])


def _cells(catalogue: Catalogue, column: str) -> list[str]:
    if column in catalogue.table.names:
        return list(catalogue.table.cells(column))
    labels = catalogue.labels(column)
    return [", ".join(labels.of(row)) for row in range(catalogue.size)]


def _containing(catalogue: Catalogue, column: str, text: str) -> BoolArray:
    return np.array([text in fold(cell) for cell in _cells(catalogue, column)], dtype=np.bool_)


class IsCondition:
    """Marks a field that holds a condition."""


Condition = Annotated[
    tuple[Clause, ...],
    IsCondition(),
    BeforeValidator(lambda given: [given] if isinstance(given, Mapping) else given),
    Field(title="Where"),
]


def meeting(catalogue: Catalogue, condition: Sequence[Clause]) -> BoolArray:
    """Which items meet every clause of a condition."""
    found = np.ones(catalogue.size, dtype=np.bool_)
    for place, clause in enumerate(condition, start=1):
        try:
            key = (catalogue.table.fingerprint, catalogue.roles, clause)
            found &= _matches.get(key, partial(clause.matches, catalogue))
        except InputError as error:
            raise InputError(
                f"In clause {place} of 'where', on '{clause.column}': {error}"
            ) from None
    return found


def where(catalogue: Catalogue, condition: Sequence[Clause]) -> str:
    """The condition as the end of a phrase, such as " where Year is up to 1969"."""
    clauses = joined([clause.describe(catalogue) for clause in condition])
    return f" where {clauses}" if clauses else ""
