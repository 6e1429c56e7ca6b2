"""Families of games: a base game with its editions, expansions, variants and sequels."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from submod_gui.data.series.model import Clue
from submod_gui.data.series.rows import SeriesRows
from submod_gui.data.series.titles import BREAK, PhraseIndex, content_words, head, numbered_part

_VARIANT = re.compile(
    r"(?:my first )?(?P<base>.+?)(?: (?:the )?(?:(?:card|dice|board) game|\w+ edition|big box"
    r"|junior|jr|kids|legacy|duel|duet|express|deluxe|premium|mini|plus|party|family|travel|dice"
    r"|xxl|3d|expansion|remastered|hd))*$"
)
_DECLARED = re.compile(r"\b(?:edition|expansion|junior|deluxe|big box|(?:card|dice) game)\b")
_MOST_SEQUELS = 12
_SURE_FAMILY = 6
"""In a smaller family with a one-word name, the games must also have tags in common."""
_KIN_OVERLAP = 0.5
_FEWEST_VARIANTS = 3
"""With this many variants, a one-word name is a brand wherever it stands in a title."""
_USES_PER_VARIANT = 3
"""A word that is in more titles than this, for each known variant, is just a common word."""
_BETTER_KNOWN = 3
"""How many times its votes a base game has, for a title that merely contains its name."""
_FORGOTTEN = 0.25
"""An original with less than this share of a variant's votes is not where people start."""


def game_clues(rows: SeriesRows) -> Iterator[Clue]:
    """Find each game's family. Its first part is the base game, and numbered sequels follow."""
    families: dict[str, list[int]] = defaultdict(list)
    for row, family in enumerate(_family_names(rows)):
        if family:
            families[family].append(row)
    for family, members in families.items():
        if len(members) > 1:
            yield from _clues(rows, family, members)


def _sequel_number(title: str, family: str) -> int | None:
    part = numbered_part(title)
    is_sequel = part and part.stem == family and 1 < part.number <= _MOST_SEQUELS
    return part.number if part and is_sequel else None


def _family_names(rows: SeriesRows) -> list[str]:
    best_known: dict[str, int] = {}
    for row in sorted(range(rows.count), key=rows.fame.item):
        best_known[rows.titles[row]] = row
    heads = Counter(map(head, rows.titles))

    def family_of(title: str) -> str:
        name = head(title)
        if (match := _VARIANT.match(name)) and (base := match["base"]) != name and base in heads:
            return base
        part = numbered_part(name)
        is_sequel = part and part.stem in best_known and _sequel_number(name, part.stem)
        return part.stem if part and is_sequel else name

    names = [family_of(title) for title in rows.titles]
    rows.monitor.check()
    sizes = Counter(names)
    word_uses = Counter(word for title in rows.titles for word in set(title.split()))

    def is_brand(name: str, size: int) -> bool:
        if content_words(name) > 1:
            return size > 1
        return size > _FEWEST_VARIANTS and 0 < word_uses[name] <= _USES_PER_VARIANT * size

    brands = PhraseIndex(n for n, size in sizes.items() if n in best_known and is_brand(n, size))
    renamed: dict[str, str] = {}
    for row, title in enumerate(rows.titles):
        bases = [
            best_known[brand]
            for brand in brands.within(title)
            if not rows.year(best_known[brand]) > rows.year(row)
            and rows.fame[best_known[brand]] >= _BETTER_KNOWN * rows.fame[row]
        ]
        if bases:
            name = rows.titles[max(bases, key=rows.fame.item)]
            if BREAK not in title:
                renamed[names[row]] = name
            names[row] = name
    return [renamed.get(name, name) for name in names]


def _is_kin(rows: SeriesRows, row: int, base: int) -> bool:
    """Whether two games share more than a word. Many unrelated games are called "Waterloo"."""
    is_declared = _DECLARED.search(rows.titles[row]) or _DECLARED.search(rows.titles[base])
    return row == base or bool(is_declared) or rows.tag_overlap(row, base) >= _KIN_OVERLAP


def _clues(rows: SeriesRows, family: str, members: list[int]) -> Iterator[Clue]:
    numbers = {row: _sequel_number(rows.titles[row], family) for row in members}
    variants = [row for row in members if numbers[row] is None] or members
    least = _FORGOTTEN * max(map(rows.fame.item, variants))
    is_rated_only = rows.catalogue.roles.votes is None

    def as_base(row: int) -> tuple[bool, float, float]:
        is_original = rows.titles[row] == family and rows.fame[row] >= least
        fame, year = -rows.fame.item(row), rows.date_order(row)
        return (not is_original, year, fame) if is_rated_only else (not is_original, fame, year)

    base = min(variants, key=as_base)
    if content_words(family) < 2 and len(members) < _SURE_FAMILY:
        members = [row for row in members if numbers[row] or _is_kin(rows, row, base)]
    if len(members) < 2:
        return
    name = rows.name(base, family)
    for row in members:
        if row == base:
            yield Clue(row, family, name, (1.0,))
        elif number := numbers[row]:
            yield Clue(row, family, name, (float(number),), is_later=True)
        else:
            yield Clue(row, family, name, holds=(-math.inf, 1.0))
