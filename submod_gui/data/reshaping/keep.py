"""The step `keep`: use only some columns, as where a sheet has other tables beside its items."""

from collections.abc import Sequence
from dataclasses import replace

from submod_gui.data.headings import stem
from submod_gui.data.inference.roles import item_rank
from submod_gui.data.reshaping.base import StepKind, Steps, named
from submod_gui.data.table import ReshapeStep, Table
from submod_gui.monitor import Monitor

_COMPARED_ROWS = 2_000


def _apply(table: Table, step: ReshapeStep, monitor: Monitor) -> tuple[Table, str]:
    columns = {name: column for name, column in table.columns.items() if name in step.columns}
    left_out = [name for name in table.names if name not in columns]
    text = f"Left out the {'columns' if left_out[1:] else 'column'} {named(left_out)}."
    return replace(table, columns=columns), text if left_out else ""


def _blocks(table: Table) -> list[list[str]]:
    """The runs of columns between the sheet's empty ones."""
    blocks: list[list[str]] = []
    for name in table.names:
        if not blocks or name in table.after_gaps:
            blocks.append([])
        blocks[-1].append(name)
    return blocks


def _is_another_table(table: Table, block: list[str], main: list[str]) -> bool:
    """Whether a block's rows are not the main block's: it ranks the same items, or ends early."""
    cells = {n: [cell.strip() for cell in table.cells(n)[:_COMPARED_ROWS]] for n in (*main, *block)}
    size = len(cells[main[0]])
    for own in (cells[name] for name in main if len(set(cells[name])) > 0.9 * size):
        for other in (cells[name] for name in block):
            known = set(own)
            shared = [row for row, cell in enumerate(other) if cell in known and cell[:1].isalpha()]
            moved = sum(own[row] != other[row] for row in shared)
            if moved > max(2, 0.6 * sum(map(bool, other))) and len(set(other) - {""}) >= moved:
                return True
    used = [row for row in range(size) if any(cells[name][row] for name in block)]
    is_unheaded = any(stem(name) == "column" for name in block)
    return len(block) > 1 and is_unheaded and max(used, default=0) < 0.75 * size


def _guess(table: Table) -> Steps:
    """An empty column alone is no evidence: many sheets use one as a spacer."""
    main, *others = _blocks(table)
    if not others or len(main) < 2 or not table.reading.header_row:
        return ()
    foreign = {name for b in others if _is_another_table(table, b, main) for name in b}
    if not foreign or not item_rank(replace(table, columns={n: table.cells(n) for n in main})):
        return ()
    return (ReshapeStep("keep", tuple(name for name in table.names if name not in foreign)),)


def _propose(table: Table) -> Sequence[str]:
    return _blocks(table)[0]


KEEP = StepKind(
    "keep",
    "Use only these columns",
    "The others are left out, such as a second table beside the first.",
    "Columns",
    _apply,
    _guess,
    _propose,
)
