"""Series of films, and of other items with no author, from their titles and years."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from submod_gui.data.column import checked
from submod_gui.data.series.model import Clue
from submod_gui.data.series.rows import SeriesRows
from submod_gui.data.series.titles import (
    BREAK,
    Numbered,
    PhraseIndex,
    content_words,
    head,
    numbered_part,
)

_SEQUEL_WORDS = re.compile(
    r"(?:(?:return|son|bride|revenge|curse) of (?:the )?(?P<after>.+)"
    r"|another (?P<again>.+)"
    r"|(?P<before>.+?) (?:returns|reloaded|revolutions|resurrection|rises|forever|lives|too"
    r"|(?:strikes |rides )?again|strikes back|revisited|3 ?d|part deux))$"
)
_HERO = re.compile(r"(\w+ \w+) and the \w")
_MOST_PARTS = 10
"""A higher bare number is part of the title, as in "Apollo 13"."""
_MOST_REMAKES = 20
_LONGEST_GAP = 40
"""The most years from one part to the next."""


def sequel_clues(rows: SeriesRows, *, by_subtitle: bool) -> Iterator[Clue]:
    """Find sequels. With `by_subtitle`, titles that share what precedes a colon count too."""
    return _SequelFinder(rows, by_subtitle).clues()


class _SequelFinder:
    """Groups titles by their stem: "Alien" for "Alien 3" and "Alien: Covenant".

    A title that is just the stem is an original. There may be several, as a remake starts a series
    of its own, and a sequel belongs to the latest original that is not after it.
    """

    def __init__(self, rows: SeriesRows, by_subtitle: bool) -> None:
        self._rows, self._by_subtitle = rows, by_subtitle
        self._numbers: dict[int, Numbered] = {}
        self._originals: dict[str, list[int]] = defaultdict(list)
        self._series: dict[tuple[str, int | None], list[int]] = defaultdict(list)
        """The sequels of each stem and original. The original is None if there is no such row."""

    def clues(self) -> Iterator[Clue]:
        rows, by_stem = self._rows, self._group_by_stem()
        for row, title in enumerate(rows.titles):
            if (stem := self._main_title(row, title)) in by_stem:
                self._originals[stem].append(row)
        for stem, group in by_stem.items():
            latest_first = sorted(self._originals[stem], key=rows.date_order, reverse=True)
            self._originals[stem] = latest_first[:_MOST_REMAKES]
            rows.monitor.check()
            self._sort_out(stem, group)
        if self._by_subtitle:
            self._add_longer_titles()
        taken: set[int] = set()
        for key in sorted(self._series, key=lambda key: len(key[0])):
            members = [row for row in (key[1], *self._series[key]) if row is not None]
            members = [row for row in members if row not in taken]
            taken.update(members)
            yield from self._placed(key, members)

    def _placed(self, key: tuple[str, int | None], members: list[int]) -> Iterator[Clue]:
        """Parts go by year, then by number, and then the better known first."""
        if not members:
            return
        rows, (stem, original) = self._rows, key
        first = min(members, key=lambda row: (rows.date_order(row), self._number(row)))
        # Star Wars began with Episode IV.
        is_later = self._number(first) > 1 and " episode " not in rows.titles[first]
        name, places = rows.name(first, stem), dict[tuple[str, float], tuple[float, ...]]()
        for row in members:
            year, number = rows.date_order(row), 0 if row == original else self._number(row)
            place = (year, number, -rows.fame.item(row), row)
            yield Clue(row, key, name, places.setdefault((rows.titles[row], year), place), is_later)

    def _number(self, row: int) -> int:
        return part.number if (part := self._numbers.get(row)) else 1

    def _main_title(self, row: int, title: str) -> str:
        """A title without the other names that follow it in brackets."""
        if BREAK in title and BREAK not in self._rows.catalogue.titles[row].partition("(")[0]:
            return head(title) if "(" in self._rows.catalogue.titles[row] else title
        return title

    def _group_by_stem(self) -> dict[str, list[int]]:
        by_stem: dict[str, list[int]] = defaultdict(list)
        for row, title in enumerate(self._rows.titles):
            if (part := numbered_part(title)) and (part.is_explicit or BREAK not in part.stem):
                self._numbers[row] = part
                by_stem[head(part.stem)].append(row)
            elif not self._by_subtitle:
                continue
            elif BREAK in (title := self._main_title(row, title)):
                by_stem[self._stem(head(title).removesuffix(" saga"))].append(row)
            elif (stem := self._stem(title)) != title:
                by_stem[stem].append(row)
        return by_stem

    def _stem(self, title: str) -> str:
        match = _SEQUEL_WORDS.match(title) or _HERO.match(title)
        return match[match.lastindex or 0] if match else title

    def _sort_out(self, stem: str, group: list[int]) -> None:
        rows = self._rows
        bare = [p.number for row in group if (p := self._numbers.get(row)) and not p.is_explicit]
        if 1 in bare and (0 in bare or max(bare) > _MOST_PARTS or not self._by_subtitle):
            return  # "Room 1", "Room 2" and so on are only names
        if not self._by_subtitle and 2 not in bare:  # "Maroon 5" is no sequel to "Maroon"
            group = [row for row in group if self._numbers[row].is_explicit]
        orphans = []
        for row in sorted(group, key=rows.date_order):
            part = self._numbers.get(row)
            if part and not part.is_explicit and not 1 < part.number <= _MOST_PARTS:
                continue
            if (original := self._original_of(stem, row)) is None:
                orphans.append(row)
            else:
                self._series[stem, original].append(row)
        if 1 not in bare and (kept := self._without_original(orphans)):
            self._series[stem, None] = kept

    def _original_of(self, stem: str, row: int) -> int | None:
        rows, part = self._rows, self._numbers.get(row)
        is_plain_sequel = part is not None and part.number <= 3
        for original in self._originals[stem]:
            latest = self._series.get((stem, original), [original])[-1]
            if (
                original != row
                and not rows.year(original) > rows.year(row)
                and not rows.year(row) - rows.year(latest) > _LONGEST_GAP
                and (rows.are_alike(original, row) or is_plain_sequel)
            ):
                return original
        return None

    def _without_original(self, orphans: list[int]) -> list[int]:
        """Those of a stem's titles that are a series, though no title is just the stem."""
        rows = self._rows

        def is_sure(row: int) -> bool:
            part = self._numbers.get(row)
            if part is None or not (self._by_subtitle or part.is_explicit):
                return False
            # "Henry V" and "Richard II" are kings, so only an Arabic 2 is sure by itself.
            return part.is_explicit or rows.titles[row].startswith(f"{part.stem} 2")

        def has_company(row: int) -> bool:
            title = rows.titles[row]
            return any(
                rows.titles[other] != title
                and (is_sure(other) or not (row in self._numbers and other in self._numbers))
                and not abs(rows.year(other) - rows.year(row)) > _LONGEST_GAP
                and rows.are_alike(row, other)
                for other in orphans[:_MOST_PARTS]
            )

        return [row for row in orphans if is_sure(row) or (self._by_subtitle and has_company(row))]

    def _add_longer_titles(self) -> None:
        """Add titles that start with a known series' stem, as "Die Hard with a Vengeance" does."""
        rows = self._rows
        taken = {row for (_, first), later in self._series.items() for row in (first, *later)}
        by_stem = {key[0]: key for key in self._series}
        stems = PhraseIndex(by_stem)
        uses = Counter(title.partition(" ")[0] for title in rows.titles)
        for row, title in enumerate(checked(rows.titles, rows.monitor)):
            for stem in stems.starting(title) if row not in taken else ():
                original, later = by_stem[stem][1], self._series[by_stem[stem]]
                first = later[0] if original is None else original
                # One common word, such as "House", starts many titles that are not of its series.
                if (
                    (content_words(stem) > 1 or uses[title.split()[0]] <= 2 * len(later) + 1)
                    and self._main_title(row, title) != stem
                    and 0 <= rows.year(row) - rows.year(first) <= _LONGEST_GAP
                    and rows.are_alike(first, row)
                ):
                    later.append(row)
                    break
