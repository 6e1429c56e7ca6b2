"""Column headings as words in a sentence, for tables whose headings were written for programs."""

import re

from submod_gui.data import Catalogue
from submod_gui.study.recipe.conditions import quantity

_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})[A-Z](?=[a-z])")
_PLURALS = (
    (re.compile(r"(series|species|news|ss|us|is|as|os)$", re.IGNORECASE), r"\1"),
    (re.compile(r"(?<=[rnt])ies$"), "y"),
    (re.compile(r"(?<=ss|sh|ch)es$"), ""),
    (re.compile(r"(?<=[a-z]{3})(s|\(s\))$"), ""),
)


def spoken(catalogue: Catalogue, column: str) -> str:
    """A column's name for the window: "track genre" for "track_genre" or "trackGenre"."""
    name = quantity(catalogue, column)
    if name[:1].islower():
        name = _CAMEL_HUMP.sub(lambda hump: f" {hump[0].lower()}", name)
    name = name.replace("_", " ").strip() or column
    return column if name != column and name in catalogue.table.names else name


def singular(name: str) -> str:
    """An English heading in the singular, as it is wanted after "one per"."""
    found = (ending.sub(new, name) for ending, new in _PLURALS if ending.search(name))
    return next(found, name)
