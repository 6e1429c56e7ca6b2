"""The step `merge`: several columns become one."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from submod_gui.data.arrays import BoolArray
from submod_gui.data.column import Column
from submod_gui.data.headings import meanings, means_only, words
from submod_gui.data.inference.profile import Kind, profiles_of
from submod_gui.data.reshaping.base import StepKind, Steps, named
from submod_gui.data.table import ReshapeStep, Table, unused_name
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor

_COMPARED_ROWS = 5_000
_NEARLY_ALL = 0.9


def _apply(table: Table, step: ReshapeStep, monitor: Monitor) -> tuple[Table, str]:
    """Words are joined, as a first and a last name are. Of other values the first is kept."""
    if len(step.columns) < 2:
        raise InputError("Choose two or more columns to merge.")
    profiles = [p for p in profiles_of(table, step.columns) if p.kind is not Kind.EMPTY]
    is_text = any(p.kind in (Kind.WORDS, Kind.PROSE) and not p.is_key for p in profiles)
    are_labels = any(p.meanings & {"genre", "category", "tags", "people"} for p in profiles)

    def merged(cells: Sequence[str]) -> str:
        parts = [*dict.fromkeys(filter(None, map(str.strip, cells)))]
        return (", " if are_labels else " ").join(parts if is_text else parts[:1])

    rows = zip(*(table.cells(name).each(monitor) for name in step.columns), strict=True)
    first, kept = step.columns[0], [name for name in table.names if name not in step.columns]
    into = unused_name(step.into or first, kept)
    columns = {
        into if name == first else name: Column.of(map(merged, rows)) if name == first else column
        for name, column in table.columns.items()
        if name not in step.columns[1:]
    }
    return replace(table, columns=columns), f"Merged {named(step.columns)} into '{into}'."


def _complementary_titles(table: Table) -> list[str]:
    """Title columns of which nearly every row fills exactly one; or nothing."""

    def filled(name: str) -> BoolArray:
        return np.array([bool(cell.strip()) for cell in table.cells(name)[:_COMPARED_ROWS]])

    def names_items(name: str) -> bool:
        last = "".join(words(name)[-1:])
        return means_only(last, "title") or means_only(last, "name")

    names = [name for name in table.names if names_items(name) and "user" not in meanings(name)]
    masks = {name: filled(name) for name in names} if len(names) > 1 else {}
    # A row for an episode also names its show, which is the better item.
    names = sorted(
        masks, key=lambda n: (bool({"episode", "season"} & {*words(n)}), -masks[n].sum())
    )
    chosen, covered = [], np.zeros(min(table.size, _COMPARED_ROWS), np.bool_)
    for name in names:
        if masks[name].any() and not (covered & masks[name]).any():
            chosen.append(name)
            covered |= masks[name]
    is_whole = len(chosen) > 1 and covered.mean() >= _NEARLY_ALL
    return sorted(chosen, key=table.names.index) if is_whole else []


def _guess(table: Table) -> Steps:
    """Where titles are split as `movie.title` and `show.title`, so are the fields beside them."""
    if not (titles := _complementary_titles(table)):
        return ()
    prefixes = [name[: name.rfind(".") + 1] for name in titles]
    if not all(prefixes) or len({name.rpartition(".")[2] for name in titles}) > 1:
        return (ReshapeStep("merge", tuple(titles), "Title"),)
    fields = defaultdict(list)
    for name in table.names:
        if prefix := next((prefix for prefix in prefixes if name.startswith(prefix)), None):
            fields[name.removeprefix(prefix)].append(name)
    return tuple(
        ReshapeStep("merge", tuple(names), field) for field, names in fields.items() if names[1:]
    )


MERGE = StepKind(
    "merge",
    "Merge columns into one",
    "Each fills the others' blanks. Words in the same row are joined.",
    "Columns",
    _apply,
    _guess,
    _complementary_titles,
)
