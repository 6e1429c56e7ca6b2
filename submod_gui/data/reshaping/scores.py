"""The step `scores`: a column of scores for each member becomes their mean and their count."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import chain

import numpy as np

from submod_gui.data.arrays import FloatArray, numbered
from submod_gui.data.column import SAMPLE_CELLS, Column
from submod_gui.data.headings import FILM_GENRES, STATUSES, meanings, stem, words
from submod_gui.data.inference.profile import profiles_of
from submod_gui.data.inference.ratings import quality_score
from submod_gui.data.inference.roles import item_rank
from submod_gui.data.notes import Note, counted, quoted
from submod_gui.data.problems.square import is_labelled_square
from submod_gui.data.reshaping.base import StepKind, Steps, named, number_cells
from submod_gui.data.table import ReshapeStep, Table, unused_name
from submod_gui.data.text import is_placeholder, loose, squash
from submod_gui.data.values.labels import is_flag, is_yes
from submod_gui.data.values.number_cell import NumberStyle, read_quantity
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor

MEAN, COUNT = "Mean score", "Votes"
_MAYBE = frozenset({
    "maybe", "perhaps", "(yes)", "if need be", "ifneedbe", "(ok)", "vielleicht", "peut-etre",
    "quizas", "quiza", "tal vez", "talvez", "forse", "misschien", "kanske", "moze",
})  # fmt: skip
_EXPLAINED_SCORE = re.compile(r"(\d\d?)(?: ?[-–=:(.] ?\D+|(?:st|nd|rd|th)\D*)")  # 5 - Love it
_FEWEST_RANKS = 12
_SCALES = (3, 5, 10)
_FEWEST_MEMBERS, _MOST_MEMBERS, _COMPARED_ROWS = 3, 200, 1_000
# The mean correlation between columns that shows them to be opinions of the same things.
_AGREEMENT = 0.35
# A first name can be spelled like one of these heading words: Mia, Art, Ed.
_NAME_LIKE = frozenset({"personal", "vector", "kind", "rating", "user", "vote"})


def score_of(cell: str) -> float:
    """A cell as a score: its number, or 1, ½ and 0 for Yes, Maybe and No. Otherwise NaN."""
    text = loose(cell)
    if explained := _EXPLAINED_SCORE.fullmatch(text):
        return float(explained[1])
    if (quantity := read_quantity(cell, NumberStyle())) and quantity.unit[:1] in ("", "/", "%"):
        return quantity.value
    if text in _MAYBE:
        return 0.5
    return float(is_yes(text) or text == "ok") if is_flag(text) or text == "ok" else np.nan


def score_matrix(table: Table, columns: Sequence[str], rows: int | None = None) -> FloatArray:
    """Read some columns as scores.

    Parameters
    ----------
    table : Table
        The items.
    columns : sequence of str
        A column for each member.
    rows : int, optional
        Read only so many rows from the top.

    Returns
    -------
    numpy.ndarray
        Items by members, with NaN where a member gave no score. Where the only answer given is
        Yes, or a tick, a blank is a No. Rankings become Borda counts: with k ranks, rank r scores
        k + 1 - r, and an unranked item 0.
    """
    scores = _as_typed(table, columns, rows)
    if _are_rankings(scores):
        return np.asarray(np.nan_to_num(np.nanmax(scores) + 1 - scores))
    return np.nan_to_num(scores) if (scores[~np.isnan(scores)] == 1).all() else scores


def _as_typed(table: Table, columns: Sequence[str], rows: int | None = None) -> FloatArray:
    read = []
    for name in columns:
        column = table.cells(name)
        cells, places = numbered(column if rows is None else column[:rows])
        read.append(np.array([score_of(cell) for cell in cells])[places])
    return np.column_stack(read)


def _are_rankings(scores: FloatArray) -> bool:
    """Whether nearly every member used each of 1, 2, 3… once, which scores would not by chance."""
    given = [np.sort(column[~np.isnan(column)]) for column in scores.T]
    ranked = [len(own) for own in given if np.array_equal(own, np.arange(len(own)) + 1)]
    return len(ranked) >= 0.8 * len(given) and sum(n for n in ranked if n > 2) >= _FEWEST_RANKS


def member_columns(table: Table) -> tuple[str, ...]:
    """The columns that a `scores` step of the table's reading took as members' scores."""
    return table.score_columns


def holds_scores(table: Table, name: str, top: int = _SCALES[-1]) -> bool:
    """Whether nearly all of a column's cells are answers, or numbers from 0 to `top`."""
    cells = table.cells(name).sample(SAMPLE_CELLS)
    cells = [cell for cell in cells[:: 1 + len(cells) // 30] if not is_placeholder(cell)]
    strays = 0
    for cell in cells:
        strays += not 0 <= score_of(cell) <= top
        if strays > max(len(cells) / 10, len(cells) > 3):  # one may be a total or a remark
            return False
    return bool(cells)


def _may_name_a_member(heading: str) -> bool:
    """Whether a heading could be `Ana`, `Ana's score`, `Rating (Ana)` or `Judge 2`."""
    parts, hints = words(heading), meanings(heading)
    if stem(heading) is not None:  # f1 to f25 are a vector
        return bool(hints & {"rating", "user"}) or parts in (("judge",), ("juror",), ("taster",))
    is_known = squash(heading) in FILM_GENRES | STATUSES or hints - _NAME_LIKE
    is_public = {"imdb", "tmdb", "metacritic", "letterboxd", "tomatoes", "critic"} & {*parts}
    is_only_rating = len(parts) == 1 and "rating" in hints
    return 0 < len(parts) <= 3 and not (is_known or is_public or is_only_rating)


def likely_score_columns(table: Table) -> tuple[str, ...]:
    """The columns that could each be one member's scores, by their headings and values."""
    names = [name for name in table.names if _may_name_a_member(name)]
    return tuple(name for name in names if holds_scores(table, name))


def score_columns(table: Table) -> tuple[str, ...]:
    """The columns that are members' scores on strong evidence; empty where there is none.

    Three or more columns must answer Yes, Maybe or No; or else share a scale and show two of four
    signs: round values, gaps where a member missed an item, agreement with each other, and
    headings that say score. Measurements such as a whisky's smoke and sweetness show only one.
    """
    names = likely_score_columns(table)
    if not _FEWEST_MEMBERS <= len(names) <= _MOST_MEMBERS or is_labelled_square(table):
        return ()
    scores = score_matrix(table, names, _COMPARED_ROWS)
    known = ~np.isnan(scores)
    given = scores[known]
    if not known.any(axis=0).all():
        return ()
    if given.max() <= 1:
        cells = (cell for name in names for cell in table.cells(name).sample(SAMPLE_CELLS))
        return names if any(loose(cell) in _MAYBE for cell in cells) else ()
    top = next((top for top in _SCALES if np.quantile(given, 0.98) <= top), _SCALES[-1])
    # People score in the upper part of a scale. Counts, such as Bedrooms, lie lower and are plural.
    is_low = np.nanmean(scores, axis=0).min() < 0.35 * top or given.mean() < 0.48 * top
    if is_low or (given == 0).mean() > 0.1 or all(name.endswith("s") for name in names):
        return ()
    scored = known[known.any(axis=1)]
    has_gaps = (~scored).any(axis=0).mean() >= 0.5
    is_round = (given * 2 % 1 == 0).mean() > 0.9
    is_headed = all("rating" in meanings(name) for name in names)
    # The fewer the rows, the higher the correlation that chance alone can give.
    agrees = _agreement(scores) > max(_AGREEMENT, 1.5 / np.sqrt(len(scored)))
    signs = int(has_gaps) + int(is_round) + int(agrees) + int(is_headed)
    return names if signs >= 2 else ()


def _agreement(scores: FloatArray) -> float:
    """The mean Pearson correlation between two columns, taking a blank as its column's mean."""
    centred = np.nan_to_num(scores - np.nanmean(scores, axis=0))
    lengths = np.linalg.norm(centred, axis=0)
    unit = centred / np.where(lengths > 0, lengths, 1)
    members: int = scores.shape[1]
    return float((unit.sum(axis=1) ** 2).sum() - (unit**2).sum()) / (members * (members - 1))


def mean_and_count(scores: FloatArray) -> tuple[Column, Column]:
    """Each item's mean score, blank where nobody scored it, and its number of scores."""
    counts = (~np.isnan(scores)).sum(axis=1)
    means = np.nansum(scores, axis=1) / np.where(counts, counts, np.nan)
    return number_cells(means.tolist()), number_cells(counts.tolist())


def _apply(table: Table, step: ReshapeStep, monitor: Monitor) -> tuple[Table, str]:
    scores = score_matrix(table, step.columns)
    is_unread = cache(lambda cell: not is_placeholder(cell) and np.isnan(score_of(cell)))
    cells = (enumerate(table.cells(name).each(monitor)) for name in step.columns)
    unread = [(row, cell) for row, cell in chain.from_iterable(cells) if is_unread(cell)]
    if not np.nansum(np.abs(scores)):
        raise InputError(
            f"There are no scores in {named(step.columns)}. A score is a number, Yes, Maybe or No."
        )
    notes = []
    if unread:
        text = f"Left out {counted(len(unread), 'answer')} with no score"
        rows = tuple(sorted({row for row, _ in unread}))
        notes.append(Note(f"{text}, such as {quoted(unread[0][1])}.", rows))
    mean, count = unused_name(step.into or MEAN, table.names), unused_name(COUNT, table.names)
    table = table.extended(dict(zip((mean, count), mean_and_count(scores), strict=True)), notes)
    roles = {**table.roles, "quality": mean, "votes": count}
    text = f"Took {named(step.columns)} as members' scores. Each item is rated by their mean."
    if _are_rankings(_as_typed(table, step.columns)):
        text = f"Took {named(step.columns)} as rankings, in which 1 is best and earns most points."
    return replace(table, roles=roles, score_columns=step.columns), text


def _guess(table: Table) -> Steps:
    """A table that has a rating of its own, such as the club's average, is left as it is."""
    if not table.reading.header_row and table.reading.separator:
        return ()
    if not (names := score_columns(table)) or not item_rank(table):
        return ()
    others = profiles_of(table, (name for name in table.names if name not in names))
    is_rated = any(quality_score(profile) >= 2 for profile in others)
    return () if is_rated else (ReshapeStep("scores", names),)


def _propose(table: Table) -> Sequence[str]:
    return likely_score_columns(table) or [n for n in table.names if holds_scores(table, n)]


SCORES = StepKind(
    "scores",
    "These columns are members' scores",
    "Each item is rated by the mean of its scores. Yes, Maybe and No count as 1, ½ and 0.",
    "Members",
    _apply,
    _guess,
    _propose,
)
