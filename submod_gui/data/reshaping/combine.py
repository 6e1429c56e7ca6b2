"""The step `combine`: the rows of one item, such as its reviews or plays, become one row."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from submod_gui.data import limits
from submod_gui.data.arrays import IntArray, numbered
from submod_gui.data.column import GAP, Column
from submod_gui.data.headings import meanings, words
from submod_gui.data.inference.profile import Kind, Profile, best_column, profiles_of
from submod_gui.data.inference.ratings import quality_score
from submod_gui.data.inference.roles import choose_roles
from submod_gui.data.inference.subject import maker_column
from submod_gui.data.notes import counted
from submod_gui.data.reshaping.base import StepKind, named, number_cells, with_new_rows
from submod_gui.data.table import ReshapeStep, Table, unused_name
from submod_gui.data.text import loose
from submod_gui.data.values.number_column import read_numbers
from submod_gui.monitor import Monitor

if TYPE_CHECKING:
    import pandas as pd

_MOST_TEXTS = 20
_TALLIES = frozenset({"played", "plays", "playcount", "count", "streams", "views", "quantity"})
_REPEATING = 0.7  # at most this share of a column's cells differ, if rows repeat its items


def _apply(table: Table, step: ReshapeStep, monitor: Monitor) -> tuple[Table, str]:
    import pandas as pd

    groups = _groups(table, step.columns, monitor)
    size, profiles = int(groups.max()) + 1, profiles_of(table)
    rating = best_column((p for p in profiles if p.name not in step.columns), quality_score)
    columns, counts = {}, np.bincount(groups)
    for place, profile in enumerate(profiles):
        monitor.progress(place / len(profiles))
        column = table.cells(profile.name)
        if profile.kind is Kind.NUMBER and not profile.is_key and profile.name not in step.columns:
            values = read_numbers(profile.name, column, profile.style, monitor.part(0, 0)).values
            by_item = pd.Series(values).groupby(groups)
            if profile.name == rating:
                counts = np.bincount(groups[~np.isnan(values)], minlength=size)
            # A count that is the same in all of an item's rows is a fact about the item.
            if by_item.nunique().max() > 1:
                total = by_item.sum(min_count=1) if _is_tally(profile) else by_item.mean()
                columns[profile.name] = number_cells(total.tolist())
                continue
        cells = pd.DataFrame({"item": groups, "cell": [*map(str.strip, column)]}, dtype=object)
        is_joined = profile.name not in step.columns and not profile.is_key
        columns[profile.name] = _texts(cells, size, profile.kind if is_joined else None)
    count = unused_name(step.into or ("Votes" if rating else "Times"), columns)
    columns[count] = number_cells(counts.tolist())
    roles: dict[str, object] = {"quality": count, "votes": None}
    if rating:
        has_votes = any("votes" in profile.meanings for profile in profiles)
        roles = {"quality": rating} | ({} if has_votes else {"votes": count})
    if any(p.name == step.columns[0] and not p.is_key for p in profiles):
        roles["title"] = step.columns[0]
    text = f"Combined {counted(table.size, 'row')} into {counted(size, 'item')}"
    return with_new_rows(table, columns, **roles), f"{text} by {named(step.columns)}."


def _groups(table: Table, keys: Sequence[str], monitor: Monitor) -> IntArray:
    """Each row's item, numbered in the order met. A row with a blank first key stays alone."""
    rows = zip(*(table.cells(name).each(monitor) for name in keys), strict=True)
    texts = (GAP.join(map(loose, cells)) for cells in rows)
    return numbered(f"\n{row}" if text[:1] in GAP else text for row, text in enumerate(texts))[1]


def _is_tally(profile: Profile) -> bool:
    return bool(_TALLIES & {*words(profile.name)}) and "rating" not in profile.meanings


def _texts(cells: "pd.DataFrame", size: int, kind: Kind | None) -> Column:
    """Each item's different words or sentences, joined. Of any other `kind`, its first cell."""
    glue = {Kind.WORDS: "; ", Kind.PROSE: " "}.get(kind) if kind else None
    kept = cells[cells["cell"] != ""].drop_duplicates()
    kept = kept.groupby("item").head(_MOST_TEXTS if glue else 1)
    texts: list[list[str]] = [[] for _ in range(size)]
    for item, cell in zip(kept["item"].tolist(), kept["cell"].tolist(), strict=True):
        texts[item].append(cell)
    return Column.of((glue or "").join(parts)[: limits.MAX_CELL_LENGTH] for parts in texts)


def _propose(table: Table) -> Sequence[str]:
    """The title with its maker and year, if titles repeat; else the text that repeats least."""
    profiles = {profile.name: profile for profile in profiles_of(table)}
    roles = choose_roles(profiles, {}, table.roles)
    title = profiles[roles.title] if roles.title else None
    names = [
        profile
        for profile in profiles.values()
        if (profile.kind is Kind.WORDS or profile.is_id) and profile.distinct <= _REPEATING
        if not profile.meanings & {"user", "genre", "category", "tags", "text", "remark"}
    ]
    if title and (not names or meanings(title.name) & {"title", "name", "film", "book", "song"}):
        is_year = roles.year and "year" in meanings(roles.year)
        keys = (title.name, maker_column(profiles, roles), roles.year if is_year else None)
        return [*dict.fromkeys(filter(None, keys))]
    return [max(names, key=lambda p: p.distinct).name] if names else table.names[:1]


def repeats_items(table: Table) -> bool:
    """Whether a table looks like reviews or a log, with several rows for each item."""
    profiles = {profile.name: profile for profile in profiles_of(table)}
    key = profiles[_propose(table)[0]]
    if key.kind is not Kind.WORDS or not key.sample or key.distinct > _REPEATING:
        return False
    title = choose_roles(profiles, {}, table.roles).title
    return title in (None, key.name) or bool(meanings(title or "") & {"text", "remark", "user"})


COMBINE = StepKind(
    "combine",
    "Combine the rows of one item",
    "Rows that agree in these columns become one, as for reviews or a log of plays.",
    "One item for each",
    _apply,
    lambda _: (),  # rows that share a title may as well be editions or sizes
    _propose,
)
