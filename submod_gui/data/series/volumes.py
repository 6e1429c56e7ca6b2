"""Series of books: a note such as "(Discworld, #4)" in the title, or a volume number."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping
from functools import lru_cache
from itertools import islice

from submod_gui.data.series.editions import work_of_each_row
from submod_gui.data.series.model import Clue
from submod_gui.data.series.rows import SeriesRows
from submod_gui.data.series.titles import PhraseIndex, content_words, head, numbered_part, plain

_NUMBER = r"(?P<first>\d+(?:\.\d+)?)(?:\s*[-–&,]\s*#?(?P<last>\d+))?"
_MARK = r"(?:#|\b(?:book|vol\.?|volume|band|tome|no\.))\s*"
_NOTE = re.compile(rf"\((?P<name>(?:[^()#]|\([^()#]*\))+?)[\s,:]*{_MARK}{_NUMBER}", re.IGNORECASE)
_NUMBERED_NAME = re.compile(rf"(?P<name>.+?)[\s,:(]*(?:{_MARK}|\[){_NUMBER}", re.IGNORECASE)
_KIND_OF_SERIES = re.compile(
    r" (?:series|trilogy|saga|cycle|quartet|chronicles|novels?|myster(?:y|ies))$"
)
# A publisher's line is numbered too, but its books can be read in any order.
_IMPRINT = re.compile(r"\b(?:classics|library|editions?|introductions|harlequin|silhouette)\b")
_BOX = re.compile(r"\bbox(?:ed)? set\b|\bomnibus\b")
_LONGEST_TITLE = 400
_MOST_BARE = 10.0
"""A bare number from this up is more likely part of the title, as in "Catch 22"."""


@lru_cache(maxsize=4096)
def series_key(name: str) -> str:
    """What spellings of a series' name share, as "The Dune Saga" and "Dune" do."""
    return _KIND_OF_SERIES.sub("", plain(name)) or name


def numbered_clue(row: int, name: str, first: float, last: float | None = None) -> Clue:
    """The clue for part `first` of a series, or for a boxed set that runs on to `last`."""
    key, name = series_key(name), " ".join(name.split())
    if last is not None and last > first:
        return Clue(row, key, name, is_later=first > 1, holds=(first, last))
    # A prequel (#0) or a story between two parts (#2.5) is no step of the series.
    is_part = first >= 1 and first.is_integer()
    return Clue(row, key, name, (first,) if is_part else (), is_later=first > 1)


def noted(row: int, title: str) -> Clue | None:
    """The clue in a title such as "Mort (Discworld, #4)"."""
    return _from_match(row, _NOTE.search(title[:_LONGEST_TITLE])) if "(" in title else None


def named_with_number(row: int, cell: str) -> Clue | None:
    """The clue in a cell such as "Discworld #4" or "Discworld [4]"."""
    return _from_match(row, _NUMBERED_NAME.match(cell[:_LONGEST_TITLE]))


def _from_match(row: int, match: re.Match[str] | None) -> Clue | None:
    if not (match and match["name"].strip()):
        return None
    last = float(match["last"]) if match["last"] else None
    return numbered_clue(row, match["name"], float(match["first"]), last)


def noted_clues(rows: SeriesRows) -> dict[int, Clue]:
    """The rows whose titles name their series and their number in it."""
    titles = islice(rows.catalogue.titles.each(rows.monitor), rows.count)
    found = (noted(row, title) for row, title in enumerate(titles))
    return {clue.row: clue for clue in found if clue and not _IMPRINT.search(str(clue.key))}


def book_clues(rows: SeriesRows) -> Iterator[Clue]:
    """Notes in titles, then volume numbers, other editions of those books, and companions."""
    clues = noted_clues(rows)
    clues |= _volumes(rows, clues)
    if clues:
        clues |= other_editions(rows, clues)
        clues |= _companions(rows, clues)
    return iter(clues.values())


def other_editions(rows: SeriesRows, clues: Mapping[int, Clue]) -> dict[int, Clue]:
    """Rows that say nothing of a series, but are the same work as a row that does."""
    if rows.catalogue.maker_column is None:
        return {}
    works = work_of_each_row(rows.catalogue, rows.monitor)[: rows.count].tolist()
    by_work = {works[row]: clues[row] for row in sorted(clues, key=rows.fame.item)}
    return {
        row: by_work[work]._replace(row=row)
        for row, work in enumerate(works)
        if work in by_work and row not in clues
    }


def _volumes(rows: SeriesRows, known: Mapping[int, Clue]) -> dict[int, Clue]:
    """Titles such as "Bleach, Vol. 3", and "Jaws 2" where its author also has a "Jaws"."""
    found: dict[int, Clue] = {}
    bare: dict[tuple[str, str], list[Clue]] = defaultdict(list)
    keys = {clue.key for clue in known.values()}
    for row, title in enumerate(rows.titles):
        if row in known or not (part := numbered_part(title)):
            continue
        clue = numbered_clue(row, rows.name(row, part.stem), float(part.number))
        key = series_key(part.stem)
        # Many authors have a "Collected Works, Volume 2".
        clue = clue._replace(key=key if key in keys else (key, rows.maker(row)))
        if part.is_explicit:
            found[row] = clue
        else:
            bare[part.stem, rows.maker(row)].append(clue)
    stems = {stem for stem, _ in bare} | {
        clue.key[0] for clue in found.values() if isinstance(clue.key, tuple)
    }
    numbered = {clue.key for clue in found.values()}
    for row, title in enumerate(rows.titles):
        if title in stems and row not in known and row not in found:
            work = (title, rows.maker(row))
            parts = [clue for clue in bare.get(work, ()) if clue.place < (_MOST_BARE,)]
            if parts or work in numbered:
                found[row] = Clue(
                    row, parts[0].key if parts else work, rows.name(row, title), (1.0,)
                )
                found |= {clue.row: clue for clue in parts}
    return found


def _companions(rows: SeriesRows, known: Mapping[int, Clue]) -> dict[int, Clue]:
    """Guides, boxed sets and the like, which have a series' name in their titles."""
    parts: Counter[Hashable] = Counter(key for key, _ in {(c.key, c.place) for c in known.values()})
    named = {
        plain(clue.name): clue
        for clue in {one.name: one for one in known.values()}.values()
        if isinstance(clue.key, str) and parts[clue.key] > 2 and content_words(clue.key) > 1
    }
    index, found = PhraseIndex(named), {}
    for row, title in enumerate(rows.titles if named else ()):
        if row not in known and (
            names := index.within(title if _BOX.search(title) else head(title))
        ):
            found[row] = Clue(row, named[names[0]].key, named[names[0]].name)
    return found
