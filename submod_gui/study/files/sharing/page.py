"""What a shared list says, whether as a web page, Markdown, text or on paper."""

import math
import re
import textwrap
import unicodedata
from dataclasses import dataclass, replace
from itertools import count
from urllib.parse import quote

from submod_gui.core import Result
from submod_gui.data import Catalogue, counted
from submod_gui.study import wording
from submod_gui.study.files.columns import columns_in
from submod_gui.study.recipe import Recipe
from submod_gui.study.results.programme import Programme
from submod_gui.study.results.schedule import Slot

CREDIT = "Made with Submod"
# Enough to say what an item is, and no more than a few lines on a phone.
_LONGEST_DESCRIPTION, _LONGEST_MAKER = 240, 90
_MOST_CATEGORIES, _MOST_OTHER_FIGURES = 5, 2
_LONGEST_SONG = 20
_WEB_ADDRESS = re.compile(r"https?://[^\s/?#]\S*", re.IGNORECASE)
_RATING = re.compile(r"rating|stars|vote.?av", re.IGNORECASE)


@dataclass(frozen=True)
class Item:
    """One entry of a page. Each text is one line, and is empty where the table has nothing."""

    number: int
    row: int
    title: str
    year: int | None
    maker: str
    categories: tuple[str, ...]
    figures: tuple[str, ...]
    """Its length, its rating, and what the rules count, such as "Price 12"."""
    description: str
    link: str
    """Only ever http or https."""
    note: str
    title_as_typed: str = ""
    """The title with any line breaks, and with its year if the table writes it there."""
    slot: Slot | None = None

    @property
    def clock(self) -> str:
        """When it starts, such as "19:30". Empty if that is unknown."""
        return self.slot.clock if self.slot else ""

    @property
    def facts(self) -> str:
        """The maker, the categories and the figures, in one line."""
        return " · ".join(filter(None, (self.maker, ", ".join(self.categories), *self.figures)))


@dataclass(frozen=True)
class Section:
    """One part of a list."""

    name: str
    summary: str
    items: tuple[Item, ...]
    when: str = ""
    """Its date and times, if it has any."""

    @property
    def heading(self) -> tuple[str, str]:
        """Its name and its date. A dated part with no name has the date as its name."""
        return (self.name, self.when) if self.name else (self.when, "")


@dataclass(frozen=True)
class Page:
    """A list that is not split has one section, with no name."""

    title: str
    summary: str
    sections: tuple[Section, ...]

    @classmethod
    def of(cls, catalogue: Catalogue, recipe: Recipe, result: Result) -> "Page":
        """The page for `result`, with the title, names, dates and notes of `recipe`."""
        programme, numbers = Programme.of(catalogue, recipe, result), count(1)
        figures = _figure_columns(catalogue, recipe)

        def item(row: int) -> Item:
            made = _item(catalogue, row, next(numbers), figures, programme.notes.get(row, ""))
            return replace(made, slot=programme.slots.get(row))

        sections = (
            Section(
                one_line(part.name), one_line(part.summary), (*map(item, part.rows),), part.when
            )
            for part in programme.parts
        )
        return cls(one_line(programme.title), one_line(programme.summary), tuple(sections))


def one_line(text: str) -> str:
    """Text without line breaks or control characters."""
    return " ".join("".join(" " if unicodedata.category(c) == "Cc" else c for c in text).split())


def title_and_year(catalogue: Catalogue, row: int) -> tuple[str, int | None]:
    """The title, without its year where it ends in that."""
    title = one_line(catalogue.titles[row])
    if catalogue.years is None or math.isnan(year := catalogue.years[row]):
        return title, None
    return re.sub(r"(?<=\S) \(\d{4}\)$", "", title), int(year)


def _item(catalogue: Catalogue, row: int, number: int, figures: list[str], note: str) -> Item:
    def text(column: str | None) -> str:
        return one_line(wording.cell(catalogue, column, row)) if column else ""

    def figure(column: str) -> str:
        if math.isnan(value := catalogue.numbers(column).item(row)):
            return ""
        if column == catalogue.duration_column:
            return _length(value * catalogue.minutes_per_unit)
        if column == catalogue.length_column:
            return counted(round(value), "page")
        if column != catalogue.roles.quality or not _RATING.search(column):
            return f"{one_line(column)} {text(column)}"
        return f"★ {value:.1f}" if value <= 10 and value % 1 == 0 else f"★ {text(column)}"

    title, year = title_and_year(catalogue, row)
    genres = catalogue.category_column
    categories = catalogue.labels(genres).of(row) if genres else []
    return Item(
        number=number,
        row=row,
        title=title or "Untitled",
        year=year,
        maker=_shortened(text(catalogue.creator_column), _LONGEST_MAKER),
        categories=tuple(map(one_line, categories[:_MOST_CATEGORIES])),
        figures=tuple(filter(None, map(figure, figures))),
        description=_shortened(text(catalogue.description_column), _LONGEST_DESCRIPTION),
        link=_web_address(wording.link(catalogue, row)),
        note=one_line(note),
        title_as_typed=catalogue.titles[row] or "Untitled",
    )


def _figure_columns(catalogue: Catalogue, recipe: Recipe) -> list[str]:
    always = [*dict.fromkeys(filter(None, (catalogue.length_column, catalogue.roles.quality)))]
    ruled = {name.casefold() for rule in recipe.rules for name in columns_in(rule)}
    shown = {*always, catalogue.year_column, catalogue.roles.votes}
    others = [n for n in catalogue.numeric_columns if n.casefold() in ruled and n not in shown]
    return always + others[:_MOST_OTHER_FIGURES]


def _length(minutes: float) -> str:
    """A song is timed to the second, and a film to the minute."""
    if minutes <= 0:
        return ""
    if minutes < _LONGEST_SONG and minutes % 1:
        return "{}:{:02}".format(*divmod(round(minutes * 60), 60))
    return wording.duration(minutes)


def _shortened(text: str, most: int) -> str:
    """Cut at a word, or anywhere in a script that has no spaces."""
    if len(text) <= most:
        return text
    words = textwrap.shorten(text, most, placeholder="…")
    return words if len(words) > most / 2 else f"{text[: most - 1]}…"


def _web_address(text: str) -> str:
    """Quoted so that nothing in it can end a link, in HTML or in Markdown."""
    address = _WEB_ADDRESS.fullmatch(text)
    return quote(text, safe="%/:?#@!$&*+,;=", errors="replace") if address else ""
