"""Comparing text loosely, and keeping it from being run as a spreadsheet formula."""

import re
import unicodedata

_MARKS = re.compile("[\u0300-\u036f\u200b-\u200f\u2060\ufeff]")
_PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "æ": "ae", "œ": "oe", "ı": "i", "’": "'"}
)
_ODD_SPACES = ("  ", *"\t\n\r\v\f\x1c\x1d\x1e\x1f")
_PUNCTUATION = re.compile(r"[\W_]+")
_NEGATIVE_NUMBER = re.compile(r"-[.,]?[0-9][0-9.,]*(?:[eE][-+]?[0-9]+)?%?")
_FORMULA_START = re.compile(r"[\t\r]|\s*[-=+@]")
LONGEST_PLACEHOLDER = 24
_PLACEHOLDER = re.compile(
    r"[-–—?._*/\s]*|[(\[<]?(?:"
    r"n/?a|n\.[ad]\.?|n/d|nan|nat|nil|null|none|undefined|unknown|missing|empty|blank|tb[adc]"
    r"|not (?:available|applicable|known|listed|specified|given|set)|unspecified|no data"
    r"|no[ _](?:genres?|categor(?:y|ies)|tags?)(?:[ _]listed)?|uncategori[sz]ed"
    r"|unbekannt|keine?|keine angabe|k\. ?a\.?|inconnue?|aucune?|desconocid[oa]|ningun[oa]"
    r"|sconosciut[oa]|desconhecid[oa]|onbekend|okand|brak"
    r")[)\]>]?|\\n|#(?:n/a|nv|value!|ref!|div/0!|name\?|num!|null!)|set\(\)|\[\]|\{\}|\(\)"
)


def fold(text: str) -> str:
    """Text without case or accents, for searching and matching."""
    if text.isascii():
        return text.lower()
    plain = _MARKS.sub("", unicodedata.normalize("NFKD", text).casefold())
    return plain if plain.isascii() else plain.translate(_PLAIN_LETTERS)


def loose(text: str) -> str:
    """Folded text with single spaces."""
    text = fold(text)
    if len(text) > 1_000 and text.isascii() and not any(gap in text for gap in _ODD_SPACES):
        return text.strip()  # a block of tidy cells, which is slow to split into words
    return " ".join(text.split())


def squash(text: str) -> str:
    """Folded text with only its letters and digits."""
    return _PUNCTUATION.sub("", fold(text))


def is_placeholder(text: str) -> bool:
    """Whether a cell is blank or only says that there is no value, as `Unknown` does."""
    return (
        len(text := text.strip()) < LONGEST_PLACEHOLDER
        and _PLACEHOLDER.fullmatch(fold(text)) is not None
    )


def without_placeholders(texts: list[str]) -> list[str]:
    """Trimmed texts, with each placeholder made empty. Quicker than asking one by one."""
    found = map(_PLACEHOLDER.fullmatch, fold("\0".join(texts)).split("\0"))
    return ["" if match else text for text, match in zip(texts, found, strict=False)]


def _needs_guard(text: str) -> bool:
    # Looking past apostrophes gives "'=1" a guard of its own, which makes guarding reversible.
    bare = text.lstrip("'")
    return bool(_FORMULA_START.match(bare)) and not _NEGATIVE_NUMBER.fullmatch(bare)


def guard_formula(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run."""
    return f"'{text}" if _needs_guard(text) else text


def unguard_formula(text: str) -> str:
    """The inverse of `guard_formula`."""
    return text[1:] if text.startswith("'") and _needs_guard(text) else text
