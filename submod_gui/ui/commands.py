"""The menus and the toolbar."""

from functools import partial

from PySide6.QtCore import QSettings, QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QTableView, QToolBar

from submod_gui.study.recipe import presets
from submod_gui.ui import help as help_pages
from submod_gui.ui.files.saving import recent_files
from submod_gui.ui.forms.sidebar import Sidebar
from submod_gui.ui.items.editing import add_item
from submod_gui.ui.kit.icons import ICON_SIZE, set_icon
from submod_gui.ui.kit.number_box import commit_typing
from submod_gui.ui.kit.theme import THEMES, apply_theme
from submod_gui.ui.kit.widgets import Handler, action, drop_down, menu_text
from submod_gui.ui.window_parts import WindowParts

_Key = QKeySequence.StandardKey


class Commands:
    """Builds the window's actions, menus and toolbar."""

    def __init__(self, window: WindowParts) -> None:
        self._window = window
        document, opener, saver, make = window.document, window.opener, window.saver, self._make
        self.open = make(
            "&Open…", window.choose_file, _Key.Open, "Open a table, a recipe or a project"
        )
        self.paste = make("&Paste a table", window.paste_table, "Ctrl+Shift+V")
        self.save = make("&Save", saver.save, _Key.Save, "Save the forms, the list and the history")
        self.save_as = make("Save &as…", partial(saver.save, ask=True), "Ctrl+Shift+S")
        self.undo = make("&Undo", partial(document.move, -1), _Key.Undo, "Undo the last change")
        self.redo = make("&Redo", partial(document.move, 1), "Ctrl+Shift+Z, Ctrl+Y", "Redo it")
        self.run = make("&Run", window.run, "F5, Ctrl+R", "Run what this tab shows")
        self.stop = make("&Stop", window.stop, "Esc", "Stop, keeping what has finished")
        self.columns = make(
            "&How the table is read…", opener.correct, "Ctrl+I", "Correct how the table is read"
        )
        self.likeness = make("&What makes items alike…", partial(opener.correct, 1))
        self.join = make("&Join a table or ratings…", partial(opener.correct, 2))
        self.reshape = make("&Reshape the table…", opener.reshape)
        self.add_item = make("&Add an item…", partial(add_item, window, document))
        self.export_table = make("&Export the table…", window.catalogue_tab.export.click)
        self.notes = make("&Notes on this table…", window.show_notes)
        self.find = make("&Find in the catalogue", window.find_item, _Key.Find)
        self.recent, self.starts = QMenu("Open &recent", window), QMenu("S&tart from", window)
        self.recent.aboutToShow.connect(self._list_recent)
        document.opened.connect(self._list_starts)
        window.list_tab.arranging.own_rule_added.connect(self._focus_own_rule)
        self._build_menus()
        self._build_toolbar()

    def update(self) -> None:
        """Enable the actions that apply now."""
        window, document = self._window, self._window.document
        for one in (self.save, self.save_as, self.run, self.columns, self.likeness, self.join):
            one.setEnabled(document.is_open)
        for one in (self.notes, self.find, self.add_rule, self.starts.menuAction()):
            one.setEnabled(document.is_open)
        for one in (self.reshape, self.add_item, self.export_table):
            one.setEnabled(document.is_open)
        self.undo.setEnabled(document.can_move(-1))
        self.redo.setEnabled(document.can_move(1))
        self.stop.setEnabled(window.busy)

    def _make(
        self, text: str, handler: Handler, keys: _Key | str | None = None, tip: str = ""
    ) -> QAction:
        def act() -> None:
            commit_typing()
            handler()

        return action(self._window, text, act, keys, tip)

    def _build_menus(self) -> None:
        window, make = self._window, self._make
        tabs = [
            make(window.tabs.tabText(n), partial(self._go_to_tab, n), f"Ctrl+{n + 1}")
            for n in range(window.tabs.count())
        ]
        self.switch_pane = make("Between the &forms and the list", self._switch_pane, "F6")
        themes = QActionGroup(window)
        for name in THEMES:
            theme = themes.addAction(make(f"{name} colours", partial(_set_theme, name)))
            theme.setCheckable(True)
            theme.setChecked(name == QSettings().value("theme", THEMES[0]))
        manual = make("&Manual", partial(self._read, next(iter(help_pages.PAGES))), "F1")
        folder = make("Open a MovieLens &folder…", window.choose_folder)
        sample = partial(window.saver.once_safe, window.opener.open_sample)
        arranging = window.list_tab.arranging
        self.add_like = make("Add a &favourite…", self._focus_favourites, "Ctrl+T")
        self.add_rule = make("&Add a rule…", self._show_add_menu, "Ctrl+N")
        menus: dict[str, list[list[QAction]]] = {
            "&File": [
                [self.open, self.recent.menuAction(), folder],
                [self.paste, make("Open the sa&mple", sample)],
                [self.save, self.save_as, window.exports.menuAction(), window.exports.print],
                [
                    make("C&lose the window", window.close, "Ctrl+W"),
                    make("&Quit", window.close, "Ctrl+Q"),
                ],
            ],
            "&Edit": [
                [self.undo, self.redo],
                window.item_actions.all,
                [*arranging.moves, arranging.orders.menuAction()],
                [self.find],
            ],
            "&Table": [
                [self.columns, self.likeness, self.join],
                [self.reshape, self.add_item, self.export_table],
                [self.notes],
            ],
            "&List": [
                [self.add_like, self.add_rule, self.starts.menuAction()],
                [window.list_tab.another, arranging.choose_dates],
                [self.run, self.stop],
            ],
            "&View": [
                tabs,
                [*window.panes.toggles.values(), self.switch_pane],
                [arranging.choose_columns],
                themes.actions(),
            ],
            "&Help": [
                [manual],
                [make("Copy &diagnostics", window.copy_diagnostics)],
                [make("&About Submod", lambda: help_pages.About(window).open())],
            ],
        }
        for title, groups in menus.items():
            menu = window.menuBar().addMenu(title)
            for group in groups:
                menu.addSeparator()
                menu.addActions(group)

    def _build_toolbar(self) -> None:
        bar = QToolBar("Toolbar", self._window, movable=False)
        bar.setObjectName("toolbar")
        bar.toggleViewAction().setVisible(False)
        self._window.addToolBar(bar)
        bar.setIconSize(QSize(ICON_SIZE, ICON_SIZE))
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.columns.setIconText("Table")
        groups: list[dict[str, QAction | QMenu]] = [
            {"folder-open": self.open, "save": self.save, "table-2": self.columns},
            {"sparkles": self.starts, "undo-2": self.undo, "redo-2": self.redo},
            {"play": self.run, "square": self.stop},
            {"printer": self._window.exports.print, "share": self._window.exports},
        ]
        for number, group in enumerate(groups):
            if number:
                bar.addSeparator()
            for drawing, one in group.items():
                if isinstance(one, QAction):
                    set_icon(one, drawing)
                    bar.addAction(one)
                else:
                    name = one.title().replace("&", "")
                    bar.addWidget(opener := drop_down(f"{name} ▾", name, one))
                    set_icon(opener, drawing)

    def _go_to_tab(self, number: int) -> None:
        """Show a tab, and put the keyboard in its table if it has one."""
        self._window.tabs.setCurrentIndex(number)
        if tab := self._window.tabs.currentWidget():
            tables = [view for view in tab.findChildren(QTableView) if view.isVisible()]
            (tab.focusProxy() or next(iter(tables), tab)).setFocus()

    def _switch_pane(self) -> None:
        window = self._window
        if isinstance(focused := window.focusWidget(), QTableView) and window.tabs.isAncestorOf(
            focused
        ):
            self._focus_favourites()
        else:
            self._go_to_tab(window.tabs.currentIndex())

    def _unfolded_sidebar(self) -> Sidebar:
        self._window.panes.unfold(self._window.sidebar)
        return self._window.sidebar

    def _focus_favourites(self) -> None:
        self._unfolded_sidebar().taste.search.setFocus()

    def _show_add_menu(self) -> None:
        self._unfolded_sidebar().rules.add_button.showMenu()

    def _focus_own_rule(self, part: int) -> None:
        self._unfolded_sidebar().parts.focus_own_rule(part)

    def _read(self, title: str) -> None:
        help_pages.Manual(self._window, title).show()

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in recent_files():
            reopen = partial(self._window.open_path, path)
            self.recent.addAction(
                action(self.recent, menu_text(f"{path.name}  ({path.parent})"), reopen)
            )
        if self.recent.isEmpty():
            self.recent.addAction("Nothing yet").setEnabled(False)

    def _list_starts(self) -> None:
        self.starts.clear()
        for preset in presets.starting_points(self._window.document.catalogue):
            start = partial(self._start_from, preset)
            self.starts.addAction(
                action(self.starts, menu_text(preset.title), start, tip=preset.hint)
            )

        if self.starts.isEmpty():
            self.starts.addAction("Nothing suits this table").setEnabled(False)

    def _start_from(self, preset: presets.Preset) -> None:
        document = self._window.document
        document.edit(preset.applied_to(document.recipe))
        self._window.tabs.setCurrentIndex(0)
        self._window.list_tab.table.view.setFocus()


def _set_theme(name: str) -> None:
    QSettings().setValue("theme", name)
    apply_theme(name)
