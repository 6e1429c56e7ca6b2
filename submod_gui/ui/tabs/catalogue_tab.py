"""The Catalogue tab: the whole table, to search, sort, edit, pin and ban from."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import cast

import numpy as np
from PySide6.QtCore import QItemSelectionModel, Qt, QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QAbstractItemView, QWidget

from submod_gui.core.arrays import IntArray, indices
from submod_gui.data import Note, Table, counted
from submod_gui.errors import InputError
from submod_gui.monitor import Monitor
from submod_gui.study.files.table_export import export_table
from submod_gui.study.results.browse import Browser
from submod_gui.ui.document import Document
from submod_gui.ui.items.actions import ItemActions
from submod_gui.ui.items.cells import ItemModel
from submod_gui.ui.items.editing import add_item, edit_item, set_cells
from submod_gui.ui.items.fields import mark_field, thumbs_field, typed_field
from submod_gui.ui.items.table import ItemTable
from submod_gui.ui.kit import pickers
from submod_gui.ui.kit.grid import Index, Role
from submod_gui.ui.kit.layout import column, row
from submod_gui.ui.kit.widgets import Banner, TextBox, action, button, label, tooltip
from submod_gui.ui.kit.worker import Post, Worker

_HOW_TO_EDIT = "Double-click a cell to correct it. Your file is never changed."
_NONE_FOUND = "Nothing matches. If the table lacks what you are looking for, click Add."
_MOST_COLUMNS = 300
_LONGEST_EDITED = 32_000  # an editor in a cell would cut off any more
_OWN_COLUMNS = 2  # the marks and the thumbs


class _EditableModel(ItemModel):
    """Offers each cell of the table, as it was typed, for editing."""

    typed = Signal(int, str, str)
    """A row of the catalogue, a heading, and the cell's new text."""
    table: Table | None = None

    def _typed_text(self, row: int, place: int) -> str | None:
        name = self.fields[place].column if 0 <= place < len(self.fields) else None
        if self.table is None or name is None or name not in self.table.names:
            return None
        text = self.table.cell(name, self.rows.item(row))
        return text if len(text) <= _LONGEST_EDITED else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        is_cell = index.isValid() and index.column() >= _OWN_COLUMNS
        return flags | Qt.ItemFlag.ItemIsEditable if is_cell else flags

    def cell(self, row: int, place: int, role: int) -> object:
        if role == Role.EditRole:
            return self._typed_text(row, place)
        log, name = self.table and self.table.edits, self.fields[place].column or ""
        if (
            role == Role.ToolTipRole
            and log
            and (key := (self.rows.item(row), name)) in log.originals
        ):
            return tooltip(f"Edited. The file has: {log.originals[key] or 'nothing'}")
        return super().cell(row, place, role)

    def setData(self, index: Index, value: object, role: int = Role.EditRole) -> bool:
        old = self._typed_text(index.row(), index.column())
        if old is not None and value != old:
            name = self.fields[index.column()].column
            self.typed.emit(self.rows.item(index.row()), name, str(value).strip())
        return True


