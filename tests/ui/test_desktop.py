"""What the window does for the desktop around it. Windows and macOS are only imitated here."""

import os
import shutil
import subprocess
import sys

import pytest
from lucide.db import get_default_db_path
from PySide6.QtCore import QUrl
from PySide6.QtGui import QFileOpenEvent, QGuiApplication
from PySide6.QtPrintSupport import QPrinterInfo

from submod_gui.ui import diagnostics
from submod_gui.ui.files.printing import PrintPreview
from submod_gui.ui.kit import icons
from submod_gui.ui.window import FileOpenFilter


@pytest.fixture
def user(new_user, recipe_file):
    return new_user(recipe_file(algorithms=[{"kind": "greedy"}]))


def test_a_narrow_window_shows_one_side_pane_at_a_time(user, qtbot):
    window = user.window
    sidebar, details = window.sidebar, window.details
    assert sidebar.isVisible() and details.isVisible()
    window.resize(900, 540)
    qtbot.waitUntil(details.isHidden)
    assert (window.width(), window.height()) == (900, 540) and sidebar.isVisible()
    for tab in range(window.tabs.count()):
        window.tabs.setCurrentIndex(tab)
        qtbot.waitUntil(lambda: window.size().expandedTo(window.minimumSizeHint()) == window.size())
    window.tabs.setCurrentIndex(0)
    window.panes.toggles[details].trigger()
    assert details.isVisible() and sidebar.isHidden()
    window.resize(1280, 800)
    qtbot.waitUntil(sidebar.isVisible)
    window.panes.toggles[details].trigger()
    assert details.isHidden() and not window.panes.toggles[details].isChecked()


def test_a_file_that_the_system_hands_over_is_opened(user, qtbot, qapp, films):
    other = shutil.copy(films, films.with_name("other.csv"))
    event = QFileOpenEvent(QUrl.fromLocalFile(other))
    assert FileOpenFilter(user.window).eventFilter(qapp, event)
    qtbot.waitUntil(lambda: user.document.catalogue.table.name == "other.csv")


def test_printing_with_no_printer_offers_the_pdf(user, answers, tmp_path, monkeypatch):
    monkeypatch.setenv("CUPS_SERVER", str(tmp_path / "no-cups"))
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", f"unix:path={tmp_path}/no-bus")
    monkeypatch.setattr(QPrinterInfo, "availablePrinterNames", list)
    user.window.exports.print.trigger()
    dialog = user.dialog(PrintPreview)
    user.click(dialog.ok)
    assert "No printer is installed" in dialog.banner.message.text()
    answers.append(tmp_path / "list.pdf")
    user.click(dialog.banner.buttons[0])
    user.settle()
    assert (tmp_path / "list.pdf").read_bytes().startswith(b"%PDF")


def test_icons_are_found_under_a_path_with_odd_characters(tmp_path, monkeypatch):
    usual, folder = icons.drawing_of("save"), tmp_path / "C# 100%41"
    folder.mkdir()
    monkeypatch.setenv("LUCIDE_DB_PATH", shutil.copy(get_default_db_path(), folder))
    assert icons.drawing_of("save") == usual and "<path" in usual


def test_diagnostics_locate_an_error_and_hold_nothing_from_the_table(user, tmp_path, monkeypatch):
    monkeypatch.setattr(diagnostics, "log_path", lambda: tmp_path / "submod.log")
    with pytest.raises(ValueError, match="Film 0") as caught:
        float(user.document.catalogue.titles[0])
    diagnostics.log_error(caught.value)
    user.window.copy_diagnostics()
    copied = QGuiApplication.clipboard().text()
    assert "120 rows" in copied and "ValueError" in copied and "test_desktop.py" in copied
    assert not any(word in copied for word in ("Film", "Genres", "films.csv"))


@pytest.mark.skipif(sys.platform != "linux", reason="moves the log with an XDG variable")
def test_a_native_crash_leaves_its_stack_in_the_log(tmp_path):
    code = (
        "import os, resource; from submod_gui.ui.diagnostics import start_log\n"
        "resource.setrlimit(resource.RLIMIT_CORE, (0, 0)); start_log(); os.abort()"
    )
    variables = os.environ | {"XDG_DATA_HOME": str(tmp_path)}
    assert subprocess.run([sys.executable, "-c", code], env=variables, check=False).returncode
    (log,) = tmp_path.rglob("submod.log")
    assert "Fatal Python error: Aborted" in log.read_text()
