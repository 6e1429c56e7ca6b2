"""Where a file may not be written: over what the list is made from, or over another output."""

from collections.abc import Iterable
from pathlib import Path

from submod_gui.data import files_of
from submod_gui.errors import InputError
from submod_gui.study.files.writing import is_same_file, is_stream
from submod_gui.study.recipe import Recipe
from submod_gui.study.recipe.model import collected
from submod_gui.study.recipe.spec import PathToTable


def refuse_to_overwrite(path: Path, recipe: Recipe, also_read: Iterable[Path] = ()) -> None:
    """Refuse a `path` that is one of the recipe's tables, or among `also_read`."""
    read = [*also_read]
    for name in collected(recipe, PathToTable):
        read += files_of(name, recipe.reading.sheet if name == recipe.table else None)
    if any(is_same_file(path, other) for other in read):
        raise InputError(f"{path} is a file that this list is made from. Choose another name.")


def refuse_to_share(one: Path, other: Path) -> None:
    """Refuse two outputs of which the second would replace the first."""
    if is_same_file(one, other) and not is_stream(one):
        raise InputError(f"{one} is named for two outputs. Give each a file of its own.")
