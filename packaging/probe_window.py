"""Start the installed `submod-gui`, wait for its list, and print what it shows as JSON."""

import json
import sys
import time
from importlib.metadata import entry_points
from unittest.mock import patch

from PySide6.QtWidgets import QApplication

import submod_gui
from submod_gui.bundled import bundled
from submod_gui.ui.help import About, ErrorReport, Manual
from submod_gui.ui.window import MainWindow


def look() -> int:
    (window,) = (one for one in QApplication.topLevelWidgets() if isinstance(one, MainWindow))
    deadline = time.monotonic() + 120
    while window.busy and time.monotonic() < deadline:
        QApplication.processEvents()
        time.sleep(0.01)
    seen = {
        "package": submod_gui.__file__,
        "rows": window.list_tab.table.model.rowCount(),
        "icon": not QApplication.windowIcon().pixmap(32).isNull(),
        "credits": About(window).credits.toPlainText(),
        "installing": Manual(window, "Installing").page.toPlainText(),
        "pages": sorted(page.name for page in bundled("docs").glob("*.md")),
    }
    print(json.dumps(seen))
    errors = len(window.findChildren(ErrorReport))
    window.close_now()
    return errors


if __name__ == "__main__":
    # The command runs as it does for a user, with `look` as its event loop.
    with patch.object(QApplication, "exec", staticmethod(look)):
        sys.exit(entry_points(group="gui_scripts")["submod-gui"].load()([]))
