"""Tables of items: a list with its ranks and gains, or any rows of the catalogue."""

import numpy as np
from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QObject, Qt, Signal
from PySide6.QtGui import QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from submod_gui.core.arrays import Items, indices
from submod_gui.ui.document import Document
from submod_gui.ui.items.cells import Cells, ItemModel
from submod_gui.ui.items.fields import Field, main_fields, typed_field
from submod_gui.ui.items.widths import ColumnWidth, column_widths
from submod_gui.ui.kit.icons import ICON_SIZE
from submod_gui.ui.kit.layout import column
from submod_gui.ui.kit.widgets import table_view

__all__ = ["Field", "ItemTable", "main_fields", "typed_field"]

_MOST_SELECTED = 5000
_ROWS_MEASURED = 100
_WIDEST = 260
"""The most pixels for a column that does not stretch."""
_ICONS = {"mark": 1, "thumbs": 2}


class ItemTable(QWidget):
    """With a `document`, the table's selection is the document's."""

    thumbed = Signal(int, str)
    """An item, and which of its thumbs was clicked: "likes" or "dislikes"."""

    def __init__(
        self, name: str, document: Document | None = None, model: type[ItemModel] = ItemModel
    ) -> None:
        super().__init__()
        self._document, self._syncing = document, False
        self._needs: list[ColumnWidth] = []
        self.model, self.view = model(self), table_view(name)
        self.view.setModel(self.model)
        self.view.setItemDelegate(Cells(self, self.model))
        self.view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.setLayout(column(self.view))
        if document:
            self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
            self.view.selectionModel().selectionChanged.connect(self._tell_selection)
            self.view.setMouseTracking(True)
            self.view.viewport().installEventFilter(self)
            document.selection_changed.connect(self._show_selection)

    @property
    def selected(self) -> list[int]:
        """The selected items, as rows of the catalogue."""
        spans = self.view.selectionModel().selection()
        rows = [self.model.rows[span.top() : span.bottom() + 1] for span in spans]  # type: ignore[attr-defined]
        items = np.concatenate([indices([]), *rows])[:_MOST_SELECTED]
        return list(dict.fromkeys(items[items >= 0].tolist()))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Thumbs show on the row under the pointer, and take its clicks."""
        if event.type() == QEvent.Type.Leave:
            self._hover(-1)
        elif isinstance(event, QMouseEvent):
            point = event.position().toPoint()
            index = self.view.indexAt(point)
            self._hover(index.row())
            is_press = event.type() in (
                QEvent.Type.MouseButtonPress,
                QEvent.Type.MouseButtonDblClick,
            )
            if is_press and event.button() == Qt.MouseButton.LeftButton and index.isValid():
                item, area = self.model.rows.item(index.row()), self.view.visualRect(index)
                if item >= 0 and self.model.fields[index.column()].look == "thumbs":
                    # The second click of two would land on whatever has taken the row's place.
                    if event.type() == QEvent.Type.MouseButtonPress:
                        self.thumbed.emit(
                            item, "likes" if point.x() <= area.center().x() else "dislikes"
                        )
                    return True
        return False

    def _hover(self, row: int) -> None:
        before, self.model.hovered = self.model.hovered, row
        for one in {before, row} if before != row else ():
            top, viewport = self.view.rowViewportPosition(one), self.view.viewport()
            viewport.update(0, top, viewport.width(), self.view.rowHeight(one))

    def show_items(self, rows: Items, fields: list[Field]) -> None:
        """Show other rows, keeping the selection, the scroll position and the keyboard's place."""
        model, view, self._syncing = self.model, self.view, True
        scrolled, current = view.verticalScrollBar().value(), view.currentIndex().row()
        headers = [field.header for field in fields]
        same_columns = headers == model.headers
        model.beginResetModel()
        model.rows, model.fields, model.headers = indices(rows), fields, headers
        model.count = len(rows)
        model.right_aligned = {place for place, field in enumerate(fields) if field.numeric}
        model.endResetModel()
        if not same_columns or (model.count <= 200 and not view.isSortingEnabled()):
            self._needs = [self._need(field) for field in fields]
            self._share_width()
        if current >= 0 and model.count:
            at = model.index(min(current, model.count - 1), 0)
            view.selectionModel().setCurrentIndex(at, QItemSelectionModel.SelectionFlag.NoUpdate)
        self._syncing = False
        self._show_selection()
        view.updateGeometries()
        view.verticalScrollBar().setValue(scrolled)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_width()

    def _need(self, field: Field) -> ColumnWidth:
        """The room that a column's cells need, judged from the first rows and the last."""
        if field.look in _ICONS:
            width = _ICONS[field.look] * (ICON_SIZE + 6) + 2
            return ColumnWidth(width, width)
        rows, advance = self.model.rows, self.fontMetrics().horizontalAdvance
        first = rows[: _ROWS_MEASURED if field.stretch else 30]
        sample = [row for row in (*first.tolist(), *rows[-1:].tolist()) if row >= 0]
        header = field.header + " " * 4 * self.view.horizontalHeader().isSortIndicatorShown()
        cells = sorted(advance(field.text(row)[:120]) for row in sample) or [0]
        padding = 12 + 14 * bool(field.chips)
        most, widest = (
            max(advance(header), cells[at]) + padding for at in (int(0.9 * (len(cells) - 1)), -1)
        )
        return ColumnWidth(most, widest if field.stretch else min(widest, _WIDEST))

    def _share_width(self) -> None:
        room = self.width() - self.view.verticalScrollBar().sizeHint().width() - 4
        widths = column_widths(self.model.fields, self._needs, room)
        header = self.view.horizontalHeader()
        for place in range(len(self.model.fields)):
            header.setSectionHidden(place, place not in widths)
            if place in widths:
                header.resizeSection(place, widths[place])

    def _tell_selection(self) -> None:
        if self._document and not self._syncing:
            self._syncing = True
            self._document.select(self.selected)
            self._syncing = False

    def _show_selection(self) -> None:
        if self._document is None or self._syncing:
            return
        self._syncing, selection, last = True, QItemSelection(), len(self.model.headers) - 1
        places = np.isin(self.model.rows, self._document.selection).nonzero()[0][:200].tolist()
        for place in places:
            selection.select(self.model.index(place, 0), self.model.index(place, last))
        selected = self.view.selectionModel()
        selected.select(selection, selected.SelectionFlag.ClearAndSelect)
        if places and self.view.currentIndex().row() not in places:
            selected.setCurrentIndex(
                self.model.index(places[0], 0), selected.SelectionFlag.NoUpdate
            )
        self._syncing = False
