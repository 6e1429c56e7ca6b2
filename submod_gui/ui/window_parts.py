"""The window's parts, and what the menus can ask of them."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMainWindow, QTabWidget

from submod_gui.data import Note
from submod_gui.study.recipe import Recipe
from submod_gui.ui.diagnostics import diagnostics
from submod_gui.ui.document import Document
from submod_gui.ui.files.exporting import ExportMenu
from submod_gui.ui.files.opening import Opener
from submod_gui.ui.files.saving import Recovery, Saver
from submod_gui.ui.forms.sidebar import Sidebar
from submod_gui.ui.items.actions import ItemActions
from submod_gui.ui.items.details import Details
from submod_gui.ui.kit import pickers
from submod_gui.ui.kit.notes import NoteList
from submod_gui.ui.kit.widgets import Banner
from submod_gui.ui.panes import Panes
from submod_gui.ui.tabs.catalogue_tab import CatalogueTab
from submod_gui.ui.tabs.compare_tab import CompareTab
from submod_gui.ui.tabs.list_tab import ListTab
from submod_gui.ui.tabs.map_tab import MapTab
from submod_gui.ui.tabs.run_tab import RunTab
from submod_gui.ui.tabs.sweep_tab import SweepTab


class _Tabs(QTabWidget):
    """Qt repaints a whole tab when any label in it changes. This does so only if sizes did."""

    _sizes: object = None

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            before, self._sizes = self._sizes, (self.minimumSizeHint(), self.tabBar().sizeHint())
            if before == self._sizes:
                return True
        return super().event(event)


class WindowParts(QMainWindow):
    """Makes the document, the panes and the tabs. `MainWindow` adds the menus, which use these."""

    def __init__(self) -> None:
        super().__init__()
        self.document = document = Document(self)
        self.banner = Banner(closable=True)
        self.opener = Opener(self, document, self.banner)
        self.saver = Saver(self, document, self.opener, self.banner)
        self.recovery = Recovery(self, document, self.opener, self.saver)
        self.item_actions = actions = ItemActions(self, document)
        self.sidebar, self.tabs = Sidebar(document), _Tabs()
        self.list_tab, self.map_tab = ListTab(document, actions), MapTab(document)
        self.compare_tab, self.sweep_tab = CompareTab(document), SweepTab(document)
        self.catalogue_tab = CatalogueTab(document, actions)
        self.exports = ExportMenu(
            self, document, self.compare_tab, self.sweep_tab, self.banner, self.saver
        )
        self._workers = [self.opener.worker, self.compare_tab.worker, self.sweep_tab.worker]
        self.tabs.setAccessibleName("Views")
        self.tabs.addTab(self.list_tab, "List")
        self.tabs.addTab(self.compare_tab, "Compare")
        self.tabs.addTab(self.sweep_tab, "Sweep")
        self.tabs.addTab(self.map_tab, "Map")
        self.tabs.addTab(self.catalogue_tab, "Catalogue")
        self.details = Details(document, actions)
        self.panes = Panes(self.sidebar, self.tabs, self.details)
        self.tabs.setCornerWidget(self.panes.buttons())
        self.sweep_tab.example_chosen.connect(self.open_recipe)
        self.tabs.currentChanged.connect(self._turn_to_tab)
        self.list_tab.correction_wanted.connect(self.opener.correct)
        self.list_tab.reshaping_wanted.connect(self.opener.reshape)

    @property
    def busy(self) -> bool:
        return self.document.busy or any(worker.busy for worker in self._workers)

    def start(self, path: Path | None = None) -> None:
        """Open `path`, or the sample."""
        if path:
            self.opener.open_path(path)
        else:
            self.opener.open_sample()
        self.recovery.offer()

    def open_path(self, path: Path) -> None:
        self.saver.once_safe(partial(self.opener.open_path, path))

    def open_recipe(self, recipe: Recipe) -> None:
        self.saver.once_safe(partial(self.opener.open_recipe, recipe))

    def choose_file(self) -> None:
        if path := pickers.file_to_open(self, "Open a table, a recipe or a project"):
            self.open_path(path)

    def choose_folder(self) -> None:
        if path := pickers.folder_to_open(self, "Open a MovieLens folder"):
            self.open_path(path)

    def paste_table(self) -> None:
        if text := QGuiApplication.clipboard().text():
            self.saver.once_safe(partial(self.opener.open_text, text))
        else:
            self.banner.say("The clipboard holds no text. Copy a table's cells first.", fault=True)

    def run(self) -> None:
        tab = self.tabs.currentWidget()
        if isinstance(tab, RunTab):
            tab.run()
        else:
            self.document.run_again()

    def stop(self) -> None:
        self.document.stop()
        for worker in self._workers:
            worker.stop()

    def find_item(self) -> None:
        self.tabs.setCurrentWidget(self.catalogue_tab)
        self.catalogue_tab.search.setFocus()
        self.catalogue_tab.search.selectAll()

    def show_notes(self) -> None:
        dialog, notes = pickers.Dialog(self, "Notes on this table", None), NoteList()
        notes.show_notes(self.document.notes or [Note("Nothing was guessed, mended or left out.")])
        notes.chosen.connect(self._show_rows)
        notes.chosen.connect(dialog.accept)
        dialog.lay_out(notes)
        dialog.resize(680, 340)
        dialog.open()

    def copy_diagnostics(self) -> None:
        QGuiApplication.clipboard().setText(diagnostics(self.document))
        self.statusBar().showMessage("Copied. The diagnostics hold nothing from your table.", 5000)

    def _turn_to_tab(self) -> None:
        tab, document = self.tabs.currentWidget(), self.document
        self.panes.allow_details(not isinstance(tab, RunTab))
        if tab is self.list_tab:
            document.keep_selected(self.list_tab.table.model.rows)
        elif tab is self.compare_tab:
            document.keep_selected([i for e in self.compare_tab.entries for i in e.result.items])
        elif tab is self.sweep_tab:
            document.keep_selected([])

    def _show_rows(self, note: Note) -> None:
        self.tabs.setCurrentWidget(self.catalogue_tab)
        self.catalogue_tab.show_rows_of(note)
