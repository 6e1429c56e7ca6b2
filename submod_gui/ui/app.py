"""The `submod-gui` command."""

import argparse
import gc
import os
import signal
import sys
import traceback
from collections.abc import Sequence
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING

from submod_gui import __version__, plugin_loading
from submod_gui.bundled import bundled
from submod_gui.errors import InputError
from submod_gui.ui import system_libraries

if TYPE_CHECKING:
    from PySide6.QtCore import QObject
    from PySide6.QtWidgets import QApplication, QWidget

    from submod_gui.ui.window import MainWindow


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="submod-gui", description="Pick a list that is good and varied from a table."
    )
    meaning = "a table, recipe or project; else the sample"
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help=meaning)
    meaning = "load a plug-in's Python file first"
    parser.add_argument(
        "--plugin", type=Path, action="append", default=[], metavar="FILE", help=meaning
    )
    parser.add_argument("--version", action="version", version=f"Submod {__version__}")
    options = parser.parse_args(arguments)
    if obstacle := system_libraries.obstacle(system_libraries.needs_screen()):
        print(f"submod-gui: {obstacle}", file=sys.stderr)
        return 2

    try:
        app, _window = launch(options.file, options.plugin)
    except InputError as error:
        print(f"submod-gui: {error}", file=sys.stderr)
        return 2
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return app.exec()


def launch(
    file: Path | None = None, plugins: Sequence[Path] = ()
) -> tuple["QApplication", "MainWindow"]:
    """The application, with its window shown and opening `file` or the sample."""
    app = _make_application()
    plugin_loading.load_installed()
    for plugin in plugins:
        plugin_loading.load(plugin)
    from PySide6.QtCore import QSettings

    from submod_gui.ui.diagnostics import start_log
    from submod_gui.ui.kit.theme import THEMES, apply_theme
    from submod_gui.ui.window import FileOpenFilter, MainWindow

    def follow_theme() -> None:
        apply_theme(str(QSettings().value("theme", THEMES[0])))

    window = MainWindow()
    # Only now: under a style sheet, every move of a widget to a new parent restyles all within it.
    follow_theme()
    app.styleHints().colorSchemeChanged.connect(follow_theme)
    start_log()
    report_errors_in(window)
    if sys.platform == "darwin":
        app.installEventFilter(FileOpenFilter(window))
    window.show()
    window.start(file)
    window.banner.say(" ".join(plugin_loading.faults), fault=True)
    return app, window


def _make_application() -> "QApplication":
    # Our own threads use the cores; BLAS's would spin on the one that the window needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Every call from Qt into Python waits this long for a busy worker, thousands to a repaint.
    sys.setswitchinterval(0.0002)
    gc.disable()
    from PySide6.QtCore import QtMsgType, qInstallMessageHandler
    from PySide6.QtGui import QIcon
    from PySide6.QtWidgets import QApplication

    def explain_abort(kind: QtMsgType, _: object, message: str) -> None:
        if kind == QtMsgType.QtFatalMsg:
            where = f"the display '{os.environ.get('DISPLAY', '')}'"
            print(f"submod-gui: Qt could not open a window on {where}.", file=sys.stderr)
            os._exit(2)

    qInstallMessageHandler(explain_abort)
    app = QApplication(["submod-gui"])
    qInstallMessageHandler(None)
    app.setStyle("Fusion")
    app.setOrganizationName("Submod")
    app.setApplicationName("Submod")
    app.setDesktopFileName("submod")
    app.setWindowIcon(QIcon(str(bundled("resources", "icon.svg"))))
    _collect_garbage_from(app)
    return app


def _collect_garbage_from(owner: "QObject") -> None:
    """Collect on the GUI thread alone: in a worker it could destroy Qt objects there."""
    from PySide6.QtCore import QTimer

    def collect() -> None:
        young, middle, _ = gc.get_count()
        if young > 700:
            gc.collect(2 if middle > 30 else 0)

    # The imported modules would make every full pass slow.
    QTimer.singleShot(0, owner, gc.freeze)
    timer = QTimer(owner, interval=1000)
    timer.timeout.connect(collect)
    timer.start()


def report_errors_in(window: "QWidget") -> None:
    """Show each unexpected error in a dialog, and log it."""
    from submod_gui.ui.diagnostics import log_error
    from submod_gui.ui.help import ErrorReport

    def report(
        kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        print(details, file=sys.stderr)
        log_error(error)
        if not window.findChildren(ErrorReport):
            ErrorReport(window, details).show()

    sys.excepthook = report


if __name__ == "__main__":
    sys.exit(main())
