"""Telling a table's episodes and TV series from its films, which may have the same titles."""

import re
from collections.abc import Callable

import numpy as np

from submod_gui.data.arrays import BoolArray
from submod_gui.data.headings import words
from submod_gui.data.inference.profile import Kind
from submod_gui.data.items.catalogue import Catalogue
from submod_gui.data.text import fold, squash

_EPISODE = re.compile("(?:tv|podcast)?(?:episode|episodio|folge|season)")
_SERIES = re.compile("(?:tv|podcast)?(?:mini)?(?:series?|show)|tv")
_OTHER = re.compile("(?:tv|feature|short)?(?:movie|film|short|special)|(?:music)?video(?:game)?")
# As streaming services log them: "Pier Nine: Season 2: Sparrow Tax".
_IN_TITLE = re.compile(
    r": (?:(?:season|series|staffel|saison|temporada|stagione|seizoen|part|volume|book) \d+"
    r"|limited series|miniseries?): |: (?:episode|folge) \d+$|\bs\d\d? ?e\d\d?\b"
)


def _type_column(catalogue: Catalogue) -> str | None:
    """The column whose values are such as Movie, TV Series and TV Episode, under any heading."""
    for name, profile in catalogue.profiles.items():
        if profile.kind is Kind.WORDS and name != catalogue.roles.title:
            keys = [squash(cell) for cell in profile.sample[:40]]
            patterns = (_EPISODE, _SERIES, _OTHER)
            if sum(any(p.fullmatch(key) for p in patterns) for key in keys) > 0.7 * len(keys):
                return name
    return None


def _rows_of_type(catalogue: Catalogue, pattern: re.Pattern[str]) -> BoolArray:
    if (name := _type_column(catalogue)) is None:
        return np.zeros(catalogue.size, np.bool_)
    column = catalogue.table.cells(name)
    fitting = {cell for cell in set(column) if pattern.fullmatch(squash(cell))}
    return np.fromiter((cell in fitting for cell in column), np.bool_)


def episode_rows(catalogue: Catalogue) -> BoolArray:
    """Which rows are episodes, by a column of types or by titles that name a season."""
    titles = (":" in title and bool(_IN_TITLE.search(fold(title))) for title in catalogue.titles)
    return _rows_of_type(catalogue, _EPISODE) | np.fromiter(titles, np.bool_)


def may_be_same_work(left: Catalogue, right: Catalogue) -> Callable[[int, int], bool]:
    """A test of a row of each table, which fails if one is a film and the other is television."""
    episodes = [_rows_of_type(catalogue, _EPISODE) for catalogue in (left, right)]
    series = [_rows_of_type(catalogue, _SERIES) for catalogue in (left, right)]
    # A table with no types says nothing against a series, unless it is plainly one of films.
    untyped = [catalogue for catalogue in (left, right) if _type_column(catalogue) is None]
    any_series = any(catalogue.noun[0] != "film" for catalogue in untyped)
    any_episode = any("episode" in words(n) for c in untyped for n in c.table.names)

    def test(row: int, other: int) -> bool:
        return bool(
            (any_episode or episodes[0][row] == episodes[1][other])
            and (any_series or series[0][row] == series[1][other])
        )

    return test
