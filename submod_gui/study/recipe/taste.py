"""The recipe's `taste` key: whom the list is for, and what they like."""

from collections.abc import Iterable
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from submod_gui.errors import InputError
from submod_gui.study.recipe.source import Columns, Reading
from submod_gui.study.recipe.spec import Number, Rows, Spec, TablePath

MOST_PEOPLE = 100
OpinionKey = Literal["likes", "dislikes", "seen"]


class Person(Spec):
    """Someone whom the list is for. Their `likes` and `dislikes` overrule their own file."""

    name: str = ""
    likes: Rows = ()
    dislikes: Rows = ()
    seen: Rows = ()
    """Rows that they know, with no opinion. These are left out, and move a series on."""
    ratings: TablePath | None = None
    """Their own file of ratings or viewings, such as an IMDb or Letterboxd export."""
    reading: Reading = Field(default_factory=Reading)
    """How that file is read, where detection goes wrong."""
    columns: Columns = Field(default_factory=Columns)
    """The roles of its columns. `quality` names their scores, and null makes every row a like."""

    @model_validator(mode="after")
    def _likes_and_dislikes_differ(self) -> Self:
        if both := set(self.likes) & set(self.dislikes):
            raise InputError(f"Row {min(both)} is among both the likes and the dislikes.")
        return self

    @property
    def marks(self) -> dict[OpinionKey, tuple[int, ...]]:
        """The rows that they have marked, by the key that holds them."""
        return {"likes": self.likes, "dislikes": self.dislikes, "seen": self.seen}

    def with_export(self, path: str | None) -> Self:
        """A copy with another file of their own, or none, and no corrections to its reading."""
        kept = {k: v for k, v in self.as_json().items() if k not in ("reading", "columns")}
        return self.parse(kept | {"ratings": path})

    def marking(self, rows: Iterable[int], mark: OpinionKey | None) -> Self:
        """A copy with `rows` marked as liked, disliked or seen, or unmarked if `mark` is None."""
        marked = dict.fromkeys(rows)
        changes = {
            key: [row for row in before if row not in marked] + [*marked] * (key == mark)
            for key, before in self.marks.items()
            if before or key == mark
        }
        return self.changed(**changes)


class Taste(Spec):
    """The people whom the list is for, and the settings that they share."""

    people: Annotated[tuple[Person, ...], Field(max_length=MOST_PEOPLE)] = ()
    rewatch: bool = False
    """Whether what someone has liked, rated or seen may be picked."""
    discovery: Annotated[Number, Field(ge=0, le=1)] = 0.0
    """From well-known items to little-known ones."""
    theme: bool = True
    """Whether the list keeps to a theme that someone's likes clearly share."""
