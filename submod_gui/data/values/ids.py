"""Comparing ids, whatever their spelling."""

import re
from collections.abc import Sequence

from submod_gui.data.headings import words
from submod_gui.data.text import fold, is_placeholder, squash

_NUMBERED_ID = re.compile(r"(?:tt)?0*(\d+)(?:[.,]0+)?|.*imdb\.com/title/tt0*(\d+)\b.*")
_IMDB_ID = re.compile(r"tt\d{7,8}|.*imdb\.com/title/tt\d{7,8}\b.*")
ID_WORDS = frozenset({"id", "code", "key", "ref", "nr", "nummer"})
_IMDB_HEADINGS = frozenset({"const", "tconst", "imdbid", "imdbtitleid", "imdbconst"})
_GENERAL_HEADINGS = frozenset(
    {("id",), ("item",), ("item", "id"), ("itemid",), ("column",), ("key",)}
)


def id_key(cell: str) -> str:
    """What spellings of one id have in common: `tt0114709`, `="0114709"` and `114709.0`."""
    text = fold(cell).strip(' ="\t\r\n\xa0')
    if match := _NUMBERED_ID.fullmatch(text):
        return match[1] or match[2]
    return "" if is_placeholder(text) else " ".join(text.split())


def are_imdb_ids(cells: Sequence[str]) -> bool:
    """Whether nearly all of some cells are ids such as `tt0110912`, bare or in a link."""
    if not any("tt" in cell for cell in cells[:5]):
        return False
    return sum(bool(_IMDB_ID.fullmatch(cell)) for cell in cells) > 0.8 * len(cells)


def id_scheme(heading: str) -> str:
    """Whose ids a column holds, by its heading; empty for a heading as general as `id`."""
    if squash(heading) in _IMDB_HEADINGS:
        return "imdb"
    parts = words(heading)
    if parts[1:] and parts[0] in ID_WORDS:  # `code_film` is `film_code`
        return "".join((*parts[1:], parts[0]))
    return "" if parts in _GENERAL_HEADINGS else squash(heading)
