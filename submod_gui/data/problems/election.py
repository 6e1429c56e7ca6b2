"""A participatory budget in Pabulib's format: its projects, with who voted for each."""

from collections.abc import Callable
from dataclasses import dataclass, field

from submod_gui.data.column import Column
from submod_gui.data.notes import Note, counted
from submod_gui.data.problems.cell_numbers import as_numbers, is_number
from submod_gui.data.table import Table

VOTERS = "voters"
_SECTIONS = {"META", "PROJECTS", "VOTES"}


@dataclass(frozen=True, eq=False, repr=False)
class Election(Table):
    """The projects, which have the columns `votes` and `VOTERS`."""

    budget: float | None = field(kw_only=True)


def with_ballots(table: Table, section: Callable[[str], Table]) -> Table:
    """An `Election`, if `table` is the projects of one. `section` reads its file's other tables."""
    sheets = {sheet.upper(): sheet for sheet in table.sheets}
    is_projects = (table.reading.sheet or "").upper() == "PROJECTS" and "project_id" in table.names
    if not (is_projects and sheets.keys() >= _SECTIONS):
        return table
    ballots, meta = section(sheets["VOTES"]), section(sheets["META"])
    if "vote" not in ballots.names:
        return table
    projects = [cell.strip() for cell in table.cells("project_id")]
    voters: dict[str, list[str]] = {project: [] for project in projects}
    strays = 0
    names = ballots.cells("voter_id" if "voter_id" in ballots.names else ballots.names[0])
    for voter, vote in zip(names, ballots.cells("vote"), strict=True):
        for project in dict.fromkeys(filter(None, map(str.strip, vote.split(",")))):
            if project in voters:
                voters[project].append(voter.strip())
            else:
                strays += 1
    added = {
        "votes": Column.of(str(len(voters[project])) for project in projects),
        VOTERS: Column.of("|".join(voters[project]) for project in projects),
    }
    columns = {**table.columns, **{name: added[name] for name in added if name not in table.names}}
    notes = table.notes
    if strays:
        notes += (Note(f"Left out {counted(strays, 'vote')} for projects that are not listed."),)
    facts = dict(zip(meta.cells(meta.names[0]), meta.cells(meta.names[-1]), strict=True))
    stated = facts.get("budget", "")
    budget = as_numbers([stated], meta, "the budget").item() if is_number(stated) else None
    return Election(
        table.name, columns, table.reading, notes, table.sheets, table.decimal_basis, budget=budget
    )
