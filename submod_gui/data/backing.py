"""What vouches for each rating: its votes, or in a table with none, the next best sign."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from submod_gui.data.arrays import BoolArray, FloatArray, rows_where
from submod_gui.data.notes import Note, counted
from submod_gui.data.quality import UNBACKED, fewest_votes, trust_from_audience, trust_from_votes

_OPT_OUT = "Set the votes column to none to take ratings as they are."


class Backing(NamedTuple):
    """How far each rating is trusted, and what the user should know about that."""

    trust: FloatArray | None
    note: Note | None = None


UNKNOWN = Backing(
    None, Note("With no votes column, a top rating from one person counts as much as any other.")
)


def backing_without_votes(
    ratings: FloatArray, audiences: Mapping[str, FloatArray], misdated: BoolArray | None
) -> Backing:
    """`audiences` are columns such as takings. `misdated` rows contradict their own titles."""
    if (votes := fewest_votes(ratings)) is not None:
        why = "the ratings' decimals stand in: 4.428571 takes seven votes, while 5 may be one"
        return _standing_in(trust_from_votes(ratings, votes), why, votes <= 2)
    for name, audience in audiences.items():
        if (trust := trust_from_audience(audience)) is not None:
            why = f"'{name}' stands in: a rating counts for less where that is tiny or unknown"
            return _standing_in(trust, why, trust < (1 + UNBACKED) / 2)
    if misdated is not None and 0 < misdated.mean() < 0.25:
        rows = counted(int(misdated.sum()), "row")
        why = f"only {rows} whose year contradicts the title count for less, as likely mix-ups"
        return _standing_in(np.where(misdated, UNBACKED, 1.0), why, misdated)
    return UNKNOWN


def _standing_in(trust: FloatArray | None, why: str, doubted: BoolArray) -> Backing:
    return Backing(trust, Note(f"With no votes column, {why}. {_OPT_OUT}", rows_where(doubted)))
