"""The base of every part of a recipe, and the hints from which forms are built."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Annotated, Any, ClassVar, Literal, Self, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator
from pydantic.fields import FieldInfo

from submod_gui import plugin_loading
from submod_gui.errors import InputError, unknown


@dataclass(frozen=True)
class ColumnOf:
    """Marks a field that names a column."""

    holding: Literal["numbers", "labels", "anything"]


class PathToTable:
    """Marks a field that names a file, which a saved recipe holds relative to itself."""


class RowsOfTable:
    """Marks a field that lists items by row."""


class LabelsOfColumn:
    """Marks a field that lists values of the part's own column."""


class Effect(Enum):
    """Marks what a change to a recipe's key affects. Every key of `Recipe` carries one.

    Code that needs a list of keys derives it with `Recipe.keys_with`. A field nested inside a key
    has that key's effect, unless it is marked `PRESENTATION`.
    """

    FILE = auto()
    """Only how the recipe's own file is read."""
    TABLE = auto()
    """The table's rows and cells."""
    ROLES = auto()
    """Which columns are the title, the year and so on."""
    PROBLEM = auto()
    """Which lists are allowed, or what they are worth."""
    PRESENTATION = auto()
    """How a list is shown, but not which items it holds."""
    RUNS = auto()
    """Which algorithms are run, and how often."""


_Hint = TypeVar("_Hint")


def hint_on(field: FieldInfo, kind: type[_Hint]) -> _Hint | None:
    """The marker of this kind that a field carries, also where the field is optional."""
    options = getattr(field.annotation, "__args__", ())
    hints = [*field.metadata, *(h for one in options for h in getattr(one, "__metadata__", ()))]
    return next((hint for hint in hints if isinstance(hint, kind)), None)


def _not_a_switch(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("should be a number, not true or false")
    return value


Number = Annotated[float, BeforeValidator(_not_a_switch)]
Count = Annotated[int, Field(ge=0, le=10**15), BeforeValidator(_not_a_switch)]
Amount = Annotated[float, Field(ge=0), BeforeValidator(_not_a_switch)]
NumberColumn = Annotated[str, ColumnOf("numbers"), Field(title="Column")]
LabelColumn = Annotated[str, ColumnOf("labels"), Field(title="Column")]
AnyColumn = Annotated[str, ColumnOf("anything"), Field(title="Column")]
TablePath = Annotated[str, PathToTable(), Field(min_length=1)]
Rows = Annotated[tuple[Count, ...], RowsOfTable()]


class Spec(BaseModel):
    """An immutable part of a recipe."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True, serialize_by_alias=True
    )

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: object) -> object:
        if isinstance(given, Mapping):
            keys = [field.alias or name for name, field in cls.model_fields.items()]
            for key in given:
                if key not in keys:
                    raise unknown("key", key, keys)
        return given

    def model_post_init(self, _: object) -> None:
        # Pydantic 2.12 and earlier cannot write out a nested part whose own build is deferred.
        self.model_rebuild()

    @classmethod
    def parse(cls, given: object) -> Self:
        try:
            return cls.model_validate(given)
        except ValidationError as error:
            raise InputError(first_fault(error)) from None

    def changed(self, **changes: object) -> Self:
        """A checked copy with some keys changed."""
        fields = type(self).model_fields
        given = {fields[name].alias or name: getattr(self, name) for name in self.model_fields_set}
        return self.parse(given | changes)

    @property
    def form(self) -> str:
        """What its form says, with a field's name in braces for each blank."""
        fields = [(name, one) for name, one in type(self).model_fields.items() if one.title]
        captions = ("" if one.annotation is bool else f"{one.title} " for _, one in fields)
        return " ".join(
            f"{text}{{{name}}}" for text, (name, _) in zip(captions, fields, strict=True)
        )

    def as_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_unset=True, serialize_as_any=True)


class Kinded(Spec):
    """A part that is one of several registered kinds."""

    title: ClassVar[str]
    kind: str

    @classmethod
    def kind_name(cls) -> str:
        return str(cls.model_fields["kind"].default)

    @classmethod
    def make(cls, **fields: object) -> Self:
        return cls.parse({"kind": cls.kind_name(), **fields})


_Kind = TypeVar("_Kind", bound=Kinded)


def of_kind(registry: Sequence[type[_Kind]], given: object) -> _Kind | object:
    """`given` as the registered class that its `kind` names."""
    if isinstance(given, Kinded):
        return given
    kinds = {one.kind_name(): one for one in registry}
    if not isinstance(given, Mapping) or "kind" not in given:
        raise InputError(f"Expected an object with a 'kind', one of: {', '.join(kinds)}.")
    if isinstance(kind := given["kind"], str) and kind not in kinds:
        plugin_loading.load_installed()
        kinds = {one.kind_name(): one for one in registry}
    if not isinstance(kind, str) or kind not in kinds:
        raise plugin_loading.not_found(unknown("kind", kind, kinds))
    return kinds[kind].model_validate(given)


def first_fault(error: ValidationError) -> str:
    """Pydantic's first complaint, in plain words, with the path to its cause."""
    fault = error.errors()[0]
    path = [str(step) for step in fault["loc"]]
    if fault["type"] == "missing":
        message = f"The key '{path.pop()}' is missing."
    elif fault["type"] == "too_short":
        message = "should not be empty."
    elif fault["type"] == "value_error":
        message = str(fault["ctx"]["error"])
    else:
        wanted = fault["msg"].removeprefix("Input ").replace("valid tuple", "list")
        wanted = wanted.split(" or instance of ")[0].replace("valid dictionary", "JSON object")
        message = f"{wanted[0].lower()}{wanted[1:]}, not {repr(fault['input'])[:60]}."
    return f"{'.'.join(path)}: {message}" if path else message
