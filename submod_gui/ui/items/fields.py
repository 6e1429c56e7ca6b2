"""The columns that a table of items can show."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from submod_gui.data import Catalogue
from submod_gui.study import taste, wording
from submod_gui.study.document_model import DocumentModel
from submod_gui.study.recipe.rules.headings import spoken


@dataclass(frozen=True)
class Field:
    """A column of an item table. `text` is given the item's row in the catalogue."""

    header: str
    text: Callable[[int], str]
    numeric: bool = False
    stretch: int = 0
    """Its share of the spare width."""
    look: Literal["text", "chips", "mark", "thumbs"] = "text"
    column: str | None = None
    """The catalogue's column that it shows."""
    chips: Callable[[int], Sequence[str]] | None = None
    spare: int = 0
    """In a narrow table, the columns with the highest numbers are hidden first. 0 never is."""
    marked: Callable[[int], bool] | None = None
    """Which items' cells get a mark in their corner, as edited cells do."""


def typed_field(catalogue: Catalogue, name: str) -> Field:
    """A column of the catalogue, as people read it."""
    if name == catalogue.roles.title:
        return Field(name, catalogue.titles.__getitem__, stretch=5, column=name)
    if name == catalogue.year_column and (years := catalogue.years) is not None:
        return Field(
            name, lambda r: "" if np.isnan(years[r]) else f"{years[r]:.0f}", True, column=name
        )
    text = partial(wording.cell, catalogue, name)
    if name == catalogue.category_column:
        return Field(name, text, False, 3, "chips", name, catalogue.labels(name).of)
    is_clock = name == catalogue.duration_column and catalogue.minutes_per_unit != 1
    return Field(
        "Length" if is_clock else name,
        text,
        name in catalogue.numeric_columns,
        column=name,
    )


def main_columns(catalogue: Catalogue, also: Sequence[str] = ()) -> list[str]:
    """The maker, year, categories, rating and length, and the columns named in `also`."""
    known = (catalogue.year_column, catalogue.category_column)
    wanted = (
        catalogue.maker_column,
        *known,
        catalogue.roles.quality,
        catalogue.length_column,
        *also,
    )
    names = (name for name in wanted if name and (name in known or name in catalogue.table.names))
    return [name for name in dict.fromkeys(names) if name != catalogue.roles.title]


def fields_for(catalogue: Catalogue, names: Sequence[str]) -> list[Field]:
    """The title, and then these columns."""
    title = Field(
        _heading(catalogue, catalogue.roles.title or "Item"),
        catalogue.titles.__getitem__,
        stretch=5,
        column=catalogue.roles.title,
    )
    return [title, *(_brief(catalogue, typed_field(catalogue, name)) for name in names)]


def _heading(catalogue: Catalogue, name: str) -> str:
    words = spoken(catalogue, name)
    return words[:1].upper() + words[1:]


def _brief(catalogue: Catalogue, field: Field) -> Field:
    """The field with a short heading and short cells, to leave room for the titles."""
    if (
        field.column
        and field.column == catalogue.duration_column
        and catalogue.minutes_per_unit == 1
    ):
        minutes = catalogue.numbers(field.column)
        return replace(
            field, header="Min", text=lambda r: f"{minutes[r]:,.0f}" if minutes[r] > 0 else ""
        )
    short = {catalogue.year_column: "Year", catalogue.roles.quality: "Rating"}
    if catalogue.length_column != catalogue.duration_column:
        short[catalogue.length_column] = "Pages"
    header = short.get(field.column, field.header) if len(field.header) > 6 else field.header
    header = _heading(catalogue, header)
    return replace(field, header=header, stretch=field.stretch or 3 * (not field.numeric))


def main_fields(catalogue: Catalogue) -> list[Field]:
    """The title and the main columns."""
    return fields_for(catalogue, main_columns(catalogue))


def mark_field(work: DocumentModel, listed: Collection[int] = ()) -> Field:
    """Which items are pinned, banned, noted, or among those `listed`."""
    marks = dict.fromkeys(listed, "in the list") | dict.fromkeys(work.recipe.notes, "has a note")
    marks |= dict.fromkeys(work.recipe.banned, "banned")
    marks |= dict.fromkeys(work.recipe.pinned, "pinned")
    return Field("", lambda row: marks.get(row, ""), look="mark")


def thumbs_field(work: DocumentModel) -> Field:
    """The thumbs of the person whose turn it is."""

    def opinion(row: int) -> str:
        return taste.opinion(work.recipe, work.person, [row]) or ""

    return Field("", opinion, look="thumbs")
