"""The condition "Suitable for children", in terms of a table's own age ratings and genres."""

from collections.abc import Sequence

import numpy as np

from submod_gui.data import Catalogue
from submod_gui.data.taste.age_ratings import FRIGHTENING, OLDEST_CHILD, age_column, certificate_age
from submod_gui.data.taste.label_index import is_descriptive
from submod_gui.study.recipe.conditions import Clause

SUITABLE_FOR_CHILDREN = "Suitable for children"


def labelled(catalogue: Catalogue, names: Sequence[str]) -> Clause | None:
    """The clause for items with one of these genres or themes, if the table uses any of them."""
    for column in catalogue.label_columns:
        if is_descriptive(catalogue, column):
            labels = catalogue.labels(column)
            places = dict.fromkeys(labels.find(name) for name in names)
            if found := [labels.names[place] for place in places if place is not None]:
                return Clause.parse({"column": column, "any": found})
    return None


def suitable_for_children(catalogue: Catalogue) -> list[Clause]:
    """The clauses that an item for children meets. An unknown age rating never meets them.

    Returns
    -------
    list of Clause
        Empty where the table has no age ratings, or none that admits children.
    """
    column = age_column(catalogue)
    clauses = _young_enough(catalogue, column) if column else []
    if clauses and (frightening := labelled(catalogue, FRIGHTENING)):
        clauses.append(Clause.parse({"column": frightening.column, "none": frightening.any}))
    return clauses


def _young_enough(catalogue: Catalogue, column: str) -> list[Clause]:
    if column in catalogue.numeric_columns:
        ages = catalogue.numbers(column)
        # "Min Age 0" means that nobody stated one, but Germany's "FSK 0" is a rating.
        lowest = 1 if "age" in column.casefold() else 0
        is_met = bool(np.any((ages >= lowest) & (ages <= OLDEST_CHILD)))
        return [Clause.parse({"column": column, "min": lowest, "max": OLDEST_CHILD})] * is_met
    labels = catalogue.labels(column)
    young = [name for name in labels.names if certificate_age(name) <= OLDEST_CHILD]
    clauses = [Clause.parse({"column": column, "any": young})] if young else []
    if clauses and len(labels.indices) > np.count_nonzero(np.diff(labels.indptr)):
        # A cell with several labels, as "U/A" is read, must have none for older people.
        older = [name for name in labels.names if certificate_age(name) > OLDEST_CHILD]
        clauses += [Clause.parse({"column": column, "none": older})] if older else []
    return clauses
