"""The log of errors and crashes, and the text that Help › Copy diagnostics gives.

Neither holds anything from a table. An exception's message may quote a cell, so only its type and
the lines of code that it passed through are kept.
"""

import contextlib
import faulthandler
import os
import platform
import time
import traceback
from importlib import metadata
from pathlib import Path
from typing import TextIO

from PySide6.QtCore import QStandardPaths
from PySide6.QtGui import QGuiApplication

from submod_gui import __version__
from submod_gui.study.document_model import DocumentModel

_LARGEST_LOG = 1 << 20
_LINES_COPIED = 120
_LIBRARIES = ("PySide6-Essentials", "pyqtgraph", "numpy", "scipy", "pandas", "pydantic", "highspy")
_open_logs: list[TextIO] = []
"""`faulthandler` needs its file to stay open until the program ends."""


def log_path() -> Path:
    """Where the log is kept."""
    location = QStandardPaths.StandardLocation.AppLocalDataLocation
    return Path(QStandardPaths.writableLocation(location)) / "submod.log"


def start_log() -> None:
    """Have a native crash write its stack to the log. Without a writable folder, do nothing."""
    with contextlib.suppress(OSError):
        path = log_path()
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _LARGEST_LOG:
            path.replace(path.with_suffix(".old.log"))
        _open_logs.append(path.open("a", encoding="utf-8"))
        faulthandler.enable(_open_logs[-1])
    _log(f"Submod {__version__} started")


def log_error(error: BaseException) -> None:
    """Log where an unexpected error came from, without its message."""
    frames = traceback.extract_tb(error.__traceback__)
    places = (
        f"{Path(*Path(one.filename).parts[-3:])}:{one.lineno} in {one.name}" for one in frames
    )
    _log("\n  ".join([type(error).__name__, *places]))


def diagnostics(document: DocumentModel) -> str:
    """Versions, the platform, the size and kind of the open problem, and the end of the log."""
    lines = [
        f"Submod {__version__}, Python {platform.python_version()}, {platform.platform()}",
        f"Qt platform {QGuiApplication.platformName()}, {os.cpu_count()} cores",
        ", ".join(map(_with_version, _LIBRARIES)),
    ]
    if document.is_open:
        recipe, table = document.recipe, document.catalogue.table
        lines += [
            f"Table: {table.size} rows, {len(table.names)} columns",
            f"Objective: {recipe.objective.kind}. Algorithm: {recipe.chosen.kind}",
            f"Rules: {', '.join(rule.kind for rule in recipe.rules) or 'none'}",
        ]
    with contextlib.suppress(OSError):
        logged = log_path().read_text("utf-8", "replace").splitlines()[-_LINES_COPIED:]
        lines += ["", "Log:", *(line.replace(str(Path.home()), "~") for line in logged)]
    return "\n".join(lines)


def _with_version(library: str) -> str:
    try:
        return f"{library} {metadata.version(library)}"
    except metadata.PackageNotFoundError:  # a bundle does not carry every library's metadata
        return library


def _log(text: str) -> None:
    with contextlib.suppress(OSError), log_path().open("a", encoding="utf-8") as log:
        log.write(f"{time.strftime('%Y-%m-%d %H:%M:%S')} {text}\n")
