"""Asking for a file, or for several names from a long list."""

import re
from collections.abc import Callable, Collection, Sequence
from pathlib import Path

from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QMessageBox,
    QWidget,
)

from submod_gui.data import fold
from submod_gui.ui.kit.layout import column
from submod_gui.ui.kit.widgets import label

_LONGEST_NAME = 60
TABLE_FILES = (
    "Tables and projects (*.csv *.tsv *.txt *.dat *.xlsx *.xls *.ods *.json *.jsonl *.gz *.zip "
    "*.parquet *.xml *.npy *.pb *.edges *.el *.col *.clq *.gr *.dimacs *.plist *.submod"
    ");;All files (*)"
)
_MOST_LISTED = 500


def _folder() -> Path:
    return Path(str(QSettings().value("folder", str(Path.home()))))


def _remembered(name: str) -> Path | None:
    if not name:
        return None
    QSettings().setValue("folder", str(Path(name).parent))
    return Path(name)


def file_to_open(parent: QWidget, title: str) -> Path | None:
    return _remembered(QFileDialog.getOpenFileName(parent, title, str(_folder()), TABLE_FILES)[0])


def folder_to_open(parent: QWidget, title: str) -> Path | None:
    return _remembered(QFileDialog.getExistingDirectory(parent, title, str(_folder())))


def file_name(title: str) -> str:
    """A title's words, which any file system takes. It is empty if there are none."""
    return " ".join(re.findall(r"[\w'’&-]+", title))[:_LONGEST_NAME].strip()


def file_to_write(parent: QWidget, title: str, name: str, kinds: str) -> Path | None:
    """A path whose ending is one of `kinds`: as typed, or else that of the chosen kind."""
    typed, kind = QFileDialog.getSaveFileName(parent, title, str(_folder() / name), kinds)
    path = _remembered(typed)
    if path is None or f"*{path.suffix.lower()})" in kinds:
        return path
    path = path.with_name(path.name + (kind or kinds).split("*")[1].split(")")[0])
    # The dialog asked about overwriting the name as typed, not this one.
    if path.exists() and ask(parent, f"{path.name} exists. Replace it?", "Replace") is None:
        return None
    return path


def ask(parent: QWidget, question: str, *answers: str) -> str | None:
    """One of `answers`, or None for Cancel."""
    box = QMessageBox(QMessageBox.Icon.Question, "Submod", question, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    buttons = [box.addButton(text, QMessageBox.ButtonRole.AcceptRole) for text in answers]
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(buttons[0])
    box.exec()
    box.deleteLater()
    clicked = [
        text for text, one in zip(answers, buttons, strict=True) if one is box.clickedButton()
    ]
    return clicked[0] if clicked else None


class Dialog(QDialog):
    """A dialog that leaves the event loop running, and is gone once closed."""

    def __init__(self, parent: QWidget, title: str, accept: str | None = "OK") -> None:
        super().__init__(parent.window())
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        kinds = QDialogButtonBox.StandardButton
        self._buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel if accept else kinds.Close)
        self.ok = self._buttons.button(kinds.Ok if accept else kinds.Close)
        self.ok.setText(accept or "Close")
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)

    def lay_out(self, *parts: QWidget | QLayout | None) -> None:
        self.setLayout(column(*parts, self._buttons, margin=12))
        self.ok.setDefault(True)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in a box takes what was typed there, and leaves the dialog open."""
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if not (is_enter and isinstance(self.focusWidget(), QLineEdit | QAbstractSpinBox)):
            super().keyPressEvent(event)


class NamePicker(Dialog):
    def __init__(
        self,
        parent: QWidget,
        title: str,
        names: Sequence[str],
        ticked: Collection[str],
        done: Callable[[list[str]], None],
    ) -> None:
        super().__init__(parent, title)
        self._names, self._ticked = names, dict.fromkeys(ticked)
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search")
        self.names, self._more = QListWidget(), label("", "muted")
        self.names.setAccessibleName(title)
        self.search.textChanged.connect(self._fill)
        self.names.itemChanged.connect(self._tick)
        self.accepted.connect(lambda: done(list(self._ticked)))
        self.lay_out(self.search, self.names, self._more)
        self.resize(360, 460)
        self._fill()

    def _fill(self) -> None:
        wanted, found = fold(self.search.text()), list(self._ticked)
        for name in self._names:
            if name not in self._ticked and (not wanted or wanted in fold(name)):
                found.append(name)
                if len(found) >= _MOST_LISTED + len(self._ticked):
                    break
        self._more.setText("Search to see others." if len(found) >= _MOST_LISTED else "")
        self.names.clear()
        for name in found:
            item = QListWidgetItem(name)
            ticked = name in self._ticked
            item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
            self.names.addItem(item)

    def _tick(self, item: QListWidgetItem) -> None:
        if item.checkState() == Qt.CheckState.Checked:
            self._ticked[item.text()] = None
        else:
            self._ticked.pop(item.text(), None)
