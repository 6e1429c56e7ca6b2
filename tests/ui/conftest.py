import gc
import sys
import threading
from functools import partial

import pytest
from PySide6.QtCore import QEvent, QSettings, Qt
from PySide6.QtWidgets import QFileDialog, QMenu

from submod_gui.core.best import bounds
from submod_gui.study.recipe.rules import RULES
from submod_gui.ui.files import saving
from submod_gui.ui.forms.category_table import MOST
from submod_gui.ui.kit import pickers
from submod_gui.ui.kit.theme import apply_theme
from submod_gui.ui.kit.worker import Worker
from submod_gui.ui.window import MainWindow


class User:
    """Drives a real window with the mouse and the keyboard."""

    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.document = qtbot, window, window.document

    def settle(self):
        def idle():
            window = self.window
            return not (window.busy or any(one.busy for one in window.findChildren(Worker)))

        self.qtbot.waitUntil(idle)

    def open(self, path):
        self.window.opener.open_path(path)
        self.settle()

    @property
    def items(self):
        """The list on screen, once it has settled."""
        self.settle()
        return [row for row in self.window.list_tab.table.model.rows.tolist() if row >= 0]

    def click(self, widget):
        self.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton)

    def click_cell(self, view, row, column=1):
        index = view.model().index(row, column)
        view.scrollTo(index)
        centre = view.visualRect(index).center()
        self.qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=centre)

    def type(self, box, text):
        box.setFocus()
        box.selectAll()
        self.qtbot.keyClick(box, Qt.Key.Key_Backspace)
        self.qtbot.keyClicks(box, str(text))
        self.qtbot.keyClick(box, Qt.Key.Key_Return)

    def choose(self, choice, value):
        choice.choose(value)
        choice.activated.emit(choice.currentIndex())

    def choose_goal(self, goal):
        method = self.window.sidebar.method
        method.fold.toggle.setChecked(True)
        self.choose(method.objective, goal)

    def editor(self, kind):
        """The last form for this kind of rule, added first if there is none."""
        panel = self.window.sidebar.rules
        if all(one.rule.kind != kind for one in panel.editors):
            panel.add(next(rule for rule in RULES if rule.kind_name() == kind))
        return [one for one in panel.editors if one.rule.kind == kind][-1]

    def add(self, words, panel=None):
        """Choose the entry of the Add menu that starts with `words`, and give its form."""
        panel = panel or self.window.sidebar.rules
        self.pick(panel.menu, words)
        return panel.editors[-1]

    def pick(self, menu, words):
        """Choose the entry that starts with `words`, in a menu or any of its submenus."""

        def entries(menu):
            menu.aboutToShow.emit()
            submenus = {one.menuAction(): one for one in menu.findChildren(QMenu)}
            for entry in menu.actions():
                yield from entries(submenus[entry]) if entry in submenus else [entry]

        texts = ((one, one.text().replace("&", "")) for one in entries(menu))
        next(one for one, text in texts if text.startswith(words)).trigger()

    def limit(self, name, text, column=MOST):
        table = self.editor("category_limits").categories
        self.click_cell(
            table.view, table.model.order.tolist().index(table.model.labels.find(name)), column
        )
        self.type(table.view.indexWidget(table.view.currentIndex()), text)
        self.qtbot.waitUntil(lambda: table.view.indexWidget(table.view.currentIndex()) is None)

    def add_budget(self, limit):
        self.add("A time to fill")
        self.type(self.editor("budget").form.editors["limit"], limit)

    def dialog(self, kind=pickers.Dialog):
        self.settle()
        return [one for one in self.window.findChildren(kind) if one.isVisible()][-1]


@pytest.fixture(scope="session", autouse=True)
def styled(qapp):
    qapp.setOrganizationName("SubmodTests")
    qapp.setStyle("Fusion")
    apply_theme("Light")
    sys.setswitchinterval(0.0002)


@pytest.fixture(scope="package", autouse=True)
def no_automatic_collection():
    """As in the program: only the GUI thread may collect, since garbage holds Qt objects."""
    gc.disable()
    yield
    gc.collect()
    gc.enable()


@pytest.fixture(autouse=True)
def patient(qtbot, monkeypatch):
    """Collects the last test's windows, and lets no wait fail merely for a busy machine."""
    gc.collect(0)
    monkeypatch.setattr(qtbot, "waitUntil", partial(qtbot.waitUntil, timeout=60_000))


@pytest.fixture(autouse=True)
def rough_bounds(request, monkeypatch):
    """The window shows any bound alike, so its tests need not wait for a tight one."""
    if not request.node.get_closest_marker("full_search"):
        monkeypatch.setattr(bounds, "_MOST_ROUNDS", 2)


@pytest.fixture
def answers(monkeypatch):
    """What the user will answer in file dialogs and questions, in turn."""
    queue = []
    for name in ("getOpenFileName", "getSaveFileName"):
        monkeypatch.setattr(QFileDialog, name, lambda *_: (str(queue.pop(0)), ""))
    monkeypatch.setattr(pickers, "ask", lambda *_: queue.pop(0))
    return queue


@pytest.fixture
def new_user(request, qtbot, qapp, tmp_path, monkeypatch, answers):
    """Makes windows, and fails the test if closing them leaves a thread behind."""
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path))
    monkeypatch.setattr(saving, "recovery_folder", lambda: tmp_path / "recovery")
    threads, users = set(threading.enumerate()), []

    def make(path=None):
        sheet = qapp.styleSheet()
        qapp.setStyleSheet("")  # as the program does at launch, since that is twice as quick
        users.append(User(qtbot, MainWindow()))
        qapp.setStyleSheet(sheet)
        # Painting every step takes a fifth of these tests' time, so most paint once, at their end.
        users[-1].window.setUpdatesEnabled(bool(request.node.get_closest_marker("painting")))
        users[-1].window.showNormal()
        users[-1].window.resize(1280, 800)
        users[-1].window.start(path)
        users[-1].settle()
        return users[-1]

    yield make
    for user in users:
        if user.window.isVisible():
            user.window.setUpdatesEnabled(True)
            user.window.repaint()
        user.window.close_now()
        user.window.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert set(threading.enumerate()) <= threads


@pytest.fixture
def user(new_user, films):
    return new_user(films)
