"""The words of free text that say what it is about."""

import re
from itertools import filterfalse

from submod_gui.data.column import GAP
from submod_gui.data.text import LONGEST_PLACEHOLDER, fold, is_placeholder

# Chinese and Japanese have no spaces, so each pair of their characters stands for a word.
_TERM = re.compile(
    r"(?=([\u3040-\u30ff\u3400-\u9fff]{2}))|([^\W\d_\u3040-\u30ff\u3400-\u9fff]{2,})"
)
# Lower case, with a space for all of ASCII but the letters and `GAP`.
_LETTERS = bytes(b if b > 127 or chr(b).isalpha() or not b else 32 for b in range(256)).lower()
_COMMON_WORDS = (
    "the an and or but of to in on at by for from with as is are was were be been it its he she"
    " his her him they them their who whom which that this these when while where after before"
    " into out up has have had not no will must can about all one two only more than then also"
    " der die das und ein eine einer einen von zu mit den dem des im ist sich auf fur le la les un"
    " une de du et en dans pour qui que au sur el los las una del por con su se il di da che per"
    " het een van os um uma do em"
)
_COMMON = frozenset(_COMMON_WORDS.split())


def terms_of(text: str) -> list[str]:
    """The words of a text, folded and without stop words."""
    if text.isascii() and text.isalpha() and text.islower():
        return [text] if len(text) > 1 and text not in _COMMON else []
    found = [pair or word for pair, word in _TERM.findall(fold(text))]
    return list(filterfalse(_COMMON.__contains__, found))


def letters_of(cells: list[str]) -> bytes:
    """A block of cells in lower case, with spaces between its runs of letters.

    This is much quicker than `terms_of`, which then only has to look at each different run.
    """
    said = [
        "" if len(cell) < LONGEST_PLACEHOLDER and is_placeholder(cell) else cell for cell in cells
    ]
    return GAP.join(said).encode().translate(_LETTERS)
