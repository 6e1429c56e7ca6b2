"""Free text as TF-IDF weights of its words."""

import re
from array import array
from collections import Counter
from collections.abc import Iterable
from itertools import filterfalse

import numpy as np

from submod_gui.data.arrays import offsets
from submod_gui.data.sparse import SparseRows
from submod_gui.data.text import fold, is_placeholder

# Chinese and Japanese have no spaces, so each pair of their characters stands for a word.
_TERM = re.compile(
    r"(?=([\u3040-\u30ff\u3400-\u9fff]{2}))|([^\W\d_\u3040-\u30ff\u3400-\u9fff]{2,})"
)
_ASCII_TERM = re.compile(r"[a-z]{2,}")  # the same, several times faster
_COMMON_WORDS = (
    "the an and or but of to in on at by for from with as is are was were be been it its he she"
    " his her him they them their who whom which that this these when while where after before"
    " into out up has have had not no will must can about all one two only more than then also"
    " der die das und ein eine einer einen von zu mit den dem des im ist sich auf fur le la les un"
    " une de du et en dans pour qui que au sur el los las una del por con su se il di da che per"
    " het een van os um uma do em"
)
_COMMON = frozenset(_COMMON_WORDS.split())
_MOST_TERMS = 500_000


def terms_of(text: str) -> list[str]:
    if is_placeholder(text):
        return []
    if (text := fold(text)).isascii():
        found = _ASCII_TERM.findall(text)
    else:
        found = [pair or word for pair, word in _TERM.findall(text)]
    return list(filterfalse(_COMMON.__contains__, found))


def tf_idf(texts: Iterable[str]) -> SparseRows:
    """A row for each text, weighting a term by (1 + log of its uses) × smoothed log rarity."""
    places: dict[str, int] = {}
    lengths, indices, uses = array("q"), array("q"), array("d")
    for text in texts:
        counts = Counter(terms_of(text))
        if len(places) >= _MOST_TERMS:
            counts = Counter({term: count for term, count in counts.items() if term in places})
        lengths.append(len(counts))
        indices.extend([places.setdefault(term, len(places)) for term in counts])
        uses.extend(counts.values())
    columns = np.array(indices, np.int64)
    rarity = 1 + np.log((1 + len(lengths)) / (1 + np.bincount(columns, minlength=len(places))))
    weights = (1 + np.log(np.array(uses))) * rarity[columns]
    return SparseRows(offsets(np.array(lengths, np.int64)), columns, weights, len(places))
