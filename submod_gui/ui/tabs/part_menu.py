"""The menu of a part's heading: its name, its date, and rules for it alone."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QMenu

from submod_gui.study.recipe import editing
from submod_gui.study.recipe.rules.headings import singular, spoken
from submod_gui.ui.document import Document
from submod_gui.ui.forms.dates_dialog import DatesDialog
from submod_gui.ui.forms.inline_editors import pick_labels
from submod_gui.ui.forms.rules.add_menu import AddMenu
from submod_gui.ui.items.programme_table import ProgrammeTable
from submod_gui.ui.kit.widgets import action, menu_text

_MOST_LABELS = 20


class PartMenu(QMenu):
    """Made for one showing, and deleted when it closes."""

    rule_added = Signal(int)

    def __init__(self, table: ProgrammeTable, document: Document, part: int) -> None:
        super().__init__(table)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._table, self._document, self._part = table, document, part
        self.addAction(action(self, "&Rename", partial(table.rename, part)))
        self.addAction(action(self, "&Date and time…", self._choose_dates))
        parts = document.recipe.parts
        if parts is None or parts.only_dates:
            return
        self.addSeparator()
        if column := document.catalogue.category_column:
            self._add_labels(column)
        rules = AddMenu(self, document, part=part)
        rules.setTitle("&Add a rule for this part")
        rules.added.connect(self._tell_added)
        self.addMenu(rules)
        if parts.own.get(part):
            self.addAction(action(self, "Remove its &own rules", self._clear))

    def _add_labels(self, column: str) -> None:
        """The commonest categories, in alphabetical order, each one click away."""
        document = self._document
        labels = document.catalogue.labels(column)
        _, chosen = editing.labels_of_part(document.recipe, self._part, column)
        common = np.argsort(-labels.counts, kind="stable")[:_MOST_LABELS]
        noun = singular(spoken(document.catalogue, column)).lower()
        menu = QMenu(f"Only one {menu_text(noun)}", self)
        for name in sorted((labels.names[at] for at in common), key=str.casefold):
            wanted = [] if chosen == (name,) else [name]
            entry = action(menu, menu_text(name), partial(_keep_to, *self._about(column), wanted))
            entry.setCheckable(True)
            entry.setChecked(name in chosen)
            menu.addAction(entry)
        menu.addSeparator()
        done = partial(_keep_to, *self._about(column))
        ticked = [str(name) for name in chosen]
        pick = partial(pick_labels, self._table, document.catalogue, column, ticked, done)
        menu.addAction(action(menu, "Another, or several…", pick))
        self.addMenu(menu)

    def _about(self, column: str) -> tuple[Document, int, str]:
        return self._document, self._part, column

    def _tell_added(self) -> None:
        self.rule_added.emit(self._part)

    def _choose_dates(self) -> None:
        DatesDialog(self._table, self._document, self._part).open()

    def _clear(self) -> None:
        document, recipe = self._document, self._document.recipe
        if recipe.parts:
            own = {part: rules for part, rules in recipe.parts.own.items() if part != self._part}
            cleared = recipe.changed(parts=recipe.parts.changed(own=own), sweep=None)
            document.edit(editing.following_budgets(recipe, cleared, document.catalogue))


def _keep_to(document: Document, part: int, column: str, labels: Sequence[str]) -> None:
    """Keep one part to some labels, and change the other parts as little as possible.

    It is a plain function because the dialog that calls it outlives the menu.
    """
    document.nudge(editing.with_labels_in_part(document.recipe, part, column, labels))
