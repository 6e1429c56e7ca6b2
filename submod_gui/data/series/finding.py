"""Choosing how to look for series in a table, and keeping what was found."""

from collections.abc import Iterable
from weakref import WeakKeyDictionary

from submod_gui.data.items.catalogue import Catalogue
from submod_gui.data.series import volumes
from submod_gui.data.series.from_column import column_clues
from submod_gui.data.series.known_films import with_known_films
from submod_gui.data.series.model import Clue, SeriesIndex
from submod_gui.data.series.rows import SeriesRows
from submod_gui.data.series.sequels import sequel_clues
from submod_gui.data.series.spin_offs import game_clues
from submod_gui.monitor import Monitor

_LONG_TABLE, _GLANCE_ROWS = 25_000, 5_000
"""`has_series` judges a long table by its first rows, so that it is always quick."""
_MOST_ROWS_PER_SERIES = 10
_LEAST_SHARE = 0.005
"""A smaller share of rows in series is put down to chance."""
_FOUND: WeakKeyDictionary[Catalogue, dict[int, SeriesIndex]] = WeakKeyDictionary()


def find_series(catalogue: Catalogue, monitor: Monitor | None = None) -> SeriesIndex:
    """Find the series of a table. The answer is kept for as long as the catalogue is.

    Parameters
    ----------
    catalogue : Catalogue
        Its series column is used if it has one, and otherwise its titles and years.
    monitor : Monitor, optional
        Lets a long search be stopped.

    Returns
    -------
    SeriesIndex

    Examples
    --------
    >>> from submod_gui.data import Catalogue, read_text
    >>> films = read_text("Film,Year\\nRocky II,1979\\nAmadeus,1984\\nRocky,1976")
    >>> [(one.name, one.rows) for one in find_series(Catalogue(films)).series]
    [('Rocky', [2, 0])]
    """
    return _in_first_rows(catalogue, catalogue.size, monitor or Monitor())


def has_series(catalogue: Catalogue) -> bool:
    """Whether a table has series that a list would be the better for knowing.

    That takes a series with more than one item. A column that sorts the whole table into a few
    large groups, such as a library's "Collection", does not count.
    """
    count = catalogue.size if catalogue.size <= _LONG_TABLE else _GLANCE_ROWS
    found = _in_first_rows(catalogue, count, Monitor())
    in_series = int((found.ids >= 0).sum())
    return (
        any(len(one.parts) + len(one.spin_offs) > 1 for one in found.series)
        and in_series >= _LEAST_SHARE * count
        and (len(found.series) + count - in_series) * _MOST_ROWS_PER_SERIES >= count
    )


def _in_first_rows(catalogue: Catalogue, count: int, monitor: Monitor) -> SeriesIndex:
    found = _FOUND.setdefault(catalogue, {})
    if count not in found:
        rows = SeriesRows(catalogue, count, monitor)
        found[count] = SeriesIndex(_clues(rows), rows.fame)
    return found[count]


def _clues(rows: SeriesRows) -> Iterable[Clue]:
    catalogue, noun = rows.catalogue, rows.catalogue.noun[0]
    if catalogue.series_column:
        return column_clues(rows, catalogue.series_column)
    # "Song 2" and "Pt. II" do not ask to be heard in order.
    if catalogue.roles.title is None or noun not in ("film", "book", "game", "item"):
        return ()
    if noun == "game":
        return game_clues(rows)
    if noun == "book" or (catalogue.maker_column and noun != "film"):
        return volumes.book_clues(rows)
    # On a menu, "Pizza: Margherita" is no sequel to "Pizza".
    is_dated = noun == "film" or catalogue.years is not None
    sequels = {clue.row: clue for clue in sequel_clues(rows, by_subtitle=is_dated)}
    if catalogue.years is not None:
        sequels = with_known_films(rows, sequels)
    return (sequels | volumes.noted_clues(rows)).values()
