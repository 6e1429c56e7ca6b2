"""The step `transpose`: the items are columns, as in the responses to a web form."""

import re
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

from submod_gui.data import limits
from submod_gui.data.column import SAMPLE_CELLS, Column
from submod_gui.data.headings import is_usual_heading, meanings, means_only, words
from submod_gui.data.inference.profile import Kind, profiles_of
from submod_gui.data.notes import counted
from submod_gui.data.reshaping.base import StepKind, Steps, named, with_new_rows
from submod_gui.data.reshaping.scores import holds_scores
from submod_gui.data.table import ReshapeStep, Table, unused_name
from submod_gui.data.text import squash
from submod_gui.data.values.years import is_date
from submod_gui.monitor import Monitor

TITLE = "Title"
# A form heads each row of a grid with the question, then the row's label in brackets.
_GRID_HEADING = re.compile(r"(.*?) ?\[(.+)\]")
_TIME_OF_DAY = re.compile(r"\d:\d\d")
_ITEM_WORDS = frozenset({"title", "film", "book", "game", "song", "thing"})
_FEWEST_IN_GRID, _FEWEST_WITHOUT_GRID = 3, 5


def _apply(table: Table, step: ReshapeStep, monitor: Monitor) -> tuple[Table, str]:
    import pandas as pd

    if table.size >= limits.MAX_COLUMNS:
        raise limits.exceeded(f"'{table.name}', transposed,", limits.MAX_COLUMNS, "columns")
    title = step.into or TITLE
    frame = pd.DataFrame({name: [*table.cells(name)] for name in step.columns}, dtype=object)
    columns = {title: Column.of(_titles(step.columns))}
    for heading, cells in zip(_row_names(table, step.columns), frame.to_numpy(), strict=True):
        monitor.check()
        columns[unused_name(heading, columns)] = Column.of(cells.tolist())
    text = f"Took {counted(len(step.columns), 'column')} as the items"
    text += f": {named(columns[title])}."
    if others := [name for name in table.names if name not in step.columns][1:]:
        text += f" The other columns, such as {named(others[-1:])}, are not items."
    return with_new_rows(table, columns, title=title), text


def _titles(headings: Sequence[str]) -> list[str]:
    """The headings, without a question that they all repeat."""
    found = [match for heading in headings if (match := _GRID_HEADING.fullmatch(heading))]
    is_grid = len(found) == len(headings) and len({match[1] for match in found}) == 1
    return [match[2].strip() for match in found] if is_grid else [*headings]


def _row_names(table: Table, items: Sequence[str]) -> list[str]:
    """The new headings: the respondents' names, or the first column's labels, or numbers."""
    others = profiles_of(table, (name for name in table.names if name not in items))
    labels = [p for p in others if p.kind is Kind.WORDS and p.distinct > 0.7 and p.filled > 0.7]
    labels = [p for p in labels if "name" in p.meanings] or [
        p for p in labels if "user" in p.meanings or p.name in table.names[:2]
    ]
    cells = table.cells(labels[0].name) if labels else [""] * table.size
    names = [" ".join(cell.split()) or f"Response {row}" for row, cell in enumerate(cells, 1)]
    for column in (table.cells(profile.name) for profile in others[:2]):
        names = [c.strip() if _is_summary(c) else n for n, c in zip(names, column, strict=True)]
    return names


def _is_summary(label: str) -> bool:
    """Whether a row's label says that it sums up the responses."""
    return means_only(label, "mean") or squash(label) in ("total", "totals", "sum", "summe")


def _grid(table: Table) -> list[str]:
    """The columns of the form's largest grid of scores, preferring one with graded answers."""
    grids = defaultdict(list)
    for name in table.names:
        if match := _GRID_HEADING.fullmatch(name):
            grids[match[1]].append(name)
    scored = [
        names
        for names in grids.values()  # ranks go as high as there are items
        if sum(holds_scores(table, name, max(10, len(names))) for name in names) > len(names) / 2
    ]

    def size_and_answers(names: list[str]) -> tuple[int, int]:
        return len(names), len({cell for name in names for cell in table.cells(name).sample(30)})

    return max(scored, key=size_and_answers, default=[])


def _has_timestamps(table: Table) -> bool:
    """Whether one of the first columns says at what time of day each row was sent."""
    samples = (table.cells(name).sample(SAMPLE_CELLS)[:10] for name in table.names[:2])
    return any(
        cells and all(_TIME_OF_DAY.search(cell) and is_date(cell) for cell in cells)
        for cells in samples
    )


def _lists_people(table: Table) -> bool:
    """Whether the first column names voters: it says so, or has shorter names than the headings."""
    first, *rest = table.names
    cells = table.cells(first).sample(SAMPLE_CELLS)
    if not (cells and rest and all(cell[0].isalpha() for cell in cells)):
        return False
    length, other = (fmean(len(text.split()) for text in texts) for texts in (cells, rest))
    is_shorter = means_only(first, "name") and length + 0.5 < other
    return means_only(first, "user") or (is_shorter and all(map(_is_capitalised, rest)))


def _is_capitalised(heading: str) -> bool:
    """As `Winter Ferry` is, and `Battery life` is not."""
    return not heading.split()[-1].islower()


def _ballot_columns(table: Table) -> list[str]:
    """The items of a form's responses, or nothing if the rows may be the items."""
    items, is_form = _grid(table), _has_timestamps(table) or _lists_people(table)
    if len(items) < _FEWEST_IN_GRID:
        plain = (n for n in table.names if is_form and "?" not in n and not is_usual_heading(n))
        items = [name for name in plain if holds_scores(table, name)]
        # Titles often have several words, where the names of members or measurements have one.
        if sum(" " in name for name in items) < max(2, len(items) / 3):
            return []
        if len(items) < max(_FEWEST_WITHOUT_GRID, 0.6 * len(table.names)):
            return []
    others = [name for name in table.names if name not in items and len(words(name)) < 3]
    if any(meanings(name) & _ITEM_WORDS for name in others):
        return []
    # With no timestamps, `Rating [Ana]` beside a column of names may be a member's scores.
    return items if is_form or len(items) == len(table.names) or "?" in items[0] else []


def _guess(table: Table) -> Steps:
    if table.size >= limits.MAX_COLUMNS - 3 or not (items := _ballot_columns(table)):
        return ()
    return ballot_steps(table, items)


def ballot_steps(table: Table, items: Sequence[str]) -> Steps:
    """Transpose, leave out any rows of totals, and average the responses."""
    headings = [TITLE]
    for heading in _row_names(table, items):
        headings.append(unused_name(heading, headings))
    responses = tuple(heading for heading in headings[1:] if not _is_summary(heading))
    keep = [ReshapeStep("keep", (TITLE, *responses))] if len(responses) < table.size else []
    return ReshapeStep("transpose", tuple(items)), *keep, ReshapeStep("scores", responses)


def _propose(table: Table) -> Sequence[str]:
    scored = [name for name in table.names[1:] if holds_scores(table, name)]
    is_ballot = len(scored) > len(table.names) / 2
    return _grid(table) or (scored if is_ballot else table.names[1:])


TRANSPOSE = StepKind(
    "transpose",
    "Items are columns",
    "Each of these columns becomes an item, as a ballot from a web form needs.",
    "Items",
    _apply,
    _guess,
    _propose,
)
