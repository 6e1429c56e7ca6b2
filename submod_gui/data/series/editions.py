"""Rows that are one work: the editions of a book, or a song on several albums."""

import re
from weakref import WeakKeyDictionary

import numpy as np

from submod_gui.data.arrays import IntArray, frozen, numbered
from submod_gui.data.items.catalogue import Catalogue
from submod_gui.data.text import squash
from submod_gui.monitor import Monitor

# What only some editions have: a bracket, "; or, The Whale", ": A Novel", ": Deluxe Edition" or
# " - Radio Edit".
_ASIDE = re.compile(
    r"(?<=\S)(?:\s+[(\[]|(?:[,;:] +|  )or\b|: an? (?:novel|memoir)\b"
    r"|: (?=[^:(]*\b(?:authoritative text|annotated|unabridged|edition)\b)"
    r"| - (?=.*\b(?:remaster|edit\b|version|remix|live\b))).*",
    re.DOTALL | re.IGNORECASE,
)
_OMNIBUS = re.compile(
    r"\b(?:complete|collected|selected (?:works|novels)|omnibus|box(?:ed)? set"
    r"|(?:two|three|four|five|six|seven) (?:\w+ )?novels)\b",
    re.IGNORECASE,
)
_NEXT_NAME = re.compile(r"[/;,&]")
_WORKS: WeakKeyDictionary[Catalogue, IntArray] = WeakKeyDictionary()


def first_maker(cell: str) -> str:
    """A key for the first author or artist in a cell. Translators and guests come after."""
    return squash(_NEXT_NAME.split(cell, 1)[0])


def work_of_each_row(catalogue: Catalogue, monitor: Monitor) -> IntArray:
    """Number the works of a table from 0, so that editions of one work share a number.

    Two rows are one work if they have the same first maker, and the same title apart from a bracket
    or a subtitle such as "A Novel". Without an author or artist, every row is a work of its own.
    """
    if catalogue.maker_column is None:
        return np.arange(catalogue.size)
    if catalogue not in _WORKS:
        makers = catalogue.table.cells(catalogue.maker_column)
        keys = map(_work_key, range(catalogue.size), catalogue.titles.each(monitor), makers)
        _WORKS[catalogue] = frozen(numbered(keys)[1])
    return _WORKS[catalogue]


def is_omnibus(title: str) -> bool:
    """Whether a book's title, such as "The Complete Novels", says that it binds several works."""
    return bool(_OMNIBUS.search(title))


def _work_key(row: int, title: str, maker: str) -> str:
    parts = squash(_ASIDE.sub("", title)), first_maker(maker)
    return " ".join(parts) if all(parts) else str(row)
