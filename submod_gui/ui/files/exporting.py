"""The Export menu, and printing."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtWidgets import QMenu, QWidget

from submod_gui import plugin_loading
from submod_gui.errors import InputError
from submod_gui.study.files.formats import (
    LETTERBOXD,
    LISTS,
    NEAREST,
    SCORES,
    TRACES,
    ExportData,
    ExportFormat,
    Formats,
    format_of,
)
from submod_gui.study.files.sharing.text import plain_text
from submod_gui.study.files.targets import refuse_to_overwrite
from submod_gui.study.files.writing import write_atomically
from submod_gui.study.research.running import Entry
from submod_gui.ui.document import Document
from submod_gui.ui.files.saving import Saver
from submod_gui.ui.forms.dates_dialog import DatesDialog
from submod_gui.ui.kit import pickers
from submod_gui.ui.kit.number_box import commit_typing
from submod_gui.ui.kit.widgets import Banner, Handler, action
from submod_gui.ui.kit.worker import Worker
from submod_gui.ui.tabs.compare_tab import CompareTab
from submod_gui.ui.tabs.sweep_tab import SweepTab

_Source = Callable[[], ExportData | None]


def _as_pdf(outcome: ExportData) -> bytes:
    from submod_gui.ui.files import paper  # not at launch

    return paper.pdf(outcome.pages()[0])


_PDF = {".pdf": ExportFormat("PDF", _as_pdf)}
_RETRY_MS = 30


class ExportMenu(QMenu):
    """Writes the list, a comparison or a sweep to a file, off the GUI thread."""

    exported = Signal(str)

    def __init__(
        self,
        window: QWidget,
        document: Document,
        compare: CompareTab,
        sweep: SweepTab,
        banner: Banner,
        saver: Saver,
    ) -> None:
        super().__init__("&Export", window)
        self._window, self._document, self._banner, self._saver = window, document, banner, saver
        self._compare, self._sweep = compare, sweep
        self.worker = Worker(self)
        self._dated = QTimer(self, singleShot=True, interval=_RETRY_MS)
        self._dated.timeout.connect(self._write_once_answered)
        self._sources: dict[QAction, _Source] = {}
        add, listed, compared, swept = self._add, self._listed, self._compared, self._swept

        self.print = self._action("&Print…", self._print, listed, "Ctrl+P")
        self.pdf = add("Save as &PDF…", listed, _PDF, keys="Ctrl+Shift+P")
        self.page = add("Save as a web pa&ge…", listed, {".html": LISTS[".html"]})
        self.calendar = self._action("Save as a c&alendar…", self._write_calendar, listed, None)
        self.addAction(self.calendar)
        self.list = add("The &list as a table, Markdown or JSON…", listed, LISTS, keys="Ctrl+E")
        self.letterboxd = add("For Letter&boxd…", self._films, LETTERBOXD, "letterboxd")
        self.copy = self._action("&Copy the list as text", self._copy, listed, "Ctrl+Shift+C")
        self.addAction(self.copy)
        self.nearest = add("Each row's &nearest pick…", listed, NEAREST, "nearest")
        self.addSeparator()
        self.scores = add("Comparison: &scoreboard…", compared, SCORES, "scoreboard")
        self.lists = add("Comparison: l&ists…", compared, LISTS, "lists")
        self.traces = add("Comparison: &traces…", compared, TRACES, "traces")
        self.addSeparator()
        self.sweep = add("S&weep: values and calls…", swept, SCORES, "sweep")
        add("Sweep: lists…", swept, LISTS, "sweep-lists")
        for signal in (self.aboutToShow, document.answer_changed, document.history_changed):
            signal.connect(self._enable)
        self._enable()

    def _action(self, text: str, handler: Handler, source: _Source, keys: str | None) -> QAction:
        made = action(self._window, text, handler, keys)
        self._sources[made] = source
        return made

    def _add(
        self, text: str, source: _Source, formats: Formats, name: str = "", keys: str | None = None
    ) -> QAction:
        made = self._action(text, partial(self._write, source, formats, name), source, keys)
        self.addAction(made)
        return made

    def _enable(self) -> None:
        for entry, source in self._sources.items():
            entry.setEnabled(source() is not None)

    def _outcome(self, entries: Sequence[Entry]) -> ExportData | None:
        document = self._document
        if not (entries and document.is_open):
            return None
        return ExportData(
            document.catalogue, document.recipe, entries, document.notes, dataset=document.dataset
        )

    def _listed(self) -> ExportData | None:
        if (answer := self._document.current) is None:
            return None
        return self._outcome([Entry(answer.question.recipe.chosen.name, 0, answer.result)])

    def _films(self) -> ExportData | None:
        outcome = self._listed()
        return outcome if outcome and outcome.catalogue.noun[0] == "film" else None

    def _compared(self) -> ExportData | None:
        return self._outcome(self._compare.entries)

    def _swept(self) -> ExportData | None:
        return self._outcome(self._sweep.shown.entries if self._sweep.shown else ())

    def _write(self, source: _Source, formats: Formats, name: str) -> None:
        commit_typing()
        name = name or pickers.file_name(self._document.recipe.title) or "list"
        kinds = ";;".join(f"{one.title} (*{suffix})" for suffix, one in formats.items())
        path = pickers.file_to_write(self._window, "Export", name, kinds)
        if path is None or (outcome := self._ready(source)) is None:
            return
        open_files = [*self._saver.files, *plugin_loading.loaded]

        def task(*_: object) -> None:
            refuse_to_overwrite(path, outcome.recipe, open_files)
            write_atomically(path, format_of(path, formats).write(outcome))

        self.worker.complete()
        self.worker.start(task, lambda _: self.exported.emit(f"Exported {path}"), self._refuse)

    def _write_calendar(self) -> None:
        """A list with no dates is given some first."""
        answer = self._document.current
        if answer is None or all(part.when or not part.rows for part in answer.programme.parts):
            self._write_dated()
            return
        dialog = DatesDialog(self._window, self._document)
        dialog.accepted.connect(self._dated.start)
        dialog.open()

    def _write_once_answered(self) -> None:
        """Dating a list that had no parts asks a new question, whose answer is waited for."""
        if self._document.current is None and self._document.busy:
            self._dated.start()
        else:
            self._write_dated()

    def _write_dated(self) -> None:
        self._write(self._listed, {".ics": LISTS[".ics"]}, "")

    def _print(self) -> None:
        from submod_gui.ui.files.printing import PrintPreview

        commit_typing()
        if outcome := self._ready(self._listed):
            PrintPreview(self._window, outcome.pages()[0], self.pdf.trigger).open()

    def _copy(self) -> None:
        if outcome := self._listed():
            QGuiApplication.clipboard().setText(plain_text(outcome.pages()[0]))
            self.exported.emit("Copied the list")

    def _ready(self, source: _Source) -> ExportData | None:
        if (outcome := source()) is None:
            self._refuse(InputError("Nothing was exported: the list does not match the forms yet."))
        return outcome

    def _refuse(self, error: InputError) -> None:
        self._banner.say(str(error), fault=True)
