"""Titles in a form that can be compared, and the part numbers that they carry."""

import re
from collections.abc import Iterable, Iterator
from itertools import accumulate, islice, takewhile
from typing import NamedTuple

from submod_gui.data.column import GAP, Column
from submod_gui.data.text import fold
from submod_gui.monitor import Monitor

BREAK = ":"
"""Stands for a colon, a dash or a bracket in a `plain` title."""
SMALL_WORDS = frozenset({"the", "a", "an", "of", "and", "in", "to", "for", "on", "with", "at"})

_YEAR = re.compile(r" ?\((?:1[89]|20)\d\d\)")
_TRAILING_ARTICLE = re.compile(r", (?:the|an?)(?=\0| ?[:(]|$)")
_BREAKS = re.compile(r"[:(\[]| [-–—]+ ")
_NOT_WORDS = re.compile(r"[^\w\0:]+")
_LEADING = re.compile(r"\0[ :]*(?:(?:the|an?) (?=\w))?")
_ORDINALS = {
    word: number
    for words in (
        "one two three four five six seven eight nine ten",
        "i ii iii iv v vi vii viii ix x xi xii",
    )
    for number, word in enumerate(words.split(), 1)
}
_PART_WORDS = "part|pt|vol|volume|chapter|episode|season|book|teil|band|tome"
_NUMBERED = re.compile(
    rf"(?P<stem>.+?)(?:(?: :)? (?P<word>{_PART_WORDS}) (?P<named>\d{{1,3}}|{'|'.join(_ORDINALS)})\b"
    r"| (?P<bare>\d\d?|ii|iii|iv|v|vi|vii|viii|ix|x)(?: d|d)?(?= :|$))"
)
_HAS_NUMBER = re.compile(rf" (?:\d|[ivx]+\b|(?:{_PART_WORDS}) )")
"""A quick first test, which most titles fail."""


class Numbered(NamedTuple):
    """A title such as "Rocky II". `is_explicit` if a word such as "Part" leads the number."""

    stem: str
    number: int
    is_explicit: bool


def plain_titles(titles: Column, count: int, monitor: Monitor) -> list[str]:
    """The first `count` titles in their `plain` form, worked out a block at a time."""

    def each() -> Iterator[str]:
        for block in titles.blocks:
            monitor.check()
            yield from plain(block).split(GAP)

    return list(islice(each(), count))


def plain(title: str) -> str:
    """A title as lower-case words and `BREAK`s, without its article, year or punctuation.

    Examples
    --------
    >>> plain("Godfather: Part II, The (1974)")
    'godfather : part ii'
    """
    text = _TRAILING_ARTICLE.sub("", _YEAR.sub("", fold(title)))
    text = _BREAKS.sub(f" {BREAK} ", text).replace("&", " and ").replace("'", "")
    text = _LEADING.sub(GAP, _NOT_WORDS.sub(" ", GAP + text))
    return text.replace(" \0", GAP)[1:].rstrip()


def head(title: str) -> str:
    """What comes before the first `BREAK` of a `plain` title."""
    return title.partition(f" {BREAK}")[0]


def numbered_part(title: str) -> Numbered | None:
    """The stem and part number of a `plain` title, if it has a number."""
    if not (_HAS_NUMBER.search(title) and (match := _NUMBERED.match(title))):
        return None
    word = match["named"] or match["bare"]
    return Numbered(match["stem"], _ORDINALS.get(word) or int(word), bool(match["word"]))


def content_words(title: str) -> int:
    """How many words of a `plain` title say something."""
    return sum(word not in SMALL_WORDS and word != BREAK for word in title.split())


class PhraseIndex:
    """Finds which of many phrases occur in a `plain` title, as whole words."""

    def __init__(self, phrases: Iterable[str]) -> None:
        self._phrases = set(phrases)
        self._beginnings = {start for phrase in self._phrases for start in _beginnings(phrase)}

    def starting(self, title: str) -> list[str]:
        """The phrases that `title` starts with, the longest first."""
        starts = takewhile(self._beginnings.__contains__, _beginnings(title))
        return [start for start in starts if start in self._phrases][::-1]

    def within(self, title: str) -> list[str]:
        """The phrases in `title`, the longest first."""
        words = title.split()
        rests = (" ".join(words[at:]) for at, word in enumerate(words) if word in self._beginnings)
        found = {phrase for rest in rests for phrase in self.starting(rest)}
        return sorted(found, key=lambda phrase: (-len(phrase), phrase))


def _beginnings(text: str) -> Iterator[str]:
    """Its first word, its first two words, and so on."""
    return accumulate(text.split(), "{} {}".format)
