"""Finding an item from the first few letters of its name."""

import re

import numpy as np

from submod_gui.data import Catalogue, fold
from submod_gui.data.headings import meanings
from submod_gui.data.joins.matching import other_titles
from submod_gui.data.taste.opinions import dated_title
from submod_gui.monitor import Monitor

MOST_FOUND = 10
_BLOCK = 5_000
_FAMOUS_SHARE = 0.1
_WORD = re.compile(r"[^\W_]+")
_ARTICLE = re.compile(r"^ (?:the|an?)(?= )")
# A match's score is log10(votes) plus these bonuses, so "ali" finds Aliens before Ali.
_IN_TITLE, _STARTS, _WHOLE = 2.0, 0.5, 1.0


def spaced(text: str) -> str:
    """Folded text with a space before each word, so that `" wor" in` finds a word's start."""
    return " " + " ".join(_WORD.findall(fold(text).replace("'", "")))


class Finder:
    """A search index over a table's titles, other titles, years and makers.

    Making one reads every title, so do that off the GUI thread.
    """

    def __init__(self, catalogue: Catalogue, monitor: Monitor) -> None:
        self._catalogue = catalogue
        people = (name for name in catalogue.label_columns if "people" in meanings(name))
        maker = catalogue.maker_column or next(people, None)
        self._makers = catalogue.table.cells(maker) if maker else None
        others = other_titles(catalogue)
        self._titles = [spaced(title) for title in catalogue.titles.each(monitor)]
        self._texts: list[str] = []
        for row, title in enumerate(self._titles):
            if row % _BLOCK == 0:
                monitor.check()
            rest = " ".join([*others.get(row, ()), self._maker(row), self._year(row)])
            self._texts.append(f"{title} {title.replace(' ', '')}{spaced(rest)}")
        votes = catalogue.numbers(catalogue.roles.votes) if catalogue.roles.votes else None
        fame = catalogue.quality() if votes is None else np.log10(1 + np.nan_to_num(votes).clip(0))
        self._fame = np.zeros(catalogue.size) if fame is None else fame

    def find(self, typed: str, monitor: Monitor) -> list[tuple[int, str]]:
        """The items in which every typed word starts a word, the likeliest first.

        Returns
        -------
        list of (int, str)
            At most `MOST_FOUND` rows, each with a line giving its title, year and maker.
        """
        whole = _ARTICLE.sub("", spaced(typed))
        words = [f" {word}" if word.isascii() else word for word in whole.split()]
        fits: dict[int, float] = {}
        for start in range(0, len(self._texts) if words else 0, _BLOCK):
            monitor.check()
            for row, text in enumerate(self._texts[start : start + _BLOCK], start):
                if words[0] in text and all(word in text for word in words):
                    title = _ARTICLE.sub("", self._titles[row])
                    fits[row] = self._fame.item(row) + _IN_TITLE * (words[0] in title)
                    fits[row] += _STARTS * title.startswith(whole) + _WHOLE * (title == whole)
        rows = sorted(fits, key=lambda row: -fits[row])[:MOST_FOUND]
        lines = ((dated_title(self._catalogue, row), self._maker(row)) for row in rows)
        return [
            (row, " · ".join(" ".join(part.split()) for part in line if part.strip()))
            for row, line in zip(rows, lines, strict=True)
        ]

    def starts_famous_title(self, typed: str, row: int) -> bool:
        """Whether `row` is among the best-known items, and its title begins with `typed`."""
        title = _ARTICLE.sub("", self._titles[row])
        is_famous = (self._fame > self._fame[row]).mean() <= _FAMOUS_SHARE
        return bool(is_famous) and title.startswith(_ARTICLE.sub("", spaced(typed)))

    def _maker(self, row: int) -> str:
        return self._makers[row] if self._makers else ""

    def _year(self, row: int) -> str:
        years = self._catalogue.years
        return "" if years is None or np.isnan(years[row]) else f"{years[row]:.0f}"
