"""The pane beside the views: the selected item, or else the list as a whole."""

import re

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction, QDesktopServices
from PySide6.QtWidgets import QFormLayout, QFrame, QLabel, QScrollArea, QToolButton

from submod_gui.data import Catalogue, Table, counted
from submod_gui.study import wording
from submod_gui.ui.document import Document
from submod_gui.ui.items.actions import ItemActions
from submod_gui.ui.items.editing import edit_item, restore
from submod_gui.ui.items.list_summary import ListSummary
from submod_gui.ui.kit.layout import STRETCH, Flow, column, holding, row
from submod_gui.ui.kit.theme import colours
from submod_gui.ui.kit.widgets import TextBox, label, menu_text, small_button, tooltip

_MOST_FACTS, _LONGEST_FACT, _LONGEST_DESCRIPTION, _MOST_CHIPS = 40, 120, 900, 12
_AFTER_THE_LIST_MS = 30
_WEB_PAGE = re.compile(r"https?://([^/\s?#]+)\S*", re.IGNORECASE)


def _prose(style: str = "") -> QLabel:
    made = label("", style, wrap=True)
    made.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return made


def _say(where: QLabel, text: str) -> None:
    where.setText(text)
    where.setVisible(bool(text))


def _button(action: QAction) -> QToolButton:
    made = QToolButton()
    made.setObjectName("action")
    made.setDefaultAction(action)
    made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return made


def _cut(text: str, most: int) -> str:
    text = " ".join(text[: 2 * most].split())
    return text if len(text) <= most else f"{text[:most].rstrip()}…"


