"""Saving the project, and keeping a copy for recovery as the work goes on."""

import contextlib
import time
import uuid
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QSettings, QStandardPaths, QTimer, Signal
from PySide6.QtWidgets import QWidget

from submod_gui.errors import InputError
from submod_gui.study.files.project import save_project
from submod_gui.study.files.recipe_file import SUFFIX, Origin
from submod_gui.ui.document import Document
from submod_gui.ui.files.opening import OpenedFrom, Opener
from submod_gui.ui.kit import pickers
from submod_gui.ui.kit.widgets import Banner, Handler
from submod_gui.ui.kit.worker import Worker

_AUTOSAVE_MS = 1500
_MOST_RECENT = 10


def recent_files() -> list[Path]:
    names = QSettings().value("recent", [], list)
    return [Path(name) for name in names] if isinstance(names, list) else []


def _remember(path: Path) -> None:
    paths = dict.fromkeys([path, *recent_files()])
    QSettings().setValue("recent", [str(one) for one in paths][:_MOST_RECENT])


class Saver(QObject):
    saved = Signal(str)

    def __init__(self, window: QWidget, document: Document, opener: Opener, banner: Banner) -> None:
        super().__init__(window)
        self._window, self._document, self._banner = window, document, banner
        self.worker = Worker(self)
        self.origin: Origin | None = None
        """The project file that Save writes."""
        self._opened_from: Path | None = None
        self._openings = 0
        """Counted, so that a save that ends late is not credited to other work."""
        opener.opened.connect(self._follow)
        opener.once_safe = self.once_safe

    @property
    def path(self) -> Path | None:
        return self.origin.path if self.origin else None

    @property
    def files(self) -> list[Path]:
        """The files that the open work came from or is saved in."""
        return [path for path in (self.path, self._opened_from) if path]

    @property
    def name(self) -> str:
        return self.path.name if self.path else self._document.catalogue.table.name

    def save(self, then: Handler | None = None, *, ask: bool = False) -> None:
        self.worker.complete()  # an earlier save decides what the file should now hold
        document, openings = self._document, self._openings
        path = self._destination(ask)
        if path is None or self._openings != openings:  # other work arrived under the dialog
            return
        project, catalogue, state = document.project, document.catalogue, document.state
        shown_list = document.shown_list
        document.hold_list()

        def done(origin: Origin) -> None:
            if self._openings == openings:
                self.origin = origin
                document.mark_saved(state, shown_list)
            _remember(path)
            self.saved.emit(f"Saved {path.name}")
            if then and document.state == state:
                then()
            elif then:
                self.once_safe(then)

        self.worker.start(lambda *_: save_project(project, catalogue, path), done, self._refuse)

    def _destination(self, ask: bool) -> Path | None:
        path = self.path
        if path is None or ask:
            title = "" if path else pickers.file_name(self._document.recipe.title)
            name, kinds = (title or Path(self.name).stem) + SUFFIX, f"Project (*{SUFFIX})"
            path = pickers.file_to_write(self._window, "Save the project", name, kinds)
        if path is None or self.origin is None or not self.origin.would_lose(path):
            return path
        question = (
            f"“{path.name}” has been changed by another window or program since it was opened "
            "here. Replacing it loses those changes."
        )
        answer = pickers.ask(self._window, question, "Save as…", "Replace")
        if answer == "Save as…":
            return self._destination(ask=True)
        return path if answer else None

    def once_safe(self, then: Handler) -> None:
        """Do something that drops the open work, after asking about any that is unsaved."""
        answer = "Don't save"
        if self._document.modified:
            question = f"Save the changes to “{self.name}”?"
            answer = pickers.ask(self._window, question, "Save", "Don't save") or ""
        if answer == "Save":
            self.save(then)
        elif answer:
            then()

    def _follow(self, source: OpenedFrom) -> None:
        origin, self._openings = source.origin, self._openings + 1
        self.origin = origin if origin and origin.path.suffix.lower() == SUFFIX else None
        self._opened_from = None if source.recovered else source.path
        if self._opened_from:
            _remember(self._opened_from)

    def _refuse(self, error: InputError) -> None:
        self._banner.say(str(error), ("Save elsewhere…", lambda: self.save(ask=True)), fault=True)


