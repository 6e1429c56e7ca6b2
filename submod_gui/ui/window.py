"""The main window: it puts the parts together, and shows how the work is going."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QObject, QSettings, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QFileOpenEvent
from PySide6.QtWidgets import QProgressBar, QSplitter

from submod_gui.data import counted
from submod_gui.ui.commands import Commands
from submod_gui.ui.kit import pickers
from submod_gui.ui.kit.icons import recolour_icons
from submod_gui.ui.kit.layout import column, holding
from submod_gui.ui.kit.widgets import label, small_button
from submod_gui.ui.kit.worker import Worker, right_of_way
from submod_gui.ui.window_parts import WindowParts

_SMALLEST = (900, 520)


class MainWindow(WindowParts):
    """The window's layout, status bar, drag and drop, and closing."""

    def __init__(self) -> None:
        super().__init__()
        self._may_close = self._tried_sample = False
        document = self.document
        self._lay_out()
        self._build_status_bar()
        self.commands = Commands(self)

        for worker in (*self._workers, document.worker):
            worker.progressed.connect(self._show_progress)
            worker.busy_changed.connect(self._show_state)
        for signal in (document.recipe_changed, document.answer_changed, document.history_changed):
            signal.connect(self._show_state)
        self.opener.opened.connect(self._show_opened)
        self.opener.failed.connect(self._fall_back)
        self.saver.saved.connect(self._tell)
        self.exports.exported.connect(self._tell)
        self.sweep_tab.list_chosen.connect(partial(self.tabs.setCurrentIndex, 0))
        self.setAcceptDrops(True)
        self._restore_layout()
        self._show_state()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.PaletteChange:
            recolour_icons(self)
        if event.type() != QEvent.Type.UpdateRequest:
            return super().event(event)
        with right_of_way():  # while painting
            return super().event(event)

    def focusNextPrevChild(self, forward: bool) -> bool:
        self.sidebar.order_tab_stops()
        return super().focusNextPrevChild(forward)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        for url in [url for url in event.mimeData().urls() if url.isLocalFile()][:1]:
            event.acceptProposedAction()
            # Later, so that a question about unsaved work does not hold up the other program.
            QTimer.singleShot(0, self, partial(self.open_path, Path(url.toLocalFile())))

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.document.modified and not self._may_close:
            event.ignore()
            self.saver.once_safe(lambda: QTimer.singleShot(0, self, self.close_now))
            return
        settings = QSettings()
        settings.setValue("layout/geometry", self.saveGeometry())
        for splitter in self.findChildren(QSplitter):
            settings.setValue(f"layout/{splitter.objectName()}", splitter.saveState())
        for dialog in self.findChildren(pickers.Dialog):
            dialog.blockSignals(True)
            dialog.close()
        workers = self.findChildren(Worker)
        for worker in workers:
            worker.blockSignals(True)
            worker.cancel()
        for timer in self.findChildren(QTimer):
            timer.stop()
        for worker in workers:
            worker.wait()
        self.recovery.close()
        event.accept()

    def close_now(self) -> None:
        """Close without asking about unsaved work."""
        self._may_close = True
        self.close()

    def _lay_out(self) -> None:
        self.setMinimumSize(*_SMALLEST)  # which is below what the panes need when all are shown
        layout = column(self.recovery.banner, self.banner)
        layout.setSpacing(0)
        layout.addWidget(self.panes, 1)
        self.setCentralWidget(holding(layout))

    def _build_status_bar(self) -> None:
        self.counts, self._activity = label(), label("", "muted")
        self.notes_button = small_button("", "Notes on this table", self.show_notes)
        self.progress = QProgressBar(maximum=1000, textVisible=False)
        self.progress.setAccessibleName("Progress")
        self.progress.setFixedSize(160, 8)
        bar = self.statusBar()
        bar.setSizeGripEnabled(False)
        bar.setContentsMargins(6, 0, 8, 0)
        bar.addWidget(self.counts)
        bar.addWidget(self.notes_button)
        bar.addPermanentWidget(self._activity)
        bar.addPermanentWidget(self.progress)

    def _restore_layout(self) -> None:
        settings, screen = QSettings(), self.screen().availableGeometry()
        self.resize(min(1400, screen.width() - 40), min(900, screen.height() - 60))
        if screen.height() < 900:
            self.setWindowState(Qt.WindowState.WindowMaximized)
        if isinstance(geometry := settings.value("layout/geometry"), QByteArray):
            self.restoreGeometry(geometry)
        for splitter in self.findChildren(QSplitter):
            if isinstance(state := settings.value(f"layout/{splitter.objectName()}"), QByteArray):
                splitter.restoreState(state)

    def _show_opened(self) -> None:
        recipe = self.document.recipe
        tab = self.compare_tab if len(recipe.algorithms) > 1 else self.list_tab
        if self.document.project.chosen is None and (recipe.sweep or tab is self.compare_tab):
            self.tabs.setCurrentWidget(self.sweep_tab if recipe.sweep else tab)
        else:
            self.tabs.setCurrentWidget(self.list_tab)
            self.list_tab.table.view.setFocus()
        self._show_state()

    def _show_state(self) -> None:
        document = self.document
        self.panes.setEnabled(document.is_open)
        self.commands.update()
        self.progress.setVisible(self.busy)
        if not self.busy:
            self.progress.setValue(0)
            self._activity.clear()
        self.notes_button.setVisible(document.is_open and bool(document.notes))
        if not document.is_open:
            self.setWindowTitle("Submod")
            self.counts.setText("Opening…" if self.busy else "Open a table from the File menu.")
            return
        self.setWindowTitle(f"{self.saver.name.replace('[*]', '')}[*] – Submod")
        self.setWindowModified(document.modified)
        counts = counted(document.catalogue.size, *document.catalogue.noun)
        if answer := document.current:
            question = answer.question
            counts += f", {len(question.eligible_rows) + len(question.problem.pinned):,} eligible"
        self.counts.setText(counts)
        self.notes_button.setText(counted(len(document.notes), "note…", "notes…"))

    def _show_progress(self, fraction: float, text: str) -> None:
        self.progress.setValue(round(fraction * 1000))
        self._activity.setText(text[:60])

    def _tell(self, text: str) -> None:
        self.statusBar().showMessage(text, 5000)

    def _fall_back(self) -> None:
        """A window whose first file was refused still has something to show."""
        if not self.document.is_open and not self._tried_sample:
            self._tried_sample = True
            self.opener.open_sample()


class FileOpenFilter(QObject):
    """Opens a file that macOS hands to the application, as after a double click in the Finder."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not (isinstance(event, QFileOpenEvent) and event.file()):
            return False
        QTimer.singleShot(0, self, partial(self._window.open_path, Path(event.file())))
        return True
