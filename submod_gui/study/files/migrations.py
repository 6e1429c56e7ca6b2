"""Turning the JSON of an older project file into the present format's."""

from collections.abc import Callable
from typing import Any

from submod_gui.errors import InputError
from submod_gui.study.recipe import FORMAT

_Json = dict[str, Any]


def _from_format_1(given: _Json) -> _Json:
    """Releases 1.0 and 1.1 reshaped no table and kept no list to a theme, so their projects don't.

    A recipe is the same in both formats. What is not of the expected shape is left as it is, for
    the validation that follows to describe.
    """
    if not isinstance(saved := given.get("project"), dict):
        return given
    changes: _Json = {"project": {"reading": {"steps": []}, **saved}}
    if isinstance(taste := given.get("taste", {}), dict) and (taste or given.get("like")):
        changes["taste"] = {"theme": False, **taste}
    return given | changes


MIGRATIONS: dict[int, Callable[[_Json], _Json]] = {1: _from_format_1}
"""For each older format, the step that turns its JSON into the next format's."""


def migrated(given: _Json) -> _Json:
    """A recipe's or project's JSON in the present format."""
    version = given.get("format")
    if isinstance(version, int) and version > FORMAT:
        raise InputError(
            f"It is in format {version}, and this Submod reads up to format {FORMAT}. "
            "Open it with a newer Submod."
        )
    while isinstance(version, int) and version in MIGRATIONS:
        given = MIGRATIONS[version](given) | {"format": (version := version + 1)}
    return given
