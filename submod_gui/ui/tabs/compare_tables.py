"""The Compare tab's tables: the scoreboard, and the lists side by side."""

from collections import Counter
from collections.abc import Collection, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QWidget

from submod_gui.data import Catalogue
from submod_gui.study import wording
from submod_gui.study.research.running import Entry
from submod_gui.study.research.scoreboard import scoreboard
from submod_gui.ui.kit.grid import Grid, Role
from submod_gui.ui.kit.theme import algorithm_colour, colours
from submod_gui.ui.kit.widgets import tooltip


class ScoreboardModel(Grid):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._sorting = (-1, False)
        self.show_entries(())

    @property
    def entries(self) -> list[Entry]:
        return [entry for entry, _ in self._rows]

    def show_entries(self, entries: Sequence[Entry]) -> None:
        self.board = scoreboard(entries)
        self._lay_out()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = (column, order == Qt.SortOrder.DescendingOrder)
        self._lay_out()

    def _lay_out(self) -> None:
        self.beginResetModel()
        self.headers, self._rows = ["Algorithm", *self.board.columns], list(self.board.rows)
        self.count, self.right_aligned = len(self._rows), set(range(1, len(self.headers)))
        place, descending = self._sorting
        if place == 0:
            self._rows.sort(key=lambda row: row[0].label.casefold(), reverse=descending)
        elif place > 0:
            self._rows.sort(key=lambda row: row[1][place - 1].number, reverse=descending)
        self.endResetModel()

    def cell(self, row: int, place: int, role: int) -> object:
        (entry, figures), heading = self._rows[row], self.headers[place]
        if role == Role.DisplayRole:
            return figures[place - 1].text if place else entry.label
        if role == Role.DecorationRole and place == 0:
            return algorithm_colour(entry.result.algorithm)
        if role == Role.ToolTipRole:
            proof = f"\n{wording.promise(entry.result)}" * (heading == "Guarantee")
            return tooltip(self.board.columns.get(heading, entry.label) + proof)
        return None


class SideBySideModel(Grid):
    """A column for each list. ● marks an item that all hold, ◆ one that no other holds."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._lists: list[tuple[int, ...]] = []
        self.marked: Collection[int] = ()

    def show_entries(self, entries: Sequence[Entry], catalogue: Catalogue) -> None:
        self.beginResetModel()
        self._titles, self._labels = catalogue.titles, [entry.label for entry in entries]
        self.headers = [label.replace(" ", "\n", 1) for label in self._labels]
        self._lists = [entry.result.items for entry in entries]
        self._holders = Counter(item for items in self._lists for item in items)
        self.count = max(map(len, self._lists), default=0)
        self.endResetModel()

    def item(self, row: int, place: int) -> int | None:
        items = self._lists[place] if 0 <= place < len(self._lists) else ()
        return items[row] if 0 <= row < len(items) else None

    def cell(self, row: int, place: int, role: int) -> object:
        item = self.item(row, place)
        if item is None:
            return None
        holders, lists = self._holders[item], len(self._lists)
        if role == Role.DisplayRole:
            mark = "●" if holders == lists else "◆" if holders == 1 else "○"
            return f"{mark} {self._titles[item]}"
        if role == Role.BackgroundRole and item in self.marked:
            return QColor(colours().selected)
        if role == Role.ForegroundRole and holders == 1 < lists:
            return QColor(colours().warning)
        if role == Role.ToolTipRole:
            return tooltip(
                f"{self._titles[item]}\n{self._labels[place]}; in {holders} of {lists} lists"
            )
        return None