class CatalogueTab(QWidget):
    """Every item of the open table. A double click or F2 edits a cell."""

    def __init__(self, document: Document, actions: ItemActions) -> None:
        super().__init__()
        self._document, self.worker = document, Worker(self)
        self._rows: IntArray = indices([])
        self._note: Note | None = None
        self.search = TextBox(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the catalogue")
        self.count, self.banner = label("", "muted"), Banner()
        self.table = ItemTable("The catalogue", document, _EditableModel)
        self._model = cast(_EditableModel, self.table.model)
        self._model.typed.connect(self._take_cell)
        self._names: list[str] = []
        self._file: Table | None = None
        self._size = 0
        self._export_worker = Worker(self)
        triggers = QAbstractItemView.EditTrigger
        self.table.view.setEditTriggers(triggers.DoubleClicked | triggers.EditKeyPressed)
        self.table.view.itemDelegate().closeEditor.connect(self._show_later)
        self.table.view.addActions([*actions.all, action(self, "Edit…", self._edit_selected)])
        self.add = button("Add…", self._add, "Add an item that the table lacks")
        tip = "Write the table, with your edits, to a new CSV file"
        self.export = button("Export…", self._export, tip)
        self.hint = label("", "muted")
        self.hint.setMinimumWidth(1)
        self.table.thumbed.connect(actions.thumb)
        self._header = self.table.view.horizontalHeader()
        self._header.setSortIndicatorClearable(True)
        self._header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.table.view.setSortingEnabled(True)
        top = row(self.search, self.count, self.add, self.export)
        self.setLayout(column(top, self.banner, self.table, self.hint, margin=8))
        self.search.textChanged.connect(self._search)
        self.search.returnPressed.connect(self._enter_table)
        self._header.sortIndicatorChanged.connect(self._search)
        document.opened.connect(self._reset)
        document.answer_changed.connect(self._show)
        document.person_changed.connect(self._show)

    def show_rows_of(self, note: Note | None) -> None:
        """Show only the rows that a note is about, or all of them."""
        self._note = note
        self.banner.say(
            note.text if note else "", ("Show all rows", lambda: self.show_rows_of(None))
        )
        self.search.clear()
        self._find()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._show()

    def _reset(self) -> None:
        """After an edit, the search, the order and the scroll position stay as they were."""
        catalogue, unedited = self._document.catalogue, self._document.dataset.unedited.table
        self._browser, size, self._size = Browser(catalogue), self._size, catalogue.size
        names = sorted(catalogue.table.names, key=lambda name: name != catalogue.roles.title)
        names = [n for n in names if n not in catalogue.vector_columns][:_MOST_COLUMNS]
        if unedited is self._file and names == self._names:
            self._rows = self._rows[self._rows < catalogue.size]
            if catalogue.size == size + 1 and self.isVisible():  # show the row that was added
                self._note = None
                self.banner.say("")
                self.search.setText(catalogue.titles[size])
            self._find(keeps_place=True)
            self._show()
            return
        self._file, self._names, self._rows = unedited, names, np.arange(catalogue.size)
        self.table.show_items([], [])
        self._header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.show_rows_of(None)

    def _search(self) -> None:
        self._find()

    def _find(self, keeps_place: bool = False) -> None:
        browser, query, note = self._browser, self.search.text(), self._note
        place = self._header.sortIndicatorSection() - _OWN_COLUMNS
        name = self._names[place] if 0 <= place < len(self._names) else None
        descending = self._header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder

        def task(monitor: Monitor, _: Post) -> IntArray:
            rows = browser.rows(query, name, descending, monitor)
            return rows[np.isin(rows, note.rows)] if note else rows

        self.worker.start(task, partial(self._found, keeps_place))

    def _found(self, keeps_place: bool, rows: IntArray) -> None:
        self._rows = rows
        self._show()
        if not keeps_place:
            self.table.view.scrollToTop()

    def _show_later(self) -> None:
        QTimer.singleShot(0, self, self._show)

    def _show(self) -> None:
        document = self._document
        # Showing the rows again would close an editor, and lose what has been typed in it.
        is_editing = self.table.view.state() == QAbstractItemView.State.EditingState
        if is_editing or not (self.isVisible() and document.is_open):
            return
        catalogue = document.catalogue
        listed = document.current.result.items if document.current else ()
        fields = [mark_field(document, listed), thumbs_field(document)]
        table = self._model.table = catalogue.table
        for name in self._names:
            marked = partial(table.is_edited, name) if table.edits else None
            fields.append(replace(typed_field(catalogue, name), stretch=0, marked=marked))
        view, place = self.table.view, self.table.view.currentIndex().column()
        self.table.show_items(self._rows, fields)
        if place > 0 and (cell := view.currentIndex().siblingAtColumn(place)).isValid():
            view.selectionModel().setCurrentIndex(cell, QItemSelectionModel.SelectionFlag.NoUpdate)
        if not self.worker.busy:  # a row that was just added is not yet among them
            document.keep_selected(self._rows)
        self.hint.setText(_HOW_TO_EDIT if len(self._rows) else _NONE_FOUND)
        whole = counted(catalogue.size, *catalogue.noun)
        self.count.setText(
            whole if len(self._rows) == catalogue.size else f"{len(self._rows):,} of {whole}"
        )

    def _enter_table(self) -> None:
        self.table.view.setFocus()
        self.table.view.selectRow(0)

    def _take_cell(self, row: int, name: str, text: str) -> None:
        set_cells(self._document, row, {name: text}, self._refuse)

    def _edit_selected(self) -> None:
        for item in self._document.selection[:1]:
            edit_item(self, self._document, item)

    def _add(self) -> None:
        """A search that found nothing is most likely the new item's title."""
        add_item(self, self._document, "" if len(self._rows) else self.search.text())

    def _export(self) -> None:
        table, recipe = self._document.catalogue.table, self._document.recipe
        name = f"{Path(table.name).stem} (edited).csv"
        if path := pickers.file_to_write(self, "Export the table", name, "CSV (*.csv)"):
            done = f"Wrote {counted(table.size, 'row')} to {path.name}."
            self._export_worker.start(
                lambda monitor, _: export_table(table, recipe, path, monitor),
                lambda _: self.banner.say(done, ("Close", self.banner.hide)),
                self._refuse,
            )

    def _refuse(self, error: InputError) -> None:
        self.banner.say(str(error), ("Close", self.banner.hide), fault=True)
