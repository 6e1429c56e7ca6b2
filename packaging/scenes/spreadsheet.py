"""The pictures of the tutorial on your own spreadsheet."""

import tempfile
from pathlib import Path

from scenes.studio import ROOT, Studio
from submod_gui.ui.items.editing import set_cells

RULES = [{"kind": "size", "max": 5}, {"kind": "budget", "column": "Cost", "limit": 30}]
RAMEN = 8


def take(studio: Studio) -> None:
    document, window = studio.document, studio.window
    page = (ROOT / "docs" / "tutorial-spreadsheet.md").read_text("utf-8")
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "dinners.csv")
        table.write_text(page.split("```csv\n")[1].split("```")[0], "utf-8")
        window.opener.open_path(table)
        studio.shoot("spreadsheet-reading", window.list_tab.strip)
        window.list_tab.strip.fine.click()
        document.edit(document.recipe.changed(constraints=RULES))
        set_cells(document, RAMEN, {"Minutes": "40"}, print)
        studio.settle()
        window.resize(1280, 560)
        window.list_tab.charts.toggle.setChecked(False)
        document.select([RAMEN])
        studio.shoot("spreadsheet-list")
        window.list_tab.charts.toggle.setChecked(True)
