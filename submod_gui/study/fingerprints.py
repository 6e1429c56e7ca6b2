"""Fingerprints of the second tables that a recipe reads, such as edges or someone's ratings.

A list's bound is only true of the tables that it was worked out on. The main table, with its joins
and crowd, has a fingerprint of its own.
"""

import hashlib
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path

from submod_gui.data import files_of
from submod_gui.study.recipe import Recipe
from submod_gui.study.recipe.model import collected
from submod_gui.study.recipe.spec import PathToTable

Fingerprints = Mapping[str, str]
"""A hash for each table, by the name under which a recipe asks for it."""


def second_table_names(recipe: Recipe) -> set[str]:
    """The tables that a recipe reads beside its main one."""
    main = {recipe.table, recipe.ratings, *(join.table for join in recipe.joins)}
    return set(collected(recipe, PathToTable)) - main


def second_tables(*recipes: Recipe) -> Fingerprints:
    """Fingerprint those tables, for all of the recipes."""
    names = set[str]().union(*map(second_table_names, recipes))
    return {name: _fingerprint(name) for name in sorted(names)}


def _fingerprint(name: str) -> str:
    """Empty for a table that is no file, or that cannot be read."""
    try:
        stats = [(path, path.stat()) for path in sorted(files_of(name))]
        return "".join(_hash(path, stat.st_mtime_ns, stat.st_size) for path, stat in stats)
    except (OSError, ValueError):
        return ""


@lru_cache(64)
def _hash(path: Path, _modified: int, _size: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
