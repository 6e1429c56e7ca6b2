"""The registry of reshaping steps, and applying given or guessed steps to a table."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

from submod_gui.data.notes import Note
from submod_gui.data.reshaping.base import Steps
from submod_gui.data.reshaping.combine import COMBINE, repeats_items
from submod_gui.data.reshaping.keep import KEEP
from submod_gui.data.reshaping.merge import MERGE
from submod_gui.data.reshaping.scores import SCORES, holds_scores, likely_score_columns
from submod_gui.data.reshaping.transpose import TRANSPOSE, ballot_steps
from submod_gui.data.reshaping.unnest import UNNEST
from submod_gui.data.table import ReshapeStep, Table, find_name
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor

STEP_KINDS = {kind.name: kind for kind in (UNNEST, KEEP, MERGE, TRANSPOSE, SCORES, COMBINE)}
"""The kinds of step by name, in the order in which they are guessed."""
_UNASKED = Note("The table was reshaped unasked. To read it as it is, set 'steps' to [].")


def reshaped(
    table: Table, steps: Steps | None, monitor: Monitor, needed: Collection[str] = ()
) -> Table:
    """Reshape a table, with a note for each step.

    Parameters
    ----------
    table : Table
        The table as its file has it.
    steps : tuple of ReshapeStep, or None
        The steps in order. With None, those for which there is strong evidence are applied.
    monitor : Monitor
        Hears of progress, and can stop the work.
    needed : collection of str, optional
        Columns that a recipe names. No guess is made that would take one of them away.

    Returns
    -------
    Table
        Its `reading.steps` are the steps that were applied, with their columns spelled out.
    """
    table = table.read_with(steps=())
    if steps is not None:
        return _applied(table, steps, monitor, is_guess=False)
    guessed = table
    # A graph's nodes, an election's projects and a table with a crowd are items already.
    for kind in STEP_KINDS.values() if type(table) is Table and not table.crowd else ():
        monitor.check()
        with suppress(InputError):
            guessed = _applied(guessed, kind.guess(guessed), monitor.part(0, 0), is_guess=True)
    if not guessed.reading.steps or _spoils(table, guessed, {n.casefold() for n in needed}):
        return table
    return guessed.extended({}, [_UNASKED])


def _spoils(table: Table, guessed: Table, needed: set[str]) -> bool:
    """Whether a recipe that needs these columns was written for the table as its file has it."""
    before, after = ({name.casefold() for name in one.names} for one in (table, guessed))
    repurposed = (before - after) | {name.casefold() for name in guessed.score_columns}
    return bool(needed & before & repurposed) and not needed & (after - before)


def _applied(table: Table, steps: Steps, monitor: Monitor, is_guess: bool) -> Table:
    for place, step in enumerate(steps):
        kind = STEP_KINDS[find_name("step", step.kind, STEP_KINDS)]
        names = [find_name("column", n, table.names) for n in step.columns] or kind.propose(table)
        if not names:
            raise InputError(f"Choose the columns for “{kind.title}”.")
        step = replace(step, kind=kind.name, columns=tuple(dict.fromkeys(names)))
        part = monitor.part(place / len(steps), (place + 1) / len(steps), "Reshaping")
        names_by_step = (*table.names_by_step, table.names)
        table, text = kind.apply(table, step, part)
        table = replace(table, names_by_step=names_by_step)
        table = table.read_with(steps=(*(table.reading.steps or ()), step))
        # One sentence above the list is enough for a run of guessed steps.
        note = Note(text, decisive=is_guess and place == 0)
        table = table.extended({}, [note] if text else [])
    return table


def proposed_steps(table: Table, kind: str) -> Steps:
    """The steps to start from when a user asks for a `kind` of step.

    A ballot is of little use until its responses are averaged, so that may be a second step.
    """
    if guessed := STEP_KINDS[kind].guess(table):
        return guessed
    step = ReshapeStep(kind, tuple(STEP_KINDS[kind].propose(table)))
    if (
        kind == TRANSPOSE.name
        and step.columns
        and all(holds_scores(table, n) for n in step.columns)
    ):
        return ballot_steps(table, step.columns)
    return (step,)


def suggested_step(table: Table, is_rated: bool) -> ReshapeStep | None:
    """A step that is worth offering, though the evidence is too weak to apply it unasked."""
    if type(table) is not Table or table.crowd:
        return None
    done = {step.kind for step in table.reading.steps or ()}
    if not is_rated and len(members := likely_score_columns(table)) > 1:
        return ReshapeStep(SCORES.name, members)
    if COMBINE.name not in done and repeats_items(table):
        return ReshapeStep(COMBINE.name, tuple(COMBINE.propose(table)))
    return None
