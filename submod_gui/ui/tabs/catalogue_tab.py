"""The Catalogue tab: the whole table, to search, sort, pin and ban from."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from submod_gui.core.arrays import IntArray, indices
from submod_gui.data import Note, counted
from submod_gui.monitor import Monitor
from submod_gui.study.results.browse import Browser
from submod_gui.ui.document import Document
from submod_gui.ui.items.actions import ItemActions
from submod_gui.ui.items.fields import mark_field, thumbs_field, typed_field
from submod_gui.ui.items.table import ItemTable
from submod_gui.ui.kit.layout import column, row
from submod_gui.ui.kit.widgets import Banner, TextBox, label
from submod_gui.ui.kit.worker import Post, Worker

_MOST_COLUMNS = 300
_OWN_COLUMNS = 2  # the marks and the thumbs


class CatalogueTab(QWidget):
    def __init__(self, document: Document, actions: ItemActions) -> None:
        super().__init__()
        self._document, self.worker = document, Worker(self)
        self._rows: IntArray = indices([])
        self._note: Note | None = None
        self.search = TextBox(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the catalogue")
        self.count, self.banner = label("", "muted"), Banner()
        self.table = ItemTable("The catalogue", document)
        self.table.view.addActions(actions.all)
        self.table.thumbed.connect(actions.thumb)
        self._header = self.table.view.horizontalHeader()
        self._header.setSortIndicatorClearable(True)
        self._header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.table.view.setSortingEnabled(True)
        self.setLayout(column(row(self.search, self.count), self.banner, self.table, margin=8))
        self.search.textChanged.connect(self._find)
        self.search.returnPressed.connect(self._enter_table)
        self._header.sortIndicatorChanged.connect(self._find)
        document.opened.connect(self._reset)
        document.answer_changed.connect(self._show)
        document.person_changed.connect(self._show)

    def show_rows_of(self, note: Note | None) -> None:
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
        catalogue = self._document.catalogue
        self._browser, self._rows = Browser(catalogue), np.arange(catalogue.size)
        names = sorted(catalogue.table.names, key=lambda name: name != catalogue.roles.title)
        self._names = [n for n in names if n not in catalogue.vector_columns][:_MOST_COLUMNS]
        self.table.show_items([], [])
        self._header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.show_rows_of(None)

    def _find(self) -> None:
        browser, query, note = self._browser, self.search.text(), self._note
        place = self._header.sortIndicatorSection() - _OWN_COLUMNS
        name = self._names[place] if 0 <= place < len(self._names) else None
        descending = self._header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder

        def task(monitor: Monitor, _: Post) -> IntArray:
            rows = browser.rows(query, name, descending, monitor)
            return rows[np.isin(rows, note.rows)] if note else rows

        self.worker.start(task, self._found)

    def _found(self, rows: IntArray) -> None:
        self._rows = rows
        self._show()
        self.table.view.scrollToTop()

    def _show(self) -> None:
        document = self._document
        if not (self.isVisible() and document.is_open):
            return
        catalogue = document.catalogue
        listed = document.current.result.items if document.current else ()
        fields = [mark_field(document, listed), thumbs_field(document)]
        fields += [replace(typed_field(catalogue, name), stretch=0) for name in self._names]
        self.table.show_items(self._rows, fields)
        document.keep_selected(self._rows)
        whole = counted(catalogue.size, *catalogue.noun)
        self.count.setText(
            whole if len(self._rows) == catalogue.size else f"{len(self._rows):,} of {whole}"
        )

    def _enter_table(self) -> None:
        self.table.view.setFocus()
        self.table.view.selectRow(0)
