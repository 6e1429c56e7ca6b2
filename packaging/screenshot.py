"""Remake the README's picture from the real window. Needs a screen, or Xvfb."""

import os
import tempfile
import time
from pathlib import Path

from submod_gui.study.files.project import Project
from submod_gui.study.recipe.editing import first_parts
from submod_gui.ui.app import launch

FAVOURITES = ("Spirited Away", "Blade Runner", "Amélie")
OLD = {"kind": "count", "where": [{"column": "Year", "max": 1979}], "min": 2}


def main() -> None:
    app, window = launch()

    def settle() -> None:
        quiet_since = time.monotonic()
        while time.monotonic() - quiet_since < 1:
            app.processEvents()
            time.sleep(0.01)
            quiet_since = time.monotonic() if window.busy else quiet_since

    window.showNormal()
    window.resize(1280, 800)
    settle()
    document = window.document
    titles = list(document.catalogue.titles)
    recipe = document.recipe.changed(
        title="Autumn season",
        taste={"people": [{"name": "Me", "likes": [titles.index(one) for one in FAVOURITES]}]},
        constraints=[OLD],
        parts=first_parts(document.catalogue, None),
    )
    document.open(Project(recipe), document.dataset)
    settle()
    window.list_tab.table.view.selectRow(2)
    settle()
    if not window.grab().save(str(Path(__file__).parents[1] / "docs" / "window.png")):
        raise SystemExit("The picture could not be written.")
    window.close_now()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(XDG_CONFIG_HOME=home, XDG_DATA_HOME=home)
        main()
