"""The columns that rules can add up or count by."""

import numpy as np

from submod_gui.data.headings import words
from submod_gui.data.inference.profile import Kind, Profile
from submod_gui.data.items.columns import ParsedColumns

_MOST_NUMBER_LABELS = 12


def numeric_columns(columns: ParsedColumns, vector_parts: set[str]) -> tuple[str, ...]:
    """The columns that a rule can add up or compare. Ids and the parts of a vector are not."""
    roles = (columns.year_column, columns.roles.quality, columns.roles.votes)
    return tuple(
        name
        for name in columns.names
        if name in roles
        or (
            name in columns.number_columns
            and name not in vector_parts
            and columns.profiles[name].kind is not Kind.FLAG
            and not columns.profiles[name].is_id
            and (not columns.profiles[name].is_position or "rank" in words(name))
            and not np.isnan(columns.parsed[name].values).all()
        )
    )


def label_columns(columns: ParsedColumns, vector_parts: set[str]) -> tuple[str, ...]:
    """The columns that sort items into groups, with the categories first."""

    def sorts_items(profile: Profile) -> bool:
        if profile.kind is Kind.NUMBER:
            values = set(profile.numbers)
            is_few = 1 < len(values) <= min(_MOST_NUMBER_LABELS, len(profile.numbers) / 5)
            return is_few and all(value.is_integer() for value in values)
        if profile.kind is not Kind.WORDS:
            return profile.kind is Kind.FLAG
        named = profile.meanings & {"people", "tags", "genre", "category", "kind"}
        return bool(named) or ("title" not in profile.meanings and profile.label_spread()[1] > 0.02)

    others = [
        name
        for name, profile in columns.profiles.items()
        if name not in columns.roles.used | vector_parts
        and not profile.is_key
        and sorts_items(profile)
    ]
    shelves = columns.roles.categories if columns.statuses else ()
    return tuple(filter(None, (columns.category_column, *shelves, *others)))
