"""The recipe's ways to run its algorithms many times: over a range, or over subsets."""

from collections.abc import Sized
from typing import Annotated

from pydantic import Field, field_validator

from submod_gui.errors import InputError
from submod_gui.study.recipe.spec import Count, Number, Spec

MOST_POINTS = 10_000
"""The most sweep points times subsets, since every result is kept and saved with its traces."""


def check_points(count: object) -> int:
    """Return `count` if a sweep may have that many points, and raise `InputError` if not."""
    if not (isinstance(count, int) and 1 <= count <= MOST_POINTS):
        given = f"{count:,}" if isinstance(count, int | float) else f"“{count or ''}”"
        raise InputError(f"A sweep takes from 1 to {MOST_POINTS:,} points, not {given}.")
    return count


class Sweep(Spec):
    """A run for each of `values`, put at a `path` in the recipe such as `constraints.0.max`."""

    path: str
    values: tuple[int | Number, ...]

    @field_validator("values", mode="before")
    @classmethod
    def _not_too_many(cls, values: object) -> object:
        if isinstance(values, Sized) and not isinstance(values, str):
            check_points(len(values))
        return values


class Resample(Spec):
    """A comparison repeated on `count` seeded subsets, each a `share` of the eligible items."""

    count: Annotated[Count, Field(ge=1, le=MOST_POINTS, title="Subsets")] = 20
    share: Annotated[Number, Field(gt=0, le=1, title="Share of the items")] = 0.8
    seed: Annotated[Count, Field(title="Seed")] = 0