def recovery_folder() -> Path:
    location = QStandardPaths.StandardLocation.AppLocalDataLocation
    return Path(QStandardPaths.writableLocation(location)) / "recovery"


def _lock_of(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # only a dead owner makes a lock stale, never its age
    return lock


class Recovery(QObject):
    """Each window keeps its own copy and locks it. An unlocked copy was left by a crash."""

    def __init__(self, window: QWidget, document: Document, opener: Opener, saver: Saver) -> None:
        super().__init__(window)
        self._document, self._opener, self._saver = document, opener, saver
        self.banner, self.worker = Banner(closable=True), Worker(self)
        self.copy = recovery_folder() / f"{uuid.uuid4().hex}{SUFFIX}"
        with contextlib.suppress(OSError):  # the first copy that fails says so
            self.copy.parent.mkdir(parents=True, exist_ok=True)
        self._lock = _lock_of(self.copy)
        self._lock.tryLock(0)
        self._offered: tuple[Path, QLockFile] | None = None
        self._recovered: tuple[Path, QLockFile] | None = None
        self._warned = False
        self._timer = QTimer(self, singleShot=True, interval=_AUTOSAVE_MS)
        self._timer.timeout.connect(self.write)
        for signal in (document.recipe_changed, document.history_changed, document.answer_changed):
            signal.connect(self._schedule)
        opener.opened.connect(self._opened)

    def offer(self) -> None:
        self.banner.say("")
        for copy in sorted(self.copy.parent.glob(f"*{SUFFIX}"), key=_changed_at, reverse=True):
            lock = _lock_of(copy)
            if copy != self.copy and lock.tryLock(0):
                self._offered = (copy, lock)
                when = time.strftime("%d %B, %H:%M", time.localtime(_changed_at(copy)))
                text = f"Submod closed with unsaved work on {when}."
                self.banner.say(text, ("Recover it", self._recover), ("Discard it", self._discard))
                return

    def write(self) -> None:
        document, copy = self._document, self.copy
        if self.worker.busy:
            self._schedule()
        elif document.modified:
            project, catalogue, origin = document.project, document.catalogue, self._saver.origin
            self.worker.start(
                lambda *_: save_project(project, catalogue, copy, origin), self._written, self._warn
            )
        else:
            _remove(copy)
            self._written(None)

    def close(self) -> None:
        self._timer.stop()
        self.worker.wait()
        _remove(self.copy)
        self._written(None)
        self._lock.unlock()
        if self._offered:
            self._offered[1].unlock()

    def _schedule(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _recover(self) -> None:
        if offered := self._offered:
            self._saver.once_safe(lambda: self._opener.open_path(offered[0], recovered=True))

    def _opened(self, source: OpenedFrom) -> None:
        if self._offered and source.path == self._offered[0]:
            self._recovered, self._offered = self._offered, None
            self.banner.say("")
            self.write()

    def _written(self, _: object) -> None:
        """A recovered copy goes only once this window has one of its own."""
        if self._recovered:
            _remove(self._recovered[0])
            self._recovered[1].unlock()
            self._recovered = None

    def _discard(self) -> None:
        if self._offered:
            _remove(self._offered[0])
            self._offered[1].unlock()
            self._offered = None
            self.offer()

    def _warn(self, error: InputError) -> None:
        if not self._warned:
            self._warned = True
            self.banner.say(f"Your work is not being kept for recovery. {error}")


def _remove(path: Path) -> None:
    with contextlib.suppress(OSError):
        path.unlink()


def _changed_at(path: Path) -> float:
    with contextlib.suppress(OSError):
        return path.stat().st_mtime
    return 0.0
