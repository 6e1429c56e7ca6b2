"""Writing the table itself, as reshaped, joined and edited, to a new CSV file."""

import csv
import io
from pathlib import Path

from submod_gui.data import Table, guard_formula
from submod_gui.data.column import checked
from submod_gui.monitor import Monitor
from submod_gui.study.files.targets import refuse_to_overwrite
from submod_gui.study.files.writing import write_atomically
from submod_gui.study.recipe import Recipe


def export_table(table: Table, recipe: Recipe, path: Path, monitor: Monitor) -> None:
    """Write every cell as typed. A file that `recipe` reads is refused.

    Beside decimal commas the separator is a semicolon, as spreadsheets expect.
    """
    refuse_to_overwrite(path, recipe)
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if table.reading.decimal == "," else ",")
    writer.writerow(map(guard_formula, table.names))
    for cells in checked(zip(*table.columns.values(), strict=True), monitor):
        writer.writerow(map(guard_formula, cells))
    write_atomically(path, text.getvalue().encode("utf-8-sig"))
