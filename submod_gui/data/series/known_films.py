"""The sample's film series, looked up by title and year: no title shows that Aliens is a sequel."""

import csv
import gzip
from collections import defaultdict
from collections.abc import Hashable, Mapping
from functools import cache

from submod_gui.bundled import bundled
from submod_gui.data.series.model import Clue
from submod_gui.data.series.rows import SeriesRows
from submod_gui.data.series.titles import BREAK, content_words, head, plain


@cache
def _series_by_title() -> dict[str, list[tuple[int, str]]]:
    """For each `plain` title, the years and series of the films that go by it."""
    found = defaultdict(list)
    with gzip.open(bundled("resources", "film-series.csv.gz"), "rt", encoding="utf-8") as file:
        for film in csv.DictReader(file):
            titles = {plain(title) for title in film["Titles"].split(" / ")}
            # Tables often give only a subtitle, as in "The Empire Strikes Back".
            pieces = {plain(piece) for title in titles for piece in title.split(BREAK)}
            for title in titles | {piece for piece in pieces if content_words(piece) > 1}:
                found[title].append((int(film["Year"]), film["Series"]))
    return dict(found)


def _series_of(rows: SeriesRows, row: int) -> str | None:
    known, title = _series_by_title(), rows.titles[row]
    films = known.get(title) or ("(" in rows.catalogue.titles[row] and known.get(head(title))) or ()
    # Sources often differ by a year.
    return next((name for year, name in films if abs(year - rows.year(row)) <= 1), None)


def with_known_films(rows: SeriesRows, clues: Mapping[int, Clue]) -> dict[int, Clue]:
    """`clues` from titles, with the films that the sample knows put in their series.

    Another film that its title links to one of those, such as a newer sequel, follows it there.
    """
    known = _series_by_title()
    named = {
        row: name
        for row, title in enumerate(rows.titles)
        if (title in known or head(title) in known) and (name := _series_of(rows, row))
    }
    linked: dict[Hashable, list[int]] = defaultdict(list)
    for row in sorted(named.keys() & clues.keys(), key=rows.date_order):
        linked[clues[row].key].append(row)
    for row, clue in clues.items():
        earlier = [other for other in linked[clue.key] if not rows.year(other) > rows.year(row)]
        if row not in named and earlier:
            named[row] = named[earlier[-1]]
    found = dict(clues)
    for row, name in named.items():
        own = clues.get(row)
        place = own.place if own else (rows.date_order(row), 1, -rows.fame.item(row), row)
        found[row] = Clue(row, ("known", name), name, place, bool(own and own.is_later))
    return found
