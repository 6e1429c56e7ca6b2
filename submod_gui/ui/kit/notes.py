"""The notes on a table and its limits, each leading to the rows that it is about."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from submod_gui.data import Note
from submod_gui.ui.kit.theme import colours


class NoteList(QListWidget):
    chosen = Signal(object)
    """A note that has rows."""

    def __init__(self) -> None:
        super().__init__()
        self._notes: list[Note] = []
        self.setAccessibleName("Notes")
        self.setWordWrap(True)
        self.setSpacing(2)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemClicked.connect(self._choose)
        self.itemActivated.connect(self._choose)

    def show_notes(self, notes: Sequence[Note]) -> None:
        self.clear()
        self._notes = sorted(notes, key=lambda note: not note.needs_review)
        for note in self._notes:
            item = QListWidgetItem(note.text + "  Show rows ›" * bool(note.rows))
            if note.needs_review:
                item.setForeground(QColor(colours().warning))
            self.addItem(item)

    def _choose(self, item: QListWidgetItem) -> None:
        if (note := self._notes[self.row(item)]).rows:
            self.chosen.emit(note)
