"""The list as a table: under its parts' names, and put in order by dragging."""

from typing import Any

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QFrame

from submod_gui.study.results.programme import Programme
from submod_gui.ui.document import Document
from submod_gui.ui.items.cells import ItemModel
from submod_gui.ui.items.fields import Field
from submod_gui.ui.items.table import ItemTable
from submod_gui.ui.kit.grid import Index, Role


class _Model(ItemModel):
    renamed = Signal(int, str)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags, row = super().flags(index), index.row()
        is_heading = 0 <= row < self.count and self.rows.item(row) < 0
        return flags | Qt.ItemFlag.ItemIsEditable if is_heading else flags

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        self.renamed.emit(-1 - self.rows.item(index.row()), str(value))
        return True


class ProgrammeTable(ItemTable):
    """The list, with a heading row above each part."""

    part_menu_wanted = Signal(int, QPoint)
    """A part, and the place on the screen for its menu."""
    renamed = Signal(int, str)
    """A part, and its new name."""
    placed = Signal(object, int, object)
    """Items, the part that they go to, and the item that they go in front of, if any."""

    def __init__(self, document: Document) -> None:
        self._pressed: QPoint | None = None
        self._gap: int | None = None
        super().__init__("The list", document, _Model)
        assert isinstance(self.model, _Model)
        self.model.renamed.connect(self.renamed, Qt.ConnectionType.QueuedConnection)
        self.view.setAlternatingRowColors(False)
        self._line = QFrame(self.view.viewport())
        self._line.setObjectName("drop")
        self._line.hide()
        self.view.installEventFilter(self)  # for the keyboard's menu key

    def show_programme(self, programme: Programme | None, fields: list[Field]) -> None:
        """Show a list, or nothing."""
        parts = programme.parts if programme else ()
        self.model.headings = [
            (part.name, part.when, part.summary) if part.name else (part.when, "", "")
            for part in parts
        ]
        rows: list[int] = []
        for number, part in enumerate(parts):
            rows += [-1 - number] * bool(part.name or part.when) + [*part.rows]
        self.view.clearSpans()
        self.show_items(rows, fields)
        for place in (self.model.rows < 0).nonzero()[0].tolist():
            self.view.setSpan(place, 0, 1, len(fields))

    def move_selected(self, step: int) -> None:
        """One place up with -1, or down with 1, which past a heading is into the next part."""
        rows, chosen = self.model.rows.tolist(), self.selected
        if places := [place for place, row in enumerate(rows) if row in chosen]:
            self._drop(places[0] - 1 if step < 0 else places[-1] + 2)

    def rename(self, part: int) -> None:
        """Start editing a part's name in its heading."""
        for place in (self.model.rows == -1 - part).nonzero()[0].tolist():
            self.view.setCurrentIndex(self.model.index(place, 0))
            self.view.edit(self.model.index(place, 0))

    def _opens_part_menu(self, watched: QObject, event: QEvent) -> bool:
        """A right click on a heading, a click on its ⋯, or the menu key while it is current."""
        view = self.view
        if isinstance(event, QContextMenuEvent) and event.reason() == event.Reason.Keyboard:
            point = view.visualRect(view.currentIndex()).center()
        elif isinstance(event, QContextMenuEvent) and watched is not view:
            point = event.pos()
        elif isinstance(event, QMouseEvent) and event.type() == QEvent.Type.MouseButtonPress:
            point = event.position().toPoint()
            area = view.visualRect(view.indexAt(point))
            is_on_button = watched is not view and point.x() > area.right() - 1.3 * area.height()
            if not is_on_button or event.button() != Qt.MouseButton.LeftButton:
                return False
        else:
            return False
        if (place := view.rowAt(point.y())) < 0 or (row := self.model.rows.item(place)) >= 0:
            return False
        self.part_menu_wanted.emit(-1 - row, view.viewport().mapToGlobal(point))
        return True

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if self._opens_part_menu(watched, event):
            return True
        if watched is self.view:
            return False
        if super().eventFilter(watched, event):
            return True
        if not isinstance(event, QMouseEvent):
            return False
        point = event.position().toPoint()
        if (
            event.type() == QEvent.Type.MouseButtonPress
            and event.button() == Qt.MouseButton.LeftButton
        ):
            row = self.view.rowAt(point.y())
            self._pressed = point if row >= 0 and self.model.rows[row] >= 0 else None
        elif event.type() == QEvent.Type.MouseMove and self._pressed is not None:
            far = (point - self._pressed).manhattanLength() >= QApplication.startDragDistance()
            if far or self._gap is not None:
                self._point_at_gap(point.y())
            return True
        elif event.type() == QEvent.Type.MouseButtonRelease:
            gap, self._gap, self._pressed = self._gap, None, None
            self._line.hide()
            self.view.viewport().unsetCursor()
            if gap is not None:
                self._drop(gap)
                return True
        return False

    def _point_at_gap(self, y: int) -> None:
        view, height = self.view, self.view.verticalHeader().defaultSectionSize()
        first = int(self.model.rows[0] < 0)
        gap = round((y - view.rowViewportPosition(0)) / height)
        self._gap = gap = min(max(gap, first), self.model.count)
        view.scrollTo(self.model.index(min(gap - (y > 0), self.model.count - 1), 0))
        top = view.rowViewportPosition(0) + gap * height
        self._line.setGeometry(0, max(top - 1, 0), view.viewport().width(), 2)
        self._line.show()
        view.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)

    def _drop(self, gap: int) -> None:
        """Put the selected items in the gap above the table's row `gap`."""
        rows, chosen = self.model.rows.tolist(), set(self.selected)
        if chosen and int(rows[0] < 0) <= gap <= len(rows):
            part = max(sum(row < 0 for row in rows[:gap]) - 1, 0)
            following = next((row for row in rows[gap:] if row not in chosen), -1)
            moving = [row for row in rows if row in chosen]
            self.placed.emit(moving, part, following if following >= 0 else None)
