"""The recipe's keys that say how the table is read: reading, joins, column roles and features."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from submod_gui.data import FEATURE_KINDS
from submod_gui.errors import InputError, unknown
from submod_gui.study.recipe.matrix import MatrixFeature
from submod_gui.study.recipe.spec import Amount, Count, Spec, TablePath

_Names = Annotated[
    tuple[str, ...], BeforeValidator(lambda v: [v] if isinstance(v, str) else v or [])
]


class Reading(Spec):
    encoding: str | None = None
    separator: str | None = None
    header_row: Count | None = None
    decimal: Literal[".", ","] | None = None
    sheet: str | None = None


class Join(Spec):
    table: TablePath
    on: tuple[str, str] | None = None


class Columns(Spec):
    """A role that is absent is detected; one that is null has no column."""

    title: str | None = None
    year: str | None = None
    categories: _Names = ()
    quality: str | None = None
    votes: str | None = None
    series: str | None = None


class Feature(Spec):
    kind: str
    columns: Annotated[_Names, Field(min_length=1)]
    weight: Amount = 1.0
    metric: Literal["cosine", "euclidean"] = "cosine"

    @field_validator("kind")
    @classmethod
    def _known(cls, kind: str) -> str:
        if kind not in FEATURE_KINDS:
            raise unknown("kind", kind, (*FEATURE_KINDS, "matrix"))
        return kind

    @model_validator(mode="after")
    def _has_a_metric_that_fits(self) -> Self:
        if self.metric != "cosine" and self.kind != "vector":
            raise InputError(
                f"Only a 'vector' feature takes a 'metric', not a '{self.kind}' feature."
            )
        return self


def parse_feature(given: object) -> object:
    """A feature's JSON as the class that its `kind` names."""
    if not isinstance(given, Mapping):
        return given
    return (MatrixFeature if given.get("kind") == "matrix" else Feature).model_validate(given)