class Details(QScrollArea):
    """Shows the selected item's facts, why it is in the list or not, and what can be done."""

    def __init__(self, document: Document, actions: ItemActions) -> None:
        super().__init__()
        self._document = document
        self._shown: object = None
        self.list_summary, self.chips = ListSummary(), Flow()
        self.title, self.byline, self.why = _prose("headline"), _prose("muted"), _prose("why")
        self.description, self.facts = _prose(), QFormLayout(verticalSpacing=2)
        self.facts.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
        self.page = ""
        self.link = small_button(
            "", "Open its web page", lambda: QDesktopServices.openUrl(self.page)
        )
        self.link.setObjectName("link")
        self.note = TextBox(placeholderText="A note to print with it")
        self.note.setAccessibleName("Note")
        self.note.textEdited.connect(self._take_note)
        self._buttons = {action: _button(action) for action in actions.all}
        self._flow = Flow(*self._buttons.values())
        self.edit = small_button("Edit…", "Correct this item's cells", self._edit)
        self.restore = small_button("", "Take back what you changed in this item", self._restore)
        for link in (self.edit, self.restore):
            link.setObjectName("link")
        self.edited = _prose("muted")
        heading = row()
        heading.addWidget(self.title, 1)
        back = small_button("✕", "Back to the whole list", lambda: document.select([]))
        heading.addWidget(back, 0, Qt.AlignmentFlag.AlignTop)
        parts = (
            self.chips,
            self._flow,
            self.why,
            self.note,
            self.description,
            self.link,
            self.facts,
            self.edited,
            row(self.edit, self.restore, STRETCH),
        )
        self._item = holding(column(heading, self.byline, *parts, STRETCH))
        self._item.hide()
        self.setWidget(holding(column(self.list_summary, self._item, margin=10)))
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 27)
        self._later = QTimer(self, singleShot=True, interval=_AFTER_THE_LIST_MS)
        self._later.timeout.connect(self.refresh)
        document.selection_changed.connect(self.refresh)
        document.answer_changed.connect(self._later.start)
        document.explained.connect(self._explain)

    def refresh(self) -> None:
        """Show the document's present selection."""
        document, rows = self._document, self._document.selection
        self.list_summary.setVisible(not rows)
        self._item.setVisible(bool(rows))
        for action, made in self._buttons.items():
            made.setVisible(action.isEnabled())
        if not rows:
            if self._shown is not document.answer:
                self._shown = document.answer
                self.list_summary.show_answer(document.answer)
            return
        self.note.setVisible(
            len(rows) == 1 and bool(document.answer and rows[0] in document.answer.result.items)
        )
        if (note := document.recipe.notes.get(rows[0], "")) != self.note.text().strip():
            self.note.setText(note)
        if self._shown != (about := (document.catalogue, rows, colours())):
            self._shown = about
            self._describe(document.catalogue, rows)
            self._show_edits(document.catalogue.table, rows)

    def _show_edits(self, table: Table, rows: tuple[int, ...]) -> None:
        is_one = len(rows) == 1
        originals = table.edits.originals if table.edits and is_one else {}
        changes = [
            f"{name} (was {_cut(text, 40) or 'blank'})"
            for (item, name), text in originals.items()
            if item == rows[0]
        ]
        is_added = is_one and table.is_added(rows[0])
        said = f"You edited {wording.joined(changes, most=6)}." if changes else ""
        _say(self.edited, "You added this to the table." if is_added else said)
        self.edit.setVisible(is_one)
        self.restore.setText("Remove it" if is_added else "Restore")
        self.restore.setVisible(is_added or bool(changes))

    def _edit(self) -> None:
        for item in self._document.selection[:1]:
            edit_item(self, self._document, item)

    def _restore(self) -> None:
        for item in self._document.selection[:1]:
            restore(self._document, item, lambda error: _say(self.edited, str(error)))

    def _describe(self, catalogue: Catalogue, rows: tuple[int, ...]) -> None:
        def cell(name: str | None) -> str:
            return wording.cell(catalogue, name, rows[0]) if name and len(rows) == 1 else ""

        if len(rows) == 1:
            self.title.setText(_cut(catalogue.titles[rows[0]], _LONGEST_FACT))
            _say(
                self.byline,
                _cut(
                    " · ".join(
                        filter(None, map(cell, (catalogue.year_column, catalogue.maker_column)))
                    ),
                    _LONGEST_FACT,
                ),
            )
        else:
            self.title.setText(counted(len(rows), *catalogue.noun))
            _say(self.byline, wording.titled(catalogue, rows))
        main = catalogue.category_column
        names = catalogue.labels(main).of(rows[0]) if main and len(rows) == 1 else []
        self.chips.set_parts(label(_cut(name, 30), "chip") for name in names[:_MOST_CHIPS])
        _say(self.description, _cut(cell(catalogue.description_column), _LONGEST_DESCRIPTION))
        page = _WEB_PAGE.fullmatch(wording.link(catalogue, rows[0]) if len(rows) == 1 else "")
        self.page = page[0] if page else ""
        self.link.setText(
            menu_text(_cut(f"Open on {page[1].removeprefix('www.')}", 30)) if page else ""
        )
        self.link.setToolTip(tooltip(self.page))
        self.link.setVisible(bool(page))
        told = {
            catalogue.roles.title,
            catalogue.year_column,
            catalogue.maker_column,
            *catalogue.roles.categories,
        }
        told |= {catalogue.description_column, catalogue.link_column, *catalogue.vector_columns}
        captions = catalogue.table.captions
        others = [name for name in catalogue.table.names if name not in told]
        others.sort(key=lambda name: (catalogue.profiles[name].is_id, name in captions))
        while self.facts.rowCount():
            self.facts.removeRow(0)
        for name in others[:_MOST_FACTS]:
            if (text := cell(name)) and not _WEB_PAGE.fullmatch(text):
                self.facts.addRow(
                    label(_cut(captions.get(name, name), 16), "muted"),
                    label(_cut(text, _LONGEST_FACT), wrap=True),
                )

    def _explain(self, text: str) -> None:
        _say(self.why, text)

    def _take_note(self, text: str) -> None:
        document = self._document
        for item in document.selection[:1]:
            notes = {row: note for row, note in document.recipe.notes.items() if row != item}
            notes |= {item: text.strip()} if text.strip() else {}
            document.present(document.recipe.changed(notes=notes), merge=("note", item))
