"""Age ratings: film certificates and minimum ages as years, and which items suit children."""

import re
from typing import NamedTuple

import numpy as np

from submod_gui.data.arrays import BoolArray, FloatArray, numbered
from submod_gui.data.headings import meanings, words
from submod_gui.data.items.catalogue import Catalogue
from submod_gui.data.text import squash
from submod_gui.data.values.labels import label_key

OLDEST_CHILD = 10
"""The highest minimum age that still suits children. PG is within it, and PG-13 is not."""

# Certificates of the US, the UK, Ireland, India and Australia, and of games, that name no age.
_CERTIFICATES = {
    0: "g u uc e ec tvy tvg tvy7 tvy7fv al all everyone tp",
    8: "pg gp mpg tvpg",
    12: "ua",
    13: "t teen",
    17: "r m ma tvma mature",
    18: "a x ao adult",
}
_AGE_OF = {name: age for age, names in _CERTIFICATES.items() for name in names.split()}
_NAMED_AGE = re.compile(r"[^\W\d]{0,6}[\s-]*(\d{1,2})(?:[.,]0)?\s*(?:\+|a|years?|and up)?", re.I)
_YOUNGEST_ADULT, _OLDEST_RATING = 16, 21
_AGE_HEADINGS = frozenset({"rated", "altersfreigabe", "mindestalter", "classification", "rating"})
_CHILDREN = re.compile(r"child|kids?$|kinder|enfant|infantil|juvenile|bambini|famil(?:y|ie|le|ia)$")
_CARTOONS = frozenset({"animation", "animated", "cartoon", "zeichentrick"})
FRIGHTENING = ("Horror", "Thriller", "War")
"""Before 1984 there was no PG-13, so Jaws and Poltergeist are PG."""
# A film that is not labelled for children has to clear more than that.
_GRIM = frozenset({*map(label_key, FRIGHTENING), "crime", "filmnoir", "erotic", "adult"})


class ChildSuitability(NamedTuple):
    """Which rows are for children, as one flag for each row.

    Attributes
    ----------
    made_for : ndarray of bool
        Labelled as for children or the family, or a cartoon with a child's age rating.
    suitable : ndarray of bool
        Those, and the other items with a child's age rating and no genre such as horror.
    adult : ndarray of bool
        Rated for adults, or of a genre such as horror and not known to suit children.
    """

    made_for: BoolArray
    suitable: BoolArray
    adult: BoolArray


def certificate_age(cell: str) -> float:
    """The youngest age that a certificate admits, or NaN for one such as "Unrated".

    Examples
    --------
    >>> [certificate_age(cell) for cell in ("G", "PG-13", "R", "FSK 16", "8+")]
    [0.0, 13.0, 17.0, 16.0, 8.0]
    """
    if (age := _AGE_OF.get(squash(cell))) is not None:
        return float(age)
    named = _NAMED_AGE.fullmatch(cell.strip())
    return float(named[1]) if named and int(named[1]) <= _OLDEST_RATING else np.nan


def age_column(catalogue: Catalogue) -> str | None:
    """The name of the column that holds certificates or minimum ages, if the table has one."""
    for name in catalogue.table.names:
        is_named = "certificate" in meanings(name) and words(name) != ("age",)  # a person's age
        is_text = name in catalogue.label_columns and name not in catalogue.number_columns
        if name not in catalogue.roles.used and (
            is_named or (is_text and _AGE_HEADINGS & set(words(name)))
        ):
            cells = catalogue.profiles[name].sample
            if sum(not np.isnan(certificate_age(cell)) for cell in cells) > len(cells) / 2:
                return name
    return None


def minimum_ages(catalogue: Catalogue) -> FloatArray | None:
    """Each row's minimum age in years, NaN where it is unknown. None with no `age_column`."""
    if (name := age_column(catalogue)) is None:
        return None
    cells, places = numbered(catalogue.table.cells(name))
    ages = np.array([certificate_age(cell) for cell in cells])
    if name in catalogue.number_columns and "age" in words(name):
        ages[ages == 0] = np.nan  # as catalogues of games write "not stated"
    return np.asarray(ages[places])


def is_childrens_label(label: str) -> bool:
    """Whether a genre such as "Children", "Kids" or "Family" says that an item is for children."""
    return bool(_CHILDREN.match(label_key(label)))


def child_suitability(catalogue: Catalogue) -> ChildSuitability:
    """Find the items for children, from the table's genres and age ratings.

    A certificate alone does not make a children's film: Casablanca and Jaws are both PG.
    """
    labelled, cartoon, grim = np.zeros((3, catalogue.size), np.bool_)
    for name in catalogue.label_columns:
        if name == catalogue.category_column or meanings(name) & {"genre", "category", "kind"}:
            labels = catalogue.labels(name)
            keys = [label_key(label) for label in labels.names]
            rows = np.repeat(np.arange(catalogue.size), np.diff(labels.indptr))
            for flags, test in (
                (labelled, is_childrens_label),
                (cartoon, _CARTOONS.__contains__),
                (grim, _GRIM.__contains__),
            ):
                flags[rows[np.array([test(k) for k in keys], bool)[labels.indices]]] = True
    ages = minimum_ages(catalogue)
    if ages is None:
        return ChildSuitability(labelled, labelled, grim & ~labelled)
    is_young = ages <= OLDEST_CHILD
    made_for = (labelled & (is_young | (np.isnan(ages) & ~grim))) | (cartoon & is_young & ~grim)
    suitable = made_for | (is_young & ~grim)
    return ChildSuitability(made_for, suitable, (ages >= _YOUNGEST_ADULT) | (grim & ~suitable))
